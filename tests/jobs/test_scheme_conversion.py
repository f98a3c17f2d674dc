"""The commands for another annotation scheme: train and experiment --source, convert --model."""

import re
from pathlib import Path

import pytest
from helpers import DIALECTS, FIXTURES, cli_json, parse, text_of
from small_models import TREEBANKS

import treeconv
from treeconv import Notes, Tree, TreeconvError

ARCS, TREES, GERMAN = (TREEBANKS[n] for n in ("english.conllu", "english.mrg", "german.export"))
PENN, CONLLU = FIXTURES / "english.mrg", FIXTURES / "english.conllu"


@pytest.fixture(scope="module")
def converters(tmp_path_factory):
    """The path of a model for each pair of kinds, as "trees to arcs"."""
    paths, kinds = {}, {"trees": TREES, "arcs": ARCS}
    for source in kinds:
        for target in kinds:
            path = paths[f"{source} to {target}"] = tmp_path_factory.mktemp("models") / "model"
            treeconv.train(
                kinds[target][:150], source=kinds[source], output=path, epochs=3, notes=Notes()
            )
    return paths


def test_training_says_how_many_pairs_it_found_in_any_files(cli):
    treeconv.write(ARCS[:60], "target.conllu")
    treeconv.write(TREES[:29:-1], "late.mrg")
    treeconv.write(TREES[:30], "early.export", notes=Notes())
    flags = "--source", "late.mrg", "--source", "early.export", "--epochs", "2"
    result = cli("train", "target.conllu", "--from", "conllu", *flags, "-o", "model")
    assert "found 60 pairs among 60 target sentences and 300 source sentences" in result.err
    assert cli_json(cli("info", "model", "--json"))["source"] == {
        **{"kind": "phrases", "pairs": 54, "synthetic_pairs": 0, "copies": ["XPOS"]}
    }
    assert re.search(r"converts from +phrases", cli("info", "model").out)
    assert cli("train", "target.conllu", *flags, "-o", "late.mrg").code == 2
    assert len([*treeconv.read("late.mrg")]) == 270


def test_a_folder_is_converted_file_by_file_or_into_documents(cli, converters):
    Path("in/deep").mkdir(parents=True)
    treeconv.write(TREES[200:250], "in/a.mrg")
    treeconv.write(TREES[250:], "in/deep/b.1.mrg")
    model = "--model", converters["trees to arcs"]
    assert cli("convert", "in", *model, "-o", "out/", "--jobs", "2") == (0, "", "")
    assert treeconv.evaluate(ARCS[200:], ["out/a.conllu", "out/deep/b.1.conllu"]).las > 98
    merged = cli("convert", "in", *model).out
    assert re.findall("# newdoc id = (.*)", merged) == ["a", "b.1"]
    assert re.findall("# sent_id = (.*)", merged) == [str(n) for n in range(1, 101)]
    assert "newdoc" not in cli("convert", "in/a.mrg", *model).out


def test_an_encoded_source_is_decoded(cli, converters):
    cli("encode", PENN, "-o", "encoded.conllu")
    model = "--model", converters["trees to arcs"]
    assert cli("convert", "encoded.conllu", *model) == cli("convert", PENN, *model)


HEADER = "# newdoc id = d\n# newpar\n# sent_id = s-1\n# note = (a) -- b\n# text = she slept.\n"
SLEPT = (
    f"{HEADER}1\tshe\tshe\tPRON\tPRP\t_\t2\tnsubj\t2:nsubj\tGloss=her\n"
    "2\tslept\tsleep\tVERB\tVBD\tTense=Past\t0\troot\t0:root\tSpaceAfter=No\n"
    "2.1\tslept\t_\t_\t_\t_\t_\t_\t2:conj\t_\n"
    "3\t.\t.\tPUNCT\t.\t_\t2\tpunct\t2:punct\t_\n\n"
)


def test_conllu_keeps_its_comments_and_misc_but_not_the_old_graph(cli, converters):
    result = cli("convert", "-", "--model", converters["arcs to arcs"], stdin=SLEPT)
    assert result.out == re.sub(r"2\.1.*\n|(?<=\t)\d:\w+", lambda m: "_" * (m[0][1] == ":"), SLEPT)
    assert result.err == "treeconv: empty nodes of the source dropped, with its DEPS: 1\n"


