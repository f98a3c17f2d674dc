"""Draw sentences as terminal text, LaTeX source or images."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from treeconv.drawing import latex, svg, text
from treeconv.drawing.forest import forest_figure
from treeconv.drawing.images import image_of
from treeconv.drawing.latex_document import LatexDocument
from treeconv.drawing.layout import lay_out
from treeconv.drawing.parts import parts_of
from treeconv.drawing.tikz_dependency import dependency_figure
from treeconv.encoding.rule_sets import Heads
from treeconv.encoding.streams import decode, encode
from treeconv.errors import TreeconvError
from treeconv.formats.io.arguments import One
from treeconv.keywords import type_checked
from treeconv.names import DRAWING_STYLES
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.nodes import Node
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence
from treeconv.trees.words import Word

_MAX_NODES = 3000


class _TreeAndArcs(NamedTuple):
    """What is drawn of one sentence. At least one of the two is there."""

    tree: Tree | None
    arcs: DependencyTree | None

    def texts(self) -> list[str]:
        nodes, arcs = [] if self.tree is None else self.tree.nodes, self.arcs or DependencyTree()
        found = [text for node in nodes for text in (node.label, node.function, node.word)]
        found += [function for node in nodes for function, _ in node.secondary]
        return found + arcs.words + arcs.tags + arcs.labels


def _layers_of(sentence: Sentence, encoded: bool, scheme: str, heads: Heads) -> _TreeAndArcs:
    tree = sentence if isinstance(sentence, Tree) else None
    arcs = sentence if isinstance(sentence, DependencyTree) else None
    if encoded and tree is not None:
        arcs = encode(tree, scheme=scheme, heads=heads)
    elif encoded:
        tree = decode(sentence)
    if max(len(sentence), 0 if tree is None else len(tree.nodes)) > _MAX_NODES:
        raise sentence._error(f"too large to draw: more than {_MAX_NODES} words and phrases")
    return _TreeAndArcs(tree, arcs)


def _latex_document(sentences: Sequence[_TreeAndArcs], style: str) -> str:
    document = LatexDocument([text for layers in sentences for text in layers.texts()])
    figures = []
    for tree, arcs in sentences:
        if style == "latex":
            figures.append(latex.render(lay_out(tree, arcs, latex.METRICS), document))
        elif style == "forest":
            figures.append(
                forest_figure(arcs or DependencyTree() if tree is None else tree, document)
            )
        elif arcs is None:
            raise TreeconvError(
                "tikz-dependency draws dependencies, but this is phrase structure: use forest, or "
                "--encoded for its encoding"
            )
        else:
            figures.append(dependency_figure(arcs, document))
    if style == "latex":
        return document.around(figures, "tikz", "tikzpicture")
    return document.around(figures, style, "forest" if style == "forest" else "dependency")


@type_checked
def draw(
    sentence: One | Node | Word | Iterable[Any],
    style: str = "text",
    *,
    encoded: bool = False,
    scheme: str = "spine",
    heads: Heads = "auto",
) -> Any:
    """Draw a sentence for the terminal, as LaTeX source, or as an image.

    Args:
        sentence: A sentence; a `Node`, a `Word` or a `Match`, to draw with all beneath it; or an
            iterable of those.
        style: "text" or "svg"; "latex", "forest" or "tikz-dependency" for a LaTeX document; or
            "png" or "pdf", which need the extra `figures`.
        encoded: Whether to draw the phrase structure above the words, and its encoding below them.
        scheme: The form of the encoded labels: "spine" or "ordered".
        heads: The head rules: "auto" or "induced", which choose by the treebank, the name of a
            built-in set such as "penn", or the path of a rule file.

    Returns:
        The drawing, as bytes for an image and else as a string.

    Raises:
        SentenceError: The sentence has more than 3,000 words and phrases.

    Example:
        >>> tree = treeconv.Tree("(S (NP-SBJ (DT the) (NN dog)) (VP (VBD barked)))")
        >>> treeconv.draw(tree, "svg")[:4]
        '<svg'
    """
    if style not in DRAWING_STYLES:
        raise TreeconvError(f"unknown style {style!r}; choose from {', '.join(DRAWING_STYLES)}")
    sentences = [_layers_of(part, encoded, scheme, heads) for part in parts_of(sentence)]
    if style == "text":
        return "\n\n".join(text.render(lay_out(*layers, text.METRICS)) for layers in sentences)
    if style not in ("svg", "png", "pdf"):
        return _latex_document(sentences, style)
    figures = [lay_out(*layers, svg.METRICS) for layers in sentences]
    drawing, (width, height) = svg.stacked(figures), svg.size_of(figures)
    return drawing if style == "svg" else image_of(drawing, style, width * height)
