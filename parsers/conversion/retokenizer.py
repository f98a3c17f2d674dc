"""Split, join and respell the tokens of a source sentence as the target's scheme has them."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from treeconv.parsers.conversion import token_contexts as contexts
from treeconv.parsers.conversion.description import RetokenizerSpec
from treeconv.parsers.conversion.surface_tokens import (
    NO_SPACE,
    SPACE,
    SurfaceToken,
    characters_of,
    surface_tokens,
)
from treeconv.parsers.conversion.token_contexts import AS_IT_IS, CUT, ONE_WORD, outcome_in
from treeconv.parsers.passes.tokenizer.description import IN_TOKEN
from treeconv.parsers.passes.tokenizer.spelling import words_in
from treeconv.trees.dependencies import DependencyTree

_CACHED = 1 << 15
_LONGEST = 200  # characters of a token that may be split


class Piece(NamedTuple):
    """Some characters of a sentence: a token of the source, a part of one, or several."""

    form: str
    first: int  # the source's words, counted from 0
    last: int
    gap: str  # before it, as for a SurfaceToken
    is_whole: bool  # whether it is exactly one token of the source


class TargetToken(NamedTuple):
    """A token of the target. A contraction has several words, each with its source words."""

    form: str
    gap: str
    words: Sequence[tuple[str, int, int]]


def usual_outcome(token: SurfaceToken) -> str:
    """Return the outcome before a token that leaves the source as it is."""
    return IN_TOKEN if token.gap == IN_TOKEN else CUT


def words_contexts_of(
    pieces: Sequence[Piece], tags: Sequence[str], relations: Sequence[str]
) -> Iterator[tuple[str, bool, bool, bool, str, str]]:
    """Yield the arguments of `words_contexts` for each finished token of a sentence."""
    is_second: dict[str, bool] = {}
    for form, first, last, _, is_whole in pieces:
        token = form.lower()
        is_second[token] = not is_second.get(token, True)
        is_contraction = is_whole and last > first
        yield token, is_contraction, not is_whole, is_second[token], tags[first], relations[first]


class Retokenizer:
    """Applies the rules of a RetokenizerSpec. Threads can share one."""

    def __init__(self, spec: RetokenizerSpec) -> None:
        self.spec, self._brackets = spec, dict(spec.brackets)
        self._bracket = re.compile("|".join(map(re.escape, self._brackets)) or "(?!)")
        # Most sentences are seen at a glance to need no change.
        self._named = {
            field
            for rules in (spec.between, spec.words)
            for key in rules
            for field in key.split("\t")[1:]
        }
        self._split_by_tag = {
            "".join(key.split("\t")[2:4]) for key in spec.inside if key.startswith("6\t")
        }
        self._sees_all = contexts.ANY_CONTRACTION in spec.words or any(
            key.startswith(contexts.UNLEXICALIZED) for key in spec.between
        )
        self._may_change = lru_cache(_CACHED)(self._is_concerned)
        self.respelled = lru_cache(_CACHED)(self._respelled)
        self._parts = lru_cache(_CACHED)(self._parts_of)
        self.has_rules = bool(spec.inside or spec.between or spec.words)

    def _respelled(self, form: str) -> str:
        """Return a word with the brackets and the outer spaces that the target would give it."""
        form = self._bracket.sub(lambda found: self._brackets[found[0]], form)
        return (form.strip() or form) if self.spec.trims else form

    def respell(self, sentence: DependencyTree, words: list[str]) -> bool:
        """Respell the words of a sentence, also in their list. Return whether any has changed."""
        forms = [*map(self.respelled, words)]
        if forms == words:
            return False
        for position, form in enumerate(forms):
            if form != words[position]:
                sentence._set_cell(position + 1, "form", form)
        words[:] = forms
        return True

    def tokens(self, source: DependencyTree, words: Sequence[str]) -> list[TargetToken] | None:
        """Return the target's tokens for a source with these words.

        None means that they are the source's, but for what `respell` does.
        """
        if not (self._sees_all or (self.has_rules and any(map(self._may_change, words)))):
            return None
        tags, relations = source.tags, source.labels
        given = surface_tokens(source)
        pieces, tokens = self._pieces(given, tags, relations), []
        is_changed = len(pieces) != len(given) or any(
            (piece.form, piece.gap) != (self.respelled(token.form), token.gap)
            for piece, token in zip(pieces, given, strict=True)
        )
        for piece, context in zip(pieces, words_contexts_of(pieces, tags, relations), strict=True):
            outcome = AS_IT_IS
            if context[1] or context[0] in self._named:
                outcome = outcome_in(self.spec.words, contexts.words_contexts(*context), AS_IT_IS)
            form, first, last = piece[:3]
            is_changed |= outcome != AS_IT_IS
            if outcome == AS_IT_IS and context[1]:
                parts = [(words[word], word, word) for word in range(first, last + 1)]
            elif IN_TOKEN in outcome:
                parts = [(word.form, first, last) for word in words_in(form, outcome)]
            else:
                form = form if outcome in (AS_IT_IS, ONE_WORD) else outcome
                parts = [(form, first, last)]
            tokens.append(TargetToken(form, piece.gap, parts))
        return tokens if is_changed else None

    def _is_concerned(self, form: str) -> bool:
        bare = "".join(characters_of(form)[0]).lower()
        if form.lower() in self._named or bare in self._split_by_tag:
            return True
        return self._parts_of(form, "") != ((self.respelled(form), ""),)

    def _parts_of(self, form: str, tag: str) -> tuple[tuple[str, str], ...]:
        """Return the parts into which a token is cut, each with the gap before it."""
        if not self.spec.inside or len(form) > _LONGEST:
            return ((self.respelled(form), ""),)
        characters, separators = characters_of(form)
        forms, gaps = [characters[0]], [""]
        for place, separator in enumerate(separators, 1):
            found = contexts.inside_contexts(characters, separator, place, tag)
            outcome = outcome_in(self.spec.inside, found, separator)
            if outcome in (CUT, IN_TOKEN):
                forms.append(characters[place])
                gaps.append(IN_TOKEN if outcome == IN_TOKEN else SPACE if separator else NO_SPACE)
            else:
                forms[-1] += outcome + characters[place]
        return tuple(zip(map(self.respelled, forms), gaps, strict=True))

    def _pieces(
        self, tokens: Sequence[SurfaceToken], tags: Sequence[str], relations: Sequence[str]
    ) -> list[Piece]:
        pieces: list[Piece] = []
        left = right = ""
        for number, token in enumerate(tokens):
            form, first, last, gap = token
            outcome, left, right = usual_outcome(token), right, form.lower()
            if (
                number
                and self.spec.between
                and (self._sees_all or left in self._named or right in self._named)
            ):
                found = contexts.between_contexts(
                    gap, left, right, tags[first - 1], tags[first], relations[first]
                )
                outcome = outcome_in(self.spec.between, found, outcome)
            parts = self._parts(form, tags[first])
            if outcome == CUT:
                gap = NO_SPACE if gap == IN_TOKEN else gap
                pieces.append(Piece(parts[0][0], first, last, gap, len(parts) == 1))
            elif outcome == IN_TOKEN:
                pieces.append(Piece(parts[0][0], first, last, IN_TOKEN, len(parts) == 1))
            else:
                joined = pieces[-1].form + outcome + parts[0][0]
                pieces[-1] = pieces[-1]._replace(form=joined, last=last, is_whole=False)
            for part, inner_gap in parts[1:]:
                pieces.append(Piece(part, first, last, inner_gap, False))
        return pieces
