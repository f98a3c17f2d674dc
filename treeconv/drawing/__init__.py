"""Draw sentences as terminal text, SVG or LaTeX."""

from treeconv.drawing import latex, svg, text
from treeconv.drawing.layout import lay_out
from treeconv.encoding.rule_sets import Heads
from treeconv.encoding.streams import decode, encode
from treeconv.errors import TreeconvError
from treeconv.formats.io.arguments import One, as_sentence
from treeconv.keywords import type_checked
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.nodes import Node
from treeconv.trees.phrases import Tree

_STYLES = {
    "text": (text.METRICS, text.render),
    "svg": (svg.METRICS, svg.render),
    "latex": (latex.METRICS, latex.render),
}
_MAX_NODES = 3000


@type_checked
def draw(
    sentence: One | Node,
    style: str = "text",
    *,
    encoded: bool = False,
    scheme: str = "spine",
    heads: Heads = "auto",
) -> str:
    """A drawing in the `style` "text", "svg" or "latex".

    With `encoded`, the phrase structure stands above the words and its encoding below them.
    """
    if style not in _STYLES:
        raise TreeconvError(f"unknown style {style!r}; choose from {', '.join(_STYLES)}")
    sentence = sentence.subtree() if isinstance(sentence, Node) else as_sentence(sentence)
    tree = sentence if isinstance(sentence, Tree) else None
    arcs = sentence if isinstance(sentence, DependencyTree) else None
    if encoded and tree is not None:
        arcs = encode(tree, scheme=scheme, heads=heads)
    elif encoded:
        tree = decode(sentence)
    if max(len(sentence), 0 if tree is None else len(tree.nodes)) > _MAX_NODES:
        raise sentence._error(f"too large to draw: more than {_MAX_NODES} words and phrases")
    metrics, render = _STYLES[style]
    return render(lay_out(tree, arcs, metrics))
