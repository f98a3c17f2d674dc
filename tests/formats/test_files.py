"""Files as people have them, and what happens when they are broken."""

import bz2
import gzip
import json
import lzma
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest
from helpers import (
    COMMAND,
    DIALECTS,
    FIXTURES,
    PHRASE_FORMATS,
    conllu_of,
    heed_ctrl_c,
    parse,
    text_of,
)

import treeconv

SAMPLES = [DIALECTS / n for n in ("historical.psd", "three.export", "older.conll")]
SAMPLES += [FIXTURES / "german.xml", DIALECTS / "extras.xml"]
FORMS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "latin-1": lambda text: text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: f"\n\n{text}\n \n".encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_every_form_reads_alike(cli, path, form):
    result = cli("convert", "-", stdin=FORMS[form](path.read_text("utf-8")))
    assert result[:2] == cli("convert", path)[:2]


def test_latin_1_gets_a_notice_and_a_flag(cli):
    result = cli("convert", "-", stdin="(N „ä“)".encode("cp1252"))
    assert result.out == "(N „ä“)\n"
    assert "Latin-1" in result.err
    assert cli("convert", "-", "--encoding", "koi8-r", stdin="(N да)".encode("koi8-r")) == (
        0,
        "(N да)\n",
        "",
    )


def test_damaged_utf_8_is_not_taken_for_latin_1(cli):
    result = cli("convert", "-", stdin="(N ä)\n(N ö)\n".encode() + b"(N \xff)\n")
    assert result.code == 2
    assert "line 3: byte 0xFF" in result.err


def test_another_script_is_not_taken_for_latin_1(cli):
    result = cli("convert", "-", stdin="(N слово)".encode("cp1251"))
    assert result.code == 2
    assert "--encoding" in result.err


def test_xml_references_are_resolved():
    word = "&#228;&#x20AC;&#x1f600;&#65;&apos;&quot;&amp;lt;\n&#10;"
    text = in_tiger(tiger(2, f'<terminals><t id="t" word = "{word}>" pos="/"/></terminals>'))
    assert parse(text)[1].words == ["ä€😀A'\"&lt; \n>"]


def test_folders_are_read_in_natural_order(cli):
    Path("in/deep").mkdir(parents=True)
    for name in ("10", "2", "deep/1", ".hidden"):
        Path(f"in/{name}.mrg").write_text(f"(N {name})")
    assert cli("convert", "in").out == "(N 2)\n(N 10)\n(N deep/1)\n"
    assert cli("convert", "in", "--to", "export", "-o", "out/").code == 0
    assert next(treeconv.read("out/deep/1.export")).words == ["deep/1"]


def export(number, rows="w\tN\t--\t--\t0\n"):
    return f"#BOS {number}\n{rows}#EOS {number}\n"


def tiger(id, inside="<terminals><t id='t' word='w' pos='N'/></terminals>"):
    return f"<s id='{id}'><graph>{inside}</graph></s>\n"


def in_tiger(inside):
    return f"<corpus>\n{tiger(1)}{inside}{tiger(3)}</corpus>"


def in_export(inside):
    return export(1) + inside + export(3)


def in_brackets(inside):
    return f"(S (N w))\n{inside}\n(S (N w))\n"


def in_conllu(inside):
    return conllu_of([0], words=["w"]) + inside + conllu_of([0], words=["w"])


def in_alpino(inside):
    good = "<alpino_ds><node><node word='w' begin='0'/></node></alpino_ds>\n"
    return f"<all>\n{good}<alpino_ds>{inside}</alpino_ds>\n{good}</all>"


BROKEN = [
    (in_brackets("(S (NP (N x))"), 2, "lacks a closing bracket"),
    (in_brackets("(S (NP (N x)))) (VP (V y)))"), 2, "closing bracket too many"),
    (in_brackets("(S\n  (NP (N x)))\n  (VP (V y)))"), 4, "closing bracket too many"),
    (in_brackets("S (N x))"), 2, "outside any tree"),
    (in_brackets("(S\n  (N x) stray)"), 3, "'stray' has no brackets"),
    ("(S (N 0=w))\n(S (N 0=x) (N 2=y))\n(S (N 0=w))", 2, "number 1 is missing"),
    (in_export(export(2, "x\tN\t--\t--\t501\n")), 5, "#501 does not exist"),
    (in_export(export(2, "x\tN\t--\n")), 5, "expected word"),
    (in_export(export(2, "x\tN\t--\t--\t500\n#500\tA\t--\t--\t500\n")), 4, "cycle"),
    (in_export("#BOS 2\nx\tN\t--\t--\t0\n"), 4, "no #EOS"),
    (in_export("x\tN\t--\t--\t0\n#EOS 2\n"), 4, "#BOS line missing"),
    (in_tiger(tiger(2, "<terminals><t id='t' word='a & b'/></terminals>")), 3, "not well-formed"),
    (in_tiger(tiger(2).replace("</s>", "")), 4, "not closed"),
    (
        in_tiger(tiger(2, "<nonterminals><nt id='n'><edge idref='x'/></nt></nonterminals>")),
        3,
        "'x'",
    ),
    (in_tiger(tiger(2, "<terminals><t id='t'/></terminals>")), 3, "no word"),
    (in_alpino("<node><node word='x'/></node>"), 3, "no begin"),
    (in_alpino("<node><node index='4'/></node>"), 3, "index 4"),
    (in_conllu("1\tx\t_\n\n"), 3, "10 columns"),
    (in_conllu(conllu_of([0, 9])), 4, "HEAD 9 is outside"),
    (in_conllu(conllu_of(["x"])), 3, "not a word number"),
    (in_conllu(conllu_of([0]).replace("1", "2", 1)), 3, "expected word 1"),
]


