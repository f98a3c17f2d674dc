"""Write a sentence for the LaTeX package tikz-dependency, with a line for each arc."""

from treeconv.drawing.doubts import marked_labels
from treeconv.drawing.latex_document import LatexDocument
from treeconv.trees.dependencies import DependencyTree

_STEP = 3  # ex for each level of arcs
_LETTER = 0.4  # em, of a label's average letter


def _row(cells: list[str], document: LatexDocument) -> str:
    # The package takes \& for the end of a cell, even within braces.
    texts = (document.text(cell).replace(r"\&", r"\char38{}") for cell in cells)
    return "    " + r" \& ".join(texts) + r" \\"


def dependency_figure(sentence: DependencyTree, document: LatexDocument) -> str:
    """Return the figure, in which each arc is just above the shorter ones that it spans."""
    if not len(sentence):
        raise sentence._error("the sentence has no words to draw")
    arcs = [
        (head, word, label)
        for word, (head, label) in enumerate(
            zip(sentence.heads, marked_labels(sentence), strict=True), 1
        )
        if head is not None and head != word and head <= len(sentence)
    ]
    heights, lines = [0] * (len(sentence) + 1), {}
    for head, word, label in sorted(arcs, key=lambda a: abs(a[0] - a[1]) if a[0] else len(heights)):
        text = document.text(label)
        if not head:  # the package makes it four units high
            unit = (max(heights[word - 1 : word + 1]) + 1.5) * _STEP / 4
            lines[word] = rf"  \deproot[edge unit distance={unit:.2f}ex]{{{word}}}{{{text}}}"
            continue
        low, high = sorted((head, word))
        height = max(heights[low:high]) + 1
        heights[low:high] = [height] * (high - low)
        lines[word] = rf"  \depedge[edge height={height * _STEP}ex]{{{head}}}{{{word}}}{{{text}}}"
    words, needed = sentence.words, [0.8]
    for head, word, label in (arc for arc in arcs if arc[0] and abs(arc[0] - arc[1]) == 1):
        needed.append(
            _LETTER * (len(label) - (len(words[head - 1]) + len(words[word - 1])) / 2) + 1
        )
    return "\n".join(
        [
            r"\begin{dependency}",
            rf"  \begin{{deptext}}[column sep={max(needed):.1f}em]",
            _row(words, document),
            *[_row(sentence.tags, document)] * any(sentence.tags),
            r"  \end{deptext}",
            *(lines[word] for word in sorted(lines)),
            r"\end{dependency}",
        ]
    )
