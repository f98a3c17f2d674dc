"""`parse --arc-confidence`, and the commands that read it."""

import json
import pickle
from statistics import fmean

import pytest
from helpers import FIXTURES, parse, text_of
from partial import parts_of, thinned
from small_models import TREEBANKS, VARIANTS, trained

import treeconv
from treeconv import DependencyTree, Notes, Tree

MARKED = (
    "1\tShe\t_\tPRON\t_\t_\t2\tnsubj\t_\tConfidence=0.41|SpaceAfter=No\n"
    "2\tleft\t_\tVERB\t_\t_\t0\troot\t_\tConfidence=0.99\n\n"
)


def judged(gold, parse):
    """Yield the confidence in each arc or phrase of a parse, with whether it is right."""
    wanted = parts_of(gold)
    for position, node in enumerate(parse.nodes):
        if isinstance(parse, DependencyTree):
            yield node.confidence, (position, parse.heads[position], node.label) in wanted
        elif node.kind == "phrase" and node != parse.root:
            yield node.confidence, (node.category, *node.word_positions) in wanted


@pytest.mark.parametrize("retag", [False, True])
@pytest.mark.parametrize("suffix", ["conllu", "discbracket"])
def test_it_is_calibrated_and_finds_the_errors(hard, suffix, retag):
    model, gold = hard(suffix)
    parses = [*model.parse(gold, retag=retag, arc_confidence=True)]
    assert [*map(parts_of, parses)] == [*map(parts_of, model.parse(gold, retag=retag))]
    cases = [case for pair in zip(gold, parses, strict=True) for case in judged(*pair)]
    cases.sort(key=lambda case: case[0])
    fifth = cases[: len(cases) // 5]
    assert sum(not right for _, right in fifth) > 0.4 * sum(not right for _, right in cases)
    for part in cases, fifth:
        confidence, accuracy = map(fmean, zip(*part, strict=True))
        assert confidence == pytest.approx(accuracy, abs=0.025 if part is cases else 0.07)


@pytest.mark.slow
@pytest.mark.parametrize("settings", VARIANTS, ids=str)
def test_every_kind_of_parser_has_it(settings):
    model, gold = trained("english.conllu", **settings), TREEBANKS["english.conllu"][250:]
    parses = [*model.parse(gold, arc_confidence=True, notes=Notes())]
    assert [*map(parts_of, parses)] == [*map(parts_of, model.parse(gold, notes=Notes()))]
    assert 0.7 < fmean(word.confidence for each in parses for word in each.nodes) < 1


def test_it_is_the_same_on_threads_in_lists_and_after_pickling(hard):
    model, gold = hard("conllu")
    parses = [*model.parse(gold, arc_confidence=True)]
    assert [*pickle.loads(pickle.dumps(model)).parse(gold, arc_confidence=True, jobs=2)] == parses
    assert [model.nbest(each, 2, arc_confidence=True)[0].tree for each in gold[:9]] == parses[:9]
    long = model.parse_sentence(gold[0].words * (2100 // len(gold[0])), arc_confidence=True)
    assert all(0 <= word.confidence < 1 for word in long.nodes)


@pytest.mark.parametrize("suffix", ["conllu", "discbracket"])
def test_what_is_given_is_sure(hard, suffix):
    model, gold = hard(suffix)
    given = thinned(gold[:20], 0.3)
    parses = model.parse(given, keep_arcs=True, arc_confidence=True)
    for partial, whole in zip(given, parses, strict=True):
        assert sum(node.confidence == 1 for node in whole.nodes) == parts_of(partial).total()


@pytest.mark.parametrize("name", ["english.conllu", "english.mrg"])
def test_jsonl_and_conllu_hold_it(cli, models, name):
    command = "parse", models[name], "-", "--from", "raw", "--arc-confidence"
    records, columns = (
        cli(*command, "--to", format, stdin="She saw a map.").out for format in ("jsonl", "conllu")
    )
    record, (sentence,), (rows,) = json.loads(records), parse(records), parse(columns)
    assert all(0 < part["confidence"] < 1 for part in record["words"] + record["phrases"])
    assert [word["confidence"] for word in record["words"]] == [w.confidence for w in rows.nodes]
    assert text_of([sentence], "jsonl") == records
    if isinstance(sentence, Tree):
        confidences = [node.confidence for node in treeconv.decode(rows).nodes]
        assert confidences == [node.confidence for node in sentence.nodes]
        text_of([sentence], "penn", notes := Notes())
        assert notes.counts["confidences dropped, which penn cannot hold"] == len(confidences) - 1
    result = cli(*command, "--to", "penn" if name.endswith("mrg") else "conllx", stdin="Hi.")
    assert result.code == 2 and "has no place for --arc-confidence" in result.err


def test_a_changed_record_changes_misc():
    record = json.loads(text_of(parse(MARKED), "jsonl"))
    record["words"][0]["confidence"], record["words"][1]["confidence"] = 0.125, None
    (sentence,) = parse(json.dumps(record), "jsonl")
    assert [word.misc for word in sentence.nodes] == ["SpaceAfter=No|Confidence=0.125", ""]


def test_an_edited_arc_loses_its_confidence():
    (relabelled,), (moved,) = parse(MARKED), parse(MARKED)
    relabelled.nodes[0].label, relabelled.nodes[1].upos, moved.nodes[0].head = "obj", "AUX", None
    for sentence in relabelled, moved:
        assert [word.misc for word in sentence.nodes] == ["SpaceAfter=No", "Confidence=0.99"]


def test_new_arcs_do_not_keep_old_confidences(models):
    (new,) = treeconv.load(models["english.conllu"]).parse(parse(MARKED), notes=(notes := Notes()))
    assert [word.misc for word in new.nodes] == ["SpaceAfter=No", ""]
    assert notes.counts["confidences of the input's arcs dropped, as those were replaced"] == 2


def test_a_released_model_has_it_with_a_warning(cli):
    command = "parse", FIXTURES / "version2/fast.model", "-", "--from", "text", "--arc-confidence"
    result = cli(*command, stdin="she arrived .")
    assert json.loads(result.out)["phrases"][0]["confidence"] > 0.5
    assert "not calibrated" in result.err


@pytest.mark.parametrize(
    ("pattern", "found"),
    [
        ("{Confidence<0.5}", ["She"]),
        ("{confidence>=.99}", ["left"]),
        ("{!Confidence<=0.41}", ["left"]),
        ("{SpaceAfter>0}", []),
    ],
)
def test_search_compares_it(pattern, found):
    assert [match.node.form for match in treeconv.search(pattern, parse(MARKED))] == found


def test_search_and_show_take_phrases_too(cli):
    record = {
        "words": ["a", "b"],
        "phrases": [{"category": "NP", "words": [1, 2], "confidence": 0.3}],
    }
    result = cli(
        "search", "NP{Confidence<0.5}=x", "-", "--column", "x.Confidence", stdin=json.dumps(record)
    )
    assert result.out.split()[-1] == "0.30"
    assert "NP (30%)" in treeconv.draw(parse(json.dumps(record))[0])


@pytest.mark.parametrize("style", ["text", "svg", "latex", "forest", "tikz-dependency"])
def test_show_marks_only_the_doubtful_arcs(style):
    drawing = treeconv.draw(parse(MARKED)[0], style).replace("\\%", "%")
    assert "nsubj (41%)" in drawing and "(99" not in drawing


def test_check_finds_the_arcs_that_a_parser_is_sure_of(cli, models):
    sentences = [sentence.copy() for sentence in TREEBANKS["english.conllu"][:30]]
    sentences[0].nodes[0].head = sentences[0].nodes[4]
    sentences[0].nodes[3].label = "amod"
    treeconv.write(sentences, "in.conllu")
    result = cli("check", "in.conllu", "--model", models["english.conllu"], "--json")
    found = [each for each in json.loads(result.out)["findings"] if each["kind"] == "parser"]
    assert result.code == 1 and sorted(each["line"] for each in found) == [3, 6]
    assert any("is det of 'tree' (word 5), but the parser is 9" in f["message"] for f in found)


def test_check_finds_the_phrases_that_a_parser_is_sure_of(models):
    trees = parse(
        "(S (NP-SBJ (PRP she)) (VP (X (VBD saw) (DT a)) (NN cat)) (. .))\n"
        "(S (NP-SBJ (PRP she)) (VP (VBD saw) (PP (DT a) (NN cat))) (. .))\n"
        "(S (NP-SBJ (PRP she)) (VP? (VBD saw) (DT a) (NN cat)) (. .))\n"
    )
    found = treeconv.check(trees, model=models["english.mrg"], only="likely")
    messages = {
        each.line: each.message.partition("sure of ")[2] for each in found if each.kind == "parser"
    }
    assert messages == {1: "NP over [a cat], which crosses this X", 2: "NP in the place of this PP"}
    with pytest.raises(treeconv.InputError, match="the model parses into dependencies"):
        treeconv.check(trees, model=treeconv.load(models["english.conllu"]))
