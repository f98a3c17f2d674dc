"""Combine several parses of the same sentences by maximum spanning tree (Sagae and Lavie 2006)."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from treeconv.encoding.codec import Decoder, Encoder
from treeconv.encoding.rule_sets import Heads, head_rules
from treeconv.encoding.streams import only_dependencies, only_phrases
from treeconv.errors import TreeconvError, UsageError
from treeconv.eval.pairing import Side, mismatch
from treeconv.formats.io.arguments import Treebank, is_one
from treeconv.formats.io.reading import peek
from treeconv.formats.io.source import is_input
from treeconv.formats.io.treebanks import sentences_in
from treeconv.keywords import type_checked
from treeconv.notes import Notes, noting
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

Arc = tuple[int, int]  # head and dependent
_TIE = 1e-6  # what a parser's vote gains for each parser behind it in the list


def _cycle(heads: dict[int, int]) -> set[int]:
    seen: dict[int, int] = {0: 0}
    for start in heads:
        path, at = [], start
        while at not in seen:
            seen[at] = start
            path.append(at)
            at = heads[at]
        if at in path:
            return set(path[path.index(at) :])
    return set()


def spanning_tree(weights: dict[Arc, float]) -> dict[int, int]:
    """Return each word's head in the heaviest tree, by Chu, Liu and Edmonds.

    One tree must exist.
    """
    # An edge is (head, dependent, weight, arc), where the first two may be contracted cycles.
    edges = [(*arc, weight, arc) for arc, weight in weights.items()]
    contractions: list[tuple[int, dict[int, Arc]]] = []
    members = {word: {word} for _, word in weights}
    while True:
        best = {edge[1]: edge for edge in sorted(edges, key=lambda edge: edge[2])}
        if not (cycle := _cycle({node: edge[0] for node, edge in best.items()})):
            break
        merged = -1 - len(contractions)
        members[merged] = set().union(*(members[node] for node in cycle))
        contractions.append((merged, {node: best[node][3] for node in cycle}))
        edges = [
            (head, merged, weight - best[node][2], arc)
            if node in cycle
            else (merged if head in cycle else head, node, weight, arc)
            for head, node, weight, arc in edges
            if not (head in cycle and node in cycle)
        ]
    chosen = {node: edge[3] for node, edge in best.items()}
    for merged, inner in reversed(contractions):
        entering = chosen.pop(merged)
        chosen |= {
            node: entering if entering[1] in members[node] else arc for node, arc in inner.items()
        }
    return {word: head for head, word in chosen.values()}


def _blended(parses: Sequence[DependencyTree], votes: Sequence[float]) -> DependencyTree:
    labels: dict[Arc, Counter[str]] = {}
    for parse, vote in zip(parses, votes, strict=True):
        for fault in parse._faults():
            raise fault
        for word, (head, label) in enumerate(zip(parse.heads, parse.labels, strict=True), 1):
            labels.setdefault((head or 0, word), Counter())[label] += vote  # type: ignore[assignment]
    # If every parse has one root, a second one must cost more than all arcs can bring.
    single = all(parse.heads.count(0) == 1 for parse in parses)
    root_penalty = sum(votes) * len(parses[0]) * single
    heads = spanning_tree(
        {
            arc: label_votes.total() - root_penalty * (not arc[0])
            for arc, label_votes in labels.items()
        }
    )
    arcs = [(heads[word], word) for word in range(1, len(parses[0]) + 1)]
    return parses[0]._with_arcs(
        [a[0] for a in arcs], [labels[a].most_common(1)[0][0] for a in arcs]
    )


def _rows(treebanks: Sequence[Iterable[Sentence]]) -> Iterator[list[Sentence]]:
    sides = [Side(treebank, f"parse {number}") for number, treebank in enumerate(treebanks, 1)]
    while True:
        row = [side.next() for side in sides]
        words = [None if sentence is None else sentence.words for sentence in row]
        for side, sentence, side_words in zip(sides, row, words, strict=True):
            if side_words != words[0]:
                raise mismatch(sides[0], side, row[0], sentence)
        if words[0] is None:
            return
        yield [sentence for sentence in row if sentence is not None]


def blend_sentences(
    treebanks: Sequence[Iterable[Sentence]],
    weights: Sequence[float] | None,
    heads: Heads,
    notes: Notes,
) -> Iterator[Sentence]:
    if len(treebanks) < 2:
        raise TreeconvError("a blend needs at least two parses")
    weights = weights or [1.0] * len(treebanks)
    if len(weights) != len(treebanks) or not all(0 < weight < 1e6 for weight in weights):
        raise TreeconvError(f"give one positive weight for each of the {len(treebanks)} parses")
    votes = [weight + _TIE * behind for behind, weight in enumerate(reversed(weights))][::-1]
    first, leading = peek(treebanks[0])
    if not isinstance(first, Tree):
        for row in _rows([leading, *treebanks[1:]]):
            yield _blended(list(only_dependencies(row)), votes)
        return
    # In the ordered scheme each arc names its own phrase, so arcs from different trees combine.
    rules, trees = head_rules(heads, only_phrases(leading))
    encoder, decoder = Encoder(rules, "ordered"), Decoder(notes)
    for row in _rows([trees, *treebanks[1:]]):
        yield decoder.decode(_blended([encoder.encode(tree) for tree in only_phrases(row)], votes))


@type_checked
def blend(
    parses: Sequence[Treebank],
    *,
    weights: Sequence[float] | None = None,
    heads: Heads = "auto",
    notes: Notes | None = None,
) -> Iterator[Sentence]:
    """Combine several parses of one text by maximum spanning tree (Sagae and Lavie 2006).

    Each parse votes for its arcs. Ties go to the earlier parse.

    Args:
        parses: A list of two or more treebanks with the same words.
        weights: The vote of each parse. The default is 1 for all.
        heads: The head rules: "auto" or "induced", which choose by the treebank, the name of a
            built-in set such as "penn", or the path of a rule file.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Returns:
        An iterator of the blended sentences.

    Raises:
        InputError: A file is malformed, or the files do not hold the same text.

    Example:
        >>> len(list(treeconv.blend(["english.conllu", "english.conllu"])))
        300
    """
    if is_input(parses) or is_one(parses) or not isinstance(parses, Iterable):
        raise UsageError("give a list of parses, each of them a treebank")
    with noting(notes) as notes:
        yield from blend_sentences([sentences_in(p, notes) for p in parses], weights, heads, notes)
