"""Train the passes around the transition system: tagger, labellers and lowering."""

from collections.abc import Callable, Iterable, Iterator
from math import log2
from random import Random
from typing import TypeAlias, TypeVar

from treeconv.errors import TreeconvError
from treeconv.parsers.classifier import Classifier, Stage
from treeconv.parsers.corpus import Corpus
from treeconv.parsers.features import Features
from treeconv.parsers.labeller import Enhancer, Lowering
from treeconv.parsers.lexicon import Example
from treeconv.parsers.parts import Description, Tables, make_labeller
from treeconv.parsers.settings import Recipe
from treeconv.parsers.tagger import Tagger
from treeconv.parsers.templates import built_in
from treeconv.parsers.weights import Learner
from treeconv.parsers.workspace import Workspace

Tracker: TypeAlias = Callable[[str, list[list[Example]]], Iterable[list[Example]]]
_S = TypeVar("_S", bound=Stage)

_FOLDS = 4
_MAX_CATEGORIES = 1000
_RATE, _DROPOUT = 0.1, 0.1
_ROOM = {"tags": 6, "relations": 3, "spines": 4, "functions": 3}  # weights for each word
_RAREST = {"spines": 0.002, "functions": 0.003}  # share of a key's cases that a choice needs
_TEMPLATES = {"lifts": "relations", "enhanced": "relations"}


def table_bits(words: int, room: float) -> int:
    """`room` weights for each word; up to four times that while the table still fits a cache."""
    return max(12, min(25, round(log2(room * max(words, min(4 * words, 500_000))))))


def shuffled_batches(examples: list[Example], times: int, random: Random) -> list[list[Example]]:
    """`times` passes over the examples in small batches, so that Ctrl-C is answered soon."""
    orders = [random.sample(examples, len(examples)) for _ in range(times)]
    return [order[i : i + 100] for order in orders for i in range(0, len(order), 100)]


class Stages:
    """Trains stages on one corpus, and collects their descriptions and weights."""

    def __init__(self, corpus: Corpus, recipe: Recipe, seed: int, track: Tracker) -> None:
        self.corpus, self.recipe, self.track = corpus, recipe, track
        self.reseed(seed)
        self.description: Description = {"classifiers": {}}
        self.tables: Tables = {}

    def reseed(self, seed: int) -> None:
        self.random, self.work = Random(seed), Workspace(seed % 2**64)

    def shuffled(self, title: str, examples: list[Example], times: int) -> Iterator[list[Example]]:
        return iter(self.track(title, shuffled_batches(examples, times, self.random)))

    def _train(
        self,
        title: str,
        make: Callable[[dict[str, Classifier]], _S],
        sizes: dict[str, int],
        examples: list[Example],
        epochs: int | None = None,
    ) -> _S:
        classifiers = {
            name: Classifier(Features(built_in(_TEMPLATES.get(name, name))), size)
            for name, size in sizes.items()
        }
        stage = make(classifiers)
        noise = 0 if "tags" in sizes else self.recipe.noise
        # The first pass only counts. It sees the true tags: guessed ones would widen each choice.
        stage.train(examples, self.corpus.lexicon, self.work, 0, 0)
        for name, classifier in classifiers.items():
            bits = table_bits(self.corpus.words, _ROOM.get(name, 1))
            learner = Learner(classifier.classes, bits, "adagrad", True, _RATE)
            self.description["classifiers"][name] = {
                "templates": classifier.features.text,
                "classes": classifier.classes,
                "choices": classifier.settle(
                    learner, 20 if name == "tags" else 10, _RAREST.get(name, 0.0002)
                ),
            }
        more = 2 if self.corpus.words < 200_000 else 1
        for batch in self.shuffled(title, examples, more * (epochs or self.recipe.stage_epochs)):
            stage.train(batch, self.corpus.lexicon, self.work, noise, _DROPOUT)
        for name, classifier in classifiers.items():
            classifier.finish()
            self.tables[name] = classifier.weights
        return stage

    def train_tagger(self) -> None:
        """Also tags each part of the corpus with a tagger that has not seen it (jackknifing)."""
        examples, lexicon = self.corpus.examples, self.corpus.lexicon
        sizes = {"tags": len(self.corpus.lexicon_description["classes"])}

        def make(classifiers: dict[str, Classifier]) -> Tagger:
            return Tagger(classifiers, lexicon)

        for fold in range(_FOLDS if len(examples) >= 2 * _FOLDS else 0):
            start, end = (len(examples) * part // _FOLDS for part in (fold, fold + 1))
            others = examples[:start] + examples[end:]
            title = f"tagger, part {fold + 1} of {_FOLDS}"
            epochs = self.recipe.stage_epochs - 1
            self._train(title, make, sizes, others, epochs).guess(examples[start:end], self.work)
        self._train("tagger", make, sizes, examples)

    def train_labeller(self) -> None:
        corpus = self.corpus
        table: list[list[int]] = []
        own: Description
        if self.recipe.joint:
            self.description["labeller"] = {"names": corpus.coarse_names}
            return
        if corpus.spines:
            categories, functions, table = corpus.spine_inventory()
            if len(categories) > _MAX_CATEGORIES:
                raise TreeconvError(
                    f"the treebank has {len(categories)} phrase categories; the parser takes at "
                    f"most {_MAX_CATEGORIES}"
                )
            own = {"categories": categories, "functions": functions, "beam": self.recipe.label_beam}
            sizes = {"floats": 2, "spines": 3 + len(categories), "functions": len(functions)}
        else:
            own = {"names": corpus.labels, "trusting": self.recipe.trusting}
            sizes = {"relations": len(corpus.labels)}
        self.description["labeller"] = own
        self._train("labeller", lambda c: make_labeller(own, c, table), sizes, corpus.examples)

    def train_lowering(self, examples: list[Example], marks: list[int]) -> None:
        self.description["marks"] = marks
        self._train("lowering", lambda c: Lowering(c, marks), {"lifts": len(marks) + 1}, examples)

    def train_enhancer(self, names: list[str], kinds: tuple[str, ...]) -> None:
        self.description["enhanced"] = names
        sizes = {"enhanced": len(names)}
        self._train(
            "DEPS labeller", lambda c: Enhancer(c, names, kinds), sizes, self.corpus.examples
        )
