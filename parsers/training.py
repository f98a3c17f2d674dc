"""Train a model: prepare the treebank, train its parts, and keep the best epoch."""

import os
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from itertools import count
from typing import NamedTuple, TypeVar, Unpack

from treeconv.encoding.codec import Encoder
from treeconv.encoding.heads import HeadRules
from treeconv.encoding.rule_sets import named_rules, rules_for
from treeconv.encoding.streams import only_dependencies, only_phrases
from treeconv.errors import TreeconvError
from treeconv.eval.evaluation import Options, score
from treeconv.formats.brackets.dialects.catalogue import HOUSE_STYLES
from treeconv.formats.output import Output, is_replaceable
from treeconv.formats.reading import OnError, Treebank, sentences_in
from treeconv.names import WHOLE_BOS
from treeconv.notes import Notes, Progress, noting
from treeconv.parsers import teachers
from treeconv.parsers.calibration import calibration
from treeconv.parsers.corpus import Corpus
from treeconv.parsers.features import Features
from treeconv.parsers.guide import Guide
from treeconv.parsers.lexicon import BRACKETS, Example
from treeconv.parsers.model import Model
from treeconv.parsers.network_training import NetworkTraining
from treeconv.parsers.parts import Description, Tables
from treeconv.parsers.pipeline import LONGEST
from treeconv.parsers.search import Selectional
from treeconv.parsers.settings import CLASSIC, Recipe, Settings, SettingsArguments, recipe_for
from treeconv.parsers.stages import Stages, table_bits
from treeconv.parsers.systems.base import System
from treeconv.parsers.systems.catalogue import make_system
from treeconv.parsers.systems.top_down import TopDown
from treeconv.parsers.weights import Learner
from treeconv.trees.context import look_ahead
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

_T = TypeVar("_T")
_MAX_HELD_OUT = 1000


class Epoch(NamedTuple):
    round: int  # of bootstrapping; 0 is the training on the oracle's sequences
    number: int
    model: Model
    score: float  # on dev, if there is any

    def __str__(self) -> str:
        return f"bootstrap {self.round}, " * (self.round > 0) + f"epoch {self.number}"


