"""After any sequence of edits, in any format and dialect, the written file says the same."""

import io
import random
import re

import pytest
from edits import edit_dependencies, edit_tree, facts
from helpers import DIALECTS, FIXTURES, SHARED, is_valid_ud, needs_shared, parse, text_of
from hypothesis import given, settings
from hypothesis import strategies as st

import treeconv
from treeconv import Notes, Tree
from treeconv.formats.common.graphs import graph_of
from treeconv.trees.conllu_lines import is_empty_node, is_word, lines_of

PATHS = [
    *DIALECTS.iterdir(),
    *(FIXTURES / n for n in ("german.xml", "english.mrg", "johan.export")),
]
TREEBANKS = {path.name: [*treeconv.read(path, notes=Notes())][:8] for path in sorted(PATHS)}
PHRASES = [name for name, sentences in TREEBANKS.items() if isinstance(sentences[0], Tree)]
DEPENDENCIES = [name for name in TREEBANKS if name not in PHRASES]
# What a format says when it has no place for a value, or would part a label otherwise.
REPORTED = re.compile("dropped, which .* cannot hold|brackets part differently")
SPAN = re.compile(r"(?<=@begin=)\d+|(?<=@end=)\d+")  # Alpino's writer works these out again
seeds = st.integers(0, 10**6)
quick = settings(max_examples=60)


def edited(sentences, seed, edit, **options):
    """Return copies of the sentences, and the position of the one that has been edited."""
    rng, copies = random.Random(seed), [sentence.copy() for sentence in sentences]
    position = rng.randrange(len(copies))
    for _ in range(rng.randint(1, 5)):
        edit(copies[position], rng, **options)
    return copies, position


def reread(sentences, notes):
    format = sentences[0].format
    if format == "penn" and not all(tree.is_continuous for tree in sentences):
        format = "discbracket"
    written = io.StringIO(text_of(sentences, format, notes))
    return [*treeconv.read(written, format=format, notes=Notes())]


def check_reads_back(trees, position, must_be_written):
    tree, notes = trees[position], Notes()
    assert facts(treeconv.decode(treeconv.encode(tree))) == facts(tree) or not len(tree)
    if tree.format == "conll2012" and not len(tree):  # it would have no row
        return
    try:
        read = reread(trees, notes)[position]
    except treeconv.InputError as error:
        if tree.is_continuous or tree.format != "conll2012":
            assert "would not read back from brackets" in error.cause
            assert not must_be_written
        return
    if not any(map(REPORTED.search, notes.counts)):
        assert facts(read) == facts(tree)
    assert read.words == tree.words


def unlinked(tree):
    """Return the numbers that one node has alone, or that only traces have."""
    labels = re.findall(r"[-=](\d+)(?=[-= ])", " ".join(n.label + " " for n in tree.nodes))
    traces = [n.word.rpartition("-")[2] for n in tree.leaves if re.match(r"\*.*-\d+$", n.word)]
    return {n for n in labels + traces if n not in labels or (labels + traces).count(n) == 1}


@pytest.mark.parametrize("name", PHRASES)
@quick
@given(seeds)
def test_a_tree_reads_back_after_changes_of_structure(name, seed):
    trees, position = edited(TREEBANKS[name], seed, edit_tree, values=False)
    check_reads_back(trees, position, trees[0].format not in ("penn", "discbracket"))
    assert unlinked(trees[position]) <= unlinked(TREEBANKS[name][position])
    assert not any(p.is_removed for node in trees[position].nodes for _, p in node.secondary)


@pytest.mark.parametrize("name", ["12.xml", "german.xml", "extras.xml"])
@quick
@given(seeds)
def test_xml_then_agrees_down_to_node_ids_and_the_order_of_edges(name, seed):
    trees, position = edited(TREEBANKS[name], seed, edit_tree, values=False)
    read = reread(trees, Notes())[position]
    if name == "12.xml" and not all(edge[3] for edge in trees[position]._secondary_edges()):
        return  # only the writer gives a new edge its element's attributes
    found, expected = (SPAN.sub("", repr(tree._contents()[1:])) for tree in (read, trees[position]))
    assert found == expected
    assert read._meta.get("order") == trees[position]._meta.get("order")


@pytest.mark.parametrize("name", PHRASES)
@quick
@given(seeds)
def test_a_tree_reads_back_after_any_edits_or_the_write_says_why_not(name, seed):
    trees, position = edited(TREEBANKS[name], seed, edit_tree)
    check_reads_back(trees, position, trees[0].format not in ("penn", "discbracket"))


def arcs_of(sentence, all_arcs):
    """Return the arcs of each word and empty node, or only the primary one."""
    graph = graph_of([line for line in lines_of(sentence) if is_word(line) or is_empty_node(line)])
    return [sorted([node.primary, *node.secondary * all_arcs]) for node in graph.values()]


