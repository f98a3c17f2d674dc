"""Train the tokenizer on a treebank's sentences."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, chain, pairwise
from random import Random
from typing import Any, NamedTuple

from msgspec.structs import replace

from treeconv.errors import TreeconvError
from treeconv.notes import Notes, Progress
from treeconv.parsers.core.dictionary import Dictionary, dictionary_entries
from treeconv.parsers.core.random_state import RandomState
from treeconv.parsers.core.records import Tables
from treeconv.parsers.features.models import built_in
from treeconv.parsers.features.stems import has_many_new_words, stem_table
from treeconv.parsers.passes.classifier import Choices
from treeconv.parsers.passes.description import ChoiceEntries, ClassifierSpec, PassData
from treeconv.parsers.passes.edits import EditRules, rules_in, table_of
from treeconv.parsers.passes.tokenizer.abbreviations import Abbreviations
from treeconv.parsers.passes.tokenizer.boundaries import Boundaries
from treeconv.parsers.passes.tokenizer.description import (
    APART,
    IN_TOKEN,
    SPLIT_RULES,
    STEMS,
    WORDS,
    SpellingSpec,
    TokenizerSpec,
)
from treeconv.parsers.passes.tokenizer.pieces import Scanner
from treeconv.parsers.passes.tokenizer.splitter import Splitter
from treeconv.parsers.scorers.linear.learner import Learner
from treeconv.parsers.training.classifiers import CountingClassifier, LinearClassifier
from treeconv.parsers.training.continued_learners import continued_learner, extended_choices
from treeconv.parsers.training.passes import table_bits
from treeconv.parsers.training.starting_model import linear_part
from treeconv.parsers.training.tokenizer.conventions import conventions
from treeconv.parsers.training.tokenizer.defaults import (
    abbreviation_lists,
    whole_token_kinds,
    with_cases,
    with_earlier_findings,
)
from treeconv.parsers.training.tokenizer.detokenizer import Detokenizer
from treeconv.parsers.training.tokenizer.examples import (
    TokenizerExample,
    dictionary,
    learn_from,
    periods_in,
)
from treeconv.parsers.training.tokenizer.running_text import (
    SpacedSentence,
    as_written,
    has_running_text,
    lacks_spaces,
    spaced_like,
)
from treeconv.parsers.training.tokenizer.split_rules import Split, SplitRules, split_rules
from treeconv.trees.dependencies import DependencyTree

_FOLDS = 5  # each is taught with the dictionary of the others, which lacks words as new text does
_BOUNDARIES = 3
_RATE = 0.1
# The weights for each word, and the dropout. Without spaces, each character is a decision.
_WITH_SPACES, _WITHOUT_SPACES = (4, 0.15), (32, 0.3)
_UNSPACED = "boundaries-unspaced"
_FEW_STOPS = 0.2  # below this share of sentences that end with one, an end needs no lead
_TRAINING_WORDS = 1_500_000  # words, in as many epochs as that takes
_EPOCHS = range(3, 13)
_CONTINUED_EPOCHS = 4
_BATCH = 500  # sentences
_MOST_BITS = 20
_OFTEN_SPACED = 0.05  # from this share of words with a space on, any word may have one


class _Prepared(NamedTuple):
    tokenizer_example: TokenizerExample
    tags: list[int]  # of each token
    splits: dict[int, Split]


def _written(
    pass_data: PassData, text: Sequence[DependencyTree] | None, seed: int, notes: Notes
) -> tuple[list[SpacedSentence], SpellingSpec]:
    sentences = as_written([example.tree for example in pass_data.examples])
    has_text = has_running_text(sentences)
    spelling = conventions([sentence.tokens for sentence in sentences], has_text)
    if has_text and text is not None:
        raise TreeconvError("the treebank has running text of its own: leave out --text")
    if has_text:
        return sentences, spelling
    found: list[SpacedSentence | None] = [None] * len(sentences)
    if text is not None:
        if not has_running_text(texts := as_written(text)):
            raise TreeconvError("--text has no running text: neither SpaceAfter=No nor `# text`")
        if not any(found := spaced_like(sentences, texts)):
            raise TreeconvError("--text has none of the treebank's sentences")
        notes.count("sentences that --text lacks, detokenized by rule", found.count(None))
    detokenized = Detokenizer(sentences, spelling, seed)
    return [
        spaced or detokenized(other) for spaced, other in zip(found, sentences, strict=True)
    ], spelling


def _prepared(written: SpacedSentence, word_tags: list[int], scanner: Scanner) -> _Prepared:
    """Make a training example.

    A token that begins within a piece, as `n't` does, joins the one before.
    """
    tokens, parts, starts = written.tokens, written.parts, written.starts()
    text = written.text() if written.spaced[-1] else written.text() + " "
    possible = {*scanner.starts(text)}
    if not parts and possible.issuperset(starts):
        return _Prepared(TokenizerExample(scanner, text, {*starts}), word_tags, {})
    firsts = [*accumulate((len(parts.get(i, "_")) for i in range(len(tokens))), initial=0)]
    kept = [i for i, start in enumerate(starts) if not i or start in possible]
    splits = {}
    for number, (start, end) in enumerate(pairwise([*kept, len(tokens)])):
        words = [word for i in range(start, end) for word in parts.get(i, [tokens[i]])]
        if len(words) > 1:
            separator = IN_TOKEN if len(words) > end - start else APART
            splits[number] = "".join(tokens[start:end]), separator.join(words)
    tags = [word_tags[firsts[i]] for i in kept]
    return _Prepared(TokenizerExample(scanner, text, {starts[i] for i in kept}), tags, splits)


def _dictionaries(prepared: list[_Prepared], known: dict[int, int]) -> list[bytes]:
    """Return a dictionary without each fold, and last the whole. All have the `known` entries."""
    counts: list[tuple[Counter[tuple[int, int]], Counter[tuple[int, int]], Counter[int]]] = []
    for fold in range(_FOLDS + 1):
        in_fold = [one for one in prepared if fold in (one.tokenizer_example.fold, _FOLDS)]
        counts.append(
            (
                Counter(
                    chain.from_iterable(
                        zip(each.tokenizer_example.keys, each.tags, strict=True) for each in in_fold
                    )
                ),
                Counter(
                    chain.from_iterable(
                        zip(each.tokenizer_example.keys, each.tokenizer_example.cases, strict=True)
                        for each in in_fold
                    )
                ),
                Counter(chain.from_iterable(each.tokenizer_example.others for each in in_fold)),
            )
        )
    tagged, cases, others = counts.pop()
    without = [dictionary(tagged - a, cases - b, others - c, known) for a, b, c in counts]
    return [*without, dictionary(tagged, cases, others, known)]


def _make_examples(
    pass_data: PassData, sentences: list[SpacedSentence], scanner: Scanner
) -> list[_Prepared]:
    coarse = [upos if upos != "_" else xpos for upos, xpos, _ in pass_data.lexicon.spec.classes]
    numbers = {tag: number for number, tag in enumerate(dict.fromkeys(coarse), 1)}
    tags = [*map(numbers.__getitem__, coarse), 0]  # a word without a class has -1
    prepared = []
    for number, (example, written) in enumerate(zip(pass_data.examples, sentences, strict=True)):
        item = _prepared(written, [*map(tags.__getitem__, example.classes[1:])], scanner)
        item.tokenizer_example.may_lack_space = written.runs_into_next()
        item.tokenizer_example.fold = number * _FOLDS // len(sentences)
        item.tokenizer_example.ends_paragraph = sentences[
            (number + 1) % len(sentences)
        ].begins_paragraph
        if len(item.tokenizer_example.keys) == len(item.tags):  # not so if a word is white space
            prepared.append(item)
    return prepared


def _split_choices(prepared: list[_Prepared], classes: dict[Split, int]) -> ChoiceEntries:
    """Give the examples their split classes.

    Return the classes of each token that is ever split.
    """
    seen: dict[int, set[int]] = defaultdict(set)
    for tokenizer_example, _, splits in prepared:
        answers = [0] * len(tokenizer_example.keys)
        for number, split in splits.items():
            answers[number] = classes.get(split, 0)
        tokenizer_example.splits = answers
        for key, answer in zip(tokenizer_example.keys, answers, strict=True):
            seen[key].add(answer)
    return tuple(
        (key, tuple(sorted(answers_seen)))
        for key, answers_seen in seen.items()
        if any(answers_seen)
    )


def _words_in_tokens(
    pass_data: PassData, sentences: list[SpacedSentence]
) -> Iterator[tuple[str, str, str, str]]:
    """Yield the form, the lemma and the coarse tag of each token's first word, and the token."""
    for example, sentence in zip(pass_data.examples, sentences, strict=True):
        rows, first = example.tree.rows, 0
        for number, token in enumerate(sentence.tokens):
            _, form, lemma, upos, xpos, *_ = rows[first]
            yield form, lemma, xpos if upos == "_" else upos, token
            first += len(sentence.parts.get(number, "_"))


