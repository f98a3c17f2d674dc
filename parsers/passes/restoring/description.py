"""The part of a model file that describes the restorer of empty elements and secondary edges."""

from msgspec import field

from treeconv.parsers.core.records import Record
from treeconv.parsers.passes.description import ClassifierSpec
from treeconv.parsers.scorers.description import LinearSpec

NEVER, ON_WORD = -2, -1  # where the index of an antecedent goes, if not into a node's label


class NodeSpec(Record, frozen=True):
    """One node of a fragment, which is a subtree without overt words.

    Parents come before children.
    """

    parent: int  # -1 for the first
    category: str
    function: str
    word: str | None = None  # None for a phrase
    # For a leaf, the node whose label gets the index of its antecedent; or NEVER or ON_WORD.
    indexed_node: int = field(default=NEVER, name="bearer")


class TraceClassifierSpec(Record, frozen=True):
    """Describes the classifiers for empty elements, or for secondary edges.

    They decide whether to add something, what to add, and which node to link it to.
    """

    sites: LinearSpec
    kinds: ClassifierSpec
    links: LinearSpec
    open_keys: tuple[int, ...]  # a site or a candidate is scored only if its first key is one
    closed_keys: tuple[int, ...]  # and none of its others is one of these
    least_chance: float


class Inventory(Record, frozen=True):
    """The kinds of fragment and of secondary edge that a treebank has, the commonest first."""

    fragments: tuple[tuple[NodeSpec, ...], ...]
    functions: tuple[str, ...]  # of secondary edges
    roles: tuple[str, ...]  # categories and functions that a phrase tends to lack
    fillers: tuple[int, ...] = ()  # keys of labels that are mostly antecedents, as WHNP is

    def __post_init__(self) -> None:
        for nodes in self.fragments:
            parents = {node.parent for node in nodes[1:]}
            if not nodes or not all(
                min(i - 1, 0) <= node.parent < i
                and NEVER <= node.indexed_node <= i
                and (node.word is None) == (i in parents)
                for i, node in enumerate(nodes)
            ):
                raise ValueError("impossible fragment")


class RestorerSpec(Record, frozen=True):
    """Describes the restorer of empty elements and secondary edges."""

    inventory: Inventory
    empties: TraceClassifierSpec | None
    edges: TraceClassifierSpec | None


def plain_label(node: NodeSpec) -> tuple[str, str]:
    """Return a node's category and function, which a bare trace such as `(NP-SBJ *T*)` has in one
    label.
    """
    if node.word is None or node.category.startswith("-"):
        return node.category, node.function
    category, _, function = node.category.partition("-")
    return category, function
