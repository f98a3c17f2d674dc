"""JSON Lines: nothing is lost, other programs load it, and what they write is read or refused."""

import io
import json
import pickle
import random
from pathlib import Path

import pytest
from helpers import DIALECTS, FIXTURES, SHARED, needs_shared, parse, places, text_of, with_value

import treeconv
from treeconv import DependencyTree, InputError, Notes, Tree

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PATHS = [
    *sorted(DIALECTS.iterdir()),
    FIXTURES / "german.xml",
    FIXTURES / "version2/brackets.spine.conllu",
]
TRACED = "(S (NP-SBJ-1 (DT the) (NN dog)) (VP (VBD was) (VP (VBN fed) (NP (-NONE- *-1)))))"
CONTRACTED = """# newdoc id = d1
# sent_id = s1
# text = Du pain.
1-2	Du	_	_	_	_	_	_	_	TokenRange=10:12
1	De	de	ADP	_	_	3	case	_	_
2	le	le	DET	_	Gender=Masc	3	det	_	_
3	pain	pain	NOUN	_	_	0	root	_	SpaceAfter=No|TokenRange=13:17
3.1	est	être	AUX	_	_	_	_	3:cop	_
4	.	.	PUNCT	_	_	3	punct	_	TokenRange=17:18

"""


def records(sentences):
    return [json.loads(line) for line in text_of(sentences, "jsonl").splitlines()]


def read_records(*given, **options):
    return parse("".join(json.dumps(record) + "\n" for record in given), **options)


def check_lossless(path):
    originals = [*treeconv.read(path, notes=Notes())]
    lines = text_of(originals, "jsonl", notes := Notes())
    returned = parse(lines, notes=notes)
    assert returned == originals
    assert text_of(returned, "jsonl", notes) == lines
    assert notes.counts == {}
    format, expected = originals[0].format, Notes()
    assert text_of(returned, format, notes) == text_of(originals, format, expected)
    assert notes.counts == expected.counts


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name)
def test_nothing_is_lost(path):
    check_lossless(path)


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        *("craft/dev.mrg", "alpino/dev.export", "alpino/xml", "pcc", "icepahc", "greynir"),
        *("keyaki", "gum/dev.conllu", "talbanken/sv_talbanken-ud-dev.conllu", "tamil"),
    ],
)
def test_nothing_is_lost_of_a_real_treebank(name):
    check_lossless(SHARED / "corpora" / name)


def test_the_record_of_a_phrase_structure_tree():
    (record,) = records([Tree(TRACED)])
    assert (record["kind"], record["text"], record["id"]) == ("phrases", "the dog was fed", None)
    assert [(w["id"], w["form"], w["tag"], w["parent"]) for w in record["words"]] == [
        *((1, "the", "DT", 6), (2, "dog", "NN", 6), (3, "was", "VBD", 7), (4, "fed", "VBN", 8))
    ]
    assert [(p["category"], p["function"], p["words"]) for p in record["phrases"]] == [
        ("S", None, [1, 2, 3, 4]),
        ("NP", "SBJ", [1, 2]),
        ("VP", None, [3, 4]),
        ("VP", None, [4]),
        ("NP", None, []),
    ]
    (trace,) = record["empty_elements"]
    assert (trace["form"], trace["parent"], trace["position"]) == ("*-1", 9, 5)


def test_the_record_of_a_dependency_tree():
    (record,) = records(parse(CONTRACTED))
    assert (record["id"], record["document"], record["text"]) == ("s1", "d1", "Du pain.")
    assert record["words"][1] == {
        **{"id": 2, "form": "le", "lemma": "le", "upos": "DET", "xpos": None},
        **{"feats": "Gender=Masc", "head": 3, "deprel": "det", "deps": None, "misc": None},
        **{"start": 10, "end": 12},
    }
    assert [(t["first"], t["last"], t["form"]) for t in record["multiword_tokens"]] == [
        (1, 2, "Du")
    ]
    assert [(node["id"], node["deps"]) for node in record["empty_nodes"]] == [("3.1", "3:cop")]
    assert (record["phrases"], record["source"]["lines"]) == ([], None)