def _batches(
    tokenizer_examples: list[TokenizerExample], epochs: int, seed: int
) -> list[tuple[list[TokenizerExample], ...]]:
    """Return batches of examples, each with the example that follows it.

    Half of the time, that is a random one and not its real successor.
    """
    random, count = Random(seed), len(tokenizer_examples)
    order = [i for _ in range(epochs) for i in random.sample(range(count), count)]
    after = [random.choice(((i + 1) % count, random.randrange(count))) for i in order]
    return [
        tuple(
            [tokenizer_examples[i] for i in indices[start : start + _BATCH]]
            for indices in (order, after)
        )
        for start in range(0, len(order), _BATCH)
    ]


class _ClassifierTrainer:
    """Trains one classifier, which is named after the first of its files of templates.

    It may go on from the classifier `old`, whose weights are in `old_tables`.
    """

    def __init__(
        self,
        templates: list[str],
        classes: int,
        choices: ChoiceEntries,
        words: int,
        random_state: RandomState,
        old: ClassifierSpec | None,
        old_tables: Mapping[str, bytes | memoryview],
    ) -> None:
        self.name, self.classes, self.choices = templates[0], classes, choices
        weights, dropout = _WITHOUT_SPACES if _UNSPACED in templates else _WITH_SPACES
        bits = min(table_bits(words, weights), _MOST_BITS)
        shape = classes, bits, random_state
        options: dict[str, Any] = {"method": "adagrad", "logistic": True, "rate": _RATE}
        if old:
            self.choices = extended_choices(old.choices, choices, choices)
            basis = linear_part(old.scorers), old.classes, old_tables
            self.learner = continued_learner(*basis, *shape, dropout=dropout, **options)
        else:
            self.learner = Learner(built_in(*templates), *shape, dropout=dropout, **options)
        self.classifier = LinearClassifier(Choices(classes, self.choices), self.learner)

    def finished(self, tables: Tables) -> ClassifierSpec:
        scorer, tables[self.name] = self.learner.averaged(self.name)
        return ClassifierSpec(self.name, self.classes, self.choices, (scorer,))


