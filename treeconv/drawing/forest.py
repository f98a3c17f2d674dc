"""Write a tree for the LaTeX package forest, with a line for each node."""

import re
from collections.abc import Iterator

from treeconv.drawing import latex
from treeconv.drawing.doubts import doubt_mark
from treeconv.drawing.latex_document import LatexDocument
from treeconv.drawing.links import node_links
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.nodes import Node
from treeconv.trees.phrases import Tree
from treeconv.trees.words import Word

_PLAIN = re.compile(r"[\w*.-]+")
_GAP = 8  # points between the words of a discontinuous tree
_STYLE = "for tree={parent anchor=south, child anchor=north, inner sep=2pt}"
_AT = "at/.style={before drawing tree={x=#1pt}}"
_RELATION = (
    r"relation/.style={edge label={node[midway, fill=white, inner sep=1pt, font=\scriptsize]{#1}}}"
)


def _label(node: Node) -> str:
    function = f"-{node.function}" if node.function else ""
    return (
        node.category + function + node.index + (doubt_mark(node) if node.kind == "phrase" else "")
    )


def _content(text: str, document: LatexDocument) -> str:
    """Return the text of a node, in braces if forest would take a part of it for an option."""
    escaped = document.text(text)
    return escaped if _PLAIN.fullmatch(escaped) else f"{{{escaped}}}"


def _places(tree: Tree) -> dict[Node, float]:
    """Return where each node must stand for the words to be in their order."""
    places, edge = {}, 0.0
    for leaf in tree.leaves:
        above = [leaf, *(node for node in leaf.ancestors if len(node.positions) == 1)]
        width = max(latex.METRICS.width(text, "word") for text in (leaf.word, *map(_label, above)))
        places[leaf], edge = edge + width / 2, edge + width + _GAP
    for node in tree.nodes:
        if below := [places[child] for child in node.children]:
            places[node] = (min(below) + max(below)) / 2
    return places


def _bracketed(lines: Iterator[tuple[int, str]]) -> list[str]:
    """Put brackets around the lines of nodes, which come in preorder with their depths."""
    nodes = [*lines]
    depths = [depth for depth, _ in nodes[1:]] + [0]
    return [
        f"{'  ' * (depth + 1)}[{text}{']' * (depth - following + 1)}"
        for (depth, text), following in zip(nodes, depths, strict=True)
    ]


def _phrase_structure(tree: Tree, document: LatexDocument) -> list[str]:
    links, places = [*node_links(tree)], {} if tree.is_continuous else _places(tree)
    linked = dict.fromkeys(node for link in links for node in link[:2])
    names = {node: f"n{number}" for number, node in enumerate(linked, 1)}
    is_wrapped = not tree.root.category and len(tree.root.children) == 1 and tree.root not in names

    def lines() -> Iterator[tuple[int, str]]:
        pending = [(tree.root.children[0] if is_wrapped else tree.root, 0)]
        while pending:
            node, depth = pending.pop()
            options = f", at={places[node]:.0f}" if places else ""
            name = f", name={names[node]}" if node in names else ""
            text = _content(_label(node), document) + options
            if node.kind == "phrase":
                yield depth, text + name
            else:
                word = _content(node.word, document) + options
                text, word = (text, word + name) if node.kind == "empty" else (text + name, word)
                yield depth, f"{text}, tier=tag [{word}]" if places else f"{text} [{word}]"
            pending += [(child, depth + 1) for child in reversed(node.children)]

    arrows = []
    for start, end, function in links:
        bend = "out=south west, in=south" if function is None else "bend left=15"
        label = (
            rf" node[fill=white, font=\scriptsize] {{{document.text(function)}}}"
            if function
            else ""
        )
        arrows.append(rf"  \draw[->, dashed] ({names[start]}) to[{bend}]{label} ({names[end]});")
    return [f"  {_STYLE},", *[f"  {_AT},"] * bool(places), *_bracketed(lines()), *arrows]


def _dependencies(sentence: DependencyTree, document: LatexDocument) -> list[str]:
    for fault in sentence._faults():
        raise fault

    def lines() -> Iterator[tuple[int, str]]:
        yield 0, "{}"
        pending: list[tuple[Word, int]] = [(w, 1) for w in sentence.nodes[::-1] if w.head is None]
        while pending:
            word, depth = pending.pop()
            yield (
                depth,
                f"{_content(word.form, document)}, "
                f"relation={{{document.text(word.label + doubt_mark(word))}}}",
            )
            pending += [(child, depth + 1) for child in reversed(word.children)]

    return [f"  {_STYLE[:-1]}, l sep=2.5em, s sep=2em}},", f"  {_RELATION},", *_bracketed(lines())]


def forest_figure(sentence: Tree | DependencyTree, document: LatexDocument) -> str:
    if isinstance(sentence, Tree):
        lines = _phrase_structure(sentence, document)
    else:
        lines = _dependencies(sentence, document)
    return "\n".join([r"\begin{forest}", *lines, r"\end{forest}"])