def test_trees_keep_what_their_format_can_hold_and_the_rest_is_counted(cli, converters):
    command = "convert", "-", "--model", converters["arcs to trees"]
    export = cli(*command, "--to", "export", stdin=SLEPT).out
    assert "%% newdoc id = d\n%% newpar\n%% note = (a) -- b\n%% sent_id = s-1\n" in export
    assert parse(cli(*command, "--to", "tiger", stdin=SLEPT).out)[0].id == "s-1"
    brackets = cli(*command, stdin=SLEPT)
    assert [tree.words for tree in map(Tree, brackets.out.splitlines())] == [["she", "slept", "."]]
    assert "comments dropped, which penn cannot hold: 3\n" in brackets.err
    assert "sentence ids dropped, which penn cannot hold: 1\n" in brackets.err


def test_the_ids_and_comments_of_trees_carry_over(cli, converters):
    tree = "(S (NP-SBJ (DT the) (NN dog)) (VP (VBD liked) (NP (DT a) (NN map))) (. .))"
    text = (
        "*x* a header *x*\n( (CODE <p>) (ID a,0) )\n"
        f"%% checked\n( (CODE <s>) {tree} (ID a,1) )\t%% odd\n"
    )
    arcs = cli("convert", "-", "--model", converters["trees to arcs"], stdin=text)
    assert arcs.out.startswith(
        "# checked\n# odd\n# sent_id = a,1\n# text = the dog liked a map .\n1"
    )
    for what in (
        "sentences without words left out",
        "nodes not carried over",
        "headers not carried over",
    ):
        assert f"{what}: 1\n" in arcs.err
    assert cli("convert", "-", "--model", converters["trees to trees"], stdin=text) == (0, text, "")


def test_a_kept_layout_shows_only_what_the_conversion_changes(cli, converters):
    cli("convert", PENN, "--strip", "empties,indices", "--layout", "indent", "-o", "old.mrg")
    result = cli("convert", "old.mrg", "--model", converters["trees to trees"], "--layout", "keep")
    old = Path("old.mrg").read_text().splitlines()
    assert len({*old} - {*result.out.splitlines()}) < len(old) / 100


@pytest.mark.parametrize("format", ["penn", "export", "tiger", "alpino", "conllu"])
def test_each_format_gets_confidences(cli, converters, format):
    treeconv.write(ARCS[:5], "in.conllu")
    command = "convert", "in.conllu", "--model", converters["arcs to trees"], "--to", format
    marked = cli(*command, "--confidence").out
    assert len(re.findall(r"confidence\W+(?:value=\")?[01]\.\d{4}", marked)) == 5
    assert treeconv.evaluate(TREES[:5], parse(marked)).f1 > 95


def test_an_older_confidence_is_replaced(cli, converters):
    command = "convert", "-", "--model", converters["arcs to arcs"], "--confidence"
    assert cli(*command, stdin=cli(*command, stdin=SLEPT).out).out.count("# confidence") == 1


def test_the_converted_trees_can_be_restored_and_transformed(cli, converters):
    command = "convert", CONLLU, "--model", converters["arcs to trees"]
    assert treeconv.evaluate(TREES, parse(cli(*command, "--restore").out)).antecedent_f1 > 95
    trees = parse(cli(*command).out)
    stripped = cli(*command, "--strip", "functions", "--confidence").out
    assert [*map(str, parse(re.sub("\t%%.*", "", stripped)))] == [
        *map(str, treeconv.strip(trees, "functions", notes=Notes()))
    ]
    assert cli(*command, "--plain").out.count("\troot\t") == 300


def test_another_scheme_gets_a_warning(cli, converters):
    model = "--model", converters["trees to arcs"]
    assert cli("convert", PENN, *model).err == ""
    bare = cli("convert", PENN, "--strip", "functions,empties,indices").out
    assert cli("convert", "-", *model, stdin=bare).err == ""
    for other, what in (
        (text_of(GERMAN, "export"), "tags"),
        (cli("convert", PENN, "--binarize").out, "phrase categories"),
        (bare.replace("(NP ", "(X ").replace("(VP ", "(NP ").replace("(X ", "(VP "), "attachments"),
    ):
        result = cli("convert", "-", *model, stdin=other)
        assert result.code == 0
        assert re.search(rf"warning: .* another scheme .* of its ({what}|phrase cat)", result.err)
    other = text_of(treeconv.plain(TREES, notes=Notes()), "conllu")
    assert (
        "of its relations"
        in cli("convert", "-", "--model", converters["arcs to trees"], stdin=other).err
    )


