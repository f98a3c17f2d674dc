"""Parse documents, lines and tokenized text, from files, pipes and Python."""

import codecs
import gzip
import json
import select
import subprocess
from itertools import count, islice
from pathlib import Path

import pytest
from helpers import COMMAND, is_valid_ud, parse, text_of
from hypothesis import given
from hypothesis import strategies as st

import treeconv
from treeconv import Notes, UsageError
from treeconv.formats.io.running_text import lines_in

FIRST, SECOND = "M. Buvo movote du bibal.", 'Les natuux volotent "des éfoliux".'
TEXTS = {"a": f"{FIRST}\r\n{SECOND}", "b": "", "c d/e": f"  {SECOND}; ou, non"}
TABLE = f'''id{{0}}text{{0}}year\r
a{{0}}"{FIRST}\r\n{SECOND.replace('"', '""')}"{{0}}1999\r
b{{0}}{{0}}\r
\r
c d/e{{0}}"{TEXTS["c d/e"].replace('"', '""')}"{{0}}2001\r
'''
LINES = "".join(json.dumps({"id": id, "text": text}) + "\n" for id, text in TEXTS.items())


@pytest.fixture(scope="module")
def model(prose_model):
    return treeconv.load(prose_model)


def records_of(result):
    assert result.code == 0, result.err
    return [json.loads(line) for line in result.out.splitlines()]


@pytest.mark.parametrize(
    "data",
    [
        TABLE.format(",").encode(),
        TABLE.format(";").encode("utf-8-sig"),
        TABLE.format(";").encode("cp1252"),
        TABLE.format("\t").encode("utf-16"),
        ("sep=|\r\n" + TABLE.format("|")).encode(),
        LINES.encode(),
        codecs.BOM_UTF8 + LINES.replace('""', "null").replace("\n", "\r\n\r\n").encode(),
        gzip.compress(LINES.replace('""', "NaN").strip().encode()),
    ],
    ids=["csv", "semicolons", "cp1252", "utf-16", "sep", "jsonl", "crlf", "gzip"],
)
def test_files_as_people_save_them(cli, prose_model, model, data):
    result = cli("parse", prose_model, "-", "--from", "documents", "--to", "jsonl", stdin=data)
    records = records_of(result)
    assert [(r["id"], r["document"]) for r in records][:3] == [
        *(("a-1", "a"), ("a-2", "a"), ("c_d_e-1", "c d/e"))
    ]
    expected = [parse for text in TEXTS.values() for parse in model.parse_text(text)]
    assert [[(w["start"], w["end"]) for w in r["words"]] for r in records] == [
        parse.offsets for parse in expected
    ]
    assert "documents without text: 1" in result.err


def test_fields_are_chosen_and_carried(cli, prose_model):
    record = {"key": 7, "body": FIRST + " " + SECOND, "by": "A\nB", "tags": ["x", 1], "id": "no"}
    Path("in").write_text(json.dumps(record))
    flags = "parse", prose_model, "in", "--from", "documents", "--text-field", "body"
    flags += "--id-field", "key"
    records = records_of(cli(*flags, "--keep-field", "*", "--to", "jsonl"))
    fields = {"by": "A\nB", "tags": ["x", 1], "id": "no"}
    assert [(r["document"], r["fields"]) for r in records] == [(7, fields)] * 2
    result = cli(*flags, "--keep-field", "by", "--keep-field", "lacking", "--token-ranges")
    assert result.out.startswith("# newdoc id = 7\n# meta::by = A-U+000A-B\n# newpar\n# sent_id")
    assert result.err == "treeconv: warning: no document has the field `lacking`\n"
    assert is_valid_ud(result.out)
    assert [(s.document, s.offsets[-1]) for s in parse(result.out)] == [
        ("7", (23, 24)),
        ("7", (58, 59)),
    ]