def test_token_ranges_are_offsets_and_follow_edits():
    (sentence,) = parse(CONTRACTED)
    assert sentence.offsets == [(10, 12), (10, 12), (13, 17), (17, 18)]
    sentence.nodes[2].split("pa", "in")
    assert parse(str(sentence))[0].offsets[2:4] == [(13, 15), (15, 17)]
    assert parse(CONTRACTED.replace("TokenRange=17:18", "_"))[0].offsets is None


def test_offsets_go_into_conllu_on_request_and_are_counted_otherwise():
    words = [{"form": "Hi", "start": 4, "end": 6}, {"form": "!", "start": 6, "end": 7}]
    sentences = read_records({"id": 1, "document": 0, "text": "Hi!", "words": words})
    assert pickle.loads(pickle.dumps(sentences[0])).document == 0
    text = text_of(sentences, "conllu", notes := Notes(), token_ranges=True)
    assert text.startswith("# newdoc id = 0\n# sent_id = 1\n# text = Hi!\n1\tHi")
    assert (parse(text)[0].offsets, notes.counts) == ([(4, 6), (6, 7)], {})
    assert "TokenRange" not in text_of(sentences, "conllu", notes)
    assert notes.counts == {"sentences whose offsets are not written in conllu": 1}
    with pytest.raises(treeconv.TreeconvError, match="MISC"):
        text_of([Tree(TRACED)], "penn", token_ranges=True)


def test_phrases_can_be_given_by_their_words_alone():
    words = [{"form": form, "tag": "T"} for form in "abc"]
    phrases = [{"category": "X", "words": [1, 3]}, {"category": "S", "words": [1, 2, 3]}]
    (tree,) = read_records({"words": words, "phrases": phrases})
    assert [(n.category, n.word_positions) for n in tree.nodes if n.kind == "phrase"][:2] == [
        ("X", [0, 2]),
        ("S", [0, 1, 2]),
    ]


def test_changed_and_added_keys_count():
    (record,) = records(parse(CONTRACTED))
    record |= {"id": "new", "text": "Du  pain !", "topic": "food"}
    record["words"][0]["note"] = "sure"
    (sentence,) = read_records(record, notes=(notes := Notes()))
    assert sentence.comments[1:] == ["# sent_id = new", "# text = Du pain !"]
    assert notes.counts == {"values of the unknown key `note` dropped": 1}
    assert records([sentence])[0]["topic"] == "food"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('{"words": [', "not one JSON object"),
        ("[1]", "expected a JSON object"),
        ('{"text": "Hello."}', "give --from documents"),
        ('{"words": [{"form": "a", "head": "0"}]}', r"got `str` - at `\$.words\[0\].head`"),
        ('{"words": [{"form": "a", "head": 2}]}', "outside the sentence"),
        ('{"words": [{"form": "a", "id": 2}]}', "expected word 1"),
        ('{"words": [{"lemma": "a"}]}', "has no form"),
        ('{"words": ["a"], "comments": ["x"]}', "begins with #"),
        ('{"words": ["a"], "source": {"format": "penn"}}', "no format for this kind"),
        ('{"words": ["a"], "source": {"lines": ["1\\tx\\n", ""]}}', "does not fit"),
        (
            '{"words": ["a", "b", "c"], "phrases": [{"words": [1, 2]}, {"words": [2, 3]}]}',
            "crosses",
        ),
        ('{"words": [{"form": "a", "parent": 2}], "phrases": [{"parent": 2}]}', "cycle"),
        ('{"words": [{"form": "a", "parent": 0}], "phrases": [{"parent": 1}]}', "is no phrase"),
        (
            '{"words": [{"form": "a", "parent": 0}], "phrases": [{"parent": 0, "words": [1]}]}',
            "not those beneath it",
        ),
    ],
)
def test_a_broken_record_is_named_by_its_line(line, cause):
    text = f'{{"words": ["good"]}}\n\n{line}\n{{"words": ["fine"]}}\n'
    with pytest.raises(InputError, match=f"line 3.*{cause}"):
        parse(text)
    assert [s.words for s in parse(text, skip_bad=True, notes=Notes())] == [["good"], ["fine"]]


