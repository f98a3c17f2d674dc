"""The pages of `report` and `diff`, in a real browser."""

import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from helpers import FIXTURES, conllu_of, parse

import treeconv
from treeconv import Notes

HOSTILE = ["<script>document.title='x'</script>", "\\input{x}", "</script><!--"]
TRACED = "(S (NP-1 (N it)) (VP (V fell) (NP (-NONE- *-1))))\n"
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
needs_browser = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")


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
    const type = (id, value) => {
        byId(id).value = value;
        byId(id).dispatchEvent(new Event(byId(id).type === "search" ? "input" : "change"));
        return titles();
    };
    const row = name =>
        [...document.querySelectorAll("button.row")].find(b => b.dataset.name === name);
    const press = key =>
        document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
"""


def test_the_report_is_one_offline_page(cli):
    Path("gold").write_text(conllu_of([0, 1, 1], words=HOSTILE[:3]))
    page = cli("report", "gold", "gold").out
    assert page.count("<script") == 2
    assert page.count("</script") == 2
    assert "<!--" not in page
    assert re.findall(r"(?:src|href)=|https?://[\w./]+", page) == ["http://www.w3.org/2000/svg"]


def in_report(gold, parsed, script, folder, other=None):
    page = folder / "page.html"
    treeconv.report(parse(gold), parse(parsed), page, other=other and parse(other), notes=Notes())
    return in_browser(page.read_text("utf-8"), LOOK + script, folder)


SUBJECT = "(NP-SBJ (D the) (J very) (J old) (J grey) (N dog))"
HIGH = f"(S {SUBJECT} (VP (V saw) (NP (D a) (N man)) (PP (P with) (N glasses))))\n"
LOW = f"(S {SUBJECT} (VP (V saw) (NP (NP (D a) (N man)) (PP (P with) (N glasses)))))\n"
SHORT = f"(S (AP (N {HOSTILE[0]}) (N </script>)) (VP (V c) (N d) (N e) (N f)))\n"


@pytest.mark.slow
@needs_browser
def test_a_click_leads_to_the_sentences_and_right_subtrees_are_folded(tmp_path):
    gold, parsed = HIGH * 2_999 + SHORT, HIGH * 2_998 + LOW + SHORT.replace("AP", "NP")
    script = """const chart = texts("button.row .name").slice(0, 2);
        const first = [titles(), chart, texts("text.word")[0]];
        row("PP attachment").click();
        const folded = [titles(), texts("text.word"), texts("text.spurious")];
        document.querySelector(".unfold").click();
        const whole = texts("text.word").length;
        row("AP → NP").click();
        const confused = titles();
        row("AP → NP").click();
        return [first, folded, whole, confused, type("word", "SCRIPT"), document.title];"""
    short, low = "Sentence 3000: F1 66.67", "Sentence 2999: F1 90.91"
    assert in_report(gold, parsed, script, tmp_path) == [
        [[short, low], ["wrong label", "PP attachment"], HOSTILE[0]],
        [[low], ["saw", "a man", "with glasses"] * 2, ["NP"]],
        *(20, [short], [short], "treeconv report"),
    ]


@pytest.mark.slow
@needs_browser
def test_wrong_functions_tags_and_links_are_shown(tmp_path):
    gold = HIGH + TRACED
    parsed = HIGH.replace("SBJ", "OBJ").replace("(J old", "(N old") + TRACED.replace(
        "*-1", "*<b>*-1"
    )
    script = """return ["SBJ → OBJ", "J → N", "missed NP *"].map(name => {
        row(name).click();
        return [texts("text.missed"), texts("text.spurious")];
    });"""
    assert in_report(gold, parsed, script, tmp_path) == [
        *([["NP-SBJ"], ["NP-OBJ"]], [["J"], ["N"]], [["NP *"], ["NP *<b>*"]])
    ]


@pytest.mark.slow
@needs_browser
def test_what_is_never_predicted_is_no_error(tmp_path):
    script = 'return [titles(), texts("td").filter(cell => cell === "no functions predicted")];'
    gold, parsed = HIGH + TRACED, HIGH.replace("-SBJ", "") + "(S (NP (N it)) (VP (V fell)))"
    assert in_report(gold, parsed, script, tmp_path) == [[], ["no functions predicted"] * 2]


@pytest.mark.slow
@needs_browser
def test_two_systems_and_a_failed_parse(tmp_path):
    script = """return [type("who", 0), texts("article small"), type("who", 1), type("who", "both"),
        texts("#scores tr:nth-child(2) td").at(-1), texts("article p").includes("no parse")];"""
    a, b = LOW + HIGH + LOW + "(())", HIGH + LOW + LOW + LOW
    found = in_report(HIGH * 4, a, script, tmp_path, b)
    assert [[title[:10] for title in found[i]] for i in (0, 2, 3)] == [
        *(["Sentence 1", "Sentence 4"], ["Sentence 2"], ["Sentence 3", "Sentence 4"])
    ]
    assert (found[1][:3], found[4:]) == (["gold", "A", "B (right here)"], ["1", True])


@pytest.mark.slow
@needs_browser
def test_dependencies_are_folded_around_the_wrong_arc(tmp_path):
    heads, labels = [2, 0, 2, 3, 3, 3, 2, 2, 2], [*"abcdefghi"]
    gold, parsed = conllu_of(heads, labels), conllu_of([*heads[:6], 3, 2, 2], labels)
    script = (
        'return [texts("text.word").slice(0, 6), texts("text.missed"), texts("text.spurious")];'
    )
    assert in_report(gold, parsed, script, tmp_path) == [
        *(["w1", "w2", "w3", "w4 w5 w6", "w7", "w8"], ["g"], ["g"])
    ]


@pytest.mark.slow
@needs_browser
def test_the_report_works_from_the_keyboard(tmp_path):
    script = """const at = () => document.activeElement;
        [..."jjjk"].forEach(press);
        const moved = at().firstChild.textContent;
        press("u");
        const unfolded = at().querySelector(".unfold").textContent;
        press("n");
        const page = byId("count").textContent;
        ["t", "ArrowDown"].forEach(press);
        at().click();
        const chosen = byId("heading").textContent;
        ["/", "n"].forEach(press);
        const typing = [at().id, byId("count").textContent];
        press("Escape");
        return [moved, unfolded, page, chosen, typing, byId("heading").textContent];"""
    assert in_report(HIGH * 25, LOW * 25, script, tmp_path) == [
        *("Sentence 2: F1 90.91", "Fold", "21–25 of 25", "Error types: PP attachment"),
        *(["word", "1–20 of 25"], "All errors"),
    ]


@pytest.mark.slow
@needs_browser
@pytest.mark.slow
@pytest.mark.parametrize("name", ["english.mrg", "german.export", "english.conllu"])
def test_each_error_of_a_weak_parser_is_drawn_and_counted_as_eval_counts_it(name, tmp_path):
    gold = [*treeconv.read(FIXTURES / name)][:60]
    model = treeconv.train(gold[:5], dev=gold[:5], epochs=1, notes=Notes())
    parses = [*model.parse(gold, retag=True, notes=Notes())]
    treeconv.report(gold, parses, tmp_path / "page.html", notes=Notes())
    script = """
        const blank = data.sentences.flatMap(sentence => sentence.findings.filter(finding => {
            const figure = document.createElement("div");
            drawSentence(figure, sentence, [finding], false);
            const isMarked = figure.querySelector("text.missed, text.spurious");
            return /NaN|undefined/.test(figure.innerHTML) || !isMarked;
        }));
        return [blank, texts("button[data-table=type]")];"""
    blank, chart = in_browser((tmp_path / "page.html").read_text("utf-8"), LOOK + script, tmp_path)
    by_error = treeconv.evaluate(gold, parses, errors=True).by_error
    assert (blank, len(by_error) > 3) == ([], True)
    assert sorted(chart) == sorted(
        "{0}{2} ({1})".format(n, *row.values()) for n, row in by_error.items()
    )


@pytest.mark.slow
@needs_browser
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