def train_tokenizer(
    pass_data: PassData,
    text: Sequence[DependencyTree] | None,
    seed: int,
    notes: Notes,
    progress: Progress,
    old: TokenizerSpec | None = None,
) -> tuple[TokenizerSpec, Tables]:
    """Return the tokenizer's description and tables.

    `text` has the running text of a treebank that lacks it. Training may go on from `old`.
    """
    sentences, spelling = _written(pass_data, text, seed, notes)
    spelling, old_tables = old.spelling if old else spelling, pass_data.start_tables
    scanner, random_state = Scanner(ending for ending, _ in spelling.clitics), RandomState(seed)
    prepared = _make_examples(pass_data, sentences, scanner)
    words = sum(len(sentence.tokens) for sentence in sentences)
    spaced = sum(" " in token for sentence in sentences for token in sentence.tokens)
    joins_freely = spaced > _OFTEN_SPACED * words or bool(old and old.joins_freely)
    *folds, whole = _dictionaries(prepared, dictionary_entries(old_tables[WORDS]) if old else {})
    tables: Tables = {WORDS: whole}
    templates = ["boundaries", _UNSPACED] if lacks_spaces(sentences) else ["boundaries"]
    ends = _ClassifierTrainer(
        templates, _BOUNDARIES, (), words, random_state, old.boundaries if old else None, old_tables
    )
    lists = abbreviation_lists(sentences)
    finder = Abbreviations(lists, scanner)
    boundaries = Boundaries(scanner, ends.classifier, None, joins_freely, 0, finder)
    old_splits = old.splits if old else None
    known = (
        SplitRules(rules_in(old_tables[SPLIT_RULES]), old.general, {})
        if old and old_splits
        else None
    )
    seen_splits = (split for item in prepared for split in item.splits.values())
    rules, general, classes = split_rules(seen_splits, known)
    splits = splitter = None
    if len(rules) > 1:
        tables[SPLIT_RULES] = table_of(rules)
        stems, templates = None, ["splits"]
        if old_splits:
            stems = Dictionary(old_tables[STEMS]) if STEMS in old_tables else None
        elif general > 1 and has_many_new_words(t for each in sentences for t in each.tokens):
            tables[STEMS] = stem_table(_words_in_tokens(pass_data, sentences))
            stems, templates = Dictionary(tables[STEMS]), ["splits", "splits-stems"]
        choices = _split_choices(prepared, classes)
        splits = _ClassifierTrainer(
            templates, len(rules), choices, words, random_state, old_splits, old_tables
        )
        edits = EditRules(tables[SPLIT_RULES])
        splitter = Splitter(boundaries, splits.classifier, edits, general, stems)
    epochs = max(_EPOCHS[0], min(_EPOCHS[-1], _TRAINING_WORDS // words))
    epochs = min(epochs, _CONTINUED_EPOCHS) if old else epochs
    examples = [item.tokenizer_example for item in prepared]
    batches = _batches(examples, epochs, seed)
    dictionaries = [*map(Dictionary, folds)]
    for tokenizer_examples, successors in progress.track("tokenizer", batches):
        learn_from(boundaries, splitter, tokenizer_examples, successors, dictionaries, random_state)
    parts = ends.finished(tables), splits.finished(tables) if splits else None
    counting = Boundaries(scanner, CountingClassifier(_BOUNDARIES), None, joins_freely, 0, finder)
    periods = Counter(periods_in(counting, examples, dictionaries))
    spec = TokenizerSpec(
        *(*parts, general, joins_freely, spelling),
        whole_tokens=whole_token_kinds(sentences),
        abbreviations=with_cases(lists, periods),
    )
    if old:
        return with_earlier_findings(replace(spec, lead=old.lead), old), tables
    if sum(example.ends_with_stop for example in examples) < _FEW_STOPS * len(examples):
        spec = replace(spec, lead=0)
    return spec, tables