@pytest.mark.parametrize(("text", "line", "cause"), BROKEN)
def test_a_broken_sentence(cli, text, line, cause):
    Path("bad").write_text(text)
    Path("out").write_text("precious")
    result = cli("convert", "bad", "-o", "out")
    assert result.code == 2
    assert result.err.startswith(f"treeconv: error: bad, line {line}")
    assert cause in result.err
    assert result.err.count("\n") == 1
    assert (Path("out").read_text(), sorted(os.listdir())) == ("precious", ["bad", "out"])

    skipping = cli("convert", "bad", "--skip-bad")
    assert [sentence.words for sentence in parse(skipping.out)] == [["w"], ["w"]]
    assert cause in skipping.err
    assert "broken sentences skipped: 1" in skipping.err

    listing = cli("validate", "bad", "--json")
    assert (listing.code, [p["line"] for p in json.loads(listing.out)["problems"]]) == (1, [line])


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (gzip.compress(b"(N w)\n" * 999, mtime=0)[:-12], "cut short or damaged"),
        (f"<corpus>\n{tiger(1)}".encode(), "cut short"),
        (b"\x00\x01\x02\x00\x00\x07", "NUL"),
        (b"PK\x03\x04", "archive"),
        (b"just some words\n", "--from text"),
    ],
)
def test_a_broken_file(cli, data, cause):
    result = cli("stats", "-", stdin=data)
    assert result.code == 2
    assert cause in result.err


def test_validate_lists_every_problem(cli):
    text = "# sent_id = a\n" + conllu_of([2, 1, 9, 0, 0]) + "# sent_id = a\n" + conllu_of([0])
    problems = cli("validate", "-", stdin=text).out.splitlines()
    assert [line.split(": ", 1)[-1] for line in problems] == [
        "2 words have the HEAD 0, but CoNLL-U allows one root",
        "word 1 is in a cycle",
        "word 3 has the HEAD 9, outside the sentence",
        "the id is already used on line 1",
        "2 sentences, 6 words, 4 problems",
    ]
    assert cli("validate", *FIXTURES.glob("english.*"), DIALECTS).code == 0
    assert cli("validate", "missing").code == 2


def test_xml_loads_no_external_entity(cli, tmp_path):
    (tmp_path / "secret").write_text("hidden")
    doctype = (
        f'<!DOCTYPE c [<!ENTITY x SYSTEM "{(tmp_path / "secret").as_uri()}"><!ENTITY y "ok">]>'
    )
    for body in (
        in_tiger(tiger(2, "<terminals><t id='t' word='&y;'>%s</t></terminals>")),
        "<alpino_ds><node><node word='&y;' begin='0'/></node><sentence>%s</sentence></alpino_ds>",
    ):
        assert ["ok"] in [sentence.words for sentence in parse(doctype + body % "")]
        result = cli("encode", "-", stdin=doctype + body % "&x;")
        assert result.code == 2
        assert "hidden" not in result.out + result.err


@pytest.mark.slow
@pytest.mark.parametrize("format", PHRASE_FORMATS)
def test_ten_thousand_words_and_levels(cli, format):
    (tree,) = parse("(A (N w) " * 10_000 + "(N w)" + ")" * 10_000)
    Path("deep").write_text(text_of([tree], format))
    assert cli("roundtrip", "deep", "--scheme", "ordered").out == "1 sentence, 0 failed\n"
    assert treeconv.evaluate([tree], "deep").matched_brackets == 10_000


@pytest.mark.parametrize(
    "text", ["(A " * 200_000, "(A " + "(N w)" * 60_000 + ")"], ids=["deep", "long"]
)
def test_beyond_the_limits(cli, text):
    result = cli("encode", "-", "--from", "penn", stdin=text)
    assert result.code == 2
    assert "more than 50,000 words" in result.err


def test_the_output_may_be_the_input(cli):
    Path("own.gz").write_bytes(gzip.compress(b"(S (NP-SBJ (N w)))"))
    os.chmod("own.gz", 0o640)
    assert cli("convert", "own.gz", "--strip", "functions", "-o", "own.gz").code == 0
    assert gzip.decompress(Path("own.gz").read_bytes()) == b"(S (NP (N w)))\n"
    assert os.stat("own.gz").st_mode & 0o777 == 0o640


def test_a_full_disk_leaves_the_old_output(tmp_path):
    resource = pytest.importorskip("resource")
    (tmp_path / "out").write_text("precious")
    result = subprocess.run(
        [*COMMAND, "encode", FIXTURES / "english.mrg", "-o", tmp_path / "out"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9999, 9999)),
        capture_output=True,
        text=True,
    )
    assert result.returncode == 2
    assert result.stderr.count("\n") == 1
    assert "cannot write" in result.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


def test_a_closed_pipe_ends_quietly():
    command = [*COMMAND, "encode", *[FIXTURES / "english.mrg"] * 9]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_job_leaves_no_half_output(tmp_path, stop):
    with subprocess.Popen(
        [*COMMAND, "encode", "-", "-o", tmp_path / "out"],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=heed_ctrl_c,
    ) as process:
        process.stdin.write((FIXTURES / "english.mrg").read_bytes() * 20)
        while not any(tmp_path.iterdir()):
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(stop)
        assert process.communicate()[1] == b""
        assert process.returncode in (128 + stop, -signal.SIGKILL)
    assert not (tmp_path / "out").exists()
    assert stop == signal.SIGKILL or not any(tmp_path.iterdir())
