"""`check` finds planted errors of each kind, and leaves sound trees alone."""

import io
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import DIALECTS, SHARED, needs_shared, parse, text_of

import treeconv
from treeconv import Notes, Tree
from treeconv.checking.rare_labels import are_one_letter_apart

SOUND = "(S (NP-SBJ (DT the) (NN dog)) (VP (VBD saw) (NP (NP (PRP it)) (PP (IN at) (NN night)))))"
UD = (DIALECTS / "coreference.conllu").read_text("utf-8")


def messages(treebank, **options):
    return [finding.message for finding in treeconv.check(treebank, notes=Notes(), **options)]


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        ("(S (NP-1 (N a)) (NP (-NONE- *T*-1)) (NP=1 (N b)))", []),
        ("(S (NP-1 (N a)) (NP-1 (-NONE- *T*)) (N-2 b))", []),
        ("(S (NP (N a)) (NP (-NONE- *T*)) (NP (-NONE- *)))", []),
        ("(S (NP-1 (N a)) (NP (-NONE- *T*-2)))", ["trace *T*-2 has no", "index 1 of NP-1 is used"]),
        ("(S (N a) (NP (-NONE- *-2)) (NP (-NONE- *-2)))", ["trace *-2 has no"] * 2),
        ("(S (N a) (NP-3 (-NONE- *T*)))", ["trace *T* with the index 3 has no"]),
        ("( (IP (N a) (NP-SBJ *ICH*-1)) (ID a-2))", ["trace *ICH*-1 has no"]),
    ],
)
def test_traces_and_indices(tree, expected):
    found = messages(Tree(tree))
    assert len(found) == len(expected)
    assert all(part in message for part, message in zip(expected, found, strict=True))


def test_a_trace_needs_an_index_if_its_treebank_gives_one_to_the_others():
    linked, bare = "(S (NP-1 (N a)) (NP (-NONE- *T*-1)))\n", "(S (NP (N b)) (NP (-NONE- *T*)))\n"
    assert messages(parse(linked * 20 + bare)) == ["the trace *T* has no antecedent"]
    assert messages(parse(linked + bare * 20)) == []


@pytest.mark.parametrize(
    ("old", "new", "expected", "line"),
    [
        ("4\told\told\tADJ", "4\told\told\tADJJ", "ADJJ is no universal tag", 10),
        ("5\tamod\t", "5\tanod\t", "anod is no universal relation", 10),
        ("5\tamod\t", "5\troot\t", "the relation root is for", 10),
        ("5\tamod\t", "5\tconj\t", "must stand before", 10),
        ("5\tamod\t", "5\taux\t", "aux cannot be tagged ADJ", 10),
        ("5\tamod\t", "8\tnsubj\t", "not old and owl", 15),
        ("5\tamod\t", "6\tamod\t", "aux rules out the amod old", 13),
        ("ADJ\t_\t_", "ADJ\t_\tDegree=Pos|Case=Nom", "not in alphabetical order", 10),
        ("ADJ\t_\t_", "ADJ\t_\tdegree", "not spelled as Name=Value", 10),
        ("old owl", "old bird", "`# text` does not consist", 1),
        ("old owl", "oldowl", "SpaceAfter does not agree", 10),
        ("\t5:amod\t", "\t_\t", "from the root to node 4", 10),
        ("5\tamod\t", "4\tamod\t", "word 4 is in a cycle", 10),
    ],
)
def test_the_rules_of_ud(old, new, expected, line):
    assert messages(parse(UD)) == []
    (finding,) = treeconv.check(parse(UD.replace(old, new, 1)))
    assert (finding.certainty, finding.line) == ("sure", line)
    assert expected in finding.message


def test_a_cycle_and_a_repeated_id_do_not_stop_the_users_rules():
    text = UD.replace("5\tamod\t", "4\tamod\t").replace("owls-2", "owls-1")
    assert messages(parse(text), rules=io.StringIO("xcomp\tNone of that.")) == [
        *("None of that.", "word 4 is in a cycle", "the id is already used on line 1")
    ]


def test_another_scheme_is_not_held_to_them():
    notes, other = Notes(), re.sub(r"\t(nsubj|det|punct)\t", r"\tmy\1\t", UD)
    assert treeconv.check(parse(other), notes=notes) == []
    assert "not UD's" in notes.summary()[0]


