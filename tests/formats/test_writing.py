"""What we write is valid for other tools, whichever sentences of whichever files it holds."""

import random
import re
import subprocess
from pathlib import Path

import pytest
from helpers import COMMAND, DIALECTS, FIXTURES, SHARED, parse, text_of
from lxml import etree

import treeconv
from treeconv import Notes
from treeconv.jobs.differences import difference

SCHEMAS = SHARED / "conformance/schemas"
ODD_IDS = ["1260.X,.1", "a b", "1", "1", "s1", "s1_1", "s1_VROOT", "treebank", "猫;1", "-"]
BANNER = "*x* banner *x*\n"


def assert_valid_tiger(text):
    root = etree.fromstring(text.encode())
    ids = root.xpath("//@id")
    assert len(ids) == len(set(ids))
    assert [id for id in ids if not re.fullmatch(r"[^\W\d][\w.-]*", id)] == []
    assert set(root.xpath("//@idref | //graph/@root")) <= set(ids)
    assert root.xpath("//terminals[not(t)] | //s[@*[name() != 'id']]") == []
    assert [child.tag for child in root] in (["body"], ["head", "body"])
    if SCHEMAS.is_dir():
        etree.XMLSchema(etree.parse(SCHEMAS / "TigerXML.xsd")).assertValid(root)


def assert_valid_alpino(text):
    documents = list(etree.fromstring(text.encode()).iter("alpino_ds"))
    ids = [document.find("sentence").get("sentid") for document in documents]
    assert len(ids) == len(set(ids)) or set(ids) == {None}
    assert {name for document in documents for name in document.attrib} == {"version"}
    for document in documents if SCHEMAS.is_dir() else ():
        etree.DTD(SCHEMAS / "alpino_ds.dtd").assertValid(document)


def assert_valid_export(text):
    lines = re.findall(r"^#BOS .*", text, re.MULTILINE)
    assert [line for line in lines if not re.fullmatch(r"#BOS( \d+){4}( %% .*)?", line)] == []
    assert len({line.split()[1] for line in lines}) == len(lines)
    assert not re.search(r"^#(FORMAT|BOT)", text[text.index("#BOS") :], re.MULTILINE)


CHECKS = {"tiger": assert_valid_tiger, "alpino": assert_valid_alpino, "export": assert_valid_export}


@pytest.mark.parametrize("format", CHECKS)
def test_any_ids_and_sentences_without_words(format):
    trees = parse("( (np (N a)) )\n" * len(ODD_IDS) + "( (CODE x) (ID last))")
    for tree, id in zip(trees, ODD_IDS, strict=False):
        tree.id = id
    text = text_of(trees, format)
    CHECKS[format](text)
    assert [tree.words for tree in parse(text)] == [tree.words for tree in trees]


def one_sentence(name):
    return (
        f'<corpus id="c"><body><subcorpus name="{name}"><s id="s1"><graph root="n1"><terminals>'
        f'<t id="t1" word="{name}"/></terminals><nonterminals><nt id="n1" cat="S">'
        '<edge idref="t1"/></nt></nonterminals></graph></s></subcorpus></body></corpus>\n'
    )


def test_merged_tiger_files(cli):
    for name in "ab":
        Path(f"{name}.xml").write_text(one_sentence(name))
    paths = FIXTURES / "german.xml", "a.xml", "b.xml", FIXTURES / "german.xml"
    result = cli("convert", *paths)
    assert_valid_tiger(result.out)
    assert "sentence ids changed to be valid and unique" in result.err
    assert treeconv.evaluate(list(paths), parse(result.out)).f1 == 100
    assert_valid_tiger(cli("decode", "-", stdin=cli("encode", *paths).out).out)
    joined = cli("convert", "-", stdin=one_sentence("a") + one_sentence("b")).out
    assert_valid_tiger(joined)
    assert etree.fromstring(joined.encode()).xpath("body/subcorpus/@name") == ["a", "b"]


def test_merged_alpino_and_export_files(cli):
    merged = cli("convert", DIALECTS / "12.xml", DIALECTS / "12.xml").out
    assert_valid_alpino(merged)
    assert [tree.id for tree in parse(merged)] == ["12", "12-2"]
    paths = FIXTURES / "german.export", FIXTURES / "german.export", FIXTURES / "german.xml"
    assert_valid_export(cli("convert", *paths).out)
    assert_valid_export(cli("decode", "-", stdin=cli("encode", *paths).out).out)


def test_one_file_keeps_even_its_repeated_ids(cli):
    text = "#BOS 1\na\tN\t--\t--\t0\n#EOS 1\n" * 2
    assert cli("convert", "-", stdin=text) == (0, text, "")


@pytest.mark.parametrize("format", CHECKS)
def test_parses_and_n_best_lists(cli, format):
    trees = ["(smain (np-su (lid de) (n kat)) (ww eet) (np-obj1 (n vis)))", "(np (n kat) (n vis))"]
    Path("train").write_text(text_of(parse("\n".join(trees * 10)), format))
    assert cli("train", "train", "-o", "model").code == 0
    CHECKS[format](cli("parse", "model", "train").out)
    listed = cli("parse", "model", "train", "--nbest", "3").out
    CHECKS[format](listed)
    assert listed.count("confidence") == len(parse(listed)) > 20


def test_export_says_when_node_numbers_pass_999():
    for phrases, told in (500, False), (501, True):
        notes = Notes()
        text_of(parse("(A " * phrases + "(N a)" + ")" * phrases), "export", notes)
        assert any("above 999" in what for what in notes.counts) == told


