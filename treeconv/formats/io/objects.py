"""Sentences as the objects of nltk and conllu, and back."""

import io
import re
from typing import TYPE_CHECKING, Any

from treeconv.errors import TreeconvError, UsageError
from treeconv.formats.common.losses import fitted
from treeconv.formats.io.reading import read_files
from treeconv.formats.registry import CONTINUOUS_BRACKETS, DEFAULT_FOR_DEPENDENCIES
from treeconv.notes import Notes, noting
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.escapes import spelled
from treeconv.trees.nodes import Node
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

if TYPE_CHECKING:
    import conllu
    import nltk

_GRAPH_KEYS = ("word", "lemma", "ctag", "tag", "feats", "head", "rel")
_NO_TOKEN = re.compile(r"\s|\\\Z")  # a last backslash would escape the closing bracket
_WIDE_SPELLING = re.compile(r"(?<!-U\+002D)-U\+(005C|0085|00A0|1680|20[025][0-9A-F]|3000)-")


def _read_one(text: str, format: str) -> Sentence:
    with noting(None) as notes:
        sentence = next(read_files(io.StringIO(text), notes, format), None)
    if sentence is None:
        return DependencyTree()
    sentence.file, sentence.line = None, 0
    return sentence


def _token(text: str) -> str:
    """Escape a word or label so that nltk reads it as one token."""
    spelling = spelled(text).replace("(", "-LRB-").replace(")", "-RRB-")
    return _NO_TOKEN.sub(lambda found: f"-U+{ord(found[0]):04X}-", spelling)


def _for_brackets(text: object) -> str:
    """Prepare a token of nltk for the bracket reader, undoing the escapes that only nltk needs."""
    spelling = _WIDE_SPELLING.sub(lambda found: chr(int(found[1], 16)), str(text))
    spelling = spelling.replace("(", "-LRB-").replace(")", "-RRB-")
    return re.sub(r"[\0- ]", lambda found: f"-U+{ord(found[0]):04X}-", spelling)


def _nltk_tree(tree: Tree, notes: Notes) -> "nltk.Tree":
    import nltk

    if not tree.is_continuous:
        raise tree._error("nltk.Tree cannot hold a discontinuous phrase")
    fitted(tree, CONTINUOUS_BRACKETS, notes)  # it can hold what brackets can
    is_brackets = tree._traits.is_bracketed
    built: dict[Node, nltk.Tree] = {}
    for node in tree.nodes:
        extra = node._extra if is_brackets else {}
        has_function = (node.kind == "phrase" or is_brackets) and node.function not in ("", "-")
        label = f"{node.category}-{node.function}" if has_function else node.category
        label += node.index
        if node.kind == "phrase":
            label = extra.get("Spelling", label)
        label = _token(f"{label};{extra['Suffix']}" if "Suffix" in extra else label)
        if node.kind == "phrase":
            built[node] = nltk.Tree(label, [built.pop(child) for child in node.children])
        else:
            built[node] = nltk.Tree(label or "--", [_token(node.word) or "-U+-"])
        if is_brackets and (node._stored("lemma") or node.morph or "Inside" in extra):
            notes.count("leaves' lemmas and annotations dropped, which nltk.Tree cannot hold")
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
    """Convert a sentence to an object of NLTK.

    Args:
        sentence: A continuous `Tree`, or a `DependencyTree`.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Returns:
        An `nltk.Tree` or an `nltk.DependencyGraph`.

    Raises:
        SentenceError: The tree is discontinuous.

    Example:
        >>> tree = treeconv.Tree("(S (NP-SBJ (DT the) (NN dog)) (VP (VBD barked)))")
        >>> treeconv.to_nltk(tree)[0].label()
        'NP-SBJ'
    """
    if isinstance(sentence, DependencyTree):
        return _nltk_graph(sentence.copy())
    if not isinstance(sentence, Tree):
        raise UsageError(f"expected a Tree or a DependencyTree, not {type(sentence).__name__}")
    with noting(notes) as notes:
        return _nltk_tree(sentence.copy(), notes)


def from_nltk(tree: "nltk.Tree | nltk.DependencyGraph") -> Sentence:
    """Convert an object of NLTK to a sentence. That inverts `to_nltk`.

    Args:
        tree: An `nltk.Tree` or an `nltk.DependencyGraph`. Each word of a tree needs a tag: a node
            of its own, or a (word, tag) pair.

    Returns:
        A `Tree` or a `DependencyTree`.

    Raises:
        TreeconvError: A word has no tag.

    Example:
        >>> import nltk
        >>> treeconv.from_nltk(nltk.Tree.fromstring("(NP (NNS dogs))")).tags
        ['NNS']
    """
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
        return _read_one(
            "".join("\t".join([*row, "_", "_\n"]) for row in rows), DEFAULT_FOR_DEPENDENCIES
        )
    if not isinstance(tree, nltk.Tree):
        raise UsageError(f"expected an nltk.Tree or DependencyGraph, not {type(tree).__name__}")
    parts = []
    pending: list[Any] = [tree]
    while pending:
        item = pending.pop()
        if item is None:
            parts.append(")")
        elif isinstance(item, tuple):
            parts.append(f"({_for_brackets(item[1])} {_for_brackets(item[0]) or '-U+-'})")
        elif not isinstance(item, nltk.Tree):
            raise TreeconvError(f"the word {item!r} has no tag of its own")
        elif len(item) == 1 and not isinstance(item[0], nltk.Tree | tuple):
            pending.append((item[0], item.label() or "--"))
        else:
            parts.append(f"({_for_brackets(item.label())} ")
            pending += [None, *reversed(item)]
    return _read_one("".join(parts), CONTINUOUS_BRACKETS)


def to_conllu(sentence: DependencyTree) -> "conllu.TokenList":
    """Convert a dependency tree to a token list of the library conllu.

    Args:
        sentence: A `DependencyTree`.

    Returns:
        A `conllu.TokenList`.

    Raises:
        TreeconvError: The sentence is phrase structure, which has to be encoded first.

    Example:
        >>> sentence = treeconv.DependencyTree(["Dogs", "bark"], heads=[2, 0])
        >>> treeconv.to_conllu(sentence)[0]["head"]
        2
    """
    import conllu

    if not isinstance(sentence, Sentence):
        raise UsageError(f"expected a DependencyTree, not {type(sentence).__name__}")
    if not isinstance(sentence, DependencyTree):
        raise TreeconvError("a conllu.TokenList holds dependencies: encode the tree first")
    return conllu.parse(str(sentence))[0] if str(sentence) else conllu.TokenList()


def from_conllu(tokens: "conllu.TokenList | conllu.TokenTree") -> DependencyTree:
    """Convert a sentence of the library conllu to a dependency tree. That inverts `to_conllu`.

    Args:
        tokens: A `conllu.TokenList` or a `conllu.TokenTree`.

    Returns:
        A `DependencyTree`.

    Raises:
        InputError: The tokens are not well-formed CoNLL-U.

    Example:
        >>> sentence = treeconv.DependencyTree(["Dogs", "bark"], heads=[2, 0])
        >>> treeconv.from_conllu(treeconv.to_conllu(sentence)).heads
        [2, 0]
    """
    if not hasattr(tokens, "serialize"):
        raise UsageError(f"expected a conllu.TokenList or TokenTree, not {type(tokens).__name__}")
    sentence = _read_one(tokens.serialize(), DEFAULT_FOR_DEPENDENCIES)
    assert isinstance(sentence, DependencyTree)
    return sentence
