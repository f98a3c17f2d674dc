"""Everything that training derives from a treebank before it learns any weights."""

import dataclasses
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from msgspec.structs import replace

from treeconv.encoding.streams import only_dependencies, only_phrases
from treeconv.errors import TreeconvError
from treeconv.formats.io.reading import OnError
from treeconv.formats.io.treebanks import sentences_in
from treeconv.heads.finder import HeadRules
from treeconv.notes import Notes, Progress, counted
from treeconv.parsers.conversion.description import SourceSpec
from treeconv.parsers.core.records import Tables
from treeconv.parsers.passes.description import PassData
from treeconv.parsers.scorers.linear.weights import Weights
from treeconv.parsers.search.guide import Guide
from treeconv.parsers.systems.catalogue import SYSTEMS_WITH_CONSTRAINTS, make_system
from treeconv.parsers.training.corpus import Corpus
from treeconv.parsers.training.overlap import seen_in_training
from treeconv.parsers.training.partial_trees import (
    annotated_words,
    count_unknown_parts,
    mark_guesses,
    with_placeholders,
)
from treeconv.parsers.training.settings import CLASSIC, Settings, resolve_config
from treeconv.parsers.training.starting_model import linear_part
from treeconv.parsers.training.treebank import (
    WeightedTreebank,
    hold_out,
    prepare_corpus,
    usable,
)
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence
from treeconv.trees.unfinished import is_partial

if TYPE_CHECKING:
    from treeconv.parsers.training.teacher import Teaching

# Returns the sentences, with a whole tree in the place of each partial one.
Guess: TypeAlias = Callable[[list[Sentence]], list[Sentence]]
_FEW_ARCS = 3000  # up to which a trained model learns with full caution


class SourceParts(NamedTuple):
    """The parts of a converter that are trained before its parser."""

    spec: SourceSpec
    tables: Tables


class TrainingData:
    """The training and dev sentences, the examples, and the settings as completed from the data.

    The same treebank and settings always give the same result. With `source`, the sentences have
    their source trees, and a converter is trained. Without `needs_dev`, `dev` may be empty.
    Without `guess`, partial trees are filled in with mere placeholders. The parses of a `teaching`
    become examples, but are not among the `sentences` and `words`.
    """

    def __init__(
        self,
        treebank: Iterable[Sentence],
        dev: Iterable[Sentence] | None,
        settings: Settings,
        notes: Notes,
        progress: Progress,
        on_error: OnError = None,
        source: SourceParts | None = None,
        needs_dev: bool = True,
        guess: Guess | None = None,
        teaching: "Teaching | None" = None,
    ) -> None:
        if resolve_config(settings).learner in CLASSIC:  # refuse what makes no sense before reading
            from treeconv.parsers.scorers.classic.fitting import require_scikit_learn

            require_scikit_learn()
        if not (sentences := [*usable(treebank, notes, on_error)]):
            raise TreeconvError("the training treebank holds no sentence")
        if dev is None:
            sentences, self.dev = hold_out(sentences)
            progress.say(f"no dev set given: holding out {len(self.dev)} of the sentences")
        else:
            self.dev = [*usable(dev, notes, on_error)]
            if needs_dev and not self.dev:
                raise TreeconvError("the dev treebank holds no sentence")
            seen = seen_in_training(self.dev, sentences)
            notes.count("dev sentences that also occur in training", seen)
        self.text: list[DependencyTree] | None = None
        if settings.text is not None:
            self.text = [*only_dependencies(sentences_in(settings.text, notes, "any_heads"))]
        self.settings, self.source, self.sentences = settings, source, sentences
        self.words = sum(map(len, sentences))
        whole = _whole_trees(sentences, guess, notes)
        weights = [1] * len(sentences)
        if isinstance(treebank, WeightedTreebank):
            weights = [*map(treebank.weight_of, sentences)]
        # Copies stand side by side, so that jackknifing never tests on what it has trained on.
        order = [number for number, weight in enumerate(weights) for _ in range(weight)]
        taught = teaching.parses(sentences, self.dev, progress, on_error) if teaching else ()
        corpus, config, self.phrases = prepare_corpus(
            [whole[number] for number in order], self.dev, settings, notes, taught
        )
        self.teaching = teaching.record() if teaching else None
        self.all_words = self.words + (teaching.words if teaching else 0)
        rules = (
            HeadRules(self.phrases.head_rules, "rules", for_parser=True) if self.phrases else None
        )
        takes_constraints = config.system.name in SYSTEMS_WITH_CONSTRAINTS
        for example, number in zip(corpus.examples, order, strict=False):
            if whole[number] is not sentences[number]:
                mark_guesses(example, sentences[number], rules, takes_constraints, guess is None)
        arcs = sum(map(annotated_words, sentences)) + self.all_words - self.words
        self.config = dataclasses.replace(config, caution=min(1, _FEW_ARCS / max(arcs, 1)))
        kind, width = config.search.kind, config.search.width
        progress.say(
            f"training on {counted(len(sentences), 'sentence')}, {counted(self.words, 'word')}: "
            f"{config.system.name}, "
            f"{f'{kind} {width}' if width > 1 else 'greedy'}, {config.learner}"
        )
        self._fit(corpus, notes)

    @property
    def gold_data(self) -> PassData:
        """The data of the passes without a teacher's parses."""
        data = self.pass_data
        examples = data.examples[: len(data.examples) - data.taught]
        derivable = [example for example in data.derivable if example.number < len(examples)]
        return data._replace(examples=examples, derivable=derivable, taught=0)

    def _fit(self, corpus: Corpus, notes: Notes) -> None:
        """Fit the examples to the transition system, and settle its actions."""
        config, start = self.config, self.settings.starting_model
        described = replace(config.system, single_root=corpus.single_root)
        system = make_system(described)
        fit = corpus.fit(system, described.name, notes, start.spec.parser.actions if start else ())
        if not fit.examples:
            raise TreeconvError("the system can derive none of the training trees")
        self.pass_data = PassData(
            *(corpus.examples, fit.examples, corpus.lexicon, system),
            *(corpus.labels, corpus.coarse_names, self.phrases is not None),
            *(config.joint, config.keeps_coarse, config.label_beam),
            self.source is not None,
            taught=corpus.taught,
        )
        self.system = replace(described, learnt=system.learnt())
        self.actions = fit.actions(system, None if config.joint else config.columns)
        if start is None:
            return
        self.pass_data = self.pass_data._replace(
            start_passes=start.passes, start_tables=start.tables
        )
        self.actions = start.spec.parser.actions
        if self.phrases:
            moves, columns = linear_part(start.spec.parser.scorers), sum(map(len, self.actions))
            scorer = Weights(moves, columns, start.engine.tables[moves.table])
            corpus.renumber_coarse(Guide(system, self.actions, scorer), fit.examples)


def _whole_trees(sentences: list[Sentence], guess: Guess | None, notes: Notes) -> list[Sentence]:
    """Return the sentences, with a whole tree in the place of each partial one."""
    if not any(map(is_partial, sentences)):
        return sentences
    [*(only_phrases if isinstance(sentences[0], Tree) else only_dependencies)(sentences)]
    if all(isinstance(each, DependencyTree) and {*each.heads} == {None} for each in sentences):
        raise sentences[0]._error("no word of the training treebank has a HEAD")
    count_unknown_parts(sentences, notes)
    if guess:
        return guess(sentences)
    return [with_placeholders(each) if is_partial(each) else each for each in sentences]