@pytest.mark.parametrize(
    ("name", "header"), [("german.export", "#BOT ORIGIN"), ("german.xml", "<head>"), ("", BANNER)]
)
@pytest.mark.parametrize("way", ["directly", "encoded", "through a file"])
def test_a_header_belongs_to_the_file(name, header, way):
    text = (FIXTURES / (name or "english.mrg")).read_text("utf-8")
    trees = parse(text if name else BANNER + text)[:20]
    sentences = trees if way == "directly" else list(treeconv.encode(trees))
    if way == "through a file":
        sentences = parse(text_of(sentences, "conllu"))
    start = text_of(trees, trees[0].format).index(header)
    for chosen in (sentences[5:8], random.Random(1).sample(sentences, 20)):
        if way != "directly":
            chosen = parse(text_of(chosen, "conllu"))
        notes = Notes()
        written = text_of(chosen, trees[0].format, notes)
        assert (written.count(header), written.index(header), notes.counts) == (1, start, {})


def test_a_first_trees_own_comment_is_no_header():
    trees = parse(f"{BANNER}# one\n(N a)\n# two\n(N b)\n")
    assert text_of(trees[::-1], "penn") == f"{BANNER}# two\n(N b)\n# one\n(N a)\n"


def test_a_header_that_the_target_cannot_hold_is_counted():
    notes = Notes()
    text_of(list(treeconv.read(FIXTURES / "german.export"))[5:8], "tiger", notes)
    assert (
        notes.counts["file headers and text between sentences dropped, which tiger cannot hold"]
        == 1
    )


def test_the_function_that_means_none(cli):
    text = "#BOS 1\na\tN\t--\tHD\t500\n#500\tVF\t--\t-\t0\n#EOS 1\n"
    assert cli("convert", "-", "--to", "penn", stdin=text).out == "( (VF (N a)) )\n"
    assert cli("convert", "-", stdin=text).out == text
    assert parse("(VF-- (N a))")[0].root.children[0].category == "VF"


def test_attributes_that_were_never_there_are_not_dropped(cli):
    assert (
        "further attributes"
        not in cli("convert", "-", "--to", "export", stdin=one_sentence("a")).err
    )


def alpino(sentid):
    return (
        '<alpino_ds version="1.6"><node rel="top" cat="top">'
        '<node rel="su" index="1" pos="n" end="1" word="zij" begin="0"/>'
        '<node rel="obj1" index="1" id="7" begin="0"/>'
        f'</node><sentence sentid="{sentid}">zij</sentence></alpino_ds>\n'
    )


def test_alpino_sentences_go_by_their_sentid(cli):
    Path("in.xml").write_text(f"<all>{alpino('a&amp;b')}{alpino('c')}</all>")
    assert [tree.id for tree in treeconv.read("in.xml")] == ["a&b", "c"]
    assert_valid_alpino(cli("convert", "in.xml").out)
    assert cli("roundtrip", "in.xml").out == "2 sentences, 0 failed\n"


def test_a_tiger_sentence_without_its_corpus(cli):
    text = re.search("<s id.*</s>", one_sentence("a"))[0]
    assert cli("roundtrip", "-", stdin=text).out == "1 sentence, 0 failed\n"


@pytest.mark.parametrize(
    ("other", "told"),
    [
        (
            "(S (NP-OBJ (D a) (N b)))",
            "the phrase NP over 'a b': its function was 'SBJ', and came back as 'OBJ'",
        ),
        ("(S (NP (D a) (N b)))", "the phrase NP over 'a b': its function 'SBJ' is lost"),
        ("(S (NP-SBJ (X a) (N b)))", "the word 'a': its category was 'D', and came back as 'X'"),
        ("(S (NP-SBJ (D a) (N b)))\t% x", "the sentence: it has gained the comment '\\t% x'"),
    ],
)
def test_a_failed_round_trip_names_node_and_field(other, told):
    assert difference(parse("(S (NP-SBJ (D a) (N b)))")[0], parse(other)[0]) == told


@pytest.mark.parametrize("target", ["-", "/dev/stdout"])
def test_a_model_in_a_pipe_is_whole(target, tmp_path):
    command = [*COMMAND, "train", FIXTURES / "english.mrg", "--epochs", "3", "-o"]
    piped = subprocess.run([*command, target], capture_output=True, check=True).stdout
    subprocess.run([*command, tmp_path / "model"], capture_output=True, check=True)
    assert piped == (tmp_path / "model").read_bytes()


def test_a_broken_file_spares_the_others_in_a_folder(cli):
    Path("in").mkdir()
    for name, text in ("1.mrg", "(S (N a)"), ("2.xml", "<text/>"), ("3.mrg", "(S (N b))\n"):
        Path("in", name).write_text(text)
    result = cli("convert", "in", "-o", "out/")
    assert result.code == 2
    assert result.err.count("error: in/") == 2
    assert {path.name: path.read_text() for path in Path("out").iterdir()} == {
        "3.mrg": "(S (N b))\n"
    }
    assert cli("convert", "in/1.mrg", "in/3.mrg", "-o", "out/", "--skip-bad").code == 0


def test_a_tree_that_is_decoded_alone_keeps_its_own_comment():
    _, tree = parse("(S (N a))\n;; about b\n(S (N b))\n")
    assert treeconv.decode(treeconv.encode(tree)) == tree
