"""Give a target sentence the tokens and tags that a parser of the source expects."""

from collections import Counter
from collections.abc import Sequence

from treeconv.notes import Notes
from treeconv.parsers.conversion.surface_tokens import SPACE, SurfaceToken, characters_of, key_of
from treeconv.parsers.conversion.target_words import with_tokens
from treeconv.parsers.model.inputs import copy_for_parsing, forget_annotation
from treeconv.parsers.passes.tokenizer.description import IN_TOKEN
from treeconv.parsers.passes.tokenizer.spelling import words_in
from treeconv.parsers.training.conversion.pairs import Side
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.sentence import Sentence

_LONGEST_COMPOUND = 5  # tokens
_KNOWN_TAGS = 0.95  # the least share of a column's tags that the source must have too
_TAG_COLUMNS = ("upos", "xpos")


def _parts(form: str) -> tuple[str, ...]:
    """Return the words that underscores join in a token, if they are words and not numbers."""
    parts = tuple(form.split("_"))
    is_compound = len(parts) > 1 and all(part[:1].isalpha() for part in parts)
    return parts if is_compound and len(characters_of(form)[0]) > 1 else (form,)


class _Vocabulary:
    """The tokens and tags of a treebank."""

    def __init__(self, sentences: Sequence[Sentence]) -> None:
        self.tokens: Counter[str] = Counter()  # in lower case, without contractions
        self.contractions: Counter[tuple[str, str]] = Counter()  # each with its words
        self.tags: dict[str, Counter[str]] = {column: Counter() for column in _TAG_COLUMNS}
        for _, columns, tokens in map(Side.of, sentences):
            words = columns.words
            self.tokens.update(token.form.lower() for token in tokens if token.first == token.last)
            self.contractions.update(
                (token.form.lower(), IN_TOKEN.join(words[token.first : token.last + 1]).lower())
                for token in tokens
                if token.first < token.last
            )
            for column, seen in self.tags.items():
                seen.update(columns._cell(i + 1, column) for i in range(len(words)))
        self.compounds = {tuple(map(key_of, _parts(f))) for f in self.tokens if _parts(f)[1:]}


class SourceWords:
    """Rewrites the words of target sentences by comparing the vocabularies of the two treebanks.

    It knows the two common differences: contractions such as `du`, and compounds such as
    `à_peu_près`. Tags stay where both treebanks have the same set.
    """

    def __init__(self, sources: Sequence[Sentence], targets: Sequence[Sentence]) -> None:
        self.source, target = _Vocabulary(sources), _Vocabulary(targets)
        self.contractions = {
            form: words
            for (form, words), times in self.source.contractions.items()
            if times > self.source.tokens[form] and not target.contractions
        }
        # A treebank that joins compounds has many; a few underscores occur in any text.
        self.joins = len(self.source.compounds) > 10 * (len(target.compounds) + 1)
        self.splits = len(target.compounds) > 10 * (len(self.source.compounds) + 1)
        known = {tag for seen in self.source.tags.values() for tag in seen} - {"_"}
        self.kept_columns = [
            column
            for column, seen in target.tags.items()
            if sum(times for tag, times in seen.items() if tag in known)
            >= _KNOWN_TAGS * seen.total()
        ]

    def words_of(self, target: Sentence) -> DependencyTree:
        side = Side.of(target)
        words = copy_for_parsing(side.columns)
        forget_annotation(words, False)
        words, ranges = with_tokens(words, self._tokens(side), Notes())
        uses = Counter(ranges)
        for number, (first, last) in enumerate(ranges, 1):
            for column in self.kept_columns if first == last and uses[first, last] == 1 else ():
                words._set_cell(number, column, side.columns._cell(first + 1, column))
        return words

    def _tokens(self, side: Side) -> list[SurfaceToken]:
        words, tokens, place = side.columns.words, [], 0
        keys = [key_of(token.form.lower()) for token in side.tokens]
        while place < len(keys):
            token = side.tokens[place]
            form, first, last, gap = token.form, token.first, token.last, token.gap
            size = self._compound_size(keys[place : place + _LONGEST_COMPOUND])
            if size > 1:
                form = "_".join(token.form for token in side.tokens[place : place + size])
                tokens.append(SurfaceToken(form, first, side.tokens[place + size - 1].last, gap))
            elif first < last and not self.source.tokens[form.lower()]:
                inner = [SurfaceToken(words[i], i, i, IN_TOKEN) for i in range(first, last + 1)]
                tokens.append(SurfaceToken(form, first, last, gap, words=inner))
            else:
                for part in _parts(form) if self.splits else (form,):
                    result = self.contractions.get(part.lower())
                    forms = [word.form for word in words_in(part, result)] if result else [part]
                    inner = [SurfaceToken(word, first, last, IN_TOKEN) for word in forms]
                    tokens.append(SurfaceToken(part, first, last, gap, words=inner))
                    gap = SPACE
            place += size
        return tokens

    def _compound_size(self, keys: list[str]) -> int:
        """Return how many of these tokens make up the longest compound of the source, or 1."""
        sizes = range(len(keys) if self.joins else 0, 1, -1)
        return next((size for size in sizes if tuple(keys[:size]) in self.source.compounds), 1)
