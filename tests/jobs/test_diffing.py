"""`diff` finds what has changed in the trees, and nothing else."""

import json
import random
import subprocess
from pathlib import Path
from shutil import which

import pytest
from edits import edit_dependencies, edit_tree, facts
from helpers import COMMAND, DIALECTS, FIXTURES, PHRASE_FORMATS, conllu_of, parse, text_of

import treeconv
from treeconv import Notes, Tree

TREE = "(S (NP-1 (DT the) (NN dog)) (VP (VBD saw) (NP (NP (PRP it)) (PP (IN at) (NN night)))))"
OWLS, _ = treeconv.read(DIALECTS / "coreference.conllu")
PATHS = [*sorted(DIALECTS.iterdir()), FIXTURES / "german.xml", FIXTURES / "german.export"]


def counts(old, new):
    result = treeconv.diff(old, new, notes=Notes())
    return result.same, result.changed, result.added, result.removed, result.moved


@pytest.mark.parametrize(
    ("old", "new", "changes"),
    [
        ("NP-1", "NP-SBJ-1", ["label NP → NP-SBJ: the dog"]),
        ("NP-1", "NP-2", ["index -1 → -2: the dog"]),
        ("NN dog", "NNS dogs", ["tag NN → NNS: dogs", "word dog → dogs: dogs"]),
        ("(DT the) ", "", ["word the removed: the dog"]),
        ("(NN dog)", "(NML (NN dog))", ["phrase NML added: dog"]),
        ("(VBD saw)", "(VBD saw) (NP (-NONE- *-1))", ["trace *-1 added: saw it at night"]),
        ("(NN night)", "(JJ n) (NN ight)", ["tokens night → n ight"]),
        ("(DT the) (NN dog)", "(NN dog) (DT the)", ["order: dog"]),
        (
            "(NP (NP (PRP it)) (PP (IN at) (NN night)))",
            "(NP (NP (PRP it))) (PP (IN at) (NN night))",
            ["attachment PP in NP → in VP: at night"],
        ),
    ],
)
def test_a_change_in_phrase_structure_is_named(old, new, changes):
    result = treeconv.diff(Tree(TREE), Tree(TREE.replace(old, new)))
    assert [*map(str, result.changes)] == changes


@pytest.mark.parametrize(
    ("edit", "changes"),
    [
        (lambda w: setattr(w["old"], "label", "acl"), ["label amod → acl: old"]),
        (lambda w: w["old"].features.update(Degree="Pos"), ["morphology Degree=Pos added: old"]),
        (
            lambda w: setattr(w["old"], "head", w["farmer"]),
            ["attachment amod of NOUN → of NOUN: old, from owl to farmer"],
        ),
        (lambda w: w["nor"].insert_after("even"), ["word even added"]),
        (lambda w: w["nor"].delete(), ["word nor removed"]),
        (
            lambda w: w["nor"].split("n", "or", as_token=True),
            ["tokens nor → n or", "multiword token nor (n … or) added"],
        ),
        (lambda w: w["old"].add_secondary("x", w["cat"]), ["enhanced arc x added: old, to cat"]),
        (lambda w: w["old"].tree.remove_empty_node("16.1", notes=Notes()), None),
    ],
)
def test_a_change_in_dependencies_is_named(edit, changes):
    new = OWLS.copy()
    edit({word.form: word for word in new.nodes})
    found = [*map(str, treeconv.diff(OWLS, new).changes)]
    assert found == changes if changes else "empty node hunt removed" in found


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name)
def test_formats_and_layouts_make_no_difference(path):
    old = [*treeconv.read(path, notes=Notes())][:30]
    formats = ("conllu", "conllx")
    if isinstance(old[0], Tree):
        formats = (*PHRASE_FORMATS[not all(tree.is_continuous for tree in old) :], "conllu")
    for format in formats:
        new = parse(text_of(old, format, notes := Notes(), layout="indent"), format, notes=Notes())
        versions = (old, new) if format == "conllu" else ([*filter(len, s)] for s in (old, new))
        changes = treeconv.diff(*versions, notes=Notes()).changes
        assert changes == [] or "bare traces tagged -NONE-" in notes.counts, format


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name)
def test_no_edit_goes_unnoticed(path):
    originals = [*filter(len, treeconv.read(path, notes=Notes()))]
    for rng in map(random.Random, range(40)):
        new = (old := rng.choice(originals)).copy()
        (edit_tree if isinstance(old, Tree) else edit_dependencies)(new, rng)
        is_same = facts(old) == facts(new) if isinstance(old, Tree) else str(old) == str(new)
        assert bool(treeconv.diff(old, new)) != is_same


