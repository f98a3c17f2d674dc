"""Search a treebank with a pattern, and say what was found."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple, TypeVar

from treeconv.encoding.codec import Decoder
from treeconv.encoding.rule_sets import Heads, with_rules
from treeconv.encoding.streams import decode_all, only_dependencies, peek_encoded
from treeconv.errors import TreeconvError
from treeconv.formats.io.arguments import Treebank
from treeconv.formats.io.treebanks import sentences_in
from treeconv.heads.finder import HeadRules
from treeconv.heads.samples import sampled
from treeconv.keywords import type_checked
from treeconv.notes import Notes, noting
from treeconv.querying.goals import Relation
from treeconv.querying.language import compiled
from treeconv.querying.matcher import Matcher
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.nodes import Node, node_view
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence
from treeconv.trees.words import Word, word_view

_T = TypeVar("_T")
_Found = tuple[int, bool] | None  # as the matcher gives a node
_Rows = list[list[_Found]]
_HEAD_RELATIONS = Relation.HEAD, Relation.HEADED, Relation.HEAD_CHAIN, Relation.HEADED_CHAIN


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


def _decoded(sentences: Iterable[Sentence], notes: Notes) -> Iterator[Sentence]:
    """Decode the sentences of each file that is an encoded treebank."""
    for _, group in groupby(sentences, lambda sentence: (sentence.file, type(sentence))):
        is_encoded, rest = peek_encoded(group)
        if is_encoded:
            copies = (sentence.copy() for sentence in only_dependencies(rest))
            rest = decode_all(copies, Decoder(notes))
        yield from rest


def _node(sentence: Sentence, number: int) -> Node | Word:
    if isinstance(sentence, Tree):
        return node_view(sentence, number)
    assert isinstance(sentence, DependencyTree)
    return word_view(sentence, number + 1)


def _rule(node: Node | Word) -> str:
    if isinstance(node, Word):
        words = sorted([node, *node.children], key=lambda word: word.number)
        parts = ["*" if word == node else word.label for word in words]
    else:
        parts = [child.label for child in node.children] or [node.word]
    return f"{_shown(node, 'category')} -> {' '.join(parts)}"


def _shown(node: Node | Word, what: str, is_text: bool = False) -> str:
    """Return the text that `--show what` prints for a node.

    For "head" and "lemma", pass the head word.
    """
    if what == "rule":
        return _rule(node)
    if isinstance(node, Word):
        if what in ("tree", "words"):
            return node.text
        values = {"function": node.label, "head": node.form, "lemma": node.lemma}
        return values.get(what, node.upos or node.xpos)
    if what == "head" or (is_text and what in ("tree", "label", "category")):
        return node.word
    return str(node) if what == "tree" else getattr(node, "text" if what == "words" else what)


class Query:
    """A compiled pattern that searches treebanks.

    An encoded one is searched as phrase structure.
    """

    def __init__(self, pattern: str, heads: Heads = "auto") -> None:
        self.pattern, self.heads = compiled(pattern), heads

    def _each(
        self,
        sentences: Iterable[Sentence],
        notes: Notes,
        work: Callable[[Matcher, Sentence, HeadRules | None], _T],
    ) -> Iterator[tuple[Sentence, _T]]:
        matcher, sentences = Matcher(self.pattern), sampled(_decoded(sentences, notes))
        if self.pattern.uses(*_HEAD_RELATIONS):
            for sentence, rules in with_rules(sentences, self.heads):
                yield sentence, work(matcher, sentence, rules)
        else:
            for sentence in sentences:
                yield sentence, work(matcher, sentence, None)

    def count(self, sentences: Iterable[Sentence], notes: Notes) -> int:
        return sum(count for _, count in self._each(sentences, notes, Matcher.count))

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
            nodes = [[place and _node(sentence, place[0]) for place in row] for row in found]
            for node, *others in nodes:
                named = zip(self.pattern.names, others, strict=True)
                if node and not node.is_removed:
                    yield Match(sentence, node, {name: bound for name, bound in named if bound})

    def rows(
        self, sentences: Iterable[Sentence], names: Sequence[str], what: str, notes: Notes
    ) -> Iterator[tuple[Sentence, tuple[str, ...]]]:
        """Yield for each match `what` there is to show of the named nodes, or else of the matching
        one.
        """
        if unknown := [name for name in names if name not in self.pattern.names]:
            name = unknown[0]
            raise TreeconvError(f"the pattern has no node {name}; name one as in NP={name}")
        places = [1 + self.pattern.names.index(name) for name in names] or [0]

        def shown(sentence: Sentence, found: _Found) -> str:
            if found is None:
                return ""
            node = _node(sentence, found[0])
            if what in ("head", "lemma") and isinstance(node, Node) and node.kind == "phrase":
                node = node.head_by(self.heads) or node
            return _shown(node, what, found[1])

        return (
            (sentence, tuple(shown(sentence, row[place]) for place in places))
            for sentence, found in self._each(sentences, notes, Matcher.matches)
            for row in found
        )


def frequencies(
    rows: Iterable[tuple[Sentence, tuple[str, ...]]],
) -> list[tuple[int, tuple[str, ...]]]:
    """Count the rows' texts. The most frequent come first, and equals in alphabetical order."""
    counts = Counter(texts for _, texts in rows)
    return sorted(((count, texts) for texts, count in counts.items()), key=lambda r: (-r[0], r[1]))


@type_checked
def search(
    pattern: str, treebank: Treebank, *, heads: Heads = "auto", notes: Notes | None = None
) -> Iterator[Match]:
    """Find the nodes that fit a Tregex pattern. docs/search.md describes the language.

    The loop may edit what it is given. A node that it removes is not given afterwards.

    Args:
        pattern: The pattern.
        treebank: A path, a folder, an open file, a list of those, or any iterable of sentences.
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
    query = Query(pattern, heads)

    def stream() -> Iterator[Match]:
        with noting(notes) as noted:
            yield from query.matches(sentences_in(treebank, noted, copies=False), noted)

    return stream()
