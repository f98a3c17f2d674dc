"""The page that draws both versions of each sentence that has changed."""

import os

from treeconv.diffing.changes import Comparison, summary_key
from treeconv.drawing.page import html_page
from treeconv.drawing.report_trees import Drawable
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

_BODY = """\
<h1>treeconv diff</h1>
<p id="totals"></p>
<div id="overview"><h3>Commonest changes</h3><table id="summary"></table></div>
<h2>Changed sentences</h2>
<main>
  <div id="controls">
    <label>Word <input id="word" type="search"></label>
    <label>Change <input id="label" type="search" list="labels"></label>
    <datalist id="labels"></datalist>
    <span id="count" role="status"></span>
    <button id="previous">Previous</button>
    <button id="next">Next</button>
    <span><span class="missed">old</span> <span class="spurious">new</span></span>
  </div>
  <div id="sentences"></div>
</main>
"""


def _drawable(sentence: Sentence, changed: set[int]) -> Drawable:
    """Return a tree's data. Empty elements stand among the words, since they may have changed."""
    if isinstance(sentence, DependencyTree):
        size = len(sentence)
        heads = [head if head is None or head <= size else None for head in sentence.heads]
        marked = sorted(number for number in changed if number < size)
        return {"words": sentence.words, "labels": sentence.labels, "heads": heads, "wrong": marked}
    assert isinstance(sentence, Tree)
    leaves, in_postorder = sentence.leaves, sentence.nodes
    nodes = leaves + [node for node in in_postorder[:-1] if node.children]
    places = {node: place for place, node in enumerate(nodes)}
    edges = [
        {"child": places[node], "parent": places.get(parent), "label": function, "wrong": False}
        for node in nodes
        for function, parent in node.secondary
    ]
    return {
        "words": [leaf.word for leaf in leaves],
        "labels": [node.label for node in nodes],
        "parents": [places.get(node.parent or node, -1) for node in nodes],
        "wrong": sorted(places[in_postorder[number]] for number in changed),
    } | ({"edges": edges} if edges else {})


def diff_page(comparisons: list[Comparison], totals: str, summary: dict[str, int]) -> str:
    sentences = [
        {
            "file": os.path.basename(comparison.new.file or ""),
            "line": comparison.new.line,
            "name": comparison.changes[0].sentence,
            "changes": [*map(str, comparison.changes)],
            "sorts": [*map(summary_key, comparison.changes)],
            "old": _drawable(comparison.old, comparison.old_nodes),
            "new": _drawable(comparison.new, comparison.new_nodes),
        }
        for comparison in comparisons
    ]
    data = {"totals": totals, "summary": [*summary.items()], "sentences": sentences}
    return html_page("diff", _BODY, ["diff.js"], data)