@pytest.mark.parametrize("format", ["penn", "export"])
def test_added_removed_reordered_and_retokenized_sentences_do_not_derail_it(format):
    texts = [f"(S (A a{n}) (B b{n}) (C c) (D d{n}) (E e))" for n in range(40)]
    texts[10] = texts[20] = texts[30] = "(S (A Yes))"
    old = texts[:]
    texts[3] = texts[3].replace("(A a3) (B b3)", "(A a3b3)")
    texts[5] = texts[5].replace("b5", "other")
    texts[25:25] = [texts.pop(15), "(S (A new) (B one))"]
    del texts[10], texts[0]
    versions = (parse(text_of(parse("\n".join(each)), format)) for each in (old, texts))
    assert counts(*versions) == (36, 2, 1, 2, 1)


def test_what_both_formats_hold_is_compared_even_where_one_version_has_none():
    tree = Tree(TREE)
    old = parse(text_of(tree, "export"))
    tree.leaves[0].add_secondary("SB", tree.leaves[2].parent)
    tree.leaves[1].lemma = "dog"
    result = treeconv.diff(old, parse(text_of(tree, "tiger")))
    assert [*result.summary] == ["lemma dog added", "secondary edge SB to VP added"]
    assert not treeconv.diff(Tree(TREE), parse(text_of(tree, "tiger")), notes=(notes := Notes()))
    assert len(notes.counts) == 3


def test_an_id_pairs_sentences_whose_words_have_all_changed():
    old, new = (f"# sent_id = a\n{conllu_of([0, 1], words=[*words])}" for words in ("ab", "xy"))
    assert counts(parse(old), parse(new)) == (0, 1, 0, 0, 0)
    assert counts(parse(old), parse(new.replace("= a", "= b"))) == (0, 0, 1, 1, 0)
    assert treeconv.diff(parse(old), parse(old.replace("= a", "= b"))).summary == {"id changed": 1}


def test_a_shuffled_treebank_has_only_moved():
    old = [*treeconv.read(FIXTURES / "english.mrg")]
    same, *others, moved = counts(old, random.Random(1).sample(old, len(old)))
    assert (same, others, moved > 200) == (len(old), [0, 0, 0], True)


def test_the_command_sums_up_and_sets_its_exit_code(cli):
    Path("old").write_text(f"{TREE}\n" * 2)
    Path("new").write_text(f"{TREE.replace('PP', 'PP-TMP')}\n" * 2)
    assert cli("diff", "old", "old")[:2] == (
        0,
        "2 sentences the same, 0 changed, 0 added, 0 removed\n",
    )
    result = cli("diff", "old", "new")
    assert (result.code, result.out.splitlines()[2:6]) == (
        1,
        ["new:2: sentence 2", "  label PP → PP-TMP: at night", "", "label PP → PP-TMP: 2"],
    )
    data = json.loads(cli("diff", "old", "new", "--json").out)
    assert [data[key] for key in ("same", "changed", "added", "removed")] == [0, 2, 0, 0]
    assert data["changes"][1] == {
        **{"kind": "label", "old": "PP", "new": "PP-TMP", "words": "at night"},
        **{"file": "new", "line": 2, "sentence": "2"},
    }
    assert cli("diff", "old", "new", "-o", "old").code == 2
    assert (
        "cannot be compared"
        in cli("diff", "old", "-", stdin=text_of(treeconv.plain(Tree(TREE)), "conllu")).err
    )


@pytest.mark.skipif(not which("git"), reason="git is not installed")
def test_it_is_gits_diff_tool_as_the_manual_says(tmp_path):
    def git(*arguments):
        settings = ["-c", "user.name=a", "-c", "user.email=a@example.org"]
        done = subprocess.run(
            ["git", *settings, *arguments], cwd=tmp_path, capture_output=True, check=True
        )
        return done.stdout.decode()

    manual = (FIXTURES.parent / "docs/guides/correcting.md").read_text("utf-8")
    driver = manual.partition("git config diff.treeconv.command '")[2].partition("'\n")[0]
    git("init")
    git("config", "diff.treeconv.command", driver.replace("treeconv", " ".join(COMMAND)))
    (tmp_path / ".gitattributes").write_text("*.mrg diff=treeconv\n")
    (tmp_path / "a.mrg").write_text(TREE)
    git("add", ".")
    git("commit", "-m", "first")
    (tmp_path / "a.mrg").write_text(TREE.replace("PP", "XP"))
    (tmp_path / "b.mrg").write_text(TREE)
    git("add", ".")
    shown = git("diff", "--staged")
    assert "label PP → XP: 1" in shown
    assert "0 changed, 1 added" in shown