@pytest.mark.parametrize("name", DEPENDENCIES)
@quick
@given(seeds)
def test_dependencies_read_back(name, seed):
    sentences, position = edited(TREEBANKS[name], seed, edit_dependencies)
    notes = Notes()
    read = reread(sentences, notes)[position]
    sentence = sentences[position]
    assert read.words == sentence.words
    if read.format == "stanford":  # which does not say which of a word's arcs is the basic one
        assert arcs_of(read, all_arcs=True) == arcs_of(sentence, all_arcs=True)
        return
    assert (read.heads, read.labels) == (sentence.heads, sentence.labels)
    if read.format in ("agldt", "proiel"):  # they give ids to new words, and have no `# text`
        all_arcs = not any(what.startswith("secondary arcs") for what in notes.counts)
        assert arcs_of(read, all_arcs) == arcs_of(sentence, all_arcs)
    elif read.format != "malttab":
        assert read == sentence or [*notes.counts] == [
            f"FEATS values dropped, which {read.format} cannot hold"
        ]
    assert len(treeconv.validate(read).problems) <= len(treeconv.validate(TREEBANKS[name]).problems)


@pytest.mark.parametrize("seeds", [range(8), pytest.param(range(8, 100), marks=pytest.mark.slow)])
def test_valid_ud_stays_valid(seeds):
    for seed in seeds:
        sentences, _ = edited(TREEBANKS["coreference.conllu"], seed, edit_dependencies)
        assert is_valid_ud(text_of(sentences, "conllu"), coreference=True)


def test_the_validator_would_notice():
    text = (DIALECTS / "coreference.conllu").read_text()
    for old, new in ("Entity=e4)", "_"), ("old owl", "oldowl"), ("\t8:aux\t", "\t_\t"):
        assert not is_valid_ud(text.replace(old, new), coreference=True)
    assert parse(text) == TREEBANKS["coreference.conllu"]


def in_corefud(text):
    """Spell GUM's mentions as the validator wants them, with their first words as heads."""

    def respelled(value, document):
        value = re.sub(r"\((\d+)-(\w+)[^()]*", r"(\1-\2-1", value)
        return re.sub(r"(?<![-\d])(\d+)", rf"d{document}e\1", value)

    documents = re.sub(r"Entity = .*", "Entity = eid-etype-head", text).split("# newdoc")
    return "# newdoc".join(
        re.sub(r"(?:Entity|Bridge|SplitAnte)=[^|\n]*", lambda m, n=n: respelled(m[0], n), document)
        for n, document in enumerate(documents)
    )


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["gum/dev", "talbanken/sv_talbanken-ud-dev", "sequoia/fr_sequoia-ud-dev"]
)
def test_real_ud_stays_valid(name):
    text = (SHARED / f"corpora/{name}.conllu").read_text("utf-8")
    sentences, rng = parse(in_corefud(text)), random.Random(1)
    for sentence in sentences * 4:
        edit_dependencies(sentence, rng)
    assert is_valid_ud(text_of(sentences, "conllu"), coreference=name == "gum/dev")


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        *("craft/dev.mrg", "alpino/dev.export", "alpino/xml", "pcc", "greynir/dev.gld"),
        *("icepahc/1888.grimur.nar-fic.psd", "keyaki/aozora_Dazai-1-1940.psd", "sequoia/dev.mrg"),
    ],
)
def test_real_trees_read_back(name):
    trees = [*treeconv.read(SHARED / "corpora" / name, notes=Notes())]
    for seed in range(min(len(trees) - 5, 400)):
        some, position = edited(trees[seed : seed + 5], seed, edit_tree, values=seed % 2)
        check_reads_back(some, position, trees[0].format != "penn")


def split_and_joined(sentences):
    """Return each sentence split at a random word if it allows that, and all joined in pairs."""
    rng, parts, joined = random.Random(1), [], []
    for sentence in sentences:
        try:
            parts += sentence.split(rng.randrange(len(sentence) + 1), notes=Notes())
        except treeconv.SentenceError:
            parts.append(sentence)
    for first, second in zip(sentences[::2], sentences[1::2], strict=False):
        try:
            joined.append(first.join(second, notes=Notes()))
        except treeconv.SentenceError:
            joined += first, second
    assert len(parts) > len(sentences) > len(joined)
    return parts, joined


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize("name", ["gum/dev", "talbanken/sv_talbanken-ud-dev"])
def test_real_ud_stays_valid_when_sentences_are_split_and_joined(name):
    sentences = parse(in_corefud((SHARED / f"corpora/{name}.conllu").read_text("utf-8")))
    for new in split_and_joined(sentences):
        assert is_valid_ud(text_of(new, "conllu", layout="keep"), coreference=name == "gum/dev")


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        *("craft/dev.mrg", "alpino/dev.export", "alpino/xml", "pcc", "greynir/dev.gld"),
        *("icepahc/1888.grimur.nar-fic.psd", "keyaki/aozora_Dazai-1-1940.psd", "sequoia/dev.mrg"),
    ],
)
def test_real_trees_read_back_when_they_are_split_and_joined(name):
    trees = [*treeconv.read(SHARED / "corpora" / name, notes=Notes())][:300]
    for new in split_and_joined(trees):
        read = parse(text_of(new, None, layout="keep"), notes=Notes())
        assert [*map(facts, read)] == [*map(facts, new)]
        assert [word for tree in read for word in tree.words] == [
            word for tree in trees[: len(trees) // 2 * 2] for word in tree.words
        ]
