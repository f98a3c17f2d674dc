"""`--layout keep` changes only what an edit concerns, and `--layout indent` indents brackets."""

import difflib
import io
import pickle
import random
import tracemalloc
from pathlib import Path

import pytest
from edits import edit_dependencies, edit_tree
from helpers import DIALECTS, FIXTURES, SHARED, needs_shared, parse, text_of

import treeconv
from treeconv import Notes, Tree

PATHS = [*sorted(DIALECTS.iterdir()), FIXTURES / "german.xml", FIXTURES / "johan.export"]
PENN = """*x* A header.

( (S
    (NP-SBJ (DT The) (NN dog) )
    (VP (VBD saw)
      (NP
        (NP (NNS cats) )
        (PP (IN in)
          (NP (NNS trees) ))))
    (. .) ))


( (S (NP (NN It))   (VP (VBD left))))
"""
HISTORICAL = """( (IP-MAT (NP-SBJ (D The) (N dog))
\t  (VBD saw)
\t  (NP-OB1 (NS cats)
\t\t  (PP (P in)
\t\t      (NP (NS trees)))))
  (ID a.1))
"""
EXPORT = """%% A comment.
#BOS 1  0 0 0
Er\t\t\tPPER\t--\t\tSB\t500
schläft\t\t\tVVFIN\t--\t\tHD\t500\t%% two  spaces
#500\t\t\tS\t--\t\t--\t0
#EOS 1
"""
TIGER = """<?xml version='1.0'?>
<corpus id='c'><body>
\t<s id='s1'>
\t\t<graph root='s1_500'>
\t\t\t<terminals>
\t\t\t\t<t pos='PPER' word='&#69;r' id='s1_1' />
\t\t\t\t<!-- a comment -->
\t\t\t\t<t pos='VVFIN' word='geht' id='s1_2' />
\t\t\t</terminals>
\t\t\t<nonterminals>
\t\t\t\t<nt id='s1_500' cat='S'>
\t\t\t\t\t<edge idref='s1_1' label='SB' />
\t\t\t\t\t<edge idref='s1_2' label='HD' />
\t\t\t\t</nt>
\t\t\t</nonterminals>
\t\t</graph>
\t</s>
</body></corpus>
"""


def kept(sentences):
    out = io.BytesIO()
    treeconv.write(sentences, out, layout="keep", notes=Notes())
    return out.getvalue()


def changed_lines(text, script):
    out = io.StringIO()
    treeconv.rewrite(script, io.StringIO(text), output=out, notes=Notes())
    lines = difflib.unified_diff(text.split("\n"), out.getvalue().split("\n"), n=0)
    return [line for line in [*lines][2:] if not line.startswith("@@")]


def as_if_edited(sentences):
    for sentence in sentences:
        sentence._meta = sentence._meta | {"unused": ""}
    return sentences


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name)
def test_an_unchanged_file_comes_back_byte_for_byte(path, cli):
    assert cli("convert", path, "--layout", "keep", "-o", path.name).code == 0
    assert Path(path.name).read_bytes() == path.read_bytes()
    sentences = [*treeconv.read(path, notes=Notes())]
    assert kept(pickle.loads(pickle.dumps(sentences))) == path.read_bytes()
    assert kept(as_if_edited(sentences)) == path.read_bytes()


@pytest.mark.parametrize("text", [PENN, EXPORT, TIGER, (DIALECTS / "rich.conllu").read_text()])
@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: f"\ufeff{text}".encode("utf-16-be"),
        lambda text: text.rstrip("\n").encode(),
    ],
)
def test_so_does_a_file_however_it_was_saved(text, saved):
    sentences = [*treeconv.read(io.BytesIO(saved(text)), notes=Notes())]
    assert kept(sentences) == saved(text)
    assert kept(as_if_edited(sentences)) == saved(text)


