"""Malt-TAB, the MST parser's format and Stanford's typed dependencies."""

import re
from pathlib import Path

import pytest
from helpers import DIALECTS, FIXTURES, SHARED, needs_shared, parse, text_of

import treeconv
from treeconv import DependencyTree, Notes, SentenceError

FORMATS = "malttab", "mst", "stanford"
STANFORD = DIALECTS / "collapsed.stanford"
OWLS = ["Owls", "sleep"], ["N", "V"], [2, 0], ["SBJ", "ROOT"]
UNLABELLED = *OWLS[:3], ["_", "_"]


def facts(sentence):
    return sentence.words, sentence.tags, sentence.heads, sentence.labels


@pytest.mark.parametrize(
    ("format", "text", "expected"),
    [
        ("malttab", "Owls\tN\t2\tSBJ\nsleep\tV\t0\tROOT\n\n", OWLS),
        ("malttab", "Owls\tN\t2\nsleep\tV\t0\n\n", UNLABELLED),
        ("malttab", "Owls\tN\t1\tSBJ\nsleep\tV\t-1\tROOT\n\n", OWLS),
        ("malttab", "Owls  N 2 SBJ\nsleep V 0 ROOT\n\n", OWLS),
        (
            "malttab",
            "#\t#\t2\n(\t(\t0\n3\tCD\t2\n\n",
            (["#", "(", "3"], ["#", "(", "CD"], [2, 0, 2]),
        ),
        ("mst", "Owls\tsleep\nN\tV\nSBJ\tROOT\n2\t0\n\n", OWLS),
        ("mst", "Owls\tsleep\nN\tV\n2\t0\n\n", UNLABELLED),
        ("mst", "Go\nV\nROOT\n0\n\n", (["Go"], ["V"], [0], ["ROOT"])),
        (
            "mst",
            "1\tof\t3\nCD\tIN\tCD\n0\t1\t2\n\n",
            (["1", "of", "3"], ["CD", "IN", "CD"], [0, 1, 2]),
        ),
        (
            "stanford",
            "SBJ(sleep-2, Owls-1)\nROOT(ROOT-0, sleep-2)\n\n",
            (OWLS[0], ["", ""], *OWLS[2:]),
        ),
        ("stanford", "nsubj(sleep-2, Owls-1)\n\n", (OWLS[0], ["", ""], [2, 0], ["nsubj", "root"])),
        ("stanford", "root(ROOT-0, a-1,b-1)\npunct(a-1,b-1, ,-2)\n\n", (["a-1,b", ","],)),
        ("stanford", "punct(--1, )-2)\nroot(ROOT-0, --1)\n\n", (["-", ")"], ["", ""], [0, 1])),
        (
            "stanford",
            "root(ROOT-0, go-1)\nconj:or(go-1, go-1.1)\nx(go-1.1, on-2)\n\n",
            (["go", "on"],),
        ),
    ],
)
def test_each_variant_is_detected_read_and_kept(cli, format, text, expected):
    first, _ = parse(text * 2)
    assert (first.format, facts(first)[: len(expected)]) == (format, expected)
    assert cli("convert", "-", stdin=text).out.split() == text.split()
    assert cli("convert", "-", "--layout", "keep", stdin=text) == (0, text, "")


def test_malt_tab_as_a_parsers_input(cli, models):
    text = "she\tPRP\narrived\tVBD\n\n"
    assert cli("convert", "-", "--from", "malttab", stdin=text).out == text
    result = cli(
        "parse", models["english.conllu"], "-", "--from", "malttab", "--to", "malttab", stdin=text
    )
    assert result.out == "she\tPRP\t2\tnsubj\narrived\tVBD\t0\troot\n\n"


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    "path",
    [
        FIXTURES / "english.conllu",
        pytest.param(SHARED / "corpora/craft/dev.conllu", marks=needs_shared),
    ],
    ids=lambda path: path.name,
)
def test_an_independent_writers_file_is_read_and_is_ours(path, format):
    sentences, blocks = [*treeconv.read(path)], []
    for words, tags, heads, labels in map(facts, sentences):
        columns, names = [words, tags, [*map(str, heads)], labels], ["ROOT", *words]
        arcs = enumerate(zip(words, heads, labels, strict=True), 1)
        lines = {
            "malttab": map("\t".join, zip(*columns, strict=True)),
            "mst": ("\t".join(columns[i]) for i in (0, 1, 3, 2)),
            "stanford": (f"{label}({names[h]}-{h}, {word}-{i})" for i, (word, h, label) in arcs),
        }
        blocks.append("\n".join(lines[format]) + "\n\n")
    assert text_of([DependencyTree(*facts(each)) for each in sentences], format) == "".join(blocks)
    text_of(sentences, format, notes := Notes())
    assert f"LEMMA values dropped, which {format} cannot hold" in notes.counts
    for read, sentence in zip(parse("".join(blocks)), sentences, strict=True):
        assert (read.words, *facts(read)[2:]) == (sentence.words, *facts(sentence)[2:])
        assert read.tags == sentence.tags or format == "stanford"


