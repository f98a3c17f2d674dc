import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from helpers import DIALECTS, FIXTURES, conllu_of, parse
from hypothesis import given
from lxml import etree
from strategies import trees

import treeconv
from treeconv.trees.empties import secondary_edges

HOSTILE = [
    "<script>document.title='x'</script>",
    "\\input{x}",
    "</script><!--",
    "$&%#_^~{",
    "\x1b[2J",
]
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")


def test_crossing_branches_in_the_terminal():
    assert treeconv.draw(parse("(S (VP (N 0=what) (V 2=do)) (M 1=can))")[0]) == (
        "    S\n  ┌─┴──┐\n VP    │\n  ├────┼───┐\n  N    M   V\nwhat  can do"
    )


TRACED = "(S (NP-1 (N she)) (VP (V left) (NP (-NONE- *-1))))"


def test_a_trace_is_linked_to_its_antecedent():
    (tree,), (unlinked,) = parse(TRACED), parse(TRACED.replace("*-1", "*-2"))
    assert treeconv.draw(tree).splitlines()[-3:] == [
        " she left   *-1",
        "  ▲         │",
        "  └──NP-1───┘",
    ]
    assert "▲" not in treeconv.draw(unlinked)
    assert "*-1 stands for [NP she]" in treeconv.draw(tree, encoded=True)
    for style, mark in (("svg", "stroke-dasharray"), ("latex", "dashed")):
        assert [treeconv.draw(candidate, style).count(mark) for candidate in (tree, unlinked)] == [
            1,
            0,
        ]


def test_secondary_edges_are_drawn():
    tree = next(
        candidate
        for candidate in treeconv.read(FIXTURES / "german.export")
        if secondary_edges(candidate)
    )
    for style, mark in (("svg", "stroke-dasharray"), ("latex", "dashed")):
        assert treeconv.draw(tree, style).count(mark) == len(secondary_edges(tree))


def test_dependencies_in_the_terminal():
    sentence = treeconv.DependencyTree(["she", "slept"], ["N", "V"], [2, 0], ["subj", "root"])
    assert (
        treeconv.draw(sentence)
        == "      root\n        │\n ┌subj─┐│\n ▼     │▼\nshe   slept\n N      V"
    )


@given(tree=trees())
def test_every_word_and_category_is_drawn(tree):
    svg = etree.fromstring(treeconv.draw(tree, "svg", encoded=True))
    drawn = ["".join(text.split()) for text in svg.itertext("{*}text")]
    shown = "".join(treeconv.draw(tree).split())
    for node in tree.nodes:
        for text in ("".join(node.word.split()), "".join(node.category.split())):
            if text and "\x85" not in node.word + node.category:
                assert text in drawn
                assert text in shown


def test_words_stay_text():
    sentence = treeconv.DependencyTree(HOSTILE[:4], HOSTILE[:4], [0, 1, 1, 1], HOSTILE[:4])
    svg = etree.fromstring(sentence._repr_svg_())
    assert {etree.QName(element).localname for element in svg.iter()} == {
        "svg",
        "rect",
        "path",
        "text",
    }
    assert set(HOSTILE[:4]) <= set(svg.itertext())
    latex = treeconv.draw(sentence, "latex")
    assert "\\input" not in latex
    assert r"\textbackslash{}input\{x\}" in latex
    assert "\x1b" not in treeconv.draw(parse(f"(N {HOSTILE[4]})")[0])


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles(tmp_path):
    (tree,) = parse("(S (NP-SB " + " ".join(f"($ {word})" for word in HOSTILE) + ") (V ä))")
    (tmp_path / "tree.tex").write_text(treeconv.draw(tree, "latex", encoded=True), "utf-8")
    subprocess.run(["pdflatex", "-halt-on-error", "tree.tex"], cwd=tmp_path, capture_output=True)
    assert (tmp_path / "tree.pdf").exists()


def test_show_chooses_by_number_or_id(cli):
    path = DIALECTS / "extras.xml"
    assert cli("show", path, "-n", "2") == cli("show", path, "--id", "b") != cli("show", path)
    assert "is also HD of [AP Fish & chips good]" in cli("show", path).out
    assert "no sentence 3 in a treebank of 2" in cli("show", path, "-n", "3").err
    assert cli("show", path, "-o", "tree.tex").code == 0
    assert Path("tree.tex").read_text().startswith("\\documentclass")
    encoded = cli("encode", FIXTURES / "johan.export").out
    assert cli("show", "-", "--encoded", stdin=encoded) == cli(
        "show", FIXTURES / "johan.export", "--encoded"
    )


