"""Find the arcs and phrases of a treebank that a parser is sure are wrong."""

from collections.abc import Iterator, Sequence

from treeconv.checking.findings import LIKELY, Finding, in_context, location_of, node_in_context
from treeconv.notes import Notes
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.model.requests import Request
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.nodes import Node
from treeconv.trees.phrases import Tree
from treeconv.trees.punctuation import punctuation_positions
from treeconv.trees.sentence import Sentence
from treeconv.trees.unfinished import without_marks

KIND = "parser"
SURE_FROM, LISTED_FROM = 0.95, 0.8  # the confidence that a finding needs, without and with `all`


def _arc(sentence: DependencyTree, head: int, label: str) -> str:
    return f"{label} of {sentence.words[head - 1]!r} (word {head})" if head else f"the {label}"


def _arc_findings(given: DependencyTree, parse: DependencyTree, least: float) -> Iterator[Finding]:
    columns = zip(given.heads, given.labels, parse.heads, parse.labels, strict=True)
    for position, (head, label, other_head, other_label) in enumerate(columns):
        if (
            head is None
            or head > len(given)
            or (head == other_head and label in ("_", other_label))
        ):
            continue
        if (confidence := parse.nodes[position].confidence or 0) >= least:
            message = (
                f"{given.words[position]!r} is {_arc(given, head, label)}, but the parser is "
                f"{confidence:.0%} sure of {_arc(given, other_head or 0, other_label)}"
            )
            context = in_context(given.words, position, position + 1)
            location = location_of(given, given._word_lines()[position])
            yield Finding(LIKELY, KIND, message, context, *location, confidence)


def _phrases(tree: Tree, marks: set[int]) -> dict[Node, frozenset[int]]:
    """Return each phrase's words. Punctuation is left out, as treebanks attach it freely."""
    phrases = (node for node in tree.nodes[:-1] if node.kind == "phrase")
    words = {node: frozenset(node.word_positions) - marks for node in phrases}
    return {node: positions for node, positions in words.items() if positions}


def _phrase_findings(given: Tree, parse: Tree, least: float) -> Iterator[Finding]:
    """Yield the parser's surest phrase against each given one that it crosses or renames."""
    marks = punctuation_positions(given)
    theirs, ours = _phrases(without_marks(given)[0], marks), _phrases(parse, marks)
    agreed = {(node.category, words) for node, words in theirs.items()}
    agreed &= {(node.category, words) for node, words in ours.items()}
    sure = [
        (node.confidence or 0, node, words)
        for node, words in ours.items()
        if (node.confidence or 0) >= least and (node.category, words) not in agreed
    ]
    for confidence, node, words in sorted(sure, key=lambda entry: -entry[0]):
        for other, other_words in [*theirs.items()]:
            is_crossing = words & other_words and words - other_words and other_words - words
            is_renamed = words == other_words and other.category
            if (is_crossing or is_renamed) and (other.category, other_words) not in agreed:
                del theirs[other]
                message = f"the parser is {confidence:.0%} sure of {node.category} " + (
                    f"in the place of this {other.category}"
                    if is_renamed
                    else f"over {in_context(node.words, 0, len(node.words))}, which crosses this "
                    f"{other.category}"
                )
                context = node_in_context(other)
                yield Finding(LIKELY, KIND, message, context, *location_of(given), confidence)
                break


def model_findings(
    sentences: Sequence[Sentence], engine: Engine, lists_all: bool, notes: Notes
) -> Iterator[Finding]:
    """Parse the sentences with their tags, and yield where the parser surely disagrees."""
    least = LISTED_FROM if lists_all else SURE_FROM
    parses = engine.parsed(sentences, Request(arc_confidence=True), notes)
    for given, parse in zip(sentences, parses, strict=True):
        if isinstance(given, DependencyTree) and isinstance(parse, DependencyTree):
            yield from _arc_findings(given, parse, least)
        elif isinstance(given, Tree) and isinstance(parse, Tree):
            yield from _phrase_findings(given, parse, least)
        else:
            kind = "phrase structure" if engine.spec.phrases else "dependencies"
            raise given._error(f"the model parses into {kind}, and cannot check this sentence")