def test_jsonl_gives_the_conllu_that_parse_would(cli, prose_model):
    flags = "parse", prose_model, "-", "--from", "documents", "--nbest", "2"
    assert cli(*flags, "-o", "parses.jsonl", stdin=LINES).code == 0
    assert cli("convert", "parses.jsonl", "--to", "conllu").out == cli(*flags, stdin=LINES).out
    records = records_of(cli("convert", "parses.jsonl"))
    assert [(r["id"], r["rank"]) for r in records[:2]] == [("a-1", 1), ("a-1-rank2", 2)]


def test_phrases_point_into_their_document(cli, models):
    text = "She saw (the)   river."
    flags = "parse", models["english.mrg"], "-", "--from", "documents"
    line = json.dumps({"id": "x", "text": text})
    (record,) = records_of(cli(*flags, "--to", "jsonl", "--restore", "--confidence", stdin=line))
    assert (record["text"], record["document"]) == ("She saw (the) river.", "x")
    assert 0 <= record["confidence"] <= 1
    assert text in [text[p["start"] : p["end"]] for p in record["phrases"] if p["words"]]
    assert "document ids are not written in penn: 1" in cli(*flags, stdin=line).err


def test_documents_without_ids_are_numbered(cli, prose_model):
    flags = "parse", prose_model, "-", "--from", "documents", "--to", "jsonl"
    result = cli(*flags, stdin=f"text\n{FIRST}\nOui, non; oui\n")
    assert [(r["document"], r["text"]) for r in records_of(result)] == [
        *((1, FIRST), (2, "Oui, non; oui"))
    ]
    assert "named by their number: 2" in result.err
    result = cli(*flags, stdin='{"id": 1, "text": "a\\ud83d b"}\n{"id": 1, "text": "c"}\n')
    assert records_of(result)[0]["words"][-1]["start"] == 3
    assert "U+FFFD: 1" in result.err and "an earlier one has too: 1" in result.err


@pytest.mark.parametrize(
    ("data", "cause", "can_be_skipped"),
    [
        ('{"text": "a"}\n\n{"text": "b\n{"text": "c"}', "line 3: the line is not one JSON", True),
        ('{"text": "a"}\n{"body": "b"}', "line 2: there is no field `text`, only: body", True),
        ('{"text": "a"}\n{"text": 5}', "line 2: the text is no string", True),
        ('{"text": "a"}\n{"text": "b", "id": []}', "line 2: the id is neither", True),
        ('{"text": "a"}\n"b"', "line 2: expected a JSON object", True),
        ('id,text\n1,"a\nb"\n2,c,d\n3,e\n', "line 4: expected 2 fields, found 3", True),
        ('id,text\n1,a\n2,"b\n3,c\n', "line 3: a quotation mark is not closed", True),
        ("id;body\n1;a\n", "line 1: there is no field `text`, only: id, body", False),
        ("text,text\na,b\n", "line 1: 2 columns are named `text`", False),
        ('[\n{"text": "a"}]', "line 1: this is one JSON array", False),
    ],
)
def test_a_broken_record_is_named_by_its_line(cli, prose_model, data, cause, can_be_skipped):
    Path("in").write_text(data)
    flags = "parse", prose_model, "in", "--from", "documents", "-o", "out.jsonl"
    result = cli(*flags)
    assert (result.code, Path("out.jsonl").exists()) == (2, False)
    assert f"in, {cause}" in result.err
    assert (cli(*flags, "--skip-bad").code == 0) == can_be_skipped


def test_flags_that_do_not_apply_are_refused(cli, prose_model):
    Path("words").write_text("a\n")
    for flags in ("--text-field", "body"), ("--keep-field", "x"), ("--whole", "words"):
        assert cli("parse", prose_model, "words", "--from", "text", *flags).code == 2
    assert "only a model can read" in cli("convert", "words", "--from", "lines").err