@pytest.mark.parametrize("other", ["NP-SJB", "np-sbj", "NP-SB", "NP-SBJJ", "XP-SBJ"])
def test_one_letter_apart(other):
    assert are_one_letter_apart("NP-SBJ", other)
    assert are_one_letter_apart(other, "NP-SBJ")
    assert not are_one_letter_apart("NP-OBJ2", other)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("SBJ", "SJB", "the rare function SJB may be a slip for SBJ"),
        ("(VBD", "(VDB", "the rare tag VDB may be a slip for VBD"),
        ("(NN dog", "(VBD dog", "the tag VBD here, but the tag NN for the same words"),
        ("(PP", "(VP", "the phrase VP here, but the phrase PP for the same words"),
        (
            "(NP (NP (PRP it)) (PP (IN at) (NN night)))",
            "(NP (PRP it)) (PP (IN at) (NN night))",
            "no phrase here",
        ),
    ],
)
def test_likely_errors_in_brackets(old, new, message):
    others = [SOUND.replace("dog", f"dog{n}").replace("night", f"night{n}") for n in range(300)]
    trees = parse("\n".join([*[SOUND] * 4, SOUND.replace(old, new), *others]))
    (finding,) = treeconv.check(trees)
    assert (finding.certainty, finding.line, finding.message[: len(message)]) == (
        "likely",
        5,
        message,
    )
    assert treeconv.check(trees, only="sure") == treeconv.check(trees[:4] + trees[5:]) == []


def test_variation_in_dependencies_and_in_discontinuous_trees():
    arcs = [treeconv.plain(Tree(SOUND)) for _ in range(5)]
    arcs[3].nodes[4].head = arcs[3].nodes[2]
    first, *_ = treeconv.check(parse(text_of(arcs, "conllu")), notes=Notes())
    assert (first.sentence, first.kind) == ("4", "variation")
    assert "arc" in first.message
    trees = [Tree(SOUND) for _ in range(5)]
    trees[2].leaves[0].reattach(trees[2].leaves[2].parent)
    assert {f.sentence for f in treeconv.check(parse(text_of(trees, "export")))} == {"3"}


def test_the_more_evidence_the_higher_a_finding_stands():
    short, wrong = "(S (A a) (B b) (C c))", SOUND.replace("(NN dog", "(DT dog")
    trees = parse("\n".join([short, short.replace("(B", "(A"), *[SOUND] * 9, wrong]))
    assert [finding.line for finding in treeconv.check(trees)] == [12, 1, 2]
    weak = parse("(S (A a) (B b) (C c) (D d))\n(S (E e) (A a) (X b) (C c))\n" * 2)
    assert (treeconv.check(weak), len(treeconv.check(weak, all=True))) == ([], 4)


def test_a_users_rules_can_guard_a_repository(cli):
    Path("bank.mrg").write_text(f"{SOUND}\n" * 30)
    Path("rules").write_text(
        "% Ours.\n@PP !< @NP\n  A PP needs\n  an NP.\n\n@VP !<# /^V/\tNo verb.\n"
    )
    result = cli("check", "bank.mrg", "--rules", "rules")
    assert result.code == 1
    assert result.out.startswith(
        "bank.mrg:1: sentence 1: A PP needs an NP.\n    the dog saw it [at night]\n"
    )
    assert result.out.endswith(
        "rule, @PP !< @NP: 30 (20 shown; --limit 0 shows all)\n30 findings\n"
    )
    findings = json.loads(cli("check", "bank.mrg", "--rules", "rules", "--json").out)["findings"]
    assert [finding["line"] for finding in findings] == [*range(1, 31)]
    assert cli("check", "bank.mrg")[:2] == (0, "0 findings\n")
    Path("rules").write_text("NP\nNP < (\n")
    assert "rules, line 2: the pattern is wrong" in cli("check", "bank.mrg", "--rules", "rules").err
    assert cli("check", "bank.mrg", "--only", "some").code == 2


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["turkish/tr_imst", "chinese/zh_gsdsimp", "talbanken/sv_talbanken"]
)
def test_the_official_validator_objects_to_the_same_sentences(name):
    path = SHARED / f"corpora/{name}-ud-dev.conllu"
    validator = [
        Path(sys.executable).with_name("udvalidate"),
        "--lang=ud",
        "--level=3",
        "--max-err=0",
    ]
    done = subprocess.run([*validator, path], capture_output=True, text=True, check=False)
    official = re.findall(r"Sent (\S+?)\]?[ :].*?\[L\d (?!WARNING)", done.stdout + done.stderr)
    assert {finding.sentence for finding in treeconv.check(path, only="sure")} == {*official}
