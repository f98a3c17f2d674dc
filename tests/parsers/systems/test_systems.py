"""Each transition system against its paper: worked examples, and all small trees."""

from functools import cache
from itertools import product
from operator import ne

import pytest
from helpers import is_tree
from hypothesis import given
from hypothesis import strategies as st

from treeconv.parsers.systems.catalogue import FROM_FILE, SYSTEMS, make_system
from treeconv.parsers.systems.controls import controls_from
from treeconv.parsers.systems.description import SystemSpec
from treeconv.parsers.systems.graphs import lift_crossing_arcs
from treeconv.parsers.systems.stepper import Stepper

ANYWHERE = [{"base": "left"}, {"base": "right"}]
VARIANTS = {
    "capacity 3": {"capacity": 3, "transition": ANYWHERE},
    "capacity 4, distance 2": {"capacity": 4, "distance": 2, "transition": ANYWHERE},
    "distance 2": {"capacity": 0, "distance": 2, "transition": ANYWHERE},
    "unbounded": {"capacity": 0, "distance": 0, "transition": ANYWHERE},
    "generalized arc-eager": {
        "transition": [
            {"base": "left"},
            {"base": "right", "bottom_up": False, "shift": True},
            {"base": "reduce", "periphery": "left"},
        ]
    },
}
NAMES = [*SYSTEMS, *VARIANTS]
DYNAMIC = ["arc-eager", "arc-hybrid", "covington"]
# These oracles accept every move from which the gold tree can still be reached.
EXACT = ["spine", "easy-first", "capacity 3", "capacity 4, distance 2", "distance 2", *DYNAMIC]


def system(name, single_root=False):
    if name in VARIANTS:
        return make_system(SystemSpec(FROM_FILE, single_root, controls_from(VARIANTS[name])))
    made = make_system(SystemSpec(name, single_root))
    if name == "top-down":
        made.learning = True  # no FIRST lookahead
    return made


@cache
def all_trees(size):
    return [heads for heads in product(range(size + 1), repeat=size) if is_tree(heads)]


def is_planar(heads, root):
    spans = [sorted((head or root, word)) for word, head in enumerate(heads, 1)]
    return not any(a < c < b < d for a, b in spans for c, d in spans)


def is_projective(heads):
    return is_planar(heads, 0)


def reducible(heads, capacity, distance, at_top):
    """Bottom-up parsing within a window, by brute force and in the paper's own terms."""

    @cache
    def search(operative, buffer):
        if operative == (0,):
            return True
        active = operative[-capacity:]
        for (i, word), (j, head) in product(enumerate(active), repeat=2):
            near = abs(i - j) <= distance and (not at_top or max(i, j) == len(active) - 1)
            done = not any(heads[w - 1] == word for w in operative + buffer if w)
            rest = tuple(w for w in operative if w != word)
            if word and heads[word - 1] == head and near and done and search(rest, buffer):
                return True
        return bool(buffer) and search(operative + buffer[:1], buffer[1:])

    return search((), (*range(1, len(heads) + 1), 0))


CLASSES = {
    **dict.fromkeys(NAMES, is_projective),
    **dict.fromkeys(["swap", "covington", "list-hybrid", "unbounded"], is_tree),
    "attardi": lambda heads: reducible(heads, 4, 3, True),
    "capacity 4, distance 2": lambda heads: reducible(heads, 4, 2, False),
    "distance 2": lambda heads: reducible(heads, 99, 2, False),
    "dag": lambda heads: is_planar(heads, len(heads) + 1),
}


def outcomes(stepper, known):
    """The heads of all final states that can be reached."""
    if (key := stepper.key) not in known:
        after = [outcomes(stepper.after(i), known) for i in range(len(stepper.choices()))]
        known[key] = set().union(*after) if after else {stepper.heads}
    return known[key]


def follow_oracle(stepper):
    """The oracle's moves, the last listed where it allows several; and the final heads."""
    moves = []
    while right := [i for i, choice in enumerate(stepper.choices()) if not choice.cost]:
        moves.append(stepper.choices()[right[-1]])
        stepper = stepper.after(right[-1])
    return moves, stepper.heads


@pytest.mark.parametrize("sizes", [range(1, 5), pytest.param([5], marks=pytest.mark.slow)], ids=str)
@pytest.mark.parametrize("name", NAMES)
def test_a_system_derives_exactly_its_class(name, sizes):
    for size in sizes:
        reached = outcomes(Stepper(system(name), [0] * size), {})
        assert all(is_tree([head or 0 for head in heads]) for heads in reached)
        assert {h for h in reached if None not in h} == set(filter(CLASSES[name], all_trees(size)))


@pytest.mark.parametrize("single_root", [False, True])
@pytest.mark.parametrize("name", NAMES)
def test_the_oracle_rebuilds_each_tree_of_the_class(name, single_root):
    made = system(name, single_root)
    for heads in (heads for size in range(1, 6) for heads in all_trees(size)):
        if heads.count(0) == 1 or not single_root:
            assert (follow_oracle(Stepper(made, heads))[1] == heads) == CLASSES[name](heads)


@pytest.mark.parametrize("name", NAMES)
def test_no_move_that_the_oracle_allows_loses_the_tree(name):
    known = {}  # what a state can reach does not depend on the gold tree
    for heads in filter(CLASSES[name], all_trees(4)):
        pending = [Stepper(system(name), heads)]
        for stepper in pending:
            for i, choice in enumerate(stepper.choices()):
                # What a no-arc costs is checked exactly by the next test.
                if not choice.cost or (name in EXACT and choice.kind != "no-arc"):
                    assert (heads in outcomes(stepper.after(i), known)) == (not choice.cost)
                if not choice.cost:
                    pending.append(stepper.after(i))


