"""PROIEL XML and AGLDT XML, checked against what ElementTree reads in the same files."""

import io
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from helpers import DIALECTS, FIXTURES, SHARED, cli_json, needs_shared, parse, text_of
from lxml import etree

import treeconv
from treeconv import InputError, Notes, SentenceError

PROIEL, AGLDT = DIALECTS / "slashes.proiel", DIALECTS / "ellipsis.agldt"
SAMPLES = SHARED / "corpora/formats"
PATHS = [
    *(PROIEL, AGLDT),
    *(
        pytest.param(SAMPLES / name, marks=needs_shared)
        for name in ("proiel.xml", "perseus-greek.xml", "perseus-latin.xml")
    ),
]
UNANNOTATED = """<sentence id="10" status="unannotated">
<token form="Noctua" presentation-after=" "/><token form="dormit" presentation-after="."/>
</sentence></div>"""


def elements(text, *names):
    """Return each element with its attributes and its text, in order."""
    found = ElementTree.fromstring(text).iter()
    return [(e.tag, e.attrib, (e.text or "").split()) for e in found if not names or e.tag in names]


def tokens_of(sentence, format):
    return {
        token["id"]: token for _, token, _ in elements(text_of([sentence], format), "token", "word")
    }


def expected_words(sentence):
    """Yield each overt token's form, lemma, tag, nearest overt head and label."""
    tokens = {token.get("id"): token for token in sentence if token.tag in ("token", "word")}
    overt = [
        id for id, t in tokens.items() if not (t.get("artificial") or t.get("empty-token-sort"))
    ]
    for token in map(tokens.get, overt):
        head = token.get("head-id") or token.get("head", "0")
        while head != "0" and head not in overt:
            head = tokens[head].get("head-id") or tokens[head].get("head", "0")
        tag = token.get("part-of-speech") or token.get("postag") or "_"
        number = overt.index(head) + 1 if head != "0" else 0
        yield token.get("form"), token.get("lemma") or "_", tag, str(number), token.get("relation")


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name)
def test_words_tags_heads_and_labels(path):
    expected = [[*expected_words(each)] for each in ElementTree.parse(path).iter("sentence")]
    read = [[(r[1], r[2], r[4], r[6], r[7]) for r in each.rows] for each in treeconv.read(path)]
    assert read == expected != []


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name)
def test_everything_is_kept_and_the_tokens_survive_conllu(path):
    text, format = path.read_text("utf-8"), next(treeconv.read(path)).format
    assert elements(text_of(path, format, notes := Notes())) == elements(text)
    assert (text_of(path, format, layout="keep"), notes.counts) == (text, {})
    returned = text_of(parse(text_of(path, "conllu")), format)
    found, expected = (
        [(name, {key: value for key, value in fields.items() if value}) for name, fields, _ in each]
        for each in (
            elements(each, "sentence", "token", "word", "slash") for each in (returned, text)
        )
    )
    assert found == expected


@needs_shared
def test_proiel_agrees_with_its_makers_conll():
    theirs = [*treeconv.read(SAMPLES / "proiel.conll")]
    ours = [*treeconv.read(SAMPLES / "proiel.xml")]
    assert len(ours) == len(theirs) == 565
    for mine, other in zip(ours, theirs, strict=True):
        assert [word.replace(" ", ".") for word in mine.words] == other.words
        assert (mine.tags, mine.heads) == (other.tags, other.heads)
        assert mine.labels == [label.partition("(")[0] for label in other.labels]


def test_proiels_text_morphology_and_slashes():
    first, second, _ = treeconv.read(PROIEL)
    assert "# text = Noctua murem videt, (ranam)." in first.comments
    assert "# text = Canensque volat." in second.comments
    assert (first.id, first.document, first.nodes[0].secondary) == (
        "7",
        "noctuae",
        [("sub", "4.2")],
    )
    assert first.nodes[1].feats == "Case=a|Gender=m|Inflection=i|Number=s"
    first.nodes[1].form = "mures"
    first.nodes[0].delete(notes=Notes())
    assert "# text = mures videt, (ranam)." in first.comments