def test_python_takes_texts_in_many_forms(model, tmp_path):
    pandas = pytest.importorskip("pandas")
    (tmp_path / "in").write_text(LINES)
    expected = [
        (id, s.rows, s.offsets) for id, text in TEXTS.items() for s in model.parse_text(text)
    ]
    records = [{"id": id, "text": text or None} for id, text in TEXTS.items()]
    for documents in (
        *(TEXTS, iter(TEXTS.items()), records, tmp_path / "in"),
        *(pandas.Series(TEXTS), pandas.DataFrame(records)),
    ):
        parses = model.parse_documents(documents, jobs=2, notes=Notes())
        assert [(s.document, s.rows, s.offsets) for s in parses] == expected
    assert [s.document for s in model.parse_documents([FIRST, SECOND])] == [0, 1]
    for wrong in FIRST, records[0], [5], [("a", 5)], None:
        with pytest.raises(UsageError):
            [*model.parse_documents(wrong)]


def test_documents_are_read_lazily(model):
    endless = ((number, FIRST) for number in count())
    assert [s.document for s in islice(model.parse_documents(endless, jobs=2), 3)] == [0, 1, 2]


def test_lines_are_never_split_or_joined(model):
    lines = [f"{FIRST} {SECOND}", "le bibal", "a\u2029b\x85\x85c", "Le bibal movote. " * 500 + "x"]
    text = f"\ufeff{lines[0]}\r\n \n{lines[1]}\r{lines[2]}\n{lines[3]}"
    parses = [*model.parse_text(text, lines=True, notes=(notes := Notes()))]
    assert [text[s.offsets[0][0] : s.offsets[-1][1]] for s in parses] == lines
    assert [s.line for s in parses] == [1, 3, 4, 5]
    assert parses[0].words == [word for s in model.parse_text(lines[0]) for word in s.words]
    assert notes.counts["empty lines skipped"] == 1
    assert is_valid_ud(text_of(parses, "conllu"))


@given(st.lists(st.text("a\r\n", min_size=1, max_size=4), max_size=6))
def test_lines_do_not_depend_on_chunks(chunks):
    expected = "".join(chunks).encode().splitlines(keepends=True)
    assert [*lines_in(chunk.encode() for chunk in chunks)] == expected


def test_tokenized_text_has_its_multiword_tokens_split_on_request(cli, prose_model, model):
    line, flags = "M. Buvo movote du bibal .\n", ("parse", prose_model, "-", "--from", "text")
    assert parse(cli(*flags, stdin=line).out)[0].words == line.split()
    out = cli(*flags, "--split-multiword-tokens", stdin=line).out
    (sentence,) = parse(out)
    assert sentence.rows[:5] == next(model.parse_text(FIRST)).rows[:5]
    assert (sentence.multiword_tokens[0][0], is_valid_ud(out)) == ("du", True)
    tagged = [(word, "X") for word in line.split()]
    given = [line.split(), tagged, sentence]
    parses = model.parse(given, split_multiword_tokens=True, notes=(notes := Notes()))
    assert [*map(len, parses)] == [7, 6, 7]
    assert notes.counts == {"tokens not split into words, since the input annotates them": 1}


CONLLU = "1\tle\t_\t_\t_\t_\t_\t_\t_\t_\n"
REQUESTS = {  # each has one whole unit, and the start of the next
    "raw": (f"{FIRST}\n\nLe bi", "bal.\n\n"),
    "lines": (f"{FIRST}\nLe bi", "bal.\n"),
    "text": ("a\nle bi", "bal\n"),
    "documents": (f'id,text\n1,"{FIRST}\n"\n2,Le bi', "bal.\n"),
    "conllu": (f"{CONLLU}\n{CONLLU}", "\n"),
}


@pytest.mark.parametrize("format", REQUESTS)
def test_a_pipe_is_answered_at_once(cli, prose_model, format):
    flags = "parse", prose_model, "-", "--from", format, "--to", "jsonl", "--jobs", "2"
    answers = []
    with subprocess.Popen(
        [*COMMAND, *flags], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
    ) as process:
        for request in REQUESTS[format]:
            process.stdin.write(request.encode())
            assert select.select([process.stdout], [], [], 30)[0], "no answer"
            answers.append(process.stdout.readline().decode())
        process.stdin.close()
        assert (process.stdout.read(), process.wait()) == (b"", 0)
    assert "".join(answers) == cli(*flags, stdin="".join(REQUESTS[format])).out
