"""Encode and decode files, and judge the result with readers that are not ours."""

import re

import nltk
import pytest
from helpers import (
    DIALECTS,
    FIXTURES,
    PHRASE_DIALECTS,
    SHARED,
    bare,
    needs_shared,
    parse,
    structure,
    tokens,
)
from lxml import etree

import treeconv
from treeconv.formats.export import reader as export_reader

CORPORA = SHARED / "corpora"
OURS = [
    *(FIXTURES / name for name in ("english.mrg", "german.export", "german.xml")),
    *PHRASE_DIALECTS,
]
REAL = ["craft/dev.mrg", "alpino/dev.export", "alpino/xml", "pcc", "icepahc", "keyaki"]
REAL += ["greynir/dev.gld", "sequoia/dev.mrg"]
schemes = pytest.mark.parametrize("scheme", ["spine", "ordered"])


def xml_content(path):
    """Every element in order, with its attributes, its text and its parent; and the comments."""
    root = etree.parse(path).getroot()

    def text(element):
        return " ".join("".join([element.text or "", *(c.tail or "" for c in element)]).split())

    elements = [
        (e.tag, dict(e.attrib), text(e), [a.get("id") for a in e.iterancestors()])
        for e in root.iter(etree.Element)
    ]
    return elements, sorted(comment.text for comment in root.iter(etree.Comment))


def assert_survives(cli, path, scheme):
    assert cli("encode", path, "--scheme", scheme, "-o", "encoded.conllu") == (0, "", "")
    assert cli("decode", "encoded.conllu", "-o", path.name) == (0, "", "")
    if path.suffix == ".xml":
        assert xml_content(path.name) == xml_content(path)
    else:
        with open(path.name, encoding="utf-8") as back:
            assert tokens(back.read()) == tokens(path.read_text("utf-8"))


@schemes
@pytest.mark.parametrize("path", OURS, ids=lambda path: path.name)
def test_fixtures_survive(cli, path, scheme):
    assert_survives(cli, path, scheme)
    assert cli("roundtrip", path, "--scheme", scheme).code == 0


@pytest.mark.slow
@needs_shared
@schemes
@pytest.mark.parametrize("name", REAL)
def test_real_treebanks_survive(cli, name, scheme):
    path = CORPORA / name
    for file in sorted(path.iterdir())[::7] if path.is_dir() else [path]:
        assert_survives(cli, file, scheme)
    result = treeconv.roundtrip(path, scheme=scheme)
    assert (result.failed, result.differences) == (0, [])
    assert result.sentences >= 300


@pytest.mark.slow
@needs_shared
@schemes
@pytest.mark.parametrize("name", REAL)
def test_real_treebanks_need_no_comments_or_misc(cli, name, scheme):
    text = bare(cli("encode", CORPORA / name, "--scheme", scheme).out)
    originals = filter(len, treeconv.read(CORPORA / name))
    for tree, back in zip(originals, treeconv.decode(parse(text)), strict=True):
        assert structure(back) == structure(tree) or (scheme, len(tree)) == ("ordered", 1)


def test_our_reading_of_brackets_is_nltks():
    lines = (FIXTURES / "english.mrg").read_text().splitlines()
    for line, tree in zip(lines, treeconv.read(FIXTURES / "english.mrg"), strict=True):
        theirs = nltk.Tree.fromstring(line.replace(" -LRB-)", " [)").replace(" -RRB-)", " ])"))
        ours = [
            (leaf.word.replace("(", "[").replace(")", "]"), leaf.category) for leaf in tree.leaves
        ]
        assert ours == theirs.pos()
        labels = [re.split("[-=]", t.label())[0] for t in theirs.subtrees(lambda t: t.height() > 2)]
        assert sorted(n.category for n in tree.nodes if n.kind == "phrase") == sorted(labels)


def test_export_and_tiger_fixtures_read_alike():
    for ours, theirs in zip(*map(treeconv.read, OURS[1:3]), strict=False):
        assert structure(ours) == structure(theirs)
        for a, b in zip(ours.nodes, theirs.nodes, strict=True):
            assert (a.lemma, a.morph) == (b.lemma, b.morph)
            assert [(f, n.positions) for f, n in a.secondary] == [
                (f, n.positions) for f, n in b.secondary
            ]


@pytest.mark.parametrize("name", ["rich.conllu", "older.conll", "../english.conllu"])
def test_conll_is_copied_byte_for_byte(cli, name):
    assert cli("convert", DIALECTS / name) == (0, (DIALECTS / name).read_text("utf-8"), "")


@needs_shared
def test_real_conll_is_copied_byte_for_byte(cli):
    for path in [*(CORPORA / "talbanken").iterdir(), CORPORA / "craft/dev.conllu"]:
        assert cli("convert", path).out.rstrip("\n") == path.read_text("utf-8").rstrip("\n")


def test_roundtrip_catches_a_loss_in_a_reader(cli, monkeypatch):
    class Forgetful(export_reader.ExportReader):
        def read(self):
            if (tree := super().read()) is not None:
                tree._meta.pop("bos", None)
            return tree

    monkeypatch.setattr(export_reader, "ExportReader", Forgetful)
    result = cli("roundtrip", DIALECTS / "three.export")
    assert result.code == 1
    assert "was '2', and came back as 'Darüber'" in result.out


def test_roundtrip_catches_a_loss_in_the_encoding(cli, monkeypatch):
    from treeconv.encoding import streams
    from treeconv.encoding.codec import Decoder

    monkeypatch.setattr(streams, "Decoder", lambda notes, format: Decoder(notes, format, bare=True))
    result = cli("roundtrip", FIXTURES / "johan.export", "--json")
    assert result.code == 1
    assert '"failed": 1' in result.out