def test_an_edit_of_a_word_beneath_an_empty_token():
    sentence = next(treeconv.read(PROIEL))
    frog = sentence.nodes[3]
    frog.label = "obl"
    assert [tokens_of(sentence, "proiel")["104"][n] for n in ("head-id", "relation")] == [
        "902",
        "obl",
    ]
    frog.head = 2
    assert tokens_of(sentence, "proiel")["104"]["head-id"] == "102"
    assert text_of([sentence], "proiel").count("<slash") == 2


def test_new_words_get_free_ids_and_the_others_keep_theirs():
    sentences = [*treeconv.read(PROIEL)]
    sentences[0].nodes[0].insert_after(sentences[0].nodes[1])
    ids = [token["id"] for _, token, _ in elements(text_of(sentences, "proiel"), "token")]
    assert (len({*ids}), ids[0], ids[-1]) == (13, "101", "109")
    first, second = treeconv.read(AGLDT)
    for sentence in first, second:
        sentence.nodes[0].insert_before("ecce")
    ellipsis = tokens_of(first, "agldt")["8"]
    assert (ellipsis["insertion_id"], ellipsis["head"]) == ("0006e", "4")
    assert [*tokens_of(second, "agldt")] == ["15", "11", "12", "14"]


def test_the_positional_tag_and_the_features_follow_each_other():
    owl = next(treeconv.read(AGLDT)).nodes[0]
    assert (owl.upos, owl.feats) == ("n", "Case=n|Gender=f|Number=s")
    owl.features["Case"] = "g"
    assert owl.xpos == "n-s---fg-"
    owl.xpos = "a-p---mdc"
    assert (owl.upos, owl.feats) == ("a", "Case=d|Degree=c|Gender=m|Number=p")


@pytest.mark.parametrize("head", ['head=""', 'head="99"', ""])
def test_a_missing_head_is_unknown(head):
    text, notes = AGLDT.read_text().replace('"SBJ" head="2"', f'"SBJ" {head}'), Notes()
    sentences = parse(text, notes=notes)
    assert (sentences[0].heads, bool(notes.counts)) == ([None, 3, 0, 3, 3, 0], "99" in head)
    assert elements(text_of(sentences, "agldt")) == elements(text)


def test_a_cycle_of_empty_nodes_leaves_its_words_without_a_head():
    text = AGLDT.read_text().replace('form="[0]" head="3"', 'form="[0]" head="7"')
    assert parse(text)[0].heads == [2, 3, 0, None, None, 0]
    assert elements(text_of(parse(text), "agldt")) == elements(text)


def test_sentences_that_are_not_annotated(cli):
    text = PROIEL.read_text("utf-8").replace("</div>", UNANNOTATED, 1)
    Path("a.xml").write_text(text, "utf-8")
    assert parse(text)[2].heads == [None, None]
    assert elements(cli("convert", "a.xml").out) == elements(text)
    assert cli("validate", "a.xml").code == cli("train", "a.xml", "-o", "model").code == 0
    completed = cli("parse", "model", "a.xml", "--keep-arcs").out
    assert elements(completed, "slash") == elements(text, "slash")
    assert re.findall('status="(\\w+ed)"', completed) == ["reviewed"] + ["annotated"] * 3
    assert None not in parse(completed)[2].heads


@pytest.mark.parametrize("path", [PROIEL, AGLDT], ids=lambda path: path.name)
def test_a_parse_has_nothing_of_the_inputs_tree(cli, models, path):
    result = cli("parse", models["english.conllu"], path)
    assert "empty nodes of the input dropped" in result.err
    assert not re.search('<slash|empty-token|artificial|"reviewed"', result.out)
    expected = parse(cli("parse", models["english.conllu"], path, "--to", "conllu").out)
    assert [(s.heads, s.labels) for s in parse(result.out)] == [
        (s.heads, s.labels) for s in expected
    ]


