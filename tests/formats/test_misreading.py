"""A file is read right, or it is refused or doubted. What is written reads back."""

import io
from pathlib import Path

import pytest
from helpers import DIALECTS, PHRASE_FORMATS, conllu_of, parse, text_of

import treeconv
from treeconv import Notes, Tree


def test_a_lemma_behind_each_word():
    first, second = treeconv.read(DIALECTS / "lemmas.tbf")
    assert [(leaf.word, leaf.lemma) for leaf in first.leaves[:2]] == [
        ("Los", "el"),
        ("búhos", "búho"),
    ]
    assert (second.words, second.leaves[0].function) == (["volaron", "-Fpa-", "lejos", "."], "SUJ")
    assert parse("(S (NNP New York) (NNP San José) (V meet))")[0].words[0] == "New York"


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("(S (N {tr=kedi}{en=cat}) (V {tr=uyur}{en=sleeps}))", "2 of 2 words hold markup"),
        ("(S (N <w>a</w>) (V <w>b</w>))", "hold markup"),
        ("(S (A one 1) (B two 2) (C three 3))", "3 of 3 words hold a space"),
        ("(S (A cats/cat) (B sleep/sleep) (C here/here))", "hold '/'"),
        (conllu_of([2, 0, 2], words=["a|x", "b|y", "c|z"]), "hold '|'"),
        ("( (CODE <heading>) (ID A,1))", "none of its sentences has a word"),
        ("\n", "holds no sentence"),
    ],
)
def test_what_cannot_be_words_is_a_problem(text, doubt):
    (problem,) = treeconv.validate(io.StringIO(text), notes=Notes()).problems
    assert doubt in problem.cause


PML = 'xmlns="http://ufal.mff.cuni.cz/pdt/pml/"'


@pytest.mark.parametrize(
    ("name", "text", "format"),
    [
        ("a.xml", '<article><sentence><sn><n lem="a" wd="A"/></sn></sentence></article>', "AnCora"),
        ("a.xml", '<FoLiA xml:id="d"><text><s><w><t>A</t></w></s></text></FoLiA>', "FoLiA"),
        ("a.xml", "<doc><s/><s/></doc>", "not that of TIGER, Alpino"),
        ("a.xml", '<treebank><sentence><word form="A" deprel="R"/></sentence>', "MaltConverter"),
        ("a.xml", '<text><SENT><w cat="N">A</w></SENT></text>', "FrenchXMLTreeReader"),
        (
            "a.t",
            f"<tdata {PML}><trees/></tdata>",
            "tectogrammatical layer of Prague PML; that is not",
        ),
        ("a.m", f"<mdata {PML}><s/></mdata>", "name the .a file"),
        ("a.treex", f"<treex_document {PML}/>", "Treex converts"),
        ("a.conll", "#begin document a\n1\tOwls\towl\t(1)\n", "a relative of CoNLL-2012"),
    ],
)
def test_other_formats_are_named(cli, name, text, format):
    Path(name).write_text(text)
    result = cli("convert", name, "--to", "penn")
    assert (result.code, result.out, format in result.err) == (2, "", True)


@pytest.mark.parametrize(
    ("name", "tag", "format"),
    [("a.test", "N", "conllx"), ("a.test", "NOUN", "conllu"), ("a.conllu", "N", "conllu")],
)
def test_conll_x_is_known_by_its_tags(tmp_path, name, tag, format):
    (tmp_path / name).write_text(conllu_of([0, 0]).replace("_\tT", f"{tag}\tT"))
    assert next(treeconv.read(tmp_path / name)).format == format


@pytest.mark.parametrize("format", PHRASE_FORMATS)
def test_characters_that_xml_forbids(format):
    tree = Tree("(S (N a) (N b))")
    tree.leaves[0].word, tree.leaves[1].word = "a\ufffe\uffff", "-U+FFFE-"
    assert parse(text_of(tree, format))[0].words == tree.words


def test_a_parse_fills_the_gold_columns_of_conll_2009(cli, models):
    parsed = cli("parse", models["english.conllu"], "-", "--from", "text", "--to", "conll2009",
                 stdin="she arrived .").out  # fmt: skip
    rows = [line.split("\t") for line in parsed.strip().split("\n")]
    only_predicted = "".join("\t".join([*r[:8], "_", r[9], "_", *r[11:]]) + "\n" for r in rows)
    assert cli("parse", models["english.conllu"], "-", stdin=only_predicted).out == parsed


