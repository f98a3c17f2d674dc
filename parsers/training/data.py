"""Everything that training derives from a treebank before it learns any weights."""

from collections.abc import Iterable
from typing import NamedTuple

from msgspec.structs import replace

from treeconv.encoding.streams import only_dependencies
from treeconv.errors import TreeconvError
from treeconv.formats.io.reading import OnError
from treeconv.formats.io.treebanks import sentences_in
from treeconv.notes import Notes, Progress, counted
from treeconv.parsers.conversion.description import SourceSpec
from treeconv.parsers.core.records import Tables
from treeconv.parsers.passes.description import PassData
from treeconv.parsers.systems.catalogue import make_system
from treeconv.parsers.training.overlap import seen_in_training
from treeconv.parsers.training.settings import CLASSIC, Settings, resolve_config
from treeconv.parsers.training.treebank import hold_out, prepare_corpus, select_usable
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.sentence import Sentence


class SourceParts(NamedTuple):
    """The parts of a converter that are trained before its parser."""

    spec: SourceSpec
    tables: Tables


class TrainingData:
    """The training and dev sentences, the examples, and the settings as completed from the data.

    The same treebank and settings always give the same result. With `source`, the sentences have
    their source trees, and a converter is trained. Without `needs_dev`, `dev` may be empty.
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
    ) -> None:
        if resolve_config(settings).learner in CLASSIC:  # refuse what makes no sense before reading
            from treeconv.parsers.scorers.classic.fitting import require_scikit_learn

            require_scikit_learn()
        if not (sentences := select_usable(treebank, notes, on_error)):
            raise TreeconvError("the training treebank holds no sentence")
        if dev is None:
            sentences, self.dev = hold_out(sentences)
            progress.say(f"no dev set given: holding out {len(self.dev)} of the sentences")
        else:
            self.dev = select_usable(dev, notes, on_error)
            if needs_dev and not self.dev:
                raise TreeconvError("the dev treebank holds no sentence")
            seen = seen_in_training(self.dev, sentences)
            notes.count("dev sentences that also occur in training", seen)
        self.text: list[DependencyTree] | None = None
        if settings.text is not None:
            self.text = [*only_dependencies(sentences_in(settings.text, notes, "any_heads"))]
        corpus, config, self.phrases = prepare_corpus(sentences, self.dev, settings, notes)
        self.settings, self.config, self.source = settings, config, source
        self.sentences, self.words = sentences, corpus.words
        kind, width = config.search.kind, config.search.width
        progress.say(
            f"training on {counted(len(sentences), 'sentence')}, {counted(corpus.words, 'word')}: "
            f"{config.system.name}, "
            f"{f'{kind} {width}' if width > 1 else 'greedy'}, {config.learner}"
        )
        described = replace(config.system, single_root=corpus.single_root)
        system = make_system(described)
        fit = corpus.fit(system, described.name, notes)
        if not fit.examples:
            raise TreeconvError("the system can derive none of the training trees")
        self.pass_data = PassData(
            *(corpus.examples, fit.examples, corpus.lexicon, system),
            *(corpus.labels, corpus.coarse_names, self.phrases is not None),
            *(config.joint, config.keeps_coarse, config.label_beam),
            source is not None,
        )
        self.system = replace(described, learnt=system.learnt())
        self.actions = fit.actions(system, None if config.joint else config.columns)
