"""Search a treebank with a pattern, and say what was found."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeVar

from treeconv.encoding.rule_sets import Heads
from treeconv.encoding.streams import decoded_by_file
from treeconv.formats.io.arguments import Treebank
from treeconv.formats.io.treebanks import sentences_in
from treeconv.heads.finder import HeadRules
from treeconv.keywords import type_checked
from treeconv.notes import Notes, noting
from treeconv.querying.heads import with_rules_for
from treeconv.querying.hints import SAMPLE_SIZE, hint_for, name_tests
from treeconv.querying.language import compiled
from treeconv.querying.matcher import Matcher
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.nodes import Node, node_view
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence
from treeconv.trees.words import Word, word_view

_T = TypeVar("_T")
Found = tuple[int, bool] | None  # as the matcher gives a node
_Rows = list[list[Found]]


class Match(NamedTuple):
    """A node that fits a pattern, as `search` yields it.

    Attributes:
        sentence: The sentence that the node is in.
        node: The `Node` or `Word` that fits the pattern's first node. For a word in phrase
            structure, it is the leaf that has the word and its tag.
        named: The nodes that the pattern names, by name.

    Example:
        >>> tree = treeconv.Tree("(S (NP-SBJ (DT the) (NN dog)) (VP (VBD barked)))")
        >>> next(treeconv.search("@NP < NN=noun", tree)).named["noun"].word
        'dog'
    """

    sentence: Sentence
    node: Node | Word
    named: dict[str, Node | Word]


def node_in(sentence: Sentence, number: int) -> Node | Word:
    if isinstance(sentence, Tree):
        return node_view(sentence, number)
    assert isinstance(sentence, DependencyTree)
    return word_view(sentence, number + 1)


class Query:
    """A compiled pattern that searches treebanks.

    An encoded one is searched as phrase structure.
    """

    def __init__(self, pattern: str, heads: Heads = "auto", finds_all: bool = False) -> None:
        self.pattern, self.heads, self.finds_all = compiled(pattern), heads, finds_all
        self.gives_hints = False  # about the labels that the treebank lacks

    def _each(
        self,
        sentences: Iterable[Sentence],
        notes: Notes,
        work: Callable[[Matcher, Sentence, HeadRules | None], _T],
    ) -> Iterator[tuple[Sentence, _T]]:
        tests = name_tests(self.pattern) if self.gives_hints else []
        matcher, sample = Matcher(self.pattern, self.finds_all, tests), list[Sentence]()
        sentences = decoded_by_file(sentences, notes)
        for sentence, rules in with_rules_for([self.pattern], sentences, self.heads):
            yield sentence, work(matcher, sentence, rules)
            if tests and len(sample) < SAMPLE_SIZE:
                sample.append(sentence)
        for test in matcher.unpassed_tests() if sample else ():
            notes.notice(f"hint: {hint_for(test, sample)}")

    def bindings(
        self, sentences: Iterable[Sentence], notes: Notes
    ) -> Iterator[tuple[Sentence, _Rows]]:
        """Yield each sentence with its matches, as `Matcher.matches` gives them."""
        return self._each(sentences, notes, Matcher.matches)

    def counts_by_file(self, sentences: Iterable[Sentence], notes: Notes) -> Counter[str | None]:
        counts: Counter[str | None] = Counter()
        for sentence, count in self._each(sentences, notes, Matcher.count):
            counts[sentence.file] += count
        return counts

    def sentences(self, sentences: Iterable[Sentence], notes: Notes) -> Iterator[Sentence]:
        """Yield the sentences that have a match."""
        return (
            sentence for sentence, count in self._each(sentences, notes, Matcher.count) if count
        )

    def matches(self, sentences: Iterable[Sentence], notes: Notes) -> Iterator[Match]:
        """Yield the matches.

        All of a sentence are found before the first is yielded, so the caller may edit.
        """

        def in_copy(matcher: Matcher, sentence: Sentence, rules: HeadRules | None) -> _Rows:
            return matcher.matches(sentence.copy(), rules)  # another thread may edit the original

        for sentence, found in self._each(sentences, notes, in_copy):
            nodes = [[place and node_in(sentence, place[0]) for place in row] for row in found]
            for node, *others in nodes:
                named = zip(self.pattern.names, others, strict=True)
                if node and not node.is_removed:
                    yield Match(sentence, node, {name: bound for name, bound in named if bound})


@type_checked
def search(
    pattern: str,
    treebank: Treebank,
    *,
    all: bool = False,
    heads: Heads = "auto",
    notes: Notes | None = None,
) -> Iterator[Match]:
    """Find the nodes that fit a Tregex pattern. docs/search.md describes the language.

    The loop may edit what it is given. A node that it removes is not given afterwards.

    Args:
        pattern: The pattern.
        treebank: A path, a folder, an open file, a list of those, or any iterable of sentences.
        all: Whether to give a match for every binding of the named nodes, and not only the first.
        heads: The head rules: "auto" or "induced", which choose by the treebank, the name of a
            built-in set such as "penn", or the path of a rule file.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Returns:
        An iterator with a `Match` for each matching node.

    Raises:
        TreeconvError: The pattern is malformed. The message points at the fault.
        InputError: A file is unreadable or malformed.

    Example:
        >>> tree = treeconv.Tree("(S (NP-SBJ (DT the) (NN dog)) (VP (VBD barked)))")
        >>> [match.node.text for match in treeconv.search("@NP < DT", tree)]
        ['the dog']
    """
    query = Query(pattern, heads, all)

    def stream() -> Iterator[Match]:
        with noting(notes) as noted:
            yield from query.matches(sentences_in(treebank, noted, copies=False), noted)

    return stream()
