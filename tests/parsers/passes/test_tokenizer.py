"""Running text, for a treebank that has some of its own."""

import re
import subprocess
import sys
import unicodedata
from pathlib import Path

import pytest
from helpers import COMMAND, FIXTURES, SHARED, cli_json, is_valid_ud, needs_shared, parse, text_of
from hypothesis import given
from hypothesis import strategies as st

import treeconv
from treeconv import Notes

PARAGRAPH = 'M. Buvo movote-t-il l\'afobil du demi-bibal ? Les natuux volotent "des éfoliux".'


@pytest.fixture(scope="module")
def model(prose_model):
    return treeconv.load(prose_model)


def words(model, text):
    return [sentence.words for sentence in model.parse_text(text, notes=Notes())]


def text_in(path):
    lines = re.findall(r"^# (newpar|text = .*)", path.read_text("utf-8"), re.MULTILINE)
    return "".join("\n\n" if line == "newpar" else f"{line[7:]} " for line in lines)


def test_sentences_tokens_and_multiword_tokens(model):
    first, second = model.parse_text(PARAGRAPH)
    assert " ".join(first.words) == "M. Buvo movote -t-il l' afobil de le demi-bibal ?"
    assert " ".join(second.words) == 'Les natuux volotent " des éfoliux " .'
    assert first.comments == ["# newpar", "# sent_id = 1", f"# text = {PARAGRAPH[:44]}"]
    assert "\n7-8\tdu\t_\t_\t_\t_\t_\t_\t_\t_\n7\tde\tde\tADP\t" in str(first)
    assert [row[1] for row in first.rows if row[9] == "SpaceAfter=No"] == ["movote", "l'"]
    assert [PARAGRAPH[start:end] for start, end in first.offsets][4:8] == [
        "l'",
        "afobil",
        "du",
        "du",
    ]
    assert second.rows[2][2:6] == ("voloter", "VERB", "_", "Number=Plur|Tense=Pres")
    assert model.parse_sentence("le bibal").offsets is None


def test_context_says_whether_a_token_is_split(model):
    (found,) = words(model, "Les natuux des éraléux volotent des éfoliux à 3 500 lucux.")
    assert "|".join(found) == "Les|natuux|de|les|éraléux|volotent|des|éfoliux|à|3 500|lucux|."
    assert words(model, "Du bibal") + words(model, "DU BIBAL") == [
        ["De", "le", "bibal"],
        ["DE", "LE", "BIBAL"],
    ]


def test_unseen_text_keeps_its_scores_and_passes_the_validator(cli, prose_folder, prose_model):
    gold = prose_folder / "xx_prose-ud-test.conllu"
    Path("a.txt").write_text(text_in(gold), "utf-8")
    assert cli("parse", prose_model, "a.txt", "--from", "raw", "-o", "a.conllu") == (0, "", "")
    scores = cli_json(cli("eval", gold, "a.conllu", "--preset", "ud", "--json"))
    for key in ("sentences_f1", "words_f1", "upos", "ufeats", "lemmas", "las"):
        assert scores[key] > 98.5, key
    twice = cli("parse", prose_model, "a.txt", "a.txt", "--from", "raw").out
    assert twice.count("# newdoc\n") == 2
    assert twice.count("# newpar\n") == 2 * gold.read_text("utf-8").count("# newpar\n")
    assert is_valid_ud(twice)
    assert not is_valid_ud(twice.replace("SpaceAfter=No", "_", 1))
    assert is_valid_ud(
        cli("parse", prose_model, "-", "--from", "text", stdin="le bibal .\nà\n").out
    )


