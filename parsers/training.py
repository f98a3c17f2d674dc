"""Train a model: prepare the treebank, train its parts, and keep the best epoch."""

import os
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from itertools import product
from math import log
from typing import TypeVar, Unpack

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
from treeconv.parsers.corpus import Corpus
from treeconv.parsers.features import Features
from treeconv.parsers.guide import Guide
from treeconv.parsers.lexicon import Example
from treeconv.parsers.model import RANKING_BEAM, Model, confidences
from treeconv.parsers.network_training import NetworkTraining
from treeconv.parsers.parts import Description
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
_BOOTSTRAP_EPOCHS = 4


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
            joint = Encoder(rules, settings.scheme or "spine", bare=True)
            corpus.set_coarse(joint.encode(tree).labels for tree in trees)
        else:
            corpus.set_coarse(corpus.coarse_labels(recipe.scheme))
        if self.phrases:
            encoding = {"scheme": settings.scheme or "spine", "heads": [rules.text, rules.name]}
            own["phrases"] = _describe_phrases(trees) | encoding
        self.stages = Stages(corpus, recipe, settings.seed, progress.track)
        self.description = self.stages.description
        self.description.update(
            own,
            format=sentences[0].format or ("export" if self.phrases else "conllu"),
            lexicon=corpus.lexicon_description,
            confidence=[1.0, 0.0],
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

    def dev_score(self, model: Model) -> float:
        scores = score(self.dev, model.parse(self.dev, notes=Notes()), Options(), Notes())
        return float(scores["f1" if self.phrases else "las"] or 0)

    def models(self, templates: str) -> Iterator[Model]:
        """The model after each epoch."""
        system, examples = self.system, self.examples
        self.stages.reseed(self.seed)
        self.description["parser"]["templates"] = templates
        actions, features = self.description["parser"]["actions"], Features(templates)
        if self.recipe.learner in CLASSIC:
            from treeconv.parsers.classic import fit_classic

            self.epochs = 1
            guide = Guide(system, actions, features, None)
            teacher = teachers.Teacher(guide, self.corpus.lexicon, self.stages.work)
            own, tables = fit_classic(
                self.recipe.learner, *teacher.instances(examples), guide.columns
            )
            yield Model(self.description | {"exemplars": own}, self.stages.tables | tables)
            return
        earlier = network = None
        if passes := self.recipe.network_passes:
            data = self.description, self.stages.tables, self.corpus, examples
            network = NetworkTraining(*data, system, passes, self.epochs, self.seed)
        bootstrapping = self.recipe.search == "selectional"
        for epoch in range(self.epochs):
            if not epoch or (bootstrapping and epoch % _BOOTSTRAP_EPOCHS == 0):
                learner = _learner(self.recipe, sum(map(len, actions)), self.corpus.words)
                guide = Guide(system, actions, features, learner)
                teacher = self.teacher(guide, learner, earlier)
            if isinstance(teacher, teachers.LocalTeacher) and not bootstrapping:
                teacher.exploration = 0.9 if epoch else 0
            batches = self.stages.shuffled(f"epoch {epoch + 1}/{self.epochs}", examples, 1)
            with network.epoch(self.recipe.noise) if network else nullcontext():
                for batch in batches:
                    teacher.train(batch, self.recipe.noise, self.recipe.dropout)
            tables = {"moves": learner.averaged(), **(network.tables() if network else {})}
            model = Model(self.description, self.stages.tables | tables)
            earlier = model._parts.guide if bootstrapping else None
            yield model

    def teacher(self, guide: Guide, learner: Learner, earlier: Guide | None) -> teachers.Teacher:
        shared = guide, self.corpus.lexicon, self.stages.work, learner
        if self.recipe.search == "beam":
            return teachers.GlobalTeacher(*shared, self.recipe.beam, self.recipe.early)
        if earlier is not None:
            return teachers.BootstrapTeacher(
                *shared, Selectional(earlier, min(self.recipe.beam, 8))
            )
        return teachers.LocalTeacher(*shared)

    def calibrate(self, model: Model) -> None:
        """Fit the two numbers of the confidence to how often all arcs are right on dev."""
        pipeline = model._parts.pipeline(max(RANKING_BEAM, self.recipe.beam), ranking=True)
        cases = []
        for gold in self.graphs(self.dev[:: len(self.dev) // 300 + 1]):
            beam = pipeline.alternatives(gold, False)
            same = [tree.heads == beam[0][0].heads for tree, _ in beam]
            cases.append(([score for _, score in beam], same, beam[0][0].heads == gold.heads))

        def loss(numbers: tuple[float, float]) -> float:
            total = 0.0
            for scores, same, right in cases:
                shares = zip(confidences(scores, *numbers), same, strict=True)
                chance = min(max(sum(share for share, kept in shares if kept), 0.01), 0.99)
                total -= log(chance if right else 1 - chance)
            return total

        grid = product((2 ** (i / 2) for i in range(-6, 18)), (0.0, 1.0, 4.0, 16.0, 64.0))
        self.description["confidence"][:] = min(grid, key=loss)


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
    best, best_score, best_epoch = None, -1.0, 0
    checkpoint = output if output is not None and is_replaceable(output) else None
    try:
        for epoch, model in enumerate(training.models(training.recipe.templates), 1):
            line = f"epoch {epoch}/{training.epochs}"
            value = float(epoch)
            if training.dev:
                value = training.dev_score(model)
                line += f": dev {'F1' if training.phrases else 'LAS'} {value:.2f}"
            if value >= best_score:
                if checkpoint is not None:
                    model.save(checkpoint)
                best, best_score, best_epoch = model, value, epoch
            progress.say(f"{line} ({time.monotonic() - started:.0f} s)")
    except KeyboardInterrupt:
        if best is not None and checkpoint is not None:
            notes.notice(f"stopped: {output} holds epoch {best_epoch}, the best so far")
        raise
    assert best is not None
    if training.dev:
        training.calibrate(best)
    if output is not None:
        best.save(output)
    progress.say(f"kept epoch {best_epoch}")
    return best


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
