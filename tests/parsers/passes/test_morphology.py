"""Tags, features and lemmas, in any script."""

import unicodedata

import pytest
from helpers import FIXTURES, conllu_of, parse, text_of
from small_models import TREEBANKS, trained

import treeconv
from treeconv import Notes


@pytest.mark.parametrize("preset", ["fast", "accurate"])
def test_unknown_words_get_tags_features_and_lemmas(prose_folder, preset):
    model = treeconv.train(prose_folder, preset=preset, epochs=2, notes=Notes())
    rows = model.parse_sentence("Les zorglux wixatent l’ ékwal .").rows
    assert [row[2:4] + row[5:6] for row in rows[:5]] == [
        ("le", "DET", "Number=Plur"),
        ("zorgll", "NOUN", "Number=Plur"),
        ("wixater", "VERB", "Number=Plur|Tense=Pres"),
        ("le", "DET", "Number=Sing"),
        ("ékwal", "NOUN", "Number=Sing"),
    ]
    gold = prose_folder / "xx_prose-ud-test.conllu"
    scores = treeconv.evaluate(gold, model.parse(gold, retag=True), preset="ud")
    assert min(scores.alltags, scores.lemmas) > 99


@pytest.mark.parametrize("format", ["export", "tiger", "alpino"])
def test_phrase_structure_gets_lemmas_and_morphology(format):
    treebank = parse(text_of(TREEBANKS["german.export"][:150], format), format)
    model = treeconv.train(treebank, epochs=1, notes=Notes())
    (tree,) = parse(text_of(model.parse_text("Er hat den grünen Baum gesucht."), format), format)
    assert " ".join(leaf.lemma for leaf in tree.leaves) == "er haben der grün Baum suchen ."
    assert [leaf.morph for leaf in tree.leaves][1:4] == ["3.Sg.Pres", *["Acc.Sg.Masc"] * 2]


def test_what_is_given_stays_and_what_is_missing_is_predicted(prose_model):
    model = treeconv.load(prose_model)
    rows = "1\tles\t{}\tDET\t_\t_\t_\t_\t_\t_\n2\tbibaux\t_\tPROPN\t_\t_\t_\t_\t_\t_\n"
    tagged, analysed = (
        next(model.parse(parse(rows.format(lemma), "conllu"))).rows for lemma in ("_", "mine")
    )
    assert (tagged[0][2], tagged[0][5], tagged[1][3]) == ("le", "Number=Plur", "PROPN")
    assert (analysed[0][2], analysed[0][5], analysed[1][2]) == ("mine", "_", "_")


@pytest.mark.parametrize("letters", ["αβγδεζηθέ", "абвгдежзй", "աբգդեզէըթ", "ąćęłńśźżő"])
def test_case_shape_and_endings_in_any_script(letters):
    """Capitals make names, and the last letter the other tags, of words that are never seen."""
    stems = [a + b + c for a in letters[:8] for b in letters[:8] for c in letters[:6]]

    def words(stem):
        return [(stem.capitalize(), "NAME"), (stem + letters[8], "A"), (stem + letters[7], "B")]

    pairs = [pair for stem in stems[::2] for pair in words(stem)]
    treebank = [treeconv.DependencyTree([word], [tag], [0], ["root"]) for word, tag in pairs]
    known = treeconv.DependencyTree([letters[:5]], ["KNOWN"], [0], ["root"])
    model = treeconv.train(treebank + [known] * 40, epochs=1, notes=Notes())
    for word, tag in [*words(stems[101]), *words(stems[33]), (letters[:5].upper(), "KNOWN")]:
        for form in (word, unicodedata.normalize("NFD", word)):
            parsed = model.parse_sentence([form])
            assert (parsed.words, parsed.tags) == ([form], [tag])


@pytest.mark.parametrize("labels", ["split", "joint"])
def test_only_roots_are_labelled_root(labels):
    model = trained("english.conllu", labels=labels, epochs=1)
    verbs = ["saw", "said", "arrived", "liked", "slept", "knew", ".", ".", "the"]
    for start in range(len(verbs)):
        parsed = model.parse_sentence(verbs[start:] + verbs[:start])
        assert [label == "root" for label in parsed.labels] == [head == 0 for head in parsed.heads]


def test_a_treebank_without_lemmas_gets_none():
    model = treeconv.train(parse(conllu_of([2, 0]) * 5), epochs=1, notes=Notes())
    assert [row[2] for row in model.parse_sentence("w1 w2").rows] == ["_", "_"]
    old = treeconv.load(next((FIXTURES / "version1").glob("*.model")))
    assert not old._engine.spec.lexicon.any_script