@pytest.mark.parametrize(
    "changed",
    [
        PARAGRAPH.replace(" ", "\n"),
        PARAGRAPH.replace(" ", " \r\n"),
        PARAGRAPH.replace(" ", "\r"),
        PARAGRAPH.replace(" ", "\u00a0\t"),
        PARAGRAPH.replace("'", "’").replace(' "', " “").replace('"', "”"),
        PARAGRAPH.replace(' "', " « ").replace('"', "\u202f»"),
        PARAGRAPH.replace("afo", "a\u00adfo").replace("Les", "\u200eLes").replace("du", "du\x07"),
        unicodedata.normalize("NFD", PARAGRAPH),
        f"\ufeff\n\n  {PARAGRAPH}\n\n\n",
    ],
)
def test_how_text_is_saved_changes_no_analysis(model, changed):
    def analysis(text):
        rows = [
            [*row[2:4], *row[5:8]] for sentence in model.parse_text(text) for row in sentence.rows
        ]
        return [row[row[1] == "PUNCT" :] for row in rows]

    assert analysis(changed) == analysis(PARAGRAPH)


@pytest.mark.parametrize("gap", ["\n\n", "\r\n \r\n", "\r\r", "\u2029", " " * 2000])
def test_an_empty_line_ends_a_paragraph(model, gap):
    first, second = model.parse_text(f"Le bibal volote le{gap}lucil.")
    assert (first.words[-1], second.words, second.comments[0]) == ("le", ["lucil", "."], "# newpar")


@pytest.mark.parametrize(
    "word",
    [
        *("https://example.org/a_(b)?x=1&y=é#z", "www.example.org/du", "a.b+c@example.org"),
        *("😀", "👍🏽", "👨‍👩‍👧", "🇫🇷", "❤️", "1️⃣", "€"),
    ],
)
def test_addresses_and_emoji_are_words(model, word):
    assert words(model, f"Le bibal ({word}) volote {word}.") == [
        ["Le", "bibal", "(", word, ")", "volote", word, "."]
    ]


_PARTS = [
    *PARAGRAPH.split(),
    *" \n\r\t\x00\x1b\u0301\u200d\ufeff#-_中😀",
    "\n\n",
    "http://",
    "-U+0041-",
]


def visible(text):
    return "".join(c for c in text if not c.isspace() and unicodedata.category(c) != "Cf")


@pytest.mark.sanitize
@given(st.lists(st.sampled_from(_PARTS) | st.text(max_size=3), max_size=30).map("".join))
def test_no_character_is_lost(model, text):
    sentences = [*model.parse_text(text, notes=Notes())]
    spans = dict.fromkeys(span for sentence in sentences for span in sentence.offsets)
    assert visible("".join(text[start:end] for start, end in spans)) == visible(text)
    if "\0" not in text:
        written = "".join(sentence.comments[-1][9:] for sentence in sentences)
        assert visible(written) == visible(text)
    assert parse(text_of(sentences, "conllu"), "conllu", notes=Notes()) == sentences


@pytest.mark.sanitize
def test_chunks_of_any_size_give_the_same(model, prose_folder):
    text = text_in(prose_folder / "xx_prose-ud-test.conllu") + "x" * 3000 + " a" * 2000

    def found(size):
        chunks = (text[i : i + size].encode() for i in range(0, len(text), size))
        sentences = model._engine.tokenizer().sentences(chunks, None, notes := Notes())
        return [
            (str(sentence), sentence.offsets, sentence.line) for sentence in sentences
        ], notes.counts

    whole = found(len(text))
    assert whole == found(997) == found(61)
    assert [*whole[1].values()] == [1]  # a sentence was cut


def test_files_in_any_encoding_empty_ones_and_folders(cli, model, prose_model):
    Path("in").mkdir()
    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        Path("in", f"{encoding}.txt").write_text(f"{PARAGRAPH}\n" * 2000, encoding, newline="\r\n")
    Path("in/empty.txt").write_text("")
    result = cli("parse", prose_model, "in", "--from", "raw", "-o", "out/", "--jobs", "2")
    assert "empty.txt holds no sentence" in result.err
    outputs = {path.stem: path.read_text("utf-8") for path in Path("out").iterdir()}
    assert outputs.pop("empty") == ""
    assert {*outputs.values()} == {text_of(model.parse_text(Path("in/utf-16.txt")), "conllu")}
    assert outputs["cp1252"].count("\tafobil\tafobil\t") == 2000
    ranked = cli("parse", prose_model, "-", "--from", "raw", "--nbest", "2", stdin=PARAGRAPH).out
    assert ranked.count("# rank = 2") == 2


