"""Abbreviations, addresses and other tokens that a treebank has too few of, and their lemmas."""

import io
import re
from functools import cache
from pathlib import Path

import pytest
from helpers import FIXTURES, SHARED, needs_shared, parse
from hypothesis import given
from hypothesis import strategies as st

import treeconv
from treeconv import DependencyTree, Notes

RELEASED = FIXTURES / "release-5b13453/prose-fast.model.gz"


def sentence_of(text, lemmas=None, tags=None):
    """Return a flat tree. In the text, `|` parts two words that have no space between them."""
    words = re.findall(r"([^ |]+)(\|?)", text)
    rows = [
        f"{i}\t{word}\t{(lemmas or {}).get(word, word.lower())}\t{(tags or {}).get(word, 'X')}"
        f"\t_\t_\t{int(i > 1)}\t{'dep' if i > 1 else 'root'}"
        f"\t_\t{'SpaceAfter=No' if tight else '_'}\n"
        for i, (word, tight) in enumerate(words, 1)
    ]
    return DependencyTree.fromstring("".join(rows))


def trained(*texts, **columns):
    sentences = [sentence_of(text, **columns) for text in texts]
    return treeconv.train(sentences * 4, dev=sentences[:1], epochs=1, notes=Notes())


ENGLISH = [
    f"{subject} {verb} {rest}|."
    for subject in ("We", "She", "The dog", "Kim", "Lee")
    for verb in ("met", "saw", "is with", "was with")
    for rest in ("the dog", "one of them|, and that cat", "Lee", "3 cats", "Kim")
]


@cache
def english():
    return trained(*ENGLISH)


def tokenized(model, text, **options):
    return " || ".join(" ".join(s.words) for s in model.parse_text(text, notes=Notes(), **options))


@pytest.mark.parametrize(
    "expected",
    [
        "We met Mrs. Lee . || She saw Sen. Kim .",
        "We met on Jan. 3 with Kim .",
        "We saw cats , e.g. The dog .",
        "Kim et al. saw the U.S. Navy .",
        "We met J. R. Smith at 5 p.m. with Lee .",
        "We saw No. 5 with Lee .",
        "We met Cdr. Nakamura with Lee .",  # no vowel
        "We saw Abb. 3 with Lee .",  # a number follows
        "We saw the Geol. of Kim . || We met Geol. Survey .",  # the text shows it
        "We saw Kim . || Lee saw the dog .",
    ],
)
def test_abbreviations_end_no_sentence(expected):
    text = re.sub(r" ([.,])( \|\|)?", r"\1", expected)
    assert tokenized(english(), text) == expected


def test_a_word_that_the_text_has_without_a_period_is_none():
    assert "Ada." in tokenized(english(), "We met Ada. 3 cats met Lee.").split()
    assert "Ada." not in tokenized(english(), "Ada saw Kim. We met Ada. 3 cats met Lee.").split()


def test_an_abbreviation_can_end_a_sentence():
    assert len([*english().parse_text("We saw cats, dogs etc. She met Lee.")]) == 2


def test_a_document_learns_nothing_from_another():
    texts = ["We saw the Geol. of Kim.", "We met Geol. Survey."]
    assert [s.document for s in english().parse_documents(texts)] == [0, 1, 1]


def test_a_treebank_that_splits_off_the_period_is_followed():
    model = trained(*ENGLISH, *(f"We met {title}|. Lee|." for title in ("Dr", "Mr", "Prof")))
    assert tokenized(model, "We met Mrs. Kim.") == "We met Mrs . Kim ."


WHOLE = [
    *("@bob_99", "@bob@example.social", "#été2020", "example.com", "news.bbc.co.uk/sport"),
    *("youtu.be/a1_b", "config.yaml", "main.c", "/usr/local/bin", "~/notes", "src/a_b/c.py"),
    *("C:\\Users\\me", "v2.0", "3.11.4rc1", "C++", "C#", ":-)", ";)", ":D", "<3", "^_^", ":/"),
]


@pytest.mark.parametrize("token", WHOLE)
def test_some_tokens_stay_whole(token):
    assert tokenized(english(), f"We saw {token}, and {token}.").split().count(token) == 2


@pytest.mark.parametrize("text", ["cats/dogs/mice", "saw.it", "Kim:3", "x=(a)", "#1", "(Lee;)x"])
def test_what_only_looks_so_is_left_to_the_model(text):
    assert text not in tokenized(english(), f"We saw {text} with Lee.").split()


def test_a_kind_that_the_treebank_splits_is_split():
    model = trained(*ENGLISH, "We saw #|cats|.", "She saw #|dogs with Kim|.")
    assert tokenized(model, "We saw #mice with @bob.") == "We saw # mice with @bob ."


def test_a_released_model_tokenizes_as_it_did_until_it_gets_the_users_tokens(cli):
    text, model = "Le @bob_99 movote du AB-12x et AB-12 à New\nYork.", treeconv.load(RELEASED)
    assert {"@bob_99", "du", "AB-12", "New York"}.isdisjoint(next(model.parse_text(text)).words)
    Path("whole").write_text("\ufeff# tokens\r\n@bob_99\r\n du \r\nNew York\r\n/[A-Z]+-\\d+/\r\n")
    (sentence,) = parse(
        cli("parse", RELEASED, "-", "--from", "raw", "--whole", "whole", stdin=text).out
    )
    assert [w for w in sentence.words if w in ("@bob_99", "du", "AB-12", "New York")] == [
        *("@bob_99", "du", "AB-12", "New York")
    ]
    Path("whole").write_text("a\n/(/\n")
    result = cli("parse", RELEASED, "-", "--from", "raw", "--whole", "whole", stdin=text)
    assert (result.code, "whole, line 2: the pattern is malformed" in result.err) == (2, True)


