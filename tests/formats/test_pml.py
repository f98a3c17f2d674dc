"""The analytical layer of Prague PML, whose words lie in another file."""

import gzip
import os
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
from helpers import FIXTURES, SHARED, cli_json, needs_shared

import treeconv
from treeconv import Notes

PML = "{http://ufal.mff.cuni.cz/pdt/pml/}"
EXPECTED = """# sent_id = a-s1
1	Sovy	sova	N	NNFP1-----A----	_	2	Sb_Co	_	clause_number=1
2	&	a-1	J	J^-------------	_	4	Coord	_	_
3	myši	myš	N	NNFP1-----A----	_	2	Sb_Co	_	form_change=spell
4	spí	spát	V	VB-P---3P-AA---	_	0	Pred	_	SpaceAfter=No
5	.	.	Z	Z:-------------	_	0	AuxK	_	_

# sent_id = a-s2
1	Noc	noc	N	NNFS1-----A----	_	0	ExD_Pa	_	_

"""


@pytest.fixture
def folder(cli):
    return shutil.copytree(FIXTURES / "pml", Path("pml"))


def change(path, old, new):
    text = path.read_text("utf-8")
    assert re.search(old, text)
    path.write_text(re.sub(old, new, text), "utf-8")


def test_words_order_and_coordination(cli, folder):
    assert cli("convert", folder / "owls.a") == (0, EXPECTED, "")


@needs_shared
def test_the_index_thomisticus_as_elementtree_reads_it():
    path = SHARED / "corpora/formats/005-SCG.DATI.2.l.a"
    words = {m.get("id"): m for m in ElementTree.parse(path.with_suffix(".m")).iter(f"{PML}m")}

    def rows(node, head):
        if head is not None:
            word = words[node.findtext(f"{PML}m.rf").removeprefix("m#")]
            values = (word.findtext(PML + name) for name in ("form", "lemma", "tag"))
            is_member = node.findtext(f"{PML}is_member") == "1"
            yield (
                int(node.findtext(f"{PML}ord")),
                *values,
                head,
                node.findtext(f"{PML}afun"),
                is_member,
            )
        for children in node.findall(f"{PML}children"):
            for child in [children] if children.get("id") else children:
                yield from rows(child, node.findtext(f"{PML}ord"))

    expected = [sorted(rows(root, None)) for root in ElementTree.parse(path).find(f"{PML}trees")]
    read = [
        [
            (int(r[0]), r[1], r[2], r[4], r[6], r[7].split("_")[0], "_Co" in r[7] or "_Ap" in r[7])
            for r in s.rows
        ]
        for s in treeconv.read(path)
    ]
    assert (len(read), read) == (200, expected)


@pytest.mark.parametrize("names_gz", [False, True])
def test_compressed_layers(cli, folder, names_gz):
    for path in [*folder.iterdir()]:
        data = path.read_bytes()
        data = re.sub(rb'(href="owls\.\w)', rb"\1.gz", data) if names_gz else data
        Path(f"{path}.gz").write_bytes(gzip.compress(data))
        path.unlink()
    assert cli("convert", folder / "owls.a.gz") == (0, EXPECTED, "")


def test_a_folder_or_a_wildcard_reads_only_the_analytical_layer(cli, folder):
    (folder / "owls.t").write_text("<tdata/>")
    for inputs in [folder], sorted(folder.iterdir()):
        result = cli("convert", *inputs)
        assert (result.out, "tectogrammatical one never is: 3" in result.err) == (EXPECTED, True)
        assert cli("convert", *inputs, "-o", "out/").code == 0
        assert os.listdir("out") == ["owls.conllu"]


def test_a_file_of_one_tree_and_words_within_the_nodes(cli):
    Path("a.a").write_text(
        f'<adata xmlns="{PML[1:-1]}"><meta><by><LM>me</LM></by></meta><trees id="t"><ord>0</ord>'
        '<children id="n" ord="1"><m><form><![CDATA[<Go>]]></form><tag>VB</tag></m>'
        "<afun>Pred</afun></children></trees></adata>"
    )
    assert cli("convert", "a.a").out == "# sent_id = t\n1\t<Go>\t_\t_\tVB\t_\t0\tPred\t_\t_\n\n"


def test_missing_layers(cli, folder):
    (folder / "owls.w").unlink()
    result = cli("convert", folder / "owls.a")
    assert (result.out, "without their spacing" in result.err) == (
        EXPECTED.replace("SpaceAfter=No", "_"),
        True,
    )
    (folder / "owls.m").unlink()
    result = cli("convert", folder / "owls.a")
    assert (result.code, "its words are in owls.m" in result.err) == (2, True)


def test_a_reference_leads_nowhere_outside_the_folder(cli, folder):
    (folder / "owls.m").rename("outside.m")
    change(folder / "owls.a", "owls.m", "../outside.m")
    assert cli("convert", folder / "owls.a")[:2] == (2, "")


@pytest.mark.parametrize(
    ("layer", "old", "new", "message"),
    [
        (
            "a",
            "m#m-s1w3",
            "m#other",
            "line 8, sentence a-s1: the morphological layer has no word other",
        ),
        ("a", "<ord>3", "<ord>1", "a number of its own"),
        ("a", "</afun><ord>2", "<ord>2", "not well-formed"),
        ("m", "<form>Sovy</form>", "<form>Sovy", "owls.m, line 8"),
    ],
)
def test_a_broken_sentence_is_named_and_can_be_skipped(cli, folder, layer, old, new, message):
    change(folder / f"owls.{layer}", old, new)
    result = cli("convert", folder / "owls.a")
    assert (result.code, message in result.err) == (2, True), result.err
    assert cli("convert", folder / "owls.a", "--skip-bad").out == EXPECTED[EXPECTED.rindex("# ") :]


def test_no_layer_is_replaced(cli, folder):
    others = FIXTURES / "english.conllu"
    assert cli("convert", others, folder / "owls.a", "-o", folder / "owls.a").code == 2
    for layer in "amw":
        assert cli("convert", folder / "owls.a", "-o", folder / f"owls.{layer}").code == 2
        assert (folder / f"owls.{layer}").read_bytes() == (
            FIXTURES / f"pml/owls.{layer}"
        ).read_bytes()


def test_the_other_commands_take_it_and_write_conllu(cli, folder):
    path = folder / "owls.a"
    assert cli("search", "Sb_Co", path, "--count").out == "2\n"
    assert "Sovy" in cli("show", path).out
    assert cli("train", path, "--dev", path, "-o", "model").code == 0
    assert cli("parse", "model", path, "-o", "parsed").code == 0
    assert cli_json(cli("eval", path, "parsed", "--json"))["las"] > 50
    Path("script").write_text("Pred=n\n\nrelabel n ExD\n")
    assert cli("rewrite", "script", path).out == EXPECTED.replace("Pred", "ExD")
    assert cli("rewrite", "script", path, "--in-place").code == 2
    assert treeconv.split(path, "parts", ratio=(1, 1), notes=Notes()) is not None
    assert sorted(os.listdir("parts")) == ["test.conllu", "train.conllu"]
    assert path.read_bytes() == (FIXTURES / "pml/owls.a").read_bytes()