@pytest.mark.sanitize
@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name)
def test_any_value_anywhere_is_written_or_refused(path):
    rng, original = random.Random(1), next(s for s in treeconv.read(path, notes=Notes()) if len(s))
    (record,) = records([original])
    values = None, 0, 1, 7, -1, "", "x", "a\tb\n(", "Rank=9|Position=2|Id=|Extra=%", [], [1], {}
    written = 0
    for place in [*places(record)][1:] * 2:
        try:
            sentences = read_records(with_value(record, place, rng.choice(values)), format="jsonl")
            text = text_of(sentences, original.format, notes := Notes())
        except treeconv.TreeconvError:
            continue
        written += 1
        if any(what.startswith("words without arcs") for what in notes.counts):
            continue
        assert [len(each) for each in parse(text, original.format, notes=Notes())][:1] in (
            [len(sentences[0])],
            [][: len(sentences[0])],
        )
    assert written > 10


def test_commands_take_it_and_keep_it(cli):
    assert cli("convert", FIXTURES / "english.mrg", "-o", "a.jsonl").err == ""
    before = Path("a.jsonl").read_text("utf-8")
    assert cli("convert", "a.jsonl").out == before
    assert json.loads(cli("eval", FIXTURES / "english.mrg", "a.jsonl", "--json").out)["f1"] == 100
    assert cli("eval", FIXTURES / "english.mrg", "a.jsonl", "--lenient").code == 0
    assert cli("roundtrip", "a.jsonl").out == "300 sentences, 0 failed\n"
    assert json.loads(cli("stats", "a.jsonl", "--json").out)["format"] == "jsonl"
    assert cli("search", "PP", "a.jsonl", "--count").out == (
        cli("search", "PP", FIXTURES / "english.mrg", "--count").out
    )
    assert cli("split", "a.jsonl", "-o", "parts").code == 0
    assert {path.suffix for path in Path("parts").iterdir()} == {".jsonl"}
    assert cli("encode", "a.jsonl", "-o", "encoded.jsonl").code == 0
    assert isinstance(next(treeconv.read("encoded.jsonl")), DependencyTree)
    assert [*treeconv.decode("encoded.jsonl")] == [*treeconv.read(FIXTURES / "english.mrg")]
    spaced = "".join(json.dumps(json.loads(line)) + "\n" for line in before.splitlines())
    Path("spaced").write_text(spaced, "utf-8")
    Path("script").write_text("SBAR=n\n\nrelabel n CP\n")
    result = json.loads(cli("rewrite", "script", "spaced", "--in-place", "--json").out)
    after = Path("spaced").read_text("utf-8").splitlines()
    assert 0 < result["changed"] == len({*after} - {*spaced.splitlines()})


@pytest.mark.parametrize("name", ["english.conllu", "german.export"])
def test_pandas_and_duckdb_load_it_as_it_is(models, tmp_path, name):
    pandas, duckdb = pytest.importorskip("pandas"), pytest.importorskip("duckdb")
    texts = {"a": "the dog saw a cat .", "b": "she   arrived ."}
    parses = [*treeconv.load(models[name]).parse_documents(texts, notes=Notes())]
    treeconv.write(parses, path := tmp_path / "parses.jsonl")
    rows = duckdb.execute(
        "select document, word.form, word.start, word.end "
        "from (select document, unnest(words) as word from read_json(?))",
        [str(path)],
    ).fetchall()
    assert [form for _, form, _, _ in rows] == " ".join(texts.values()).split()
    assert all(texts[document][start:end] == form for document, form, start, end in rows)
    frame = pandas.read_json(path, lines=True)
    assert [*frame["document"]] == ["a", "b"]
    frame.to_json(saved := io.StringIO(), orient="records", lines=True)
    assert [(s.words, s.offsets) for s in parse(saved.getvalue())] == [
        (s.words, s.offsets) for s in parses
    ]