def test_a_changed_file_keeps_its_encoding():
    (tree,) = treeconv.read(io.BytesIO(EXPORT.encode("latin-1")), notes=Notes())
    tree.leaves[0].word = "Jörg"
    assert kept(tree) == EXPORT.replace("Er", "Jörg").encode("latin-1")
    tree.leaves[0].word = "Łukasz"
    with pytest.raises(treeconv.TreeconvError, match="has no 'Ł'"):
        kept(tree)


@pytest.mark.parametrize(
    ("text", "script", "lines"),
    [
        (PENN, "PP=n\n\nrelabel n PP-LOC", ["-        (PP (IN in)", "+        (PP-LOC (IN in)"]),
        (
            PENN,
            "VBD=verb < saw !$ ADVP\n\ninsert (ADVP (RB just)) $- verb",
            ["+      (ADVP (RB just) )"],
        ),
        (
            PENN,
            "VP=vp < (NP < PP=pp)\n\nmove pp >-1 vp",
            [
                *("-        (NP (NNS cats) )", "-        (PP (IN in)"),
                *("-          (NP (NNS trees) ))))", "+        (NP (NNS cats) ))"),
                *("+      (PP (IN in)", "+        (NP (NNS trees) )))"),
            ],
        ),
        (
            "(S\n  (NP (DT a) (NN b))\n  (VP\n    (V c)\n    (NP (DT d) (NN e))))\n",
            "NP < (NN=n < e)\n\ncreateSubtree NML n",
            ["-    (NP (DT d) (NN e))))", "+    (NP", "+      (DT d)", "+      (NML (NN e)))))"],
        ),
        (HISTORICAL, "NP-OB1=n\n\nrelabel n NP", ["-\t  (NP-OB1 (NS cats)", "+\t  (NP (NS cats)"]),
        (HISTORICAL, "VBD=v !$ NP-OB2\n\ninsert (NP-OB2 *) $- v", ["+\t  (NP-OB2 *)"]),
        (
            HISTORICAL,
            "NP-SBJ=n\n\ndelete n",
            ["-( (IP-MAT (NP-SBJ (D The) (N dog))", "-\t  (VBD saw)", "+( (IP-MAT (VBD saw)"],
        ),
        (
            EXPORT,
            "PPER=n < Er=w\n\nrelabel w Bundeskanzler",
            ["-Er\t\t\tPPER\t--\t\tSB\t500", "+Bundeskanzler\t\tPPER\t--\t\tSB\t500"],
        ),
        (EXPORT, "S=s !< ADV\n\ninsert (ADV-MO gut) >-1 s", ["+gut\t\t\tADV\t--\t\tMO\t500"]),
        (
            TIGER,
            "PPER=n\n\nrelabel n PIS",
            [
                "-\t\t\t\t<t pos='PPER' word='&#69;r' id='s1_1' />",
                "+\t\t\t\t<t pos='PIS' word='&#69;r' id='s1_1' />",
            ],
        ),
        (
            TIGER,
            "S=s !< PPER-EP\n\ninsert (PPER-EP 's) >-1 s",
            [
                "+\t\t\t\t<t pos='PPER' word='&apos;s' id='s1_3' />",
                "+\t\t\t\t\t<edge idref='s1_3' label='EP' />",
            ],
        ),
        (
            "#id 1 \n1\ta\t_\tX\t_\t_\t0\troot\t_\t_\t\n2\tb\t_\tY\t_\t_\t1\tdep\t_\t_\t\n",
            "dep=n\n\nrelabel n conj",
            ["-2\tb\t_\tY\t_\t_\t1\tdep\t_\t_\t", "+2\tb\t_\tY\t_\t_\t1\tconj\t_\t_\t"],
        ),
    ],
)
def test_only_the_lines_that_must_differ_do(text, script, lines):
    assert changed_lines(text, script) == lines


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name)
def test_a_kept_layout_says_what_the_usual_one_says(path):
    originals, compared = [*treeconv.read(path, notes=Notes())][:6], 0
    for rng in map(random.Random, range(25)):
        sentences = [
            sentence.copy() for sentence in originals if rng.random() < 0.9 or not compared
        ]
        for sentence in filter(len, rng.choices(sentences, k=4) if sentences else ()):
            (edit_tree if isinstance(sentence, Tree) else edit_dependencies)(sentence, rng)
        try:
            usual = text_of(sentences, format := originals[0].format)
        except treeconv.InputError:
            continue
        options = {"format": format, "notes": Notes()}
        versions = (parse(text, **options) for text in (usual, kept(sentences).decode()))
        assert not sentences or treeconv.diff(*versions).changes == []
        compared += 1
    assert compared > 5


