"""Learn the lemmatizer's edit rules and its dictionary from a treebank."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from treeconv.parsers.passes.edits import DOUBLED, Base, change_case, rule_for

Rule: TypeAlias = tuple[int, str, str, str, str]

_MAX_CLASSES = 2000
_LONGEST_ENDING = 4  # of a rule that serves other words though only one has shown it
_MOST_ADDED = 2  # letters by which such a rule makes a word longer
_RARE = 5  # words up to this count show how unknown ones behave
_LEAST_FOR_CONSTANT = 20  # different words that must share a lemma before any word may get it


class Word(NamedTuple):
    form: str
    lemma: str
    keys: tuple[int, ...]  # of the form with its tags, the most exact first
    lemma_key: int
    coarse_tag: int


class LemmaRules(NamedTuple):
    rules: list[Rule]
    classes: int  # the first so many rules serve unknown words too
    dictionary: dict[int, int]  # for a key, 1 more than its rule; for a lemma's key, 1
    answers: dict[Word, int]  # the class of each rare word that has one


def _exact_rule(form: str, lemma: str, dotless_i: bool) -> Rule:
    if lemma == change_case(lemma, False, dotless_i):
        return rule_for(Base.LOWERED, change_case(form, False, dotless_i), lemma)
    capitalized = change_case(form, True, dotless_i)
    if lemma == change_case(lemma, True, dotless_i) and form != capitalized:
        return rule_for(Base.CAPITALIZED, capitalized, lemma)
    return rule_for(Base.AS_WRITTEN, form, lemma)


def lemma_rule(form: str, lemma: str, dotless_i: bool) -> Rule:
    """Return the rule for a word. `stopped` and `begged` share one that undoubles a letter."""
    base, old_start, new_start, old_end, new_end = rule = _exact_rule(form, lemma, dotless_i)
    is_doubled = "a" <= old_end[:1] <= "z" and lemma.removesuffix(new_end).endswith(old_end[0])
    if is_doubled and len(old_end) > 1 and len(lemma) > len(new_start + new_end) + 1:
        return base, old_start, new_start, DOUBLED + old_end[1:], new_end
    return rule


def _dictionary(words: Counter[Word], numbers: dict[Word, int], levels: int) -> dict[int, int]:
    """Return the rule for each word key.

    A key gets no entry if the next less exact key gives the same.
    """
    found = {word.lemma_key: 1 for word in words}
    inherited = dict.fromkeys(words, -1)
    for level in reversed(range(levels)):
        votes: dict[int, Counter[int]] = defaultdict(Counter)
        for word, times in words.items():
            votes[word.keys[level]][numbers[word]] += times
        best = {
            key: max(rule_votes, key=rule_votes.__getitem__) for key, rule_votes in votes.items()
        }
        for word, before in inherited.items():
            inherited[word] = number = best[word.keys[level]]
            if number != before:
                found[word.keys[level]] = number + 1
    return found


def learn_rules(
    sentences: Sequence[Sequence[Word]], dotless_i: bool, known: LemmaRules | None = None
) -> LemmaRules:
    """Return the edit rules that turn the words into their lemmas, and the dictionary of known
    words. Both include what an earlier training has made `known`, whose classes keep their numbers.
    """
    words = Counter(word for sentence in sentences for word in sentence)
    forms = Counter(word.form for sentence in sentences for word in sentence)
    rule_of = {word: lemma_rule(word.form, word.lemma, dotless_i) for word in words}
    users = Counter(rule for rule, _ in {(rule, word.form): 0 for word, rule in rule_of.items()})

    def is_general(rule: Rule) -> bool:
        base, old_start, new_start, old_end, new_end = rule
        if base == Base.NOTHING:
            return users[rule] >= _LEAST_FOR_CONSTANT
        if len(new_start + new_end) > len(old_start + old_end) + _MOST_ADDED:  # Sat → Saturday
            return users[rule] > 2
        return users[rule] > 1 or not (old_start or len(old_end) > _LONGEST_ENDING)

    plain: list[Rule] = [(Base.LOWERED, "", "", "", ""), (Base.AS_WRITTEN, "", "", "", "")]
    commonest = (rule for rule, _ in users.most_common())
    known = known or LemmaRules(plain, len(plain), {}, {})
    general = [*dict.fromkeys([*known.rules[: known.classes], *filter(is_general, commonest)])]
    classes = min(len(general), _MAX_CLASSES)
    listed = dict.fromkeys([*general, *known.rules, *users])
    rules = {rule: number for number, rule in enumerate(listed)}
    numbers = {word: rules[rule] for word, rule in rule_of.items()}
    answers = {w: n for w, n in numbers.items() if n < classes and forms[w.form] <= _RARE}
    levels = len(next(iter(words)).keys)
    replaced = {key for word in words for key in word.keys}
    dictionary = {
        key: rules[known.rules[entry - 1]] + 1
        for key, entry in known.dictionary.items()
        if key not in replaced
    }
    return LemmaRules([*rules], classes, dictionary | _dictionary(words, numbers, levels), answers)


def edited_marks(sentences: Sequence[Sequence[Word]]) -> str:
    """Return those of @ and # whose mentions or hashtags are mostly not their own lemmas."""
    names = {
        word for words in sentences for word in words if word.form[1:] and word.form[0] in "@#"
    }
    is_edited = Counter((word.form[0], word.form != word.lemma) for word in names)
    return "".join(
        mark for mark in "@#" if is_edited[mark, True] > max(is_edited[mark, False], _RARE)
    )