def test_a_users_abbreviation_ends_a_sentence_only_before_a_common_word():
    text = "We met Comdte. Ada with a Comdte. The dog saw Lee."
    assert tokenized(english(), text, whole=["Comdte.", "Comdte"]) == (
        "We met Comdte. Ada with a Comdte. || The dog saw Lee ."
    )


PARTS = [*WHOLE[:6], "We", "saw", "Geol", "Mrs", "J", "of", "3", ".", ".", ",", *" " * 6, "\n\n"]


@given(st.lists(st.sampled_from(PARTS), max_size=40), st.integers(1, 9))
def test_the_result_does_not_depend_on_how_the_text_is_read(parts, size):
    text = ("".join(parts) + " We saw Kim with the dog. ").encode() * 12
    tokenizer, text = english()._engine.tokenizer, text.replace("é".encode(), b"e")
    chunks = [text[i : i + 37 * size] for i in range(0, len(text), 37 * size)]
    whole, cut = ([*tokenizer().sentences(each, None, Notes())] for each in ([text], chunks))
    assert (whole, [s.offsets for s in whole]) == (cut, [s.offsets for s in cut])


def lemmas_of(model, text):
    return [row[2] for row in model.parse_sentence(text).rows]


def test_an_address_is_its_own_lemma():
    plurals = {f"{noun}s": noun for noun in ("cat", "dog", "hen", "owl", "cow", "pig", "bee")}
    model = trained(*(f"See {word}|." for word in plurals), lemmas=plurals)
    addresses = "https://Example.org/Pages Bob@Mail.us @Cats #Dogs Nice.com/Owls /usr/Bins"
    assert lemmas_of(model, f"See rats {addresses}") == ["see", "rat", *addresses.split()]


def test_a_doubled_letter_is_undone_in_new_words_too():
    verbs = {"stopped": "stop", "planned": "plan", "nodded": "nod", "changed": "change"}
    verbs |= {"managed": "manage", "judged": "judge", "walked": "walk", "robbed": "rob"}
    model = trained(*(f"She {word}|." for word in verbs), lemmas=verbs)
    assert lemmas_of(model, "She shrugged") == ["she", "shrug"]
    assert lemmas_of(model, "She nudged") == ["she", "nudge"]


def test_turkish_has_its_own_casing():
    nouns = {"Kapılar": "kapı", "Arılar": "arı", "Irklar": "ırk", "İpler": "ip", "Atlar": "at"}
    model = trained(*(f"{word} kırıldı|." for word in nouns), lemmas=nouns)
    assert [lemmas_of(model, f"{word} kırıldı")[0] for word in ("Işıklar", "İşler")] == [
        "ışık",
        "iş",
    ]
    assert lemmas_of(english(), "Ivy saw Kim")[0] == "ivy"


def test_the_lemma_of_a_wrongly_split_word_is_not_learnt_for_its_first_part():
    split = "1 saw see VERB _ _ 0 root _ _\n2 barn barnyard NOUN _ _ 1 obj _ _\n"
    split += "3 yard _ X _ _ 2 goeswith _ _"
    others = [sentence_of(f"saw {noun}", tags={noun: "NOUN"}) for noun in ("hay", "corn", "rye")]
    sentences = [DependencyTree.fromstring(split), *others]
    model = treeconv.train(sentences, dev=others, epochs=1, notes=Notes())
    assert lemmas_of(model, "saw barn")[1] == "barn"


def test_a_thai_sentence_ends_at_a_space_though_its_treebank_marks_none():
    starts, ends = ("ฉัน", "เขา", "เรา"), ("ข้าว|ครับ", "ปลา|ค่ะ", "น้ำ|ครับ")
    model = trained(*(f"{start}|กิน|{end}|" for start in starts for end in ends))
    assert tokenized(model, "ฉันกินปลาครับ เขากินข้าวค่ะ") == "ฉัน กิน ปลา ครับ || เขา กิน ข้าว ค่ะ"


def test_training_ends_with_the_scores_from_running_text(cli, prose_folder):
    result = cli("train", prose_folder, "-o", "model", "--epochs", "1")
    found = re.search(r"running text: words (\S+), sentences .* LAS (\S+)\n", result.err)
    dev = next(prose_folder.glob("*dev*"))
    lines = re.findall(r"^# (newpar|text = .*)", dev.read_text("utf-8"), re.MULTILINE)
    text = "".join("\n\n" if line == "newpar" else f"{line[7:]} " for line in lines)
    scores = treeconv.evaluate(
        dev, treeconv.load("model").parse_text(io.StringIO(text)), preset="ud"
    )
    assert found.groups() == (f"{scores.words_f1:.2f}", f"{scores.las:.2f}")
    result = cli("train", FIXTURES / "english.conllu", "-o", "model", "--epochs", "1")
    assert "running text" not in result.err


@needs_shared
@pytest.mark.slow
def test_a_model_of_gum_keeps_the_mentions_of_tweets_and_its_abbreviations():
    model = treeconv.train(SHARED / "corpora/gum/train.conllu", epochs=1, notes=Notes())
    tweets = [*treeconv.read(SHARED / "corpora/tweebank/dev.conllu")]
    texts = [line[9:] for tweet in tweets for line in tweet.comments if line.startswith("# text")]
    words = {word for parse in model.parse_documents(texts) for word in parse.words}
    mentions = {word for tweet in tweets for word in tweet.words if word.startswith("@USER")}
    assert len(mentions - words) < 0.01 * len(mentions)
    parses = [*model.parse_text(next((SHARED / "faults").rglob("tokens.txt")))]
    assert (len(parses), parses[2].rows[1][2]) == (6, "shrug")
