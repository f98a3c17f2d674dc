from typing import NamedTuple

from treeconv.trees.dependencies import DependencyTree

class UdCounts(NamedTuple):
    las: int
    gold: int
    predicted: int
    uas: int
    aligned: int
    upos: int
    xpos: int
    ufeats: int
    lemmas: int
    clas: int
    mlas: int
    blex: int
    content_gold: int
    content_predicted: int
    sentences: int
    exact_heads: int
    exact: int
    alltags: int
    elas: int
    arcs_gold: int
    arcs_predicted: int
    unknown_heads: int
    unknown_heads_aligned: int
    unknown_arcs: int
    unknown_arcs_aligned: int

def multiword_tokens(sentence: DependencyTree) -> list[tuple[int, int, str]]: ...

class UdScorer:
    several_roots: int
    unreadable_arcs: int
    def add(
        self,
        gold: list[DependencyTree],
        predicted: list[DependencyTree],
        pairs: list[tuple[int, int]] | None,
        allows_headless: bool = False,
    ) -> UdCounts: ...
