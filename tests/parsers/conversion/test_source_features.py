"""What the features of a converter see of the source tree."""

import pytest
from helpers import parse

import treeconv
from treeconv import InputError, Notes, Tree, TreeconvError
from treeconv.parsers.core import layout
from treeconv.parsers.features.language import compile_templates


def sentence(heads, labels, deps=None):
    rows = zip(heads, labels, deps or "_" * len(heads), strict=True)
    lines = (f"{i}\tw\t_\tX\t_\t_\t{h}\t{r}\t{d}\t_\n" for i, (h, r, d) in enumerate(rows, 1))
    return parse("".join(lines) + "\n")[0]


def learns_to_tell(sources, targets, **settings):
    """Return whether a converter tells the sources apart, which all have the same words."""
    options = {"epochs": 12, "notes": Notes()} | settings
    model = treeconv.train(targets * 30, source=sources * 30, dev=targets, **options)
    results = [*model.convert(sources, notes=Notes())]
    return [(s.heads, s.labels) for s in results] == [(s.heads, s.labels) for s in targets]


TWO_TARGETS = [sentence([2, 0, 2], ["a", "root", "b"]), sentence([3, 0, 2], ["a", "root", "b"])]


@pytest.mark.parametrize(
    "trees",
    [
        ("(S (P (X w) (X w)) (X w))", "(S (X w) (X w) (X w))"),
        ("(S (P (X w)) (X w) (X w))", "(S (Q (X w)) (X w) (X w))"),
        ("(S (P-A (X w)) (X w) (X w))", "(S (P-B (X w)) (X w) (X w))"),
        ("(S (X w) (X w) (X w))", "(S (X w) (Y w) (X w))"),
        ("(S (X w) (X w) (X w))", "(S (X w) (X w) (NP (-NONE- *)) (X w))"),
        (
            "(S (P-1 (X w)) (P (X w)) (V (X w) (P (-NONE- *T*-1))))",
            "(S (P (X w)) (P-1 (X w)) (V (X w) (P (-NONE- *T*-1))))",
        ),
        ("(S (P (X 0=w) (X 2=w)) (X 1=w))", "(S (P (X 0=w) (X 1=w) (X 2=w)))"),
    ],
    ids=["spans", "categories", "functions", "tags", "empties", "antecedents", "gaps"],
)
def test_each_fact_of_a_phrase_structure_tree_is_used(trees):
    assert learns_to_tell([*map(Tree, trees)], TWO_TARGETS)


def test_secondary_edges_are_used():
    trees = [Tree("(S (P (X w)) (P (X w)) (V (X w)))") for _ in range(2)]
    for tree, place in zip(trees, (0, 1), strict=True):
        phrases = tree.root.children[0].children
        phrases[place].add_secondary("SB", phrases[2])
    assert learns_to_tell(trees, TWO_TARGETS)


@pytest.mark.parametrize(
    "other",
    [
        sentence([0, 1, 2], ["root", "x", "x"]),
        sentence([0, 1, 1], ["root", "x", "y"]),
        sentence([0, 1, 1], ["root", "x", "x"], ["0:root|3:y", "1:x", "1:x"]),
    ],
    ids=["heads", "relations", "enhanced arcs"],
)
def test_each_fact_of_a_dependency_tree_is_used(other):
    assert learns_to_tell([sentence([0, 1, 1], ["root", "x", "x"]), other], TWO_TARGETS)


def test_equal_sources_cannot_be_told_apart():
    assert not learns_to_tell([sentence([0, 1, 1], ["root", "x", "x"])] * 2, TWO_TARGETS)


def test_a_file_of_templates_may_read_the_source(tmp_path):
    sources = [sentence([2, 0, 2], "xrx"), sentence([3, 0, 2], "xrx")]
    (path := tmp_path / "features").write_text("src_relation(s0,b0)\nw(src_head(b0)) src_tag(s0)\n")
    assert learns_to_tell(sources, TWO_TARGETS, features=path)
    with pytest.raises(TreeconvError, match="there is no --source"):
        treeconv.train(TWO_TARGETS * 5, features=path, notes=Notes())


@pytest.mark.parametrize(
    ("template", "cause"),
    [
        ("p(s0,b0)", "unknown relation of two words 'p'"),
        ("src_path(s0)", "unknown attribute"),
        ("src_path(s0,q1)", "unknown address"),
    ],
)
def test_a_faulty_template_is_named(template, cause):
    with pytest.raises(InputError, match=cause):
        compile_templates(template)


def test_the_layouts_that_saved_converters_depend_on():
    assert " ".join(layout.SOURCE_ATTRIBUTES).startswith(
        "part tag coarse_tag morph function category label spine parent level distance rule "
        "sisters dependents opens closes boundary empties link"
    )
