"""Whatever takes a treebank takes it in every form, and says what to pass if it gets another."""

import io
from functools import cache

import conllu
import nltk
import pytest
from helpers import FIXTURES, text_of

import treeconv
from treeconv import Notes, TreeconvError

PENN, CONLLU = FIXTURES / "english.mrg", FIXTURES / "english.conllu"


@cache
def forms(path):
    """Its first sentences: ours, and those of other libraries."""
    ours = list(treeconv.read(path))[:30]
    if path == PENN:
        return ours, [nltk.Tree.fromstring(str(tree)) for tree in ours]
    lists = conllu.parse(text_of(ours, "conllu"))
    return ours, lists, [tokens.to_tree() for tokens in lists], [*map(treeconv.to_nltk, ours)]


TAKERS = {
    "read": lambda treebank: [sentence.words for sentence in treeconv.read(treebank)],
    "stats": lambda treebank: treeconv.stats(treebank)["words"],
    "validate": lambda treebank: treeconv.validate(treebank).words,
    "write": lambda treebank: treeconv.write(treebank, io.StringIO()),
    "evaluate": lambda treebank: treeconv.evaluate(treebank, treebank).words,
    "compare": lambda treebank: (
        treeconv.compare(treebank, treebank, treebank, samples=1, notes=Notes()).a
    ),
    "report": lambda treebank: treeconv.report(treebank, treebank, io.StringIO()),
    "blend": lambda treebank: [sentence.words for sentence in treeconv.blend([treebank, treebank])],
    "search": lambda treebank: [match.node.words for match in treeconv.search("NN", treebank)],
    "split": lambda treebank: [sentence.words for sentence in treeconv.split(treebank).test],
    "train": lambda treebank: treeconv.train(
        treebank, dev=treebank, epochs=1, notes=Notes()
    ).info()["dev_score"],
    "experiment": lambda treebank: treeconv.experiment(treebank, epochs=1, notes=Notes())[0][
        "sentences"
    ],
}
OF_PHRASES = {
    "encode": lambda treebank: [sentence.labels for sentence in treeconv.encode(treebank)],
    "roundtrip": lambda treebank: vars(treeconv.roundtrip(treebank)),
    "strip": lambda treebank: [*map(str, treeconv.strip(treebank, notes=Notes()))],
    "binarize": lambda treebank: [*map(str, treeconv.binarize(treebank))],
    "plain": lambda treebank: [sentence.heads for sentence in treeconv.plain(treebank)],
}


@pytest.mark.parametrize("name", TAKERS | OF_PHRASES)
def test_every_form_of_a_treebank_gives_the_same(name):
    take = (TAKERS | OF_PHRASES)[name]
    for path in [PENN] + [CONLLU] * (name in TAKERS):
        ours, *others = forms(path)
        assert [take(other) for other in others] == [take(ours)] * len(others)


@pytest.mark.parametrize("name", TAKERS | OF_PHRASES)
@pytest.mark.parametrize("wrong", [5, None, b"x.mrg", [5], [["a", "b"]], {"a": 1}], ids=repr)
def test_a_wrong_type_is_told_what_to_pass(name, wrong):
    with pytest.raises(TreeconvError, match=r"expected a .*(nltk|a path).* not \w+") as caught:
        (TAKERS | OF_PHRASES)[name](wrong)
    assert isinstance(caught.value, TypeError)


def test_one_foreign_sentence_is_one_sentence():
    (tree, *_), (theirs, *_) = forms(PENN)
    assert treeconv.encode(theirs).labels == treeconv.encode(tree).labels
    assert treeconv.draw(theirs) == treeconv.draw(tree)
    assert treeconv.stats(forms(CONLLU)[1][0])["sentences"] == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: treeconv.stats("(S (N a))"), "Tree.fromstring"),
        (lambda: treeconv.stats([forms(PENN)[0][0], PENN]), "either files or sentences"),
        (lambda: treeconv.stats([PENN, forms(PENN)[0][0]]), "a path or an open file, not Tree"),
        (lambda: treeconv.stats(forms(PENN)[0][0].nodes), r"its subtree\(\)"),
        (lambda: treeconv.write(PENN, forms(PENN)[0]), "write to a path"),
        (lambda: treeconv.draw(PENN), "expected a sentence"),
        (lambda: treeconv.load(5), "the path of a model"),
        (lambda: [*treeconv.blend(PENN)], "a list of parses"),
        (lambda: treeconv.search(PENN, "NP"), "the pattern comes first"),
        (lambda: treeconv.stats(PENN, notes=[]), r"Notes\(\)"),
        (lambda: treeconv.to_nltk("(S (N a))"), "not str"),
    ],
)
def test_likely_mistakes_get_a_hint(call, message):
    with pytest.raises(TreeconvError, match=message):
        call()


def test_a_model_parses_lists_of_words(models):
    model = treeconv.load(models["english.mrg"])
    lists = [["she", "saw", "it", "."], [], (("a", "DT"), ("dog", "NN"))]
    assert [*model.parse(lists)] == [*map(model.parse_sentence, lists)]
    assert [tree.words for tree in model.parse(iter(lists))] == [lists[0], [], ["a", "dog"]]
    ours, theirs = forms(PENN)
    assert [*map(str, model.parse(theirs))] == [*map(str, model.parse(ours))]
    assert model.parse_sentence(theirs[0]).words == ours[0].words
    for wrong in lists[0], "she saw it .":
        with pytest.raises(TreeconvError, match="parse_sentence"):
            next(model.parse(wrong))
    with pytest.raises(TreeconvError, match="a word or a pair"):
        next(model.parse([["a", 5]]))


def test_the_commands_on_files_are_functions_too(cli, models, tmp_path):
    model, notes = models["english.mrg"], Notes()
    flags = {"strip": "empties,indices", "binarize": True, "horizontal": 1}
    treeconv.convert_files([PENN], "out/", notes=notes, **flags)
    expected = cli("convert", PENN, "--strip", "empties,indices", "--binarize", "--horizontal", 1)
    assert (tmp_path / "out/english.mrg").read_text() == expected.out
    treeconv.parse_files(model, PENN, "best.mrg", nbest=2, notes=notes)
    assert (tmp_path / "best.mrg").read_text() == cli("parse", model, PENN, "--nbest", 2).out
    treeconv.parse_files(model, PENN, "parsed.mrg")
    treeconv.restore_files(model, "parsed.mrg", "restored.mrg", notes=notes)
    assert (tmp_path / "restored.mrg").read_text() == cli("restore", model, "parsed.mrg").out
    output, errors, code = treeconv.evalb(PENN, "restored.mrg")
    assert (code, output, errors) == cli("evalb", PENN, "restored.mrg")
    with pytest.raises(TreeconvError, match="unknown option binarise"):
        treeconv.convert_files(PENN, "x.mrg", binarise=True)


def test_one_of_a_thing_has_no_plural(cli):
    assert cli("validate", "-", stdin="(S (N a))").out == "1 sentence, 1 word, 0 problems\n"
    assert cli("roundtrip", "-", stdin="(S (N a))").out == "1 sentence, 0 failed\n"
    assert "of 1 sentence\n" in cli("show", "-", "-n", 2, stdin="(S (N a))").err
    assert "on 1 sentence, 1 word:" in cli("train", "-", "-o", "m", stdin="(S (N a))").err