def hold_out(sentences: list[_T]) -> tuple[list[_T], list[_T]]:
    """The rest, and an evenly spread tenth of at most 1,000 sentences."""
    step = max(min(10, len(sentences)), len(sentences) // _MAX_HELD_OUT, 2)
    return [s for i, s in enumerate(sentences, 1) if i % step], sentences[step - 1 :: step]


def _usable(sentences: Iterable[Sentence], notes: Notes, on_error: OnError) -> list[Sentence]:
    usable = []
    for sentence in sentences:
        faults = sentence._faults() if isinstance(sentence, DependencyTree) else []
        if faults and on_error is None:
            raise faults[0]
        if faults and on_error:
            on_error(faults[0])
        elif 0 < len(sentence) <= LONGEST:
            usable.append(sentence)
        else:
            notes.count(f"sentences left out of training: no words, or more than {LONGEST}")
    return usable


def _describe_phrases(trees: list[Tree]) -> Description:
    """How parses should look to pass for this treebank's trees."""
    kept = ("wrapper", "version", "base")
    looks = Counter(
        (tree.root.category, tuple(item for item in tree._meta.items() if item[0] in kept))
        for tree in trees
    )
    root, usual = looks.most_common(1)[0][0]
    meta = dict(usual)
    seen = {name for tree in trees for name in tree._meta.get("dialect", "").split(",")}
    if styles := [name for name in HOUSE_STYLES if name in seen]:
        meta["dialect"] = ",".join(styles)
    if trees[0].format in ("export", None):
        meta["bos"] = WHOLE_BOS
    continuous = all(tree.is_continuous for tree in trees)
    return {"root": root, "meta": meta, "continuous": continuous, "parted_tags": True}


class Training:
    """A treebank that is ready for training guides: all other parts are trained already."""

    def __init__(
        self,
        treebank: Iterable[Sentence],
        dev: Iterable[Sentence] | None,
        settings: Settings,
        notes: Notes,
        progress: Progress,
        on_error: OnError = None,
    ) -> None:
        if recipe_for(settings).learner in CLASSIC:  # refuse what makes no sense before reading
            from treeconv.parsers.classic import require_scikit_learn

            require_scikit_learn()
        self.notes, self.seed = notes, settings.seed
        if not (sentences := _usable(treebank, notes, on_error)):
            raise TreeconvError("the training treebank holds no sentence")
        if dev is None:
            sentences, self.dev = hold_out(sentences)
            progress.say(f"no dev set given: holding out {len(self.dev)} of the sentences")
        else:
            self.dev = _usable(dev, notes, on_error)
            if not self.dev:
                raise TreeconvError("the dev treebank holds no sentence")
        self.build_corpus(sentences, settings, progress)
        self.graphs(self.dev[:1])  # it must be of the same kind
        recipe = self.recipe
        search = f"{recipe.search} {recipe.beam}" if recipe.beam > 1 else "greedy"
        progress.say(
            f"training on {len(sentences)} sentences, {self.corpus.words} words: "
            f"{recipe.system}, {search}, {recipe.learner}"
        )
        self.system, self.examples = self.prepare()

    def build_corpus(
        self, sentences: list[Sentence], settings: Settings, progress: Progress
    ) -> None:
        self.phrases = isinstance(sentences[0], Tree)
        self.encoder = None
        own: Description = {}
        if self.phrases:
            trees = list(only_phrases(sentences))
            # Not the sample that the trees carry, which may hold the dev set.
            rules = rules_for(look_ahead(trees)[0], settings.heads)
            if settings.heads == "auto" and rules.name == "penn":
                rules = named_rules("penn-parsing")
            rules = HeadRules(rules.text, rules.name, for_parser=True)
            self.encoder = Encoder(rules, "spine", bare=True)
        graphs = self.graphs(sentences)
        crossing = sum(graph._crossing() > 0 for graph in graphs) / len(graphs)
        self.recipe = recipe = recipe_for(settings, self.phrases, crossing)
        self.corpus = corpus = Corpus(graphs, self.phrases)
        if self.phrases and recipe.joint:
            joint = Encoder(rules, recipe.scheme, bare=True)
            corpus.set_coarse(joint.encode(tree).labels for tree in trees)
        else:
            corpus.set_coarse(corpus.coarse_labels(recipe.scheme))
        if self.phrases:
            own["phrases"] = _describe_phrases(trees) | {
                "scheme": recipe.scheme,
                "written_as": settings.scheme or "spine",
                "heads": [rules.text, rules.name],
            }
        self.stages = Stages(corpus, recipe, settings.seed, progress.track)
        self.description = self.stages.description
        self.description.update(
            own,
            format=sentences[0].format or ("export" if self.phrases else "conllu"),
            lexicon=corpus.lexicon_description,
            brackets=BRACKETS,
            confidence=[1.0, 0.0],
            trained_on=len(sentences),
        )
        scale = min(2, max(1, (400_000 / corpus.words) ** 0.3))
        self.epochs = settings.epochs or round(recipe.epochs * scale)

    def graphs(self, sentences: list[Sentence]) -> list[DependencyTree]:
        if self.encoder is None:
            return list(only_dependencies(sentences))
        return [self.encoder.encode(tree) for tree in only_phrases(sentences)]

    def prepare(self) -> tuple[System, list[Example]]:
        """Train all but the guide; return its system and the examples that it can derive."""
        corpus, recipe, stages = self.corpus, self.recipe, self.stages
        options = dict(recipe.system_options)
        system = make_system(recipe.system, corpus.single_root, options)
        enhanced = corpus.add_enhanced(self.notes) if recipe.system == "dag" else []
        if isinstance(system, TopDown):
            system.learning = True
        fit = corpus.fit(system, recipe.system, self.notes)
        if isinstance(system, TopDown):
            system.learning, options["first"] = False, system.first
        if not fit.examples:
            raise TreeconvError("the system can derive none of the training trees")
        self.description["parser"] = {
            "system": recipe.system,
            "options": options,
            "single_root": corpus.single_root,
            "actions": fit.actions(system, None if recipe.joint else recipe.columns),
            "search": recipe.search,
            "beam": recipe.beam,
            "spare_labels": corpus.spare_labels(),
        }
        if corpus.has_tags:
            stages.train_tagger()
        stages.train_labeller()
        if fit.marks:
            stages.train_lowering(fit.examples, fit.marks)
        if enhanced:
            stages.train_enhancer(enhanced, system.kinds)
        return system, fit.examples

    def scored(self, round: int, number: int, model: Model) -> Epoch:
        if not self.dev:
            return Epoch(round, number, model, 0)
        scores = score(self.dev, model.parse(self.dev, notes=Notes()), Options(), Notes())
        return Epoch(round, number, model, scores["f1" if self.phrases else "las"] or 0)

    def run(self, templates: str) -> Iterator[Epoch]:
        system, examples = self.system, self.examples
        self.stages.reseed(self.seed)
        self.description["parser"]["templates"] = templates
        actions, features = self.description["parser"]["actions"], Features(templates)
        if options := self.recipe.learner_options:
            from treeconv.parsers.classic import fit_classic

            self.epochs = 1
            guide = Guide(system, actions, features, None)
            teacher = teachers.Teacher(guide, self.corpus.lexicon, self.stages.work)
            own, tables = fit_classic(options, *teacher.instances(examples), guide.columns)
            model = Model(self.description | {"exemplars": own}, self.stages.tables | tables)
            yield self.scored(0, 1, model)
            return
        network = None
        if passes := self.recipe.network_passes:
            data = self.description, self.stages.tables, self.corpus, examples
            network = NetworkTraining(*data, system, passes, self.epochs, self.seed)
        earlier = None
        for round in count():  # algorithm 1 of Choi and McCallum (2013)
            best = None
            for epoch in self.one_model(round, features, network, earlier):
                best = epoch if best is None or epoch.score >= best.score else best
                yield epoch
            assert best is not None
            if self.recipe.search != "selectional" or (earlier and best.score <= earlier.score):
                return
            earlier = best

    def one_model(
        self, round: int, features: Features, network: NetworkTraining | None, earlier: Epoch | None
    ) -> Iterator[Epoch]:
        """Train new weights for the moves. The network learns only beside the first ones."""
        recipe, actions = self.recipe, self.description["parser"]["actions"]
        learner = _learner(recipe, sum(map(len, actions)), self.corpus.words)
        teacher = self.teacher(Guide(self.system, actions, features, learner), learner, earlier)
        for number in range(1, self.epochs + 1):
            if isinstance(teacher, teachers.LocalTeacher) and recipe.search != "selectional":
                teacher.exploration = 0.9 if number > 1 else 0
            batches = self.stages.shuffled(f"epoch {number}/{self.epochs}", self.examples, 1)
            with network.epoch(recipe.noise) if network and not round else nullcontext():
                for batch in batches:
                    teacher.train(batch, recipe.noise, recipe.dropout)
            tables: Tables = {"moves": learner.averaged(), **(network.tables() if network else {})}
            yield self.scored(round, number, Model(self.description, self.stages.tables | tables))

    def teacher(self, guide: Guide, learner: Learner, earlier: Epoch | None) -> teachers.Teacher:
        shared = guide, self.corpus.lexicon, self.stages.work, learner
        if self.recipe.search == "beam":
            return teachers.GlobalTeacher(*shared, self.recipe.beam, self.recipe.early)
        if earlier is None:
            return teachers.LocalTeacher(*shared)
        teacher, actions = teachers.BootstrapTeacher(*shared), self.description["parser"]["actions"]
        linear = Guide(self.system, actions, guide.features, earlier.model._parts.guide.scorer)
        search = Selectional(linear, self.recipe.beam)
        for batch in self.stages.shuffled("bootstrapping", self.examples, 1):
            teacher.follow(search, batch)
        return teacher


def _learner(recipe: Recipe, columns: int, words: int) -> Learner:
    logistic = recipe.learner == "adagrad" and recipe.search != "beam"
    bits = table_bits(words, recipe.room)
    return Learner(columns, bits, recipe.learner, logistic, recipe.rate, recipe.margin)


def train_on(
    treebank: Iterable[Sentence],
    dev: Iterable[Sentence] | None,
    settings: Settings,
    notes: Notes,
    progress: Progress,
    output: Output | None = None,
    on_error: OnError = None,
) -> Model:
    started = time.monotonic()
    training = Training(treebank, dev, settings, notes, progress, on_error)
    best = None
    checkpoint = output if output is not None and is_replaceable(output) else None
    try:
        for epoch in training.run(training.recipe.templates):
            line = f"{epoch}/{training.epochs}"
            if training.dev:
                line += f": dev {'F1' if training.phrases else 'LAS'} {epoch.score:.2f}"
            if best is None or epoch.score >= best.score:
                if checkpoint is not None:
                    epoch.model.save(checkpoint)
                best = epoch
            progress.say(f"{line} ({time.monotonic() - started:.0f} s)")
        assert best is not None
        model = best.model
        if training.dev:
            fitted = {"calibration": calibration(model, training.dev)}
            model = Model(model._description | fitted, model._tables)
    except KeyboardInterrupt:
        if best is not None and checkpoint is not None:
            notes.notice(f"stopped: {output} holds {best}, the best so far")
        raise
    if output is not None:
        model.save(output)
    progress.say(f"kept {best}")
    return model


def train(
    treebank: Treebank,
    *,
    dev: Treebank | None = None,
    output: str | os.PathLike[str] | None = None,
    notes: Notes | None = None,
    **settings: Unpack[SettingsArguments],
) -> Model:
    """Train a parser on dependencies or on phrase structure, and return its best epoch.

    Without `dev`, a tenth of the treebank is held out. `output` is written after each epoch that
    is the best so far. The other arguments are the flags of `treeconv train`.
    """
    with noting(notes) as notes:
        held_out = None if dev is None else sentences_in(dev, notes)
        sentences = sentences_in(treebank, notes)
        return train_on(sentences, held_out, Settings(**settings), notes, Progress(), output)