@pytest.mark.parametrize("name", DYNAMIC)
def test_a_dynamic_oracle_counts_the_lost_arcs_in_every_state(name):
    known = {}
    for heads in filter(CLASSES[name], all_trees(4)):
        seen, pending = set(), [Stepper(system(name), heads)]

        def loss(stepper, heads=heads, known=known):
            return min(sum(map(ne, end, heads)) for end in outcomes(stepper, known))

        for stepper in pending:
            before = loss(stepper)
            for i, choice in enumerate(stepper.choices()):
                after = stepper.after(i)
                # Covington's oracle also charges for a no-arc where the shift is as good.
                in_vain = choice.kind == "no-arc" and loss(stepper.after(0)) <= loss(after)
                assert choice.cost == loss(after) - before + in_vain
                if after.key not in seen:
                    seen.add(after.key)
                    pending.append(after)


@given(data=st.data(), name=st.sampled_from(NAMES))
def test_a_long_random_tree_is_rebuilt_once_it_is_lifted(data, name):
    order = data.draw(st.permutations(range(1, data.draw(st.integers(2, 25)))))
    heads = [0] * (len(order) + 1)
    for i, word in enumerate(order[1:], 1):
        heads[word] = order[data.draw(st.integers(0, i - 1))]
    target = tuple((heads if CLASSES[name] is is_tree else lift_crossing_arcs(heads))[1:])
    assert follow_oracle(Stepper(system(name, True), target))[1] == target


def test_hayashi_figure_2():
    moves, _ = follow_oracle(Stepper(system("top-down", True), [2, 0, 4, 2]))  # I saw a girl
    assert [(move.kind, move.dependent) for move in moves] == [
        *(("predict-right", 2), ("predict-left", 1), ("scan", None), ("complete", None)),
        *(("scan", None), ("predict-right", 4), ("predict-left", 3), ("scan", None)),
        *(("complete", None), ("scan", None), ("complete", None), ("complete", None)),
    ]


def test_choi_table_3():
    moves, _ = follow_oracle(Stepper(system("list-hybrid"), [7, 6, 4, 1, 6, 4, 0, 7]))
    assert [move.kind for move in moves] == [
        *("no-shift", "no-shift", "no-shift", "left-reduce", "no-pass", "right-shift", "no-shift"),
        *("left-reduce", "right-pass", "left-reduce", "no-shift", "no-reduce", "no-reduce"),
        *("left-reduce", "right-shift", "right-shift"),
    ]
    arcs = [(move.head, move.dependent) for move in moves if move.head is not None]
    assert arcs == [(4, 3), (1, 4), (6, 5), (4, 6), (6, 2), (7, 1), (0, 7), (7, 8)]


def test_sartorio_figure_5():
    """Three trees on the stack: 1(2), 4(3, 5(6)) and 9(8(7), 10(11)); the buffer is 12 and 13."""
    stepper = Stepper(system("spine"), [0, 1, 4, 8, 4, 5, 8, 9, 1, 9, 10, 1, 1])
    script = [None, (1, 2), None, None, (4, 3), None, (4, 5), None, (5, 6), None, None, (8, 7)]
    script += [None, (9, 8), None, (9, 10), None, (10, 11)]

    def place(arc):
        return [choice[1:3] for choice in stepper.choices()].index(arc or (None, None))

    for arc in script:
        stepper = stepper.after(place(arc))
    assert [choice[:3] for choice in stepper.choices() if not choice.cost] == [("left", 8, 4)]

    def context(arc):  # s3, s2, s1, q1, q2, gp, gg in the paper's names
        return [
            stepper.focus(place(arc)).get(r) for r in ("s1", "s0", "b0", "b1", "b2", "gp", "gg")
        ]

    assert context((8, 4)) == [1, 4, 8, 9, 12, 9, None]  # la2, as in the figure
    assert context(None) == context((9, 4)) == context((4, 9)) == [1, 4, 9, 12, 13, None, None]
    assert context((7, 4)) == [1, 4, 7, 8, 9, 8, 9]
    assert context((6, 9)) == [5, 6, 9, 12, 13, 5, 4]


def test_swap_is_lazy():
    """The phrase "on the issue" is built first and then moved as a whole."""
    heads = [2, 3, 0, 3, 2, 7, 5, 4, 3]  # A hearing is scheduled on the issue today .
    moves, _ = follow_oracle(Stepper(system("swap", True), heads))
    assert [move.kind for move in moves].count("swap") == 2


@pytest.mark.parametrize(
    ("mistakes", "correct"),
    [
        (["right-shift", "no-shift"], {"no-pass", "left-reduce"}),  # 2 has missed its head
        (["no-shift", "left-reduce"], {"no-shift", "right-shift"}),  # the head of 2 is gone
    ],
)
def test_list_hybrid_lets_a_word_without_its_head_take_another(mistakes, correct):
    stepper = Stepper(system("list-hybrid", False), [0, 1, 1])
    for kind in mistakes:
        stepper = stepper.after([choice.kind for choice in stepper.choices()].index(kind))
    assert {choice.kind for choice in stepper.choices() if not choice.cost} == correct
