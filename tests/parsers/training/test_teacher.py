"""`train --teacher --unlabelled`: learning from a stronger model's parses of unlabelled text."""

import os
import re
from pathlib import Path
from random import Random

import ambiguous
import pytest
from helpers import cli_json, conllu_of, parse
from small_models import NAMES, TREEBANKS, held_out_score

import treeconv
from treeconv import Notes, TreeconvError
from treeconv.notes import Progress
from treeconv.parsers.core.dictionary import dictionary_entries
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.passes.tokenizer.description import WORDS
from treeconv.parsers.training import batches
from treeconv.parsers.training.data import TrainingData
from treeconv.parsers.training.overlap import SentenceIndex
from treeconv.parsers.training.settings import Settings
from treeconv.parsers.training.teacher import Teaching
from treeconv.parsers.training.unlabelled import guessed_format

IN_DEV = "unlabelled sentences left out, as they occur in the dev set"
IN_TREEBANK = "unlabelled sentences left out, as the treebank has them"
DEPENDENCIES = TREEBANKS["english.conllu"]


def words_of(sentences):
    return [sentence.words for sentence in sentences]


def train(treebank, **options):
    return treeconv.train(treebank, **{"epochs": 3, "notes": Notes()} | options)


@pytest.fixture
def files(cli, models):
    """Write a tiny treebank and a tokenized text, and return the start of a command."""
    treeconv.write(DEPENDENCIES[:12], "few.conllu")
    Path("text.txt").write_text("".join(" ".join(w) + "\n" for w in words_of(DEPENDENCIES[12:90])))
    return "train", "few.conllu", "--epochs", 2, "--teacher", models["english.conllu"]


@pytest.mark.sanitize
@pytest.mark.parametrize("name", NAMES)
def test_a_tiny_treebank_gains_what_the_teacher_knows(models, name):
    few, text = TREEBANKS[name][:8], words_of(TREEBANKS[name][8:250])
    alone, taught = train(few), train(few, teacher=models[name], unlabelled=text)
    before, after = (held_out_score(model, name, retag=True) for model in (alone, taught))
    assert before + 10 < after > 88


