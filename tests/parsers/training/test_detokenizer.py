"""Running text, for a treebank that has none."""

from pathlib import Path
from random import Random

import pytest
from helpers import FIXTURES, cli_json, parse, text_of

import treeconv
from treeconv import Notes

PENN = [
    "NNP:NAME VBZ:does RB:n't VB:like DT:the NN:NOUN .:.",
    "NNP:Mr. NNP:NAME VBD:said ,:, ``:`` PRP:I MD:can RB:not VB:go .:. '':''",
    "DT:The NN:NOUN -LRB-:-LRB- NN:NOUN -RRB-:-RRB- VBZ:costs $:$ CD:1,200.50 .:.",
    "NNP:NAME POS:'s NN:NOUN ::-- DT:a NN:NOUN ::-- VBD:fell CD:1\\/2 NN:% ::... .:.",
    "DT:A JJ:well-known NN:NOUN -LRB-:-LSB- CD:3 -RRB-:-RSB- VBZ:is ``:` JJ:NOUN '':' .:!",
    "MD:Ca RB:n't DT:the NNS:NOUN POS:' NN:NOUN VB:wait .:?",
]
FRENCH = [
    "N:NAME V:voit ADV:à_peu_près D:l' N:NOUN P::",
    "N:NAME V:va P:à D:l' N:NOUN ADV:aujourd'_hui P:.",
    'N:NAME V:mange ADV:peu P:près P:de P:" N:NOUN P:" P:.',
]


def trees(patterns, count=300):
    random, lines = Random(1), []
    for _ in range(count):
        leaves = (
            leaf[0] + leaf[1:].replace(":", " ", 1) for leaf in random.choice(patterns).split()
        )
        line = "( (S " + " ".join(f"({leaf})" for leaf in leaves) + ") )"
        while "NOUN" in line or "NAME" in line:
            word = "".join(random.choices("aeioulmnrt", k=5))
            line = line.replace("NOUN", word, 1).replace("NAME", word.capitalize(), 1)
        lines.append(line)
    return parse("\n".join(lines))


def leaves(model, text):
    lines = text_of(model.parse_text(text), "penn").splitlines()
    return [
        " ".join(part.rstrip(")") for part in line.split() if part[0] not in "()") for line in lines
    ]


def trained(treebank, **settings):
    return treeconv.train(treebank, **{"epochs": 1, "notes": Notes()} | settings)


@pytest.fixture(scope="module")
def penn():
    return trained(trees(PENN))


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("Ann doesn't like the moon.", "Ann does n't like the moon ."),
        ("Ann doesn’t like the moon.", "Ann does n't like the moon ."),
        ("Can't the owls' nest wait?", "Ca n't the owls ' nest wait ?"),
        ('Mr. Lee said, "I cannot go."', "Mr. Lee said , `` I can not go . ''"),
        ("Mr. Lee said, “I can not go.”", "Mr. Lee said , `` I can not go . ''"),
        ("The moon (rock) costs $3,400.25.", "The moon -LRB- rock -RRB- costs $ 3,400.25 ."),
        ("Lee’s moon — a rock — fell 3/4%….", "Lee 's moon -- a rock -- fell 3\\/4 % ... ."),
        ("A well-known moon [4] is ‘round’!", "A well-known moon -LSB- 4 -RSB- is ` round ' !"),
    ],
)
def test_words_come_in_the_conventions_of_the_treebank(penn, text, wanted):
    assert leaves(penn, f"{text} {text}") == [wanted] * 2


def test_offsets_lead_to_the_text_as_it_was(penn):
    text = "Ann doesn’t like “the moon”."
    (tree,) = penn.parse_text(text)
    found = [text[start:end] for start, end in tree.offsets]
    assert found == ["Ann", "does", "n’t", "like", "“", "the", "moon", "”", "."]
    assert tree.tags[2:5:2] == ["RB", "``"]


def test_dependencies_keep_the_text_and_read_it_as_the_treebank_would():
    model = trained(parse(text_of(trees(PENN), "conllx"), "conllx"))
    (sentence,) = model.parse_text('Mr. Lee said, "I cannot go."')
    assert [*zip(sentence.words, sentence.tags, strict=True)][4::6] == [('"', "``"), ('"', "''")]


@pytest.mark.parametrize("rare", [[], PENN[:1], ["NNP:NAME VBZ:isn't NN:NOUN .:."]])
def test_english_clitics_that_the_treebank_all_but_lacks_are_split_too(rare):
    usual = trees([*PENN[1:5], "PRP:We VBP:are RB:not DT:the NN:NOUN .:."])
    model = trained(usual + (rare and trees(rare, 2)))
    (tree,) = model.parse_text("We're the moon, I can't go.")
    assert " ".join(tree.words) == "We 're the moon , I ca n't go ."
    assert [tree.tags[i] for i in (1, 6, 7)] == ["VBP", "MD", "RB"]


def test_words_with_spaces():
    text = "Anne voit à peu\nprès l’ami : Léa va à l'usine aujourd’hui."
    text += " Luc mange peu près de « Nice »."
    assert leaves(trained(trees(FRENCH)), text) == [
        "Anne voit à_peu_près l' ami :",
        "Léa va à l' usine aujourd'_hui .",
        'Luc mange peu près de " Nice " .',
    ]


def test_conllu_beside_the_treebank_gives_its_text(cli):
    """No rule knows that `ko` is written together with the word before it."""
    treebank = trees(["N:NAME V:sees N:NOUN P:ko P:.", "N:NAME V:runs P:."])
    treeconv.write(treebank, "a.mrg")
    blocks = []
    for tree in treebank[:-1]:
        tokens = " ".join(tree.words).replace(" ko", "ko").split()
        rows = [f"{i}\t{token}" + "\t_" * 8 for i, token in enumerate(tokens, 1)]
        rows[-2] = rows[-2][:-1] + "SpaceAfter=No"
        blocks.append("\n".join(rows) + "\n\n")
    Path("a.conllu").write_text("".join(blocks))
    assert leaves(trained("a.mrg"), "Ann sees moonko.") == ["Ann sees moonko ."]
    model = trained("a.mrg", text="a.conllu")
    assert leaves(model, "Ann sees moonko.") == ["Ann sees moon ko ."]
    result = cli("experiment", "a.mrg", "--text", "a.conllu", "--epochs", "1", "--json")
    assert cli_json(result)[0]["raw_f1"] == 100
    assert "sentences not scored from raw text, as --text lacks them: 1" in result.err
    assert "raw_f1" not in treeconv.experiment("a.mrg", epochs=1)[0]
    for arguments, cause in (
        ([FIXTURES / "english.mrg", "--text", "a.conllu"], "none of the treebank's sentences"),
        (["a.mrg", "--text", FIXTURES / "english.conllu"], "--text has no running text"),
        (["a.mrg", FIXTURES / "english.conllu"], "--text takes it"),
    ):
        assert cause in cli("train", *arguments, "-o", "model").err