def test_a_new_sentence_looks_like_its_neighbours():
    first, _ = parse(PENN)
    new = Tree("( (S (NP (PRP We)) (VP (VBD won))))")
    new._source = None
    assert kept([first, new]).decode().endswith("( (S\n    (NP (PRP We) )\n    (VP (VBD won) )))\n")


def test_a_new_sentence_in_export_leaves_the_others_their_numbers():
    first, second, third = [*treeconv.read(FIXTURES / "german.export")][:3]
    text = kept([*first.split(1, notes=Notes()), second, Tree("(S (N a))"), third]).decode()
    assert [tree.id for tree in parse(text)] == ["1", "9000001", "2", "9000002", "3"]


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name)
def test_files_can_be_merged(path):
    sentences = [*treeconv.read([path, path], notes=Notes())]
    usual, format = text_of(sentences, None), sentences[0].format
    versions = (parse(text, format, notes=Notes()) for text in (usual, kept(sentences).decode()))
    assert {change.kind for change in treeconv.diff(*versions).changes} <= {"id"}


def test_another_format_has_no_layout_to_keep():
    text = text_of(parse(PENN), "export", notes := Notes(), layout="keep")
    assert text == text_of(parse(PENN), "export")
    assert notes.counts["sentences that change their format, and so lose their layout"] == 2


def test_brackets_are_indented_on_request(cli):
    result = cli("convert", "-", "--layout", "indent", stdin=PENN.split("\n\n")[1])
    assert result.out == (
        "( (S\n    (NP-SBJ (DT The) (NN dog))\n    (VP (VBD saw)\n      (NP\n"
        "        (NP (NNS cats))\n        (PP (IN in)\n"
        "          (NP (NNS trees)))))\n    (. .)) )\n"
    )
    with pytest.raises(treeconv.TreeconvError, match="unknown layout"):
        text_of(parse(PENN), "penn", layout="pretty")


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name)
def test_indented_files_read_back(path):
    sentences = [*treeconv.read(path, notes=Notes())]
    assert parse(text_of(sentences, None, layout="indent"), notes=Notes()) == parse(
        text_of(sentences, None), notes=Notes()
    )


@pytest.mark.slow
def test_memory_does_not_grow_with_the_file(tmp_path):
    def peak(copies):
        (tmp_path / "in.mrg").write_text(PENN[12:].replace("dog", "dog" * 300) * copies)
        tracemalloc.start()
        treeconv.convert_files(tmp_path / "in.mrg", tmp_path / "out.mrg", layout="keep")
        _, size = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return size

    assert peak(16_000) < 1.3 * peak(4_000)


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        *("gum/dev.ptb", "gum/dev.conllu", "alpino/dev.export", "pcc/maz-00001.xml"),
        *("icepahc/1888.grimur.nar-fic.psd", "keyaki/aozora_Dazai-1-1940.psd", "greynir/dev.gld"),
    ],
)
def test_real_files_come_back(name):
    path = SHARED / "corpora" / name
    sentences = [*treeconv.read(path, notes=Notes())]
    assert kept(sentences) == kept(as_if_edited(sentences)) == path.read_bytes()
