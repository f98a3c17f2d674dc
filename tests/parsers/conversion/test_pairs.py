"""Finding the sentences that two treebanks share, and learning how their tokens differ."""

import other_tokens
import pytest
from helpers import is_valid_ud, parse, text_of

import treeconv
from treeconv import DependencyTree, Notes, Tree
from treeconv.parsers.training.conversion.pairs import SourceIndex, pair_of


def flat(text):
    return Tree(f"(S {' '.join(f'(X {word})' for word in text.split())})")


def conllu(*rows, comments=""):
    """Each row is a form, or an ID and a form, and may end in MISC. The first word heads all."""
    lines, number = [comments], 0
    for row in rows:
        cells = row.split()
        if cells[0][0].isdigit() and "-" in cells[0]:
            lines.append("\t".join([*cells[:2], *"_" * 7, (*cells, "_")[2]]) + "\n")
            continue
        number += 1
        arc = "1\tdep" if number > 1 else "0\troot"
        lines.append(f"{number}\t{cells[0]}\t_\tX\t_\t_\t{arc}\t_\t{(*cells, '_')[1]}\n")
    return parse("".join(lines) + "\n")[0]


def test_sentences_are_paired_by_their_characters_in_any_order():
    sources = [flat("a b"), flat("à_peu_près du -LRB- x -RRB-"), flat("`` c ''"), flat("d")]
    french = conllu("à", "peu", "près", "4-5 du", "de", "le", "(", "x", ")")
    targets = [conllu('"', "c", '"'), conllu("e"), french, conllu("ab")]
    pairs, unpaired = SourceIndex(sources).paired(targets)
    assert [sources.index(pair.source.sentence) for pair in pairs] == [2, 1, 0]
    assert unpaired == [targets[1]]
    assert [first for first, _ in pairs[1].ranges()] == [0, 0, 0, 1, 1, 2, 3, 4]
    assert pairs[2].ranges() == [(0, 1)]


def test_the_words_of_a_contraction_pair_too():
    assert pair_of(flat("de le"), conllu("1-2 du", "de", "le")).ranges() == [(0, 0), (1, 1)]
    assert pair_of(flat("de la"), conllu("1-2 du", "de", "le")) is None


def test_repeated_sentences_pair_by_id_and_else_in_order():
    sources = [conllu("a", comments=f"# sent_id = {name}\n") for name in "xyz"]
    targets = [conllu("a", comments="# sent_id = z\n"), conllu("a"), conllu("a"), conllu("a")]
    pairs, _ = SourceIndex(sources).paired(targets)
    assert [pair.source.sentence.id for pair in pairs] == ["z", "x", "y", "x"]


@pytest.fixture(scope="module")
def french(prose_folder, tmp_path_factory):
    """For each split, its sentences as trees and as dependencies, which have other tokens."""
    other_tokens.write(folder := tmp_path_factory.mktemp("trees"))
    return {
        split: (
            [*treeconv.read(folder / f"{split}.mrg")],
            [*treeconv.read(prose_folder / f"xx_prose-ud-{split}.conllu")],
        )
        for split in ("train", "test")
    }


def converter(target, source):
    return treeconv.train(target, source=source, epochs=3, notes=Notes())


def test_trees_get_the_tokens_tags_features_and_lemmas_of_ud(french):
    (trees, arcs), (sources, gold) = french.values()
    assert sum(a.words != b.words for a, b in zip(sources, gold, strict=True)) > len(gold) / 2
    converted = [*converter(arcs, trees[::-1]).convert(sources, notes=Notes())]
    assert [s.words for s in converted] == [s.words for s in gold]
    scores = treeconv.evaluate(gold, converted, preset="ud")
    assert min(scores[key] for key in ("tokens_f1", "upos", "ufeats", "lemmas", "las")) > 98
    assert is_valid_ud(text_of(converted, "conllu"))


def test_ud_gets_the_tokens_of_the_trees(french):
    (trees, arcs), (gold, sources) = french.values()
    converted = [*converter(trees, arcs).convert(sources, notes=Notes())]
    assert [tree.words for tree in converted] == [tree.words for tree in gold]
    assert treeconv.evaluate(gold, converted).function_f1 > 98


def test_contractions_and_compounds_are_learnt_without_any_pairs(french):
    (trees, arcs), (sources, gold) = french.values()
    model = converter(arcs[250:], trees[:250])
    converted = [*model.convert(sources, notes=Notes())]
    assert model.info()["source"]["synthetic_pairs"] > 200
    assert ["de", "le"] in (
        [w.form for w in words] for s in converted for _, words in s.multiword_tokens
    )
    assert treeconv.evaluate(gold, converted, preset="ud").las > 85


def test_a_multiword_token_is_made_of_words_that_training_has_not_seen():
    stems = "do", "did", "was", "has", "had", "could"
    sources = [flat(f"it {stem} n't go") for stem in stems]
    targets = [conllu("it", f"2-3 {stem}n't", stem, "n't", "go") for stem in stems]
    result = converter(targets, sources).convert(flat("it need n't go"), notes=Notes())
    assert "# text = it needn't go\n" in str(result)
    assert [(form, len(words)) for form, words in result.multiword_tokens] == [("needn't", 2)]


def test_penn_spellings_are_undone_though_no_pair_shows_them():
    model = converter([conllu("a", "b")] * 3, [flat("a b")])
    result = model.convert(flat("`` f-LRB-x-RRB- '' y\u2009"), notes=Notes())
    assert result.words == ['"', "f(x)", '"', "y"]


def test_spacing_comments_and_mentions_follow_split_and_joined_words():
    words = [(f"{a}x", f"{b}y") for a in "abcd" for b in "efg"]
    sources = [conllu("see", f"{a}-{b}", "can", "not") for a, b in words]
    targets = [conllu("see", a, "-", b, "cannot") for a, b in words]
    comments = "# global.Entity = eid-etype\n# sent_id = s\n# text = see new-born can not.\n"
    source = conllu(
        *("see Gloss=look", "new-born Entity=(1-person)", "can Gloss=may"),
        *("not Gloss=no|SpaceAfter=No", "."),
        comments=comments,
    )
    result = converter(targets, sources).convert(source, notes=(notes := Notes()))
    assert isinstance(result, DependencyTree)
    assert [(row[1], row[9]) for row in result.rows] == [
        ("see", "Gloss=look"),
        ("new", "Entity=(1-person|SpaceAfter=No"),
        ("-", "SpaceAfter=No"),
        ("born", "Entity=1)"),
        ("cannot", "Gloss=may|SpaceAfter=No"),
        (".", "_"),
    ]
    assert result.comments == comments.replace("can not", "cannot").splitlines()
    assert notes.counts == {"MISC values dropped, as their word was joined to another": 1}