def test_bad_input_gets_one_error(cli, model, prose_model):
    damaged = "é\n".encode() * 50 + b"\xff"
    result = cli("parse", prose_model, "-", "--from", "raw", stdin=damaged)
    assert (result.code, "line 51: byte 0xFF is not valid UTF-8" in result.err) == (2, True)
    assert "only a model can read" in cli("stats", "-", "--from", "raw", stdin="a").err
    old = next((FIXTURES / "version1").glob("*.model"))
    assert "has no tokenizer" in cli("parse", old, "-", "--from", "raw", stdin="a").err
    for bad, cause in ((["a"], "not list"), ("a\ud800", "character 1 of the text")):
        with pytest.raises(treeconv.TreeconvError, match=cause):
            words(model, bad)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak of memory from /proc")
@pytest.mark.parametrize("unit", ["Le bibal volote le lucil. ", "x", " ", "-"])
def test_memory_stays_flat_without_line_breaks(prose_model, tmp_path, unit):
    script = (
        "import io, sys, treeconv\n"
        "from treeconv.formats.io.running_text import chunks_of\n"
        "tokenizer, notes = treeconv.load(sys.argv[1])._engine.tokenizer(), treeconv.Notes()\n"
        "for _ in tokenizer.sentences(*chunks_of(sys.stdin.buffer, notes), notes): pass\n"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    size = 20_000_000 if unit in "x " else 4_000_000
    small, large = (
        int(subprocess.check_output([COMMAND[0], "-c", script, prose_model], input=text.encode()))
        for text in (unit * (size // 8 // len(unit)), unit * (size // len(unit)))
    )
    assert large - small < 12_000  # kB


@pytest.mark.parametrize("first", ["α", "а", "一"])
def test_other_scripts_are_learnt_as_well(prose_folder, tmp_path, first):
    """The same language in Greek and Cyrillic letters, and in Chinese ones without spaces."""
    letters = {old: chr(ord(first) + i + (i > 16)) for i, old in enumerate("abcdefgilmnoprstuvxéà")}
    table = str.maketrans(letters | {old.upper(): new.upper() for old, new in letters.items()})
    for path in prose_folder.iterdir():
        rows = [line.split("\t") for line in path.read_text("utf-8").split("\n")]
        for row in (row for row in rows if len(row) > 1):
            row[1:3] = [cell.translate(table) for cell in row[1:3]]
            row[9] = "SpaceAfter=No" if first == "一" else row[9]
        (tmp_path / path.name).write_text("\n".join(map("\t".join, rows)), "utf-8")
    (row,) = treeconv.experiment(tmp_path, epochs=2, notes=Notes())
    assert min(row[f"raw_{key}"] for key in ("words_f1", "upos", "lemmas", "las")) > 97


@needs_shared
def test_chinese():
    sentences = [*treeconv.read(SHARED / "corpora/chinese")]
    model = treeconv.train(sentences[:400], epochs=1, notes=Notes())
    text = "".join(
        line[9:] for sentence in sentences[400:] for line in sentence.comments if "# text" in line
    )
    scores = treeconv.evaluate(sentences[400:], model.parse_text(text), preset="ud")
    assert (scores.words_f1 > 84, scores.sentences_f1 > 92) == (True, True)
    assert words(model, re.sub(r"([一-鿿]{7})(?=[一-鿿])", "\\1\n", text)) == words(model, text)


@pytest.mark.parametrize("invisible", ["\ufeff", "\u200b", "\u200e\u2060"])
def test_an_invisible_character_alone_is_spacing(model, invisible):
    text = f"Les natuux {invisible} volotent.\n\n{invisible}\n\nLes natuux. {invisible}"
    sentences = [*model.parse_text(text)]
    assert [" ".join(each.words) for each in sentences] == ["Les natuux volotent .", "Les natuux ."]
    assert [text[start:end] for start, end in sentences[0].offsets] == sentences[0].words
