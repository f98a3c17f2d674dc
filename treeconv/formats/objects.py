"""Sentences as the objects of nltk and conllu, and back."""

import io
from typing import TYPE_CHECKING, Any

from treeconv.errors import TreeconvError
from treeconv.formats.losses import fitted
from treeconv.formats.reading import read
from treeconv.notes import Notes, noting
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.escapes import spelled
from treeconv.trees.phrases import Node, Tree
from treeconv.trees.sentence import Sentence

if TYPE_CHECKING:
    import conllu
    import nltk

_GRAPH_KEYS = ("word", "lemma", "ctag", "tag", "feats", "head", "rel")


def _read_one(text: str, format: str) -> Sentence:
    for sentence in read(io.StringIO(text), format=format):
        sentence.file, sentence.line = None, 0
        return sentence
    return DependencyTree()


def _nltk_tree(tree: Tree, notes: Notes) -> "nltk.Tree":
    import nltk

    if not tree.is_continuous:
        raise tree._error("nltk.Tree cannot hold a discontinuous phrase")
    fitted(tree, "penn", notes)  # it can hold what brackets can
    built: dict[Node, nltk.Tree] = {}
    for node in tree.nodes:
        if node.kind == "phrase":
            function = f"-{node.function}" if node.function else ""
            label = node._extra.get("Spelling", node.category + function + node.index)
            built[node] = nltk.Tree(label, [built.pop(child) for child in node.children])
        else:
            built[node] = nltk.Tree(node.category, [node.word])
    root = built[tree.root]
    return root[0] if "wrapper" in tree._meta and len(root) == 1 else root


def _nltk_graph(sentence: DependencyTree) -> "nltk.DependencyGraph":
    import nltk

    graph = nltk.DependencyGraph()
    for address, (row, head) in enumerate(zip(sentence.rows, sentence.heads, strict=True), 1):
        node: dict[str, Any] = dict(zip(_GRAPH_KEYS, row[1:8], strict=True))
        graph.nodes[address].update(node, address=address, head=head)
        if head is not None:
            graph.nodes[head]["deps"][node["rel"]].append(address)
        if head == 0 and getattr(graph, "root", None) is None:
            graph.root, graph.top_relation_label = graph.nodes[address], node["rel"]
    return graph


def to_nltk(
    sentence: Sentence, *, notes: Notes | None = None
) -> "nltk.Tree | nltk.DependencyGraph":
    """A continuous Tree as an nltk.Tree, or a DependencyTree as an nltk.DependencyGraph."""
    if isinstance(sentence, DependencyTree):
        return _nltk_graph(sentence)
    assert isinstance(sentence, Tree)
    with noting(notes) as notes:
        return _nltk_tree(sentence, notes)


def _token(text: object) -> str:
    plain = spelled(str(text)).replace("(", "-LRB-").replace(")", "-RRB-")
    return plain.replace(" ", "-U+0020-")


def from_nltk(tree: "nltk.Tree | nltk.DependencyGraph") -> Sentence:
    """The inverse of `to_nltk`. Each word needs a tag: a node of its own, or a (word, tag) pair."""
    import nltk

    if isinstance(tree, nltk.DependencyGraph):
        rows = [
            [
                str(address),
                *(
                    "_" if node[key] in (None, "") else spelled(str(node[key]))
                    for key in _GRAPH_KEYS
                ),
            ]
            for address, node in sorted(tree.nodes.items())
            if address
        ]
        return _read_one("".join("\t".join([*row, "_", "_\n"]) for row in rows), "conllu")
    if not isinstance(tree, nltk.Tree):
        raise TreeconvError(f"expected an nltk.Tree or DependencyGraph, not {type(tree).__name__}")
    parts = []
    pending: list[Any] = [tree]
    while pending:
        item = pending.pop()
        if item is None:
            parts.append(")")
        elif isinstance(item, tuple):
            parts.append(f"({_token(item[1])} {_token(item[0]) or '-U+-'})")
        elif not isinstance(item, nltk.Tree):
            raise TreeconvError(f"the word {item!r} has no tag of its own")
        elif len(item) == 1 and not isinstance(item[0], nltk.Tree | tuple):
            pending.append((item[0], item.label() or "--"))
        else:
            parts.append(f"({_token(item.label())} ")
            pending += [None, *reversed(item)]
    return _read_one("".join(parts), "penn")


def to_conllu(sentence: DependencyTree) -> "conllu.TokenList":
    """A DependencyTree as a conllu.TokenList. Encode phrase structure first."""
    import conllu

    if not isinstance(sentence, DependencyTree):
        raise TreeconvError("a conllu.TokenList holds dependencies: encode the tree first")
    return conllu.parse(str(sentence))[0] if str(sentence) else conllu.TokenList()


def from_conllu(tokens: "conllu.TokenList") -> DependencyTree:
    """The inverse of `to_conllu`."""
    sentence = _read_one(tokens.serialize(), "conllu")
    assert isinstance(sentence, DependencyTree)
    return sentence
