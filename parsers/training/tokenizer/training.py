"""From a treebank's sentences to the tokenizer's description and tables."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate, chain, pairwise
from operator import add
from random import Random
from typing import NamedTuple, TypeAlias

from treeconv.errors import TreeconvError
from treeconv.notes import Notes, Progress
from treeconv.parsers.core.dictionary import Dictionary
from treeconv.parsers.core.noise import Noise
from treeconv.parsers.core.records import Tables
from treeconv.parsers.features.models import built_in
from treeconv.parsers.passes.classifier import Choices
from treeconv.parsers.passes.description import ClassifierSpec, Material
from treeconv.parsers.passes.edits import Edits, table_of
from treeconv.parsers.passes.tokenizer.boundaries import Boundaries
from treeconv.parsers.passes.tokenizer.description import (
    APART,
    IN_TOKEN,
    SPLIT_RULES,
    WORDS,
    SpellingSpec,
    TokenizerSpec,
)
from treeconv.parsers.passes.tokenizer.pieces import Scanner
from treeconv.parsers.passes.tokenizer.splitter import Splitter
from treeconv.parsers.scorers.linear.learner import Learner
from treeconv.parsers.training.classifiers import LinearClassifier
from treeconv.parsers.training.passes import table_bits
from treeconv.parsers.training.tokenizer.conventions import conventions
from treeconv.parsers.training.tokenizer.detokenizer import Detokenizer
from treeconv.parsers.training.tokenizer.lessons import Lesson, dictionary, teach
from treeconv.parsers.training.tokenizer.running_text import (
    Written,
    as_written,
    has_running_text,
    spaced_like,
)
from treeconv.parsers.training.tokenizer.split_rules import Split, split_rules
from treeconv.trees.dependencies import DependencyTree

_Choices: TypeAlias = tuple[tuple[int, tuple[int, ...]], ...]

_FOLDS = 5  # each is taught with the dictionary of the others, which lacks words as new text does
_BOUNDARIES = 3
_RATE, _DROPOUT = 0.1, 0.15
_TAUGHT = 1_500_000  # words, in as many epochs as that takes
_EPOCHS = range(3, 13)
_BATCH = 500  # sentences
_ROOM, _MOST_BITS = 4, 20
_OFTEN_SPACED = 0.05  # from this share of words with a space on, any word may have one


class _Prepared(NamedTuple):
    lesson: Lesson
    tags: list[int]  # of each token
    splits: dict[int, Split]


def _written(
    material: Material, text: Sequence[DependencyTree] | None, seed: int, notes: Notes
) -> tuple[list[Written], SpellingSpec]:
    sentences = as_written([example.tree for example in material.examples])
    has_text = has_running_text(sentences)
    spelling = conventions([own.tokens for own in sentences], has_text)
    if has_text and text is not None:
        raise TreeconvError("the treebank has running text of its own: leave out --text")
    if has_text:
        return sentences, spelling
    found: list[Written | None] = [None] * len(sentences)
    if text is not None:
        if not has_running_text(texts := as_written(text)):
            raise TreeconvError("--text has no running text: neither SpaceAfter=No nor `# text`")
        if not any(found := spaced_like(sentences, texts)):
            raise TreeconvError("--text has none of the treebank's sentences")
        notes.count("sentences that --text lacks, detokenized by rule", found.count(None))
    detokenized = Detokenizer(sentences, spelling, seed)
    return [
        own or detokenized(other) for own, other in zip(found, sentences, strict=True)
    ], spelling


def _prepared(written: Written, word_tags: list[int], scanner: Scanner) -> _Prepared:
    """A token that begins within a piece, as `n't` does, becomes part of the one before."""
    text, tokens, parts = written.text(), written.tokens, written.parts
    starts = [*accumulate(map(add, map(len, tokens), written.spaced), initial=0)][:-1]
    possible = {*scanner.starts(text)}
    if not parts and possible.issuperset(starts):
        return _Prepared(Lesson(scanner, text, {*starts}), word_tags, {})
    firsts = [*accumulate((len(parts.get(i, "_")) for i in range(len(tokens))), initial=0)]
    kept = [i for i, start in enumerate(starts) if not i or start in possible]
    splits = {}
    for number, (start, end) in enumerate(pairwise([*kept, len(tokens)])):
        words = [word for i in range(start, end) for word in parts.get(i, [tokens[i]])]
        if len(words) > 1:
            separator = IN_TOKEN if len(words) > end - start else APART
            splits[number] = "".join(tokens[start:end]), separator.join(words)
    tags = [word_tags[firsts[i]] for i in kept]
    return _Prepared(Lesson(scanner, text, {starts[i] for i in kept}), tags, splits)


def _dictionaries(prepared: list[_Prepared]) -> list[bytes]:
    """One without each fold, and last the whole one."""
    counts: list[tuple[Counter[tuple[int, int]], Counter[tuple[int, int]], Counter[int]]] = []
    for fold in range(_FOLDS + 1):
        own = [one for one in prepared if fold in (one.lesson.fold, _FOLDS)]
        counts.append(
            (
                Counter(chain.from_iterable(zip(o.lesson.keys, o.tags, strict=True) for o in own)),
                Counter(
                    chain.from_iterable(
                        zip(o.lesson.keys, o.lesson.cases, strict=True) for o in own
                    )
                ),
                Counter(chain.from_iterable(o.lesson.others for o in own)),
            )
        )
    tagged, cases, others = counts.pop()
    without = [dictionary(tagged - a, cases - b, others - c) for a, b, c in counts]
    return [*without, dictionary(tagged, cases, others)]


def _lessons(material: Material, sentences: list[Written], scanner: Scanner) -> list[_Prepared]:
    coarse = [upos if upos != "_" else xpos for upos, xpos, _ in material.lexicon.spec.classes]
    numbers = {tag: number for number, tag in enumerate(dict.fromkeys(coarse), 1)}
    tags = [*map(numbers.__getitem__, coarse), 0]  # a word without a class has -1
    prepared = []
    for number, (example, written) in enumerate(zip(material.examples, sentences, strict=True)):
        own = _prepared(written, [*map(tags.__getitem__, example.classes[1:])], scanner)
        own.lesson.fold = number * _FOLDS // len(sentences)
        own.lesson.ends_paragraph = sentences[(number + 1) % len(sentences)].begins_paragraph
        if len(own.lesson.keys) == len(own.tags):  # not so if a word is white space
            prepared.append(own)
    return prepared


def _split_choices(prepared: list[_Prepared], classes: dict[Split, int]) -> _Choices:
    """Give the lessons their classes. Returns those of each token that is ever split."""
    seen: dict[int, set[int]] = defaultdict(set)
    for lesson, _, splits in prepared:
        answers = [0] * len(lesson.keys)
        for number, split in splits.items():
            answers[number] = classes.get(split, 0)
        lesson.splits = answers
        for key, answer in zip(lesson.keys, answers, strict=True):
            seen[key].add(answer)
    return tuple((key, tuple(sorted(own))) for key, own in seen.items() if any(own))


def _batches(lessons: list[Lesson], epochs: int, seed: int) -> list[tuple[list[Lesson], ...]]:
    """Lessons, and what follows each: half of the time, not its own successor but any."""
    random, count = Random(seed), len(lessons)
    order = [i for _ in range(epochs) for i in random.sample(range(count), count)]
    after = [random.choice(((i + 1) % count, random.randrange(count))) for i in order]
    return [
        tuple([lessons[i] for i in own[start : start + _BATCH]] for own in (order, after))
        for start in range(0, len(order), _BATCH)
    ]


class _Student:
    """A classifier in training. It is named after its templates."""

    def __init__(
        self, name: str, classes: int, choices: _Choices, words: int, noise: Noise
    ) -> None:
        self.name, self.classes, self.choices = name, classes, choices
        shape = built_in(name), classes, min(table_bits(words, _ROOM), _MOST_BITS), noise
        self.learner = Learner(
            *shape, method="adagrad", logistic=True, rate=_RATE, dropout=_DROPOUT
        )
        self.classifier = LinearClassifier(Choices(classes, choices), self.learner)

    def finished(self, tables: Tables) -> ClassifierSpec:
        scorer, tables[self.name] = self.learner.averaged(self.name)
        return ClassifierSpec(self.name, self.classes, self.choices, (scorer,))


def train_tokenizer(
    material: Material,
    text: Sequence[DependencyTree] | None,
    seed: int,
    notes: Notes,
    progress: Progress,
) -> tuple[TokenizerSpec, Tables]:
    """`text` has the running text of a treebank that lacks it."""
    sentences, spelling = _written(material, text, seed, notes)
    scanner, noise = Scanner(ending for ending, _ in spelling.clitics), Noise(seed)
    prepared = _lessons(material, sentences, scanner)
    words = sum(len(own.tokens) for own in sentences)
    spaced = sum(" " in token for own in sentences for token in own.tokens)
    joins_freely = spaced > _OFTEN_SPACED * words
    *folds, whole = _dictionaries(prepared)
    tables: Tables = {WORDS: whole}
    ends = _Student("boundaries", _BOUNDARIES, (), words, noise)
    boundaries = Boundaries(scanner, ends.classifier, None, joins_freely)
    rules, general, classes = split_rules(s for own in prepared for s in own.splits.values())
    splits = splitter = None
    if len(rules) > 1:
        tables[SPLIT_RULES] = table_of(rules)
        splits = _Student("splits", len(rules), _split_choices(prepared, classes), words, noise)
        splitter = Splitter(boundaries, splits.classifier, Edits(tables[SPLIT_RULES]), general)
    epochs = max(_EPOCHS[0], min(_EPOCHS[-1], _TAUGHT // words))
    batches = _batches([own.lesson for own in prepared], epochs, seed)
    dictionaries = [*map(Dictionary, folds)]
    for lessons, successors in progress.track("tokenizer", batches):
        teach(boundaries, splitter, lessons, successors, dictionaries, noise)
    parts = ends.finished(tables), splits.finished(tables) if splits else None
    return TokenizerSpec(*parts, general, joins_freely, spelling), tables
