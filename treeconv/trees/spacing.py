"""Keep `# text` and `SpaceAfter` true through edits of a dependency tree.

The text follows an edit if it has consisted of the tokens, with any white space between them.
"""

import re
from typing import NamedTuple

from treeconv.trees.conllu_lines import FORM, Line, misc_value, set_misc_value
from treeconv.trees.escapes import split_fields

TEXT_COMMENT = re.compile(r"^(# text *= *)(.*)$", re.MULTILINE)
TEXT_LEFT = "`# text` comments left as they are, since they did not match the tokens"
_SPACE, _SPACES = re.compile(r"\s*"), re.compile(r"\s+")


class Spacing(NamedTuple):
    """How a sentence was spaced before an edit. Both lists have an item for each token."""

    gaps: list[str] | None  # the white space behind it; None if `# text` is missing or differs
    is_marked_tight: list[bool]  # by SpaceAfter=No

    def gaps_for(self, tokens: list[Line]) -> list[str]:
        """Return the gaps, changed where a token has since gained or lost its SpaceAfter=No."""
        assert self.gaps is not None
        return [
            gap if was_tight == is_marked_tight(token) else " " if was_tight else ""
            for token, gap, was_tight in zip(tokens, self.gaps, self.is_marked_tight, strict=True)
        ]


def is_marked_tight(token: Line) -> bool:
    return misc_value(token, "SpaceAfter") == "No"


def text_piece(presentation: str) -> str:
    """Return what stands beside a token in PROIEL, as `# text` has it on its one line."""
    return _SPACES.sub(" ", presentation)


def _as_written(token: Line) -> str:
    """Return a token's form, with any punctuation that is no token but stands beside it in MISC."""
    if "presentation-" not in token[-1]:
        return token[FORM]
    fields = split_fields(token[-1])
    before, after = (fields.get(f"presentation-{side}", "") for side in ("before", "after"))
    return text_piece(before) + token[FORM] + text_piece(after)


def _gaps_in(text: str, tokens: list[Line]) -> list[str] | None:
    gaps, position = [], 0
    for token in tokens:
        if not text.startswith(written := _as_written(token), position):
            return None
        gap = _SPACE.match(text, position + len(written))
        assert gap is not None
        gaps.append(gap[0])
        position = gap.end()
    return gaps if position == len(text) else None


def spacing_of(comments: str, tokens: list[Line]) -> Spacing:
    found = TEXT_COMMENT.search(comments)
    return Spacing(_gaps_in(found[2], tokens) if found else None, [*map(is_marked_tight, tokens)])


def with_text(comments: str, tokens: list[Line], gaps: list[str]) -> str:
    """Return the comments with a `# text` of these tokens, and these gaps between them."""
    parts = [
        part for token, gap in zip(tokens, gaps, strict=True) for part in (_as_written(token), gap)
    ]
    return TEXT_COMMENT.sub(lambda found: found[1] + "".join(parts[:-1]), comments, count=1)


def would_fuse(left: str, right: str, is_mostly_spaced: bool) -> bool:
    """Return whether two tokens would look like one word without a space between them."""
    junction = left[-1:] + right[:1]
    has_case = all(c.isdigit() or c.lower() != c.upper() for c in junction)
    return junction.isalnum() and (has_case or is_mostly_spaced)


def take_over_space(token: Line, source: Line | None) -> None:
    """Give a token the spacing that another has behind it, or one plain space."""
    for name in ("SpaceAfter", "SpacesAfter"):
        set_misc_value(token, name, None if source is None else misc_value(source, name))


def mark_gap(token: Line, gap: str) -> None:
    """Say in MISC whether white space follows a token."""
    set_misc_value(token, "SpacesAfter", None)
    set_misc_value(token, "SpaceAfter", None if gap else "No")


def gaps_between(text: str, forms: list[str]) -> list[str]:
    """Return the white space behind each form in the text, or spaces if it has other letters."""
    return _gaps_in(text, [["", form] for form in forms]) or [" "] * len(forms)