def test_stanfords_gaps_heads_and_copies():
    first, second = treeconv.read(STANFORD)
    assert (first.words, first.heads) == (["Owls", "hunt", "sleep", "trees"], [2, 0, 2, 3])
    assert first.nodes[0].secondary == [("nsubj", first.nodes[2])]
    assert (second.words, second.heads) == (["It", "flew", "1,000", "north-east"], [2, 0, 2, 2])
    first.nodes[0].insert_before("Some", label="det")
    assert "prep_in(sleep-5, trees-7)" in text_of([first], "stanford")


@pytest.mark.parametrize(
    ("lines", "heads"),
    [
        ("nsubj(ran-3, man-1) rcmod(man-1, ran-3) root(ROOT-0, man-1)", [0, 1]),
        ("amod(x-4, a-1) amod(x-4, b-3) conj_and(a-1, b-3) root(ROOT-0, x-4)", [3, 1, 0]),
        ("xsubj(a-1, b-2) nsubj(c-3, b-2) root(ROOT-0, a-1) dep(a-1, c-3)", [0, 3, 1]),
    ],
)
def test_of_several_heads_the_basic_one_is_chosen(lines, heads):
    text = lines.replace(") ", ")\n") + "\n\n"
    assert (parse(text)[0].heads, text_of(parse(text), "stanford")) == (heads, text)


@pytest.mark.parametrize(
    ("format", "text", "line", "cause"),
    [
        ("malttab", "a\tN\t0\tR\nb\tN\t1\n", 2, "expected 4 columns, found 3"),
        ("malttab", "a\tN\t0\tR\nb\tN\t3\tR\n", 2, "outside the sentence of 2 words"),
        ("malttab", "a\tN\tR\t0\n", 1, "the head 'R' is not a word number"),
        ("mst", "a\tb\nN\nR\tR\n0\t1\n", 2, "expected 2 columns, found 1"),
        ("mst", "a\tb\nN\tN\n", 1, "expected 3 or 4 lines"),
        ("stanford", "root(ROOT-0, a-1)\ndep(a-1, b)\n", 2, "expected a dependency"),
        ("stanford", "root(ROOT-0, a-1)\nroot(ROOT-0, b-1)\n", 2, "is a blank line missing?"),
    ],
)
def test_a_broken_sentence_is_named_and_can_be_skipped(format, text, line, cause):
    with pytest.raises(SentenceError, match=re.escape(cause)) as caught:
        parse(text, format)
    sound = text_of([DependencyTree(*OWLS)], format)
    assert caught.value.line == line
    assert len(parse(f"{text}\n{sound * 2}", skip_bad=True, notes=Notes())) == 2


@pytest.mark.parametrize("format", FORMATS)
def test_any_word_stays_a_word(format):
    words = ["a-1, b", "#", "0", "x y", "\t", "(", "z-2'", "_"]
    sentence = DependencyTree(words, heads=[0, *[1] * 7], labels=["a(1)b"] * 8)
    (read,) = parse(text_of([sentence], format), format)
    assert facts(read) == facts(sentence)


@pytest.mark.parametrize("format", FORMATS)
def test_a_parser_is_trained_on_it_and_phrases_can_be_encoded_in_it(cli, format):
    treeconv.write(FIXTURES / "english.conllu", name := f"a.{format}", notes=Notes())
    assert cli("train", name, "--epochs", 2, "-o", "model").code == 0
    assert cli("parse", "model", name, "-o", f"b.{format}").code == 0
    assert treeconv.evaluate(name, f"b.{format}").las > 95
    cli("encode", FIXTURES / "english.mrg", "-o", name)
    assert (
        treeconv.evaluate(FIXTURES / "english.mrg", name, notes=Notes()).f1 > 99
        or format == "stanford"
    )


def test_vague_extensions_do_not_choose_the_output_format(cli):
    assert cli("convert", FIXTURES / "english.conllu", "-o", "a.tab").err == ""
    assert Path("a.tab").read_bytes() == (FIXTURES / "english.conllu").read_bytes()