def test_spaces_are_spelled_in_conll_2009():
    written = text_of(treeconv.DependencyTree(["New York"], ["N"], [0], ["root"]), "conll2009")
    assert (len(written.split()), parse(written)[0].words) == (14, ["New York"])


DOCUMENT = f"# newdoc id = d\n# newpar id = p\n# sent_id = s\n{conllu_of([2, 0])}"


def openings(text):
    return [line[2:] for line in text.split("\n") if line.startswith(("# new", "# sent_id"))]


def test_ids_are_unique_where_files_are_merged(cli):
    Path("a.conllu").write_text(DOCUMENT)
    Path("b.conllu").write_text(f"# sent_id = 1\n{conllu_of([0])}" * 2)
    assert cli("convert", "b.conllu") == (0, Path("b.conllu").read_text(), "")
    assert openings(cli("convert", "a.conllu", "a.conllu", "b.conllu").out)[3:] == [
        *("newdoc id = d-2", "newpar id = p-2", "sent_id = s-2"),
        *("newdoc", "sent_id = 1", "sent_id = 2"),
    ]
    plain = cli("convert", *[DIALECTS / "three.export"] * 2, "--plain").out
    assert openings(plain) == ["sent_id = 7", "sent_id = 8"]


def test_ids_are_unique_in_parses(cli, models, prose_model):
    ranked = cli("parse", models["english.conllu"], "-", "--nbest", 2, stdin=DOCUMENT).out
    assert openings(ranked) == [*openings(DOCUMENT), "sent_id = s-rank2"]
    model = treeconv.load(prose_model)
    twice = [*model.parse_text("Les natuux volotent."), *model.parse_text("Les natuux volotent.")]
    assert openings(text_of(twice, "conllu")) == ["newpar", "sent_id = 1", "newpar", "sent_id = 2"]


def test_a_selection_does_not_stand_in_another_document():
    sentences = parse("".join(f"# newdoc id = {name}\n{conllu_of([0]) * 2}" for name in "ab"))
    assert openings(text_of(sentences[::3], "conllu")) == ["newdoc id = a", "newdoc id = b"]
    sentences[2].comments = []  # the user joins the two
    assert openings(text_of(sentences, "conllu")) == ["newdoc id = a"]


@pytest.mark.parametrize(
    "tree",
    ["(X " * 200_000, "(X " * 500_000 + "a" + ")" * 500_000, "(X " + "(A a)" * 500_000],
    ids=["unclosed", "deep", "wide"],
)
def test_a_tree_beyond_the_limits_never_reaches_recovery(tree, monkeypatch):
    monkeypatch.delattr("treeconv.formats.brackets.recovery.Recovery")
    text, notes = f"(S (N a))\n{tree}\n(S (N b))\n", Notes()
    assert [each.words for each in parse(text, skip_bad=True, notes=notes)] == [["a"], ["b"]]
    assert "line 2, sentence 2: more than 50,000 words or 100,000" in notes.notices[0]


@pytest.mark.parametrize("line", ["(X\n", ")\n"], ids=["opening", "closing"])
def test_recovery_does_not_weigh_every_line_of_a_huge_broken_tree(line, monkeypatch):
    monkeypatch.setattr("treeconv.formats.brackets.layout._DEEPEST", 2000)
    text, notes = f"( (N a) )\n{line * 300_000}( (N b) )\n", Notes()
    assert parse(text, skip_bad=True, notes=notes)[-1].words == ["b"]
    assert len(notes.notices) == 1


def test_a_long_tree_without_indentation_is_still_read():
    text = "( (N a) )\n( (S\n" + "(NP\n(N b)\n)\n" * 1000 + "))\n( (N c) )\n"
    assert [len(tree) for tree in parse(text)] == [1, 1000, 1]


@pytest.mark.parametrize(
    "text",
    ["<corpus><s>" + "<t />" * 500_000 + "</s></corpus>", "<alpino_ds>" + "<node>" * 500_000],
    ids=["tiger", "alpino"],
)
def test_an_xml_sentence_beyond_the_limits_is_refused(text):
    with pytest.raises(treeconv.SizeError, match="line 1, sentence 1: more than 50,000 words"):
        parse(text, "alpino" if "alpino" in text else "tiger")
