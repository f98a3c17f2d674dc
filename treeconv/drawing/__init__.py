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
    """Draw a sentence as terminal text, SVG or LaTeX.

    Args:
        sentence: A sentence, or a `Node` to draw with all beneath it.
        style: "text", "svg" or "latex".
        encoded: Whether to draw the phrase structure above the words, and its encoding below them.
        scheme: The form of the encoded labels: "spine" or "ordered".
        heads: The head rules: "auto" or "induced", which choose by the treebank, the name of a
            built-in set such as "penn", or the path of a rule file.

    Returns:
        The drawing.

    Raises:
        SentenceError: The sentence has more than 3,000 words and phrases.

    Example:
        >>> tree = treeconv.Tree("(S (NP-SBJ (DT the) (NN dog)) (VP (VBD barked)))")
        >>> treeconv.draw(tree, "svg")[:4]
        '<svg'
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
