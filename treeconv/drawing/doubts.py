"""Mark the arcs and phrases of which a parser is in doubt."""

from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.nodes import Node
from treeconv.trees.words import Word

DOUBTFUL_BELOW = 0.7


def doubt_mark(node: Node | Word) -> str:
    """Return what follows the label of a doubtful arc or phrase, as in `obl (41%)`."""
    confidence = node.confidence
    return f" ({confidence:.0%})" if confidence is not None and confidence < DOUBTFUL_BELOW else ""


def marked_labels(sentence: DependencyTree) -> list[str]:
    pairs = zip(sentence.labels, sentence.nodes, strict=True)
    return [label + doubt_mark(word) for label, word in pairs]
