"""What a parser takes from its input, and what it leaves."""

import warnings

import pytest
from helpers import DIALECTS, FIXTURES, parse, text_of

import treeconv
from treeconv import Notes

SENTENCES = [*treeconv.read(FIXTURES / "english.conllu")]
GOLD = SENTENCES[250:]
LEMMA, UPOS, XPOS, FEATS, DEPS = 2, 3, 4, 5, 8


def changed(sentences, **columns):
    """With each named column made from its row."""

    def line(row):
        cells = {globals()[name]: make(row) for name, make in columns.items()}
        return "\t".join(cells.get(i, cell) for i, cell in enumerate(row)) + "\n"

    return parse("".join("".join(map(line, s.rows)) + "\n" for s in sentences))


def nothing(row):
    return "_"


@pytest.fixture(scope="module")
def tagged_models():
    many = {"XPOS": lambda row: row[XPOS] + row[1] + row[0][-1]}  # the parser then reads UPOS
    kinds = {"both": {}, "upos": {"XPOS": nothing}, "xpos": {"UPOS": nothing}, "many": many}
    return {
        name: treeconv.train(changed(SENTENCES[:250], **columns), epochs=3, notes=Notes())
        for name, columns in kinds.items()
    }


def with_hidden_words(sentence, column):
    return [("zz", row[column]) for row in sentence.rows]


@pytest.mark.parametrize(
    ("name", "column"),
    [("both", UPOS), ("both", XPOS), ("upos", UPOS), ("xpos", XPOS), ("many", UPOS)],
)
def test_tags_are_read_in_the_set_that_they_belong_to(tagged_models, name, column):
    with warnings.catch_warnings(action="error"):
        parsed = [tagged_models[name].parse_sentence(with_hidden_words(s, column)) for s in GOLD]
    assert treeconv.evaluate(changed(GOLD), with_words(parsed)).uas > 70
    assert [row[column] for row in parsed[0].rows] == [row[column] for row in GOLD[0].rows]


def with_words(parsed):
    pairs = zip(GOLD, parsed, strict=True)
    return [treeconv.DependencyTree(g.words, None, p.heads, p.labels) for g, p in pairs]


@pytest.mark.parametrize("name", ["both", "upos", "xpos", "many"])
def test_tags_of_no_set_get_a_warning(tagged_models, name):
    with pytest.warns(UserWarning, match="3 of the input's 3 tags are unknown"):
        parsed = tagged_models[name].parse_sentence([("she", "pn"), ("slept", "vb"), (".", "mad")])
    assert parsed.tags == ["pn", "vb", "mad"]


def test_a_foreign_column_beside_a_known_one_is_passed_over(tagged_models):
    foreign, notes = changed(GOLD, XPOS=lambda row: row[XPOS].lower() + "1"), Notes()
    parsed = [*tagged_models["both"].parse(foreign, notes=notes)]
    assert treeconv.evaluate(GOLD, parsed).las > 90
    assert [s.tags for s in parsed] == [s.tags for s in foreign]
    assert notes.notices == []


def test_tags_that_the_model_cannot_use_get_a_warning(models):
    notes = Notes()
    model = treeconv.load(models["english.mrg"])
    parsed = [*model.parse(changed(GOLD, XPOS=nothing), notes=notes)]
    assert parsed[0].tags == GOLD[0].tags
    assert "which parsed without them" in notes.notices[0]


@pytest.mark.parametrize("format", ["conllu", "conllx", "conllup"])
@pytest.mark.parametrize("flags", [(), ("--nbest", "2")])
def test_retagging_copies_no_annotation(cli, tagged_models, format, flags):
    tagged_models["upos"].save("model")
    rich = [*treeconv.read(DIALECTS / "rich.conllu"), *GOLD]
    text = text_of(rich, format).replace("DEPS MISC", "DEPS MISC X")
    if format == "conllup":
        text = "\n".join(row + "\tx" * ("\t" in row) for row in text.split("\n"))
    to = "--from", format, "--to", format
    result = cli("parse", "model", "-", *to, "--retag", *flags, stdin=text)
    rows = [line.split("\t") for line in result.out.splitlines() if "\t" in line]
    assert {row[column] for row in rows for column in (XPOS, DEPS)} == {"_"}
    assert {row[FEATS] for row in rows} == {"_", "Tense=Past"}  # all that the model knows
    assert all(row[LEMMA].lower() == row[1].lower() for row in rows if row[0].isdigit())
    assert "NOUN" in {row[UPOS] for row in rows}
    assert "copied" not in result.err
    assert ("empty nodes of the input dropped" in result.err) == (format != "conllx")
    assert ("SpaceAfter=No" in result.out) == (format != "conllx")


def test_retagging_copies_no_lemmas_into_trees(cli, models):
    text = (FIXTURES / "german.export").read_text("utf-8")
    text = text.replace("Nom.Sg.Masc", "odd").replace("\tsehen\t", "\tmine\t")
    copied, predicted = (
        cli("parse", models["german.export"], "-", *flags, stdin=text).out
        for flags in ([], ["--retag"])
    )
    values = "\todd\t", "\tmine\t", "Nom.Sg.Masc", "\tsehen\t"
    assert [value in copied for value in values] == [True, True, False, False]
    assert [value in predicted for value in values] == [False, False, True, True]


def test_copied_columns_are_named(cli, models):
    def told(sentences):
        return cli("parse", models["english.conllu"], "-", stdin=text_of(sentences, "conllu")).err

    assert "not predicted: LEMMA, UPOS, XPOS, FEATS, DEPS;" in told(GOLD)
    assert "not predicted: UPOS, XPOS, FEATS;" in told(changed(GOLD, LEMMA=nothing, DEPS=nothing))
    assert told(changed(GOLD, LEMMA=nothing, FEATS=nothing, DEPS=nothing)) == ""


@pytest.mark.parametrize("name", ["english.conllu", "english.mrg", "fast.model"])
def test_the_names_of_parentheses_are_the_same_words(models, name):
    model = treeconv.load(models.get(name, FIXTURES / "version1" / name))
    plain = "the report ( 1 ) saw a map(s) ."
    named = plain.replace("(", "-LRB-").replace(")", "-RRB-")
    a, b = (model.nbest(text, 1)[0] for text in (plain, named))
    assert a.tree.tags == b.tree.tags
    assert a.confidence == b.confidence


def test_a_treebank_may_name_its_brackets_too():
    named = parse((FIXTURES / "english.conllu").read_text().replace("\t(\t(", "\t-LSB-\t_"))
    model = treeconv.train(named, epochs=1, notes=Notes())
    assert model.parse_sentence("the report [ 1 ) slept .").tags[2] == "-LRB-"


def test_empty_lines_of_text_are_counted(cli, models):
    result = cli("parse", models["english.mrg"], "-", "--from", "text", stdin="a\n\n \nb\n")
    assert len(result.out.splitlines()) == 2
    assert result.err == "treeconv: empty lines skipped: 2\n"
