from itertools import product
from pathlib import Path

from helpers import conllu_of, is_tree, parse
from hypothesis import given
from hypothesis import strategies as st

import treeconv
from treeconv.jobs.blending import spanning_tree


@given(weights=st.lists(st.integers(0, 9), min_size=20, max_size=20))
def test_the_spanning_tree_is_the_heaviest(weights):
    arcs = dict(zip([(h, d) for h in range(5) for d in range(1, 5)], weights, strict=True))
    heads = spanning_tree({arc: weight for arc, weight in arcs.items() if arc[0] != arc[1]})
    candidates = filter(is_tree, product(range(5), repeat=4))
    assert is_tree([heads[word] for word in range(1, 5)])
    assert sum(arcs[h, d] for d, h in heads.items()) == max(
        sum(arcs[h, d] for d, h in enumerate(tree, 1)) for tree in candidates
    )


def test_a_blend_outvotes_each_members_mistake(cli):
    for name, heads in zip("abc", ([0, 1, 1, 3], [0, 3, 1, 1], [0, 1, 2, 1]), strict=True):
        Path(name).write_text(conllu_of(heads, ["root", "x" if name == "a" else "y", "z", "z"]))
    (blended,) = parse(cli("blend", "a", "b", "c").out)
    assert (blended.heads, blended.labels[1]) == ([0, 1, 1, 1], "x")
    assert next(treeconv.blend(["a", "b", "c"], weights=[1, 3, 1])).heads == [0, 3, 1, 1]
    right, wrong = "(S (NP (DT a) (NN b)) (VP (VB c)))", "(S (DT a) (VP (NN b) (VB c)))"
    assert [str(t) for t in treeconv.blend([parse(t) for t in (wrong, right, right)])] == [right]
    Path("c").write_text(conllu_of([0]))
    assert "do not line up" in cli("blend", "a", "c").err