@pytest.mark.parametrize(
    "settings",
    [
        {"labels": "joint"},
        {"system": "swap"},
        pytest.param({"preset": "accurate"}, marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_other_settings_learn_discontinuous_phrases_from_a_teacher(models, settings):
    trees = TREEBANKS[name := "german.export"]
    model = train(trees[:8], teacher=models[name], unlabelled=trees[8:250], **settings)
    parses = model.parse(trees[250:], retag=True, notes=Notes())
    assert treeconv.evaluate(trees[250:], parses).disc_f1 > 80


def test_tagger_and_lemmatizer_learn_but_the_tokenizer_does_not(prose_folder, prose_model):
    treebank, test = (
        [*treeconv.read(next(prose_folder.glob(f"*{part}*")))] for part in ("train", "test")
    )
    alone = train(treebank[:5])
    taught = train(treebank[:5], teacher=prose_model, unlabelled=words_of(treebank[5:]))
    before, after = (
        treeconv.evaluate(test, model.parse(test, retag=True), preset="ud")
        for model in (alone, taught)
    )
    for key in "upos", "ufeats", "lemmas":
        assert 100 - after[key] < 0.7 * (100 - before[key]), key
    engines = alone._engine, taught._engine
    assert engines[0].spec.tokenizer == engines[1].spec.tokenizer
    first, second = (dictionary_entries(engine.tables[WORDS]).keys() for engine in engines)
    assert first == second != set()


def test_an_unlabelled_treebanks_annotation_is_never_learnt(models):
    few, rest = DEPENDENCIES[:8], DEPENDENCIES[8:60]
    wrong = "".join(conllu_of([0] * len(words), words=words) for words in words_of(rest))
    first, second = (
        train(few, teacher=models["english.conllu"], unlabelled=text)._engine.tables
        for text in (words_of(rest), parse(wrong))
    )
    assert first == second


def test_sentences_of_the_dev_set_and_the_treebank_are_left_out(models):
    new = [["she", "saw", "it", "again", str(number), "."] for number in range(5)]
    dev, few = DEPENDENCIES[10:13], DEPENDENCIES[:10]
    shouted = [word.upper() for word in dev[0].words]
    text = [*new, *words_of(dev), shouted, *words_of(few[:2])]
    model = train(
        few, dev=dev, teacher=models["english.conllu"], unlabelled=text, notes=(notes := Notes())
    )
    assert (notes.counts[IN_DEV], notes.counts[IN_TREEBANK]) == (4, 2)
    assert model.info()["teacher"] == {"name": "model", "sentences": 5, "words": 30}
    assert model.info()["train_sentences"] == 10


@pytest.mark.parametrize(
    ("words", "is_found"),
    [
        ("The old teacher did n't like the map ( of 1998 ) at all .", True),
        ("The old teacher didn't like the map -LRB- of 1998 -RRB- at all", True),
        ("The old teacher did n't like the map", True),
        ("Heading The old teacher did n't like the map ( of 1998 ) at all .", True),
        ("The old teacher", False),
        ("The old teacher did n't like the map ( of 1999 ) at all , she said .", False),
    ],
)
def test_a_dev_sentence_is_recognised_however_it_was_split(words, is_found):
    known = "The old teacher did n't like the map ( of 1998 ) at all ."
    index = SentenceIndex([treeconv.DependencyTree(known.split())], finds_pieces=True)
    assert (treeconv.DependencyTree(words.split()) in index) == is_found


def test_running_text_is_tokenized_by_the_teacher(cli, prose_folder, prose_model):
    texts = {
        part: re.findall("# text = (.*)", next(prose_folder.glob(f"*{part}*")).read_text("utf-8"))
        for part in ("dev", "test")
    }
    Path("text.txt").write_text("\n\n".join(texts["test"][:30] + texts["dev"][:7]), "utf-8")
    flags = "--teacher", prose_model, "--unlabelled", "text.txt", "--epochs", 1
    result = cli("train", prose_folder, *flags, "-o", "model")
    assert "taking unlabelled text as running text" in result.err
    assert f"{IN_DEV}: 7" in result.err
    assert cli_json(cli("info", "model", "--json"))["teacher"]["sentences"] == 30


@pytest.mark.parametrize(
    ("name", "text", "format"),
    [
        ("a.txt", "She saw it , and left .\nIt fell .\n", "text"),
        ("a.txt", "She saw it, and left. It\nfell.\n", "raw"),
        ("a.txt", "(1) She saw it.\nIt fell.\nIt broke.\n", "raw"),
        ("a.txt", "他来了。她走了。\n", "raw"),
        ("a.txt", "( (S (NN one)) )\n", None),
        ("a.jsonl", '{"text": "She saw it."}\n', "documents"),
        ("a.csv", "id,text\n1,She saw it.\n", "documents"),
    ],
)
def test_the_kind_of_text_is_guessed(tmp_path, name, text, format):
    (tmp_path / name).write_text(text, "utf-8")
    assert guessed_format(tmp_path / name) == format


@pytest.mark.parametrize("kept", ["parses.conllu", "parses.jsonl.gz"])
def test_kept_parses_give_the_same_model_without_the_teacher(cli, files, kept):
    assert cli(*files, "--unlabelled", "text.txt", "--keep-parses", kept, "-o", "first").code == 0
    assert len([*treeconv.read(kept)]) == 78
    assert cli(*files[:-2], "--unlabelled", kept, "-o", "second").code == 0
    assert Engine.load("first").tables == Engine.load("second").tables


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-o m", "a teacher needs a text to parse"),
        ("--unlabelled few.conllu -o m", "holds no sentence that the treebank lacks"),
        ("--unlabelled - -o m", "give --unlabelled-from"),
        ("--unlabelled text.txt --unlabelled-from prose -o m", "prose"),
        ("--unlabelled text.txt -o text.txt", "text.txt"),
        ("--unlabelled text.txt --keep-parses text.txt -o m", "text.txt"),
        ("--unlabelled text.txt --keep-parses few.conllu -o m", "few.conllu"),
        ("--unlabelled text.txt --keep-parses m -o m", "a regular file of its own"),
        ("--unlabelled text.txt --keep-parses p.mrg -o m", "kept as .conllu or .jsonl"),
        ("--unlabelled text.txt --source few.conllu -o m", "--source for a converter"),
    ],
)
def test_what_makes_no_sense_is_refused_and_changes_no_file(cli, files, flags, message):
    before = {name: Path(name).read_bytes() for name in os.listdir()}
    result = cli(*files, *flags.split())
    assert (result.code, message in result.err.splitlines()[-1]) == (2, True), result.err
    assert {name: Path(name).read_bytes() for name in os.listdir()} == before


def test_the_teacher_is_neither_missing_nor_replaced_nor_of_another_kind(cli, files, models):
    command = *files[:-2], "--unlabelled", "text.txt", "-o", "m"
    assert "without --teacher" in cli(*command).err
    assert "parses into phrase structure" in cli(*command, "--teacher", models["english.mrg"]).err
    Path("m").write_bytes(teacher := models["english.conllu"].read_bytes())
    assert (cli(*command, "--teacher", "m").code, Path("m").read_bytes()) == (2, teacher)


def test_a_teacher_of_another_scheme_gets_a_warning(models):
    notes, text = Notes(), words_of(TREEBANKS["german.export"][:30])
    train(
        TREEBANKS["english.mrg"][:9], teacher=models["german.export"], unlabelled=text, notes=notes
    )
    assert any("another annotation scheme" in notice for notice in notes.notices)


def test_a_teacher_without_the_treebanks_features_is_refused():
    teacher, options = train(DEPENDENCIES[:20], without=["features"]), {"epochs": 1}
    options |= {"teacher": teacher, "unlabelled": words_of(DEPENDENCIES[20:70])}
    with pytest.raises(TreeconvError, match="has FEATS, which the teacher's parses lack"):
        train(DEPENDENCIES[:20], **options)
    model = train(DEPENDENCIES[:20], without=["features"], **options)
    assert "features" not in model.info()["predicts"]


def test_a_starting_model_can_be_taught(models):
    start = train(DEPENDENCIES[:8])
    options = {"teacher": models["english.conllu"], "unlabelled": DEPENDENCIES[16:250]}
    model = train(DEPENDENCIES[8:16], start=start, **options)
    before, after = (held_out_score(m, "english.conllu", retag=True) for m in (start, model))
    assert after > before + 10


def test_each_epoch_has_all_gold_trees_and_another_sample_of_a_large_text(models, monkeypatch):
    monkeypatch.setattr(batches, "MOST_TAUGHT_WORDS", 500)
    teaching = Teaching(models["english.conllu"], DEPENDENCIES[5:205], None, None, None, Notes())
    arguments = DEPENDENCIES[:2], DEPENDENCIES[4:5], Settings(), Notes(), Progress()
    pass_data = TrainingData(*arguments, teaching=teaching).pass_data
    mixture, random = batches.Mixture(pass_data.examples, pass_data), Random(1)
    epochs = [
        [example.number for batch in mixture.batches(1, random) for example in batch]
        for _ in range(5)
    ]
    assert all(len(epoch) == len(mixture) < 70 and epoch.count(0) > 1 for epoch in epochs)
    assert {number for epoch in epochs for number in epoch} == {*range(len(pass_data.examples))}


@pytest.mark.slow
@pytest.mark.parametrize(("extension", "key"), [("conllu", "las"), ("mrg", "f1")])
def test_a_student_comes_near_its_teacher_on_an_ambiguous_treebank(tmp_path, extension, key):
    ambiguous.write(tmp_path)
    treebank, _, gold = ([*treeconv.read(tmp_path / f"{n}.{extension}")] for n in ambiguous.SIZES)
    half = len(treebank) // 2
    teacher, alone = train(treebank[:half], epochs=6), train(treebank[:60], epochs=6)
    taught = train(treebank[:60], teacher=teacher, unlabelled=words_of(treebank[half:]), epochs=6)
    best, before, after = (
        treeconv.evaluate(gold, model.parse(gold, retag=True))[key]
        for model in (teacher, alone, taught)
    )
    assert after - before > 0.7 * (best - before) > 1.5
