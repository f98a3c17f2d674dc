"""Choose which of the built-in rules for whole tokens and abbreviations suit a treebank.

A rule holds unless the treebank's text contradicts it.
"""

import tomllib
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

from msgspec.structs import astuple, replace

from treeconv.parsers.passes import tokenizer
from treeconv.parsers.passes.tokenizer.abbreviations import Sequel, Sign, case_of
from treeconv.parsers.passes.tokenizer.description import AbbreviationSpec, TokenizerSpec
from treeconv.parsers.passes.tokenizer.pieces import Scanner
from treeconv.parsers.passes.tokenizer.whole_tokens import WholeTokens
from treeconv.parsers.training.tokenizer.running_text import SpacedSentence

_FREQUENT_WORDS = 300  # among which a language's common words are looked for
_COMMON_WORDS = 3  # that show a language
_FIRST_WORDS = 100
_LEAST_COUNTEREXAMPLES = 2
_TOLERATED = 0.2  # the share of an abbreviation's cases in which the treebank may differ


def _table(name: str) -> dict[str, Any]:
    return tomllib.loads((files(tokenizer) / name).read_text("utf-8"))


def _built_in_kinds() -> list[tuple[str, str]]:
    table = _table("whole_tokens.toml")
    for name, group in table.pop("groups").items():
        table = {kind: text.replace(f"(?&{name})", f"(?:{group})") for kind, text in table.items()}
    return [*table.items()]


def whole_token_kinds(sentences: Sequence[SpacedSentence]) -> tuple[tuple[str, str], ...]:
    """Return the kinds of token that the treebank does not mostly split."""
    kinds, scanner = _built_in_kinds(), Scanner()
    finder, is_split = WholeTokens(kinds), Counter[tuple[str, bool]]()
    for sentence in sentences:
        if found := finder.found_in(scanner, sentence.text()):
            starts = sentence.starts()
            is_split.update(
                (kind, bisect_right(starts, first) < bisect_right(starts, last - 1))
                for kind, first, last in found
            )
    return tuple(
        (kind, expression)
        for kind, expression in kinds
        if is_split[kind, True] < max(_LEAST_COUNTEREXAMPLES, is_split[kind, False] + 1)
    )


def abbreviation_lists(sentences: Sequence[SpacedSentence]) -> AbbreviationSpec:
    """Return the lists for the treebank's language, with no case that constrains a period yet."""
    tokens = Counter(token.lower() for sentence in sentences for token in sentence.tokens)
    frequent = {token for token, _ in tokens.most_common(_FREQUENT_WORDS)}
    languages = [
        lists
        for lists in _table("abbreviations.toml").values()
        if "common" not in lists or len(frequent & {*lists["common"].split()}) >= _COMMON_WORDS
    ]
    never_final, before_numbers, others = (
        tuple(dict.fromkeys(word for lists in languages for word in lists[name].split()))
        for name in ("never_final", "before_numbers", "others")
    )
    inner = Counter(token for sentence in sentences for token in sentence.tokens[1:])
    first = Counter(sentence.tokens[0] for sentence in sentences)
    first_words = tuple(
        word
        for word, times in first.most_common(_FIRST_WORDS)
        if times > 1 and word.isalpha() and (len(word) == 1 or inner[word] <= inner[word.lower()])
    )
    return AbbreviationSpec(never_final, before_numbers, others, first_words)


def with_earlier_findings(new: TokenizerSpec, old: TokenizerSpec) -> TokenizerSpec:
    """Return a tokenizer with the rules that suit an earlier training's treebank too."""
    if not (new.abbreviations and old.abbreviations):
        return new
    lists = zip(astuple(old.abbreviations), astuple(new.abbreviations), strict=True)
    *words, joining, continuing = lists
    abbreviations = AbbreviationSpec(
        *(tuple(dict.fromkeys(earlier + later)) for earlier, later in words),
        *(tuple(c for c in earlier if c in later) for earlier, later in (joining, continuing)),
    )
    kinds = tuple(
        kind for kind in old.whole_tokens or () if kind[0] in dict(new.whole_tokens or ())
    )
    return replace(new, abbreviations=abbreviations, whole_tokens=kinds)


def _is_expected(sign: int, sequel: int, joins: bool) -> bool:
    """Return whether in this case a period usually joins its word, or else ends no sentence."""
    if sign == Sign.NEVER_FINAL or sequel in (Sequel.NO_START, Sequel.NAME):
        return True
    if sequel == Sequel.CAPITALIZED_WORD:
        return joins or sign in (Sign.INITIAL, Sign.DOTTED, Sign.NO_VOWEL)
    return joins and sign in (Sign.LISTED, Sign.DOTTED, Sign.SEEN_EARLIER)


def with_cases(
    spec: AbbreviationSpec, periods: Counter[tuple[int, bool, bool]]
) -> AbbreviationSpec:
    """Return the lists with the cases in which a period joins its word, and ends no sentence.

    `periods` counts the treebank's periods by their case, and by whether they did those two things.
    """

    def cases(joins: bool) -> tuple[int, ...]:
        found = []
        for sign in range(Sign.NO_SIGN + 1, Sign.SIGNS):
            for sequel in range(Sequel.SEQUELS):
                case, agrees = case_of(sign, sequel), Counter[bool]()
                for (its_case, joined, continued), times in periods.items():
                    agrees[joined if joins else continued] += times if its_case == case else 0
                most = max(_LEAST_COUNTEREXAMPLES - 1, _TOLERATED * agrees.total())
                if _is_expected(sign, sequel, joins) and agrees[False] <= most:
                    found.append(case)
        return tuple(found)

    return replace(spec, joining=cases(True), continuing=cases(False))
