"""The contexts in which a retokenizer decides, from the most general to the most specific.

Model files hold them as the keys of decision lists, so they must not change.
"""

from collections.abc import Sequence

from treeconv.parsers.passes.tokenizer.description import APART

# The outcomes at a place between two characters are CUT, IN_TOKEN for a cut within a multiword
# token, or else the text that stands there in one word, such as "_" or nothing.
CUT = APART
# The outcomes for a finished token are AS_IT_IS, ONE_WORD, or its words with IN_TOKEN between them.
AS_IT_IS, ONE_WORD = "", "\x1d"

# How many more cases a rule must put right than wrong, for each context.
INSIDE_GAINS = (3, 3, 3, 3, 3, 1, 1)
BETWEEN_GAINS = (3, 3, 3, 3, 3, 2, 1, 1)
WORDS_GAINS = (2, 1, 1, 2, 1, 2)
_UNLEXICALIZED = ("0\t", "1\t")  # how the contexts between tokens begin that name no word
_ANY_CONTRACTION = "0\t"


def _kind(character: str) -> str:
    return "0" if character.isdigit() else "a" if character[0].isalpha() else character


def inside_contexts(
    characters: Sequence[str], separator: str, place: int, tag: str
) -> tuple[str, ...]:
    """Return the contexts of the place before one of a token's characters."""
    left, right = characters[place - 1].lower(), characters[place].lower()
    before, after = "".join(characters[:place]).lower(), "".join(characters[place:]).lower()
    return (
        f"0\t{separator}\t{_kind(left)}\t{_kind(right)}" if not separator else f"0\t{separator}",
        f"1\t{separator}\t{_kind(left)}\t{_kind(right) if separator else right}",
        f"2\t{separator}\t{left}\t{_kind(right)}",
        f"3\t{separator}\t{before}",
        f"4\t{separator}\t{after}",
        f"5\t{separator}\t{before}\t{after}",
        f"6\t{separator}\t{before}\t{after}\t{tag}",
    )


def named_inside(rules: dict[str, str]) -> tuple[set[str], set[str], set[str]]:
    """Return the beginnings and endings that rules name, and the tokens named with a tag."""
    keys = [key.split("\t") for key in rules]
    return (
        {key[2] for key in keys if key[0] in ("3", "5", "6")},
        {key[2] for key in keys if key[0] == "4"},
        {key[2] + key[3] for key in keys if key[0] == "6"},
    )


def between_contexts(
    gap: str, left: str, right: str, left_tag: str, right_tag: str, relation: str
) -> tuple[str, ...]:
    """Return the contexts of the place between two tokens, which are in lower case.

    `relation` is that of the right one.
    """
    return (
        f"0\t{gap}\t{_kind(left[-1:] or ' ')}\t{_kind(right[:1] or ' ')}",
        f"1\t{gap}\t{relation}",
        f"2\t{gap}\t{right}",
        f"3\t{gap}\t{left}",
        f"4\t{gap}\t{right}\t{right_tag}",
        f"5\t{gap}\t{right}\t{left_tag}\t{right_tag}",
        f"6\t{gap}\t{left}\t{right}",
        f"7\t{gap}\t{left}\t{right}\t{right_tag}\t{relation}",
    )


def of_any_token(token: str) -> str:
    """Return the most general context of a finished token that is no contraction."""
    return f"0\t{token}"


def words_contexts(
    token: str, is_contraction: bool, is_piece: bool, is_second: bool, tag: str, relation: str
) -> tuple[str, ...]:
    """Return the contexts of a finished token, which is in lower case.

    `is_piece` says that it is not a whole source token, and `is_second` that an odd number of the
    same token come before it, as for a closing quotation mark.
    """
    return (
        _ANY_CONTRACTION if is_contraction else of_any_token(token),
        f"1\t{token}\t{is_contraction:d}",
        f"2\t{token}\t{is_contraction:d}\t{is_piece:d}",
        f"3\t{token}\t{is_contraction:d}\t{is_second:d}",
        f"4\t{token}\t{tag}",
        f"5\t{token}\t{tag}\t{relation}",
    )


def named_tokens(between: dict[str, str], words: dict[str, str]) -> set[str]:
    """Return all that the contexts of these rules name. That includes their tokens."""
    return {field for key in (*between, *words) for field in key.split("\t")[1:]}


def concern_all_tokens(between: dict[str, str], words: dict[str, str]) -> bool:
    """Return whether any of these rules names no token."""
    return _ANY_CONTRACTION in words or any(key.startswith(_UNLEXICALIZED) for key in between)


def outcome_in(rules: dict[str, str], contexts: Sequence[str], default: str) -> str:
    """Return the outcome of the most specific context that has a rule."""
    for context in reversed(contexts):
        if context in rules:
            return rules[context]
    return default