def test_each_sentence_stays_in_its_source_and_its_div():
    first, second, third = treeconv.read(PROIEL)
    other = parse(PROIEL.read_text("utf-8").replace("noctuae", "alia"))[2]
    text = text_of([third, second, first, other], "proiel")
    assert [
        (source.get("id"), div.findtext("title"), len(div.findall("sentence")))
        for source in ElementTree.fromstring(text)
        for div in source.iter("div")
    ] == [("noctuae", "Caput 2", 1), ("noctuae", "Caput 1", 2), ("alia", "Caput 2", 1)]
    assert [sentence.document for sentence in parse(text)] == ["noctuae"] * 3 + ["alia"]
    assert text_of(parse(text), "proiel") == text


@needs_shared
@pytest.mark.parametrize("paths", [[PROIEL] * 2, [AGLDT], [DIALECTS / "rich.conllu"]])
def test_the_output_obeys_proiels_schema(paths):
    schema = (SHARED / "conformance/schemas/proiel.xsd").read_text()
    schema = etree.XMLSchema(etree.fromstring(re.sub("<xs:import [^>]*>", "", schema)))
    schema.assertValid(etree.fromstring(text_of(paths, "proiel").encode()))


@pytest.mark.parametrize("format", ["proiel", "agldt"])
def test_other_treebanks_keep_their_trees(cli, format):
    result = cli("convert", FIXTURES / "english.conllu", "--to", format, "-o", "out.xml")
    assert f"features dropped, which {format} cannot hold" in result.err
    assert cli_json(cli("eval", FIXTURES / "english.conllu", "out.xml", "--json"))["las"] == 100
    odd = treeconv.DependencyTree(['<a> & "b"', "_", "\t\ufffe"], ["_", "T", "&"], [0, 1, None])
    (read,) = parse(text_of([odd], format))
    assert (read.words, read.tags, read.heads) == (odd.words, odd.tags, odd.heads)


@pytest.mark.parametrize("path", [PROIEL, AGLDT], ids=lambda path: path.name)
def test_entities_are_safe(path, tmp_path):
    (tmp_path / "secret").write_text("hidden")
    text = re.sub(r"<\?xml.*\n", "", path.read_text("utf-8")).replace('lemma="mus', 'lemma="&e;', 1)
    assert "own" in parse(f'<!DOCTYPE x [<!ENTITY e "own">]>\n{text}')[0]._contents().__repr__()
    laughs = "".join(f'<!ENTITY e{i} "{f"&e{i + 1};" * 10}">' for i in range(9))
    for entities in (
        f'<!ENTITY e SYSTEM "{tmp_path}/secret">',
        f'<!ENTITY e "&e0;">{laughs}<!ENTITY e9 "a">',
    ):
        with pytest.raises(InputError, match="not well-formed XML"):
            parse(f"<!DOCTYPE x [{entities}]>\n{text}")


@pytest.mark.parametrize(
    ("pattern", "count"),
    [("{misc.gloss}", 1), ("{misc.insertion_id}", 0), ("{Case=n}", 3), ("{misc.Case=n}", 0)],
)
def test_further_attributes_can_be_searched_for(cli, pattern, count):
    result = cli("search", f"__{pattern}", DIALECTS / "ellipsis.agldt", "--count")
    assert result.out.split()[0] == str(count)


def test_a_broken_sentence_is_named_and_can_be_skipped():
    text = PROIEL.read_text("utf-8").replace('id="102"', 'id="101"')
    with pytest.raises(SentenceError, match="line 10, sentence 7: two tokens have the id '101'"):
        parse(text)
    rest = [*treeconv.read(io.StringIO(text), skip_bad=True, notes=Notes())]
    assert "Caput 1" in text_of(rest, "proiel")
    assert rest[0].document == "noctuae"
