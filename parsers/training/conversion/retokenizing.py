"""Learn from pairs of sentences how the target's tokens differ from the source's."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from treeconv.parsers.conversion import token_contexts as contexts
from treeconv.parsers.conversion.description import RetokenizerSpec
from treeconv.parsers.conversion.retokenizer import Retokenizer, usual_outcome, words_contexts_of
from treeconv.parsers.conversion.surface_tokens import SurfaceToken, characters_of, key_of
from treeconv.parsers.conversion.token_contexts import AS_IT_IS, CUT, ONE_WORD
from treeconv.parsers.passes.tokenizer.description import IN_TOKEN
from treeconv.parsers.training.conversion.pairs import Pair, Side
from treeconv.trees.comparison_keys import BRACKET_NAMES

_PENN_QUOTES = ("``", "''")


class _Decision(NamedTuple):
    arguments: tuple[Any, ...]  # of the function that gives its contexts
    default: str
    outcome: str


_Decisions: TypeAlias = Counter[_Decision]


def decision_list(
    decisions: _Decisions, contexts_of: Callable[..., Sequence[str]], least_gains: Sequence[int]
) -> dict[str, str]:
    """Return the rules that correct the defaults, by their contexts.

    From general contexts to specific ones, a rule is kept if it puts enough more decisions right
    than the rules before it.
    """
    if all(decision.default == decision.outcome for decision in decisions):
        return {}
    cases = [*decisions]
    keys = [contexts_of(*case.arguments) for case in cases]
    predicted, rules = [case.default for case in cases], {}
    for level, least_gain in enumerate(least_gains):
        members: dict[str, list[int]] = {
            keys[i][level]: [] for i, case in enumerate(cases) if predicted[i] != case.outcome
        }
        for i, of_case in enumerate(keys):
            if of_case[level] in members:
                members[of_case[level]].append(i)
        for key, numbers in members.items():
            outcomes: Counter[str] = Counter()
            for i in numbers:
                outcomes[cases[i].outcome] += decisions[cases[i]]
            right = sum(decisions[cases[i]] for i in numbers if predicted[i] == cases[i].outcome)
            best, times = outcomes.most_common(1)[0]
            if times - right >= least_gain:
                rules[key] = best
                for i in numbers:
                    predicted[i] = best
    return rules


def _bracket_spellings(words: Iterable[str]) -> tuple[tuple[str, str], ...]:
    """Return how brackets are to be respelled. Unseen ones follow the round ones out of names."""
    text = "\t".join(words)
    names_round_ones = text.count("-LRB-") > text.count("(")
    spellings = []
    for name, bracket in BRACKET_NAMES.items():
        if text.count(name) > text.count(bracket):
            spellings.append((bracket, name))
        elif bracket in text or not names_round_ones:
            spellings.append((name, bracket))
    return tuple(spellings)


def _places(side: Side) -> Iterator[tuple[int, int, int]]:
    """Yield each place between two characters: its offset, its token, and its place in that."""
    offset = 0
    for number, token in enumerate(side.tokens):
        for place, character in enumerate(characters_of(token.form)[0]):
            if offset:
                yield offset, number, place
            offset += len(key_of(character))


def _with_form(token: SurfaceToken, form: str, is_whole: bool = True) -> SurfaceToken:
    return SurfaceToken(form, token.first, token.last, token.gap, token.is_whole and is_whole)


class _DecisionCounter:
    """Collects the decisions that turn each pair's source tokens into its target tokens."""

    def __init__(self, respelled: Callable[[str], str]) -> None:
        self.respelled = respelled
        self.inside: _Decisions = Counter()
        self.between: _Decisions = Counter()
        self.words: _Decisions = Counter()
        self.unchanged: Counter[tuple[str, str]] = Counter()  # whole tokens, with their tags

    def add(self, pair: Pair) -> None:
        source, target = pair.source, pair.target
        tags, relations = source.columns.tags, source.columns.labels
        forms = [self.respelled(token.form) for token in source.tokens]
        if forms == [token.form for token in target.tokens]:
            self.unchanged.update((token.form, tags[token.first]) for token in source.tokens)
            outcomes = [*map(usual_outcome, target.tokens)]
            pieces: Sequence[SurfaceToken | None] = [*map(_with_form, source.tokens, forms)]
        else:
            outcomes, pieces = self._add_inner_places(pair, tags)
        for left, right, outcome in zip(
            source.tokens, source.tokens[1:], outcomes[1:], strict=False
        ):
            words = right.gap, left.form.lower(), right.form.lower()
            labels = tags[right.first - 1], tags[right.first], relations[right.first]
            self.between[_Decision((*words, *labels), usual_outcome(right), outcome)] += 1
        self._add_words(pair, pieces, tags, relations)

    def _add_inner_places(
        self, pair: Pair, tags: Sequence[str]
    ) -> tuple[list[str], list[SurfaceToken | None]]:
        """Count the decisions within the source's tokens.

        Return the outcome before each of those tokens, and each target token as the source spells
        it, or None if one of the source's characters goes beyond it.
        """
        source, target = pair.source, pair.target
        wanted = {
            offset: characters_of(target.tokens[number].form)[1][place - 1]
            if place
            else usual_outcome(target.tokens[number])
            for offset, number, place in _places(target)
        }
        outcomes = [*map(usual_outcome, source.tokens)]
        first = source.tokens[0]
        start, piece = 0, _with_form(first, characters_of(first.form)[0][0])
        pieces: dict[tuple[int, int], SurfaceToken] = {}
        for offset, number, place in _places(source):
            token = source.tokens[number]
            characters, separators = characters_of(token.form)
            outcome = wanted.get(offset, "")
            if place:
                arguments = characters, separators[place - 1], place, tags[token.first]
                self.inside[_Decision(arguments, separators[place - 1], outcome)] += 1
            else:
                outcomes[number] = outcome
            if outcome in (CUT, IN_TOKEN):
                pieces[start, offset] = _with_form(piece, piece.form, not place)
                start, piece = offset, _with_form(token, characters[place], not place)
            else:
                form, is_whole = piece.form + outcome + characters[place], piece.is_whole and place
                piece = SurfaceToken(form, piece.first, token.last, piece.gap, bool(is_whole))
        ends = target.ends()
        pieces[start, ends[-1]] = piece
        found = [pieces.get(span) for span in zip([0, *ends], ends, strict=False)]
        return outcomes, [each and _with_form(each, self.respelled(each.form)) for each in found]

    def _add_words(
        self,
        pair: Pair,
        pieces: Sequence[SurfaceToken | None],
        tags: list[str],
        relations: list[str],
    ) -> None:
        source_words, target_words = pair.source.columns.words, pair.target.columns.words
        both = [(p, token) for p, token in zip(pieces, pair.target.tokens, strict=True) if p]
        found = words_contexts_of([piece for piece, _ in both], tags, relations)
        for (piece, token), arguments in zip(both, found, strict=True):
            words, is_contraction = target_words[token.first : token.last + 1], arguments[1]
            given = source_words[piece.first : piece.last + 1] if is_contraction else [piece.form]
            if words == given:
                outcome = AS_IT_IS
            elif len(words) > 1:
                outcome = IN_TOKEN.join(words).lower()
            elif any(character.isalnum() for character in piece.form):  # a rule ignores its case
                outcome = ONE_WORD if is_contraction else AS_IT_IS
            else:
                outcome = words[0]
            self.words[_Decision(arguments, AS_IT_IS, outcome)] += 1

    def add_unchanged(self) -> None:
        """Count the decisions within the tokens of the sentences that have the same tokens."""
        for (form, tag), times in self.unchanged.items():
            characters, separators = characters_of(form)
            for place, separator in enumerate(separators, 1):
                arguments = characters, separator, place, tag
                self.inside[_Decision(arguments, separator, separator)] += times


def train_retokenizer(pairs: Sequence[Pair]) -> RetokenizerSpec:
    words = Counter(word for pair in pairs for word in pair.target.columns.words)
    brackets = _bracket_spellings(words.elements())
    trims = all(word == word.strip() for word in words)
    counter = _DecisionCounter(Retokenizer(RetokenizerSpec(brackets, trims, {}, {}, {})).respelled)
    for pair in pairs:
        counter.add(pair)
    if any(decision.default != decision.outcome for decision in counter.inside):
        counter.add_unchanged()
    quotes = {}  # a few pairs may have none to learn from
    if ("-LRB-", "(") in brackets and words.keys().isdisjoint(_PENN_QUOTES):
        quotes = {contexts.of_any_token(quote): '"' for quote in _PENN_QUOTES}
    return RetokenizerSpec(
        brackets,
        trims,
        decision_list(counter.inside, contexts.inside_contexts, contexts.INSIDE_GAINS),
        decision_list(counter.between, contexts.between_contexts, contexts.BETWEEN_GAINS),
        quotes | decision_list(counter.words, contexts.words_contexts, contexts.WORDS_GAINS),
    )