def test_misuse_gets_an_error_that_says_what_to_do(cli, converters, models):
    model = converters["trees to arcs"]
    for command, advice in (
        (("parse", model, PENN), "use `treeconv convert IN --model MODEL`"),
        (("convert", PENN, "--model", models["english.mrg"]), "use `treeconv parse MODEL IN`"),
        (("convert", CONLLU, "--model", model), "line 1: the model converts phrase structure"),
        (("convert", PENN, "--model", model, "--from", "raw"), "parse the text first"),
        (("convert", PENN, "--model", model, "--binarize"), "in a run of its own"),
        (("convert", PENN, "--model", model, "--restore"), "has not learnt to restore"),
        (("convert", PENN, "--confidence"), "--confidence needs --model"),
    ):
        result = cli(*command, "-o", "out")
        assert (result.code, advice in result.err, Path("out").exists()) == (2, True, False), advice


def test_a_source_that_is_no_tree_is_refused_or_skipped(cli, converters):
    cyclic = SLEPT.replace("\t0\troot", "\t1\troot") + SLEPT.replace("s-1", "s-2")
    command = "convert", "-", "--model", converters["arcs to arcs"]
    result = cli(*command, stdin=cyclic)
    assert (result.code, "sentence s-1" in result.err) == (2, True)
    assert [s.id for s in parse(cli(*command, "--skip-bad", stdin=cyclic).out)] == ["s-2"]


@pytest.mark.parametrize("output", ["in/a.conllu", "in/"])
def test_a_source_is_never_replaced_by_its_conversion(cli, converters, output):
    Path("in").mkdir()
    Path("in/a.conllu").write_text(SLEPT)
    result = cli("convert", "in/a.conllu", "--model", converters["arcs to arcs"], "-o", output)
    assert (result.code, "could not be got back" in result.err) == (2, True)
    assert Path("in/a.conllu").read_text() == SLEPT


@pytest.mark.parametrize("path", sorted(DIALECTS.iterdir()), ids=lambda path: path.name)
def test_each_dialect_converts_to_both_kinds(cli, converters, path):
    sources = [sentence for sentence in treeconv.read(path, notes=Notes()) if len(sentence)]
    kind = "trees" if isinstance(sources[0], Tree) else "arcs"
    for target in "trees", "arcs":
        result = cli("convert", path, "--model", converters[f"{kind} to {target}"], "--confidence")
        assert result.code == 0, result.err
        assert [*filter(None, map(len, parse(result.out)))] == [*map(len, sources)]


def test_the_function_takes_a_path_or_a_model(cli, converters):
    path = converters["trees to arcs"]
    expected = cli("convert", PENN, "--model", path).out
    for model in path, treeconv.load(path):
        assert text_of(treeconv.convert(TREES, model=model), "conllu") == expected
        treeconv.convert(PENN, "out.conllu", model=model)
        assert Path("out.conllu").read_text() == expected
    for arguments in {}, {"model": path, "binarize": True}, {"model": path, "output": "out"}:
        with pytest.raises(TreeconvError, match="output"):
            treeconv.convert(TREES, **arguments)


def test_an_experiment_scores_the_converter_beside_the_parser(cli):
    treeconv.write(ARCS[:100], "target.conllu")
    command = "experiment", "target.conllu", "--source", PENN, "--epochs", "2"
    converter, parser = cli_json(cli(*command, "--json"))
    assert (converter["model"], converter["pairs"], converter["sentences"]) == ("converter", 81, 10)
    assert (parser["model"], parser["pairs"], parser["sentences"]) == ("parser", None, 10)
    assert converter["las"] >= parser["las"] > 50
    assert re.search(r"target.conllu +arc-eager +converter +81 ", cli(*command).out)


def test_an_experiment_never_trains_on_the_sources_that_it_scores(monkeypatch):
    from treeconv.parsers.training.conversion.synthetic import BackTranslation

    seen, make = [], BackTranslation.synthetic_pairs

    def recording(self, pairs, targets, sources):
        seen.extend(sources)
        return make(self, pairs, targets, sources)

    monkeypatch.setattr(BackTranslation, "synthetic_pairs", recording)
    options = {"source": TREES[100:], "epochs": 1, "notes": Notes()}
    rows = treeconv.experiment(ARCS[:100], test=ARCS[250:], **options)
    assert rows[0]["sentences"] == 50
    assert len(seen) > 140
    assert {(t.file, t.line) for t in seen} <= {(t.file, t.line) for t in TREES[100:250]}
    with pytest.raises(TreeconvError, match="too few pairs to score on"):
        treeconv.experiment(ARCS[:100], **options | {"source": GERMAN})