def in_browser(page, script, folder):
    """What `script` returns once the page has loaded."""
    probe = f"<script>document.body.textContent = JSON.stringify((() => {{{script}}})())</script>"
    (folder / "probed.html").write_text(page.replace("</body>", probe + "</body>"), "utf-8")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync dump-dom"
    flags += " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [
        CHROMIUM,
        *(f"--{flag}" for flag in flags.split()),
        f"--user-data-dir={folder / 'profile'}",
    ]
    out = subprocess.run(
        [*command, (folder / "probed.html").as_uri()], capture_output=True, timeout=120
    ).stdout
    return json.loads(html.unescape(re.search(r"<body>(.*?)\s*</body>", out.decode(), re.S)[1]))


LOOK = """
    const titles = () => [...document.querySelectorAll("article h3")].map(h => h.textContent);
    const texts = query => [...document.querySelectorAll(query)].map(t => t.textContent);
    const type = (id, value) => { byId(id).value = value; byId(id).oninput(); return titles(); };
"""


def test_the_report_is_one_offline_page(cli):
    Path("gold").write_text(conllu_of([0, 1, 1], words=HOSTILE[:3]))
    page = cli("report", "gold", "gold").out
    assert page.count("<script") == 2
    assert page.count("</script") == 2
    assert "<!--" not in page
    assert re.findall(r"(?:src|href)=|https?://[\w./]+", page) == ["http://www.w3.org/2000/svg"]


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_the_report_in_a_browser(tmp_path):
    right = "(S (NP (N a) (N b)) (VP (V c)))\n"
    gold = right * 9_999 + f"(S (AP (N {HOSTILE[0]}) (N </script>)) (VP (V c)))"
    parsed = right * 9_998 + right.replace("NP", "PP") + gold.splitlines()[-1].replace("P", "X")
    treeconv.report(parse(gold), parse(parsed), tmp_path / "page.html")
    script = """return [titles().slice(0, 3), titles().length, texts("text.missed"),
        texts("text.spurious"), texts("text.word")[0], type("label", "PP"),
        type("label", "").length, type("word", "SCRIPT"), document.title];"""
    worst, second = "Sentence 10000: F1 33.33", "Sentence 9999: F1 66.67"
    assert in_browser((tmp_path / "page.html").read_text("utf-8"), LOOK + script, tmp_path) == [
        *([worst, second, "Sentence 1: F1 100.00"], 20, ["AP", "VP", "NP"], ["AX", "VX", "PP"]),
        *(HOSTILE[0], [second], 20, [worst], "treeconv report"),
    ]


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_the_dependency_report_in_a_browser(tmp_path):
    gold, parsed = conllu_of([0, 1, 1], [*"rxy"]), conllu_of([0, 1, 2], [*"rxz"])
    treeconv.report(parse(gold), parse(parsed), tmp_path / "page.html")
    script = LOOK + 'return [titles(), texts("text.missed"), texts("text.spurious")];'
    page = (tmp_path / "page.html").read_text("utf-8")
    assert in_browser(page, script, tmp_path) == [["Sentence 1: LAS 66.67"], ["y"], ["z"]]


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_the_report_says_that_no_functions_were_predicted(tmp_path):
    treeconv.report(parse("(S (NP-SBJ (N a)))"), parse("(S (NP (N a)))"), tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text("utf-8")
    cells = in_browser(page, LOOK + 'return texts("td");', tmp_path)
    assert cells.count("no functions predicted") == 2
    assert "SBJ" not in cells


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_the_report_marks_wrong_links(tmp_path):
    wrong = TRACED.replace("*-1", "*<b>*-1")
    treeconv.report(parse(TRACED * 2), parse(TRACED + wrong), tmp_path / "page.html")
    script = LOOK + 'return [titles(), texts("text.missed"), texts("text.spurious"), texts("b")];'
    page = (tmp_path / "page.html").read_text("utf-8")
    titles, *marked = in_browser(page, script, tmp_path)
    assert [title[:10] for title in titles] == ["Sentence 2", "Sentence 1"]
    assert marked == [["NP *"], ["NP *<b>*"], []]


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_the_page_of_a_diff_draws_both_versions(tmp_path):
    old = f"(S (NP (N {HOSTILE[0]})) (VP (V b)))\n(S (A a) (B </script>) (C c))"
    new = old.replace("VP", "XP").replace("(C c)", "(C c) (NP (-NONE- *))")
    treeconv.diff(parse(old), parse(new), output=tmp_path / "page.html")
    script = (
        LOOK
        + """return [titles().length, texts("text.missed"), texts("text.spurious"),
        texts("text.word")[0], texts("article p"), type("label", "trace").length];"""
    )
    assert in_browser((tmp_path / "page.html").read_text("utf-8"), script, tmp_path) == [
        *(2, ["VP"], ["XP", "-NONE-"], HOSTILE[0]),
        *(["label VP → XP: b", "trace * added: a </script> c"], 1),
    ]
