"""A trained model from which a training goes on, and what that takes over from it.

Its labels, tags and rules keep their numbers, and new ones are numbered behind them. So each of its
weights keeps its meaning, and is the starting value of the new one.
"""

import hashlib
import os
from collections.abc import Sequence
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

from msgspec.structs import replace

from treeconv.errors import ModelError
from treeconv.formats.io.protection import Identity, identity
from treeconv.notes import Notes
from treeconv.parsers.core.records import Tables
from treeconv.parsers.model import file
from treeconv.parsers.model.description import ModelSpec, Origin
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.passes.description import PassSpec
from treeconv.parsers.passes.joint_labeller import JointLabellerSpec
from treeconv.parsers.scorers.description import NEURAL_TABLES, LinearSpec, ScorerSpec
from treeconv.trees.dependencies import DependencyTree

if TYPE_CHECKING:
    from treeconv.parsers.model import Model

_TAG_COLUMNS = {"upos": 3, "xpos": 4, "feats": 5}  # in the order of a tag class


def linear_part(scorers: Sequence[ScorerSpec]) -> LinearSpec:
    """Return the linear model among the scorers of a decision, as if it were the only one."""
    assert isinstance(scorers[0], LinearSpec)
    return replace(scorers[0], weight=1, predicted_tags_weight=None)


class StartingModel(NamedTuple):
    """A model that can be trained further."""

    engine: Engine
    name: str
    sha256: str
    file: Identity | None

    @classmethod
    def of(cls, given: "Model | str | os.PathLike[str]") -> "StartingModel":
        data: bytes | memoryview
        if isinstance(given, str | os.PathLike):
            data, path = file.contents(given), os.fspath(given)
            engine, name = Engine.from_bytes(data, path), os.path.basename(path)
        else:
            engine, data = given._engine, given._engine.to_bytes()
            name = path = "a model given in Python"
        if cause := _obstacle(engine.spec):
            raise ModelError(f"{path}: training cannot start from this model, as {cause}")
        return cls(engine, name, hashlib.sha256(data).hexdigest(), identity(given))

    @property
    def spec(self) -> ModelSpec:
        return self.engine.spec

    @property
    def preset(self) -> str:
        return "neural" if self.spec.neural else "accurate" if self.spec.word_network else "fast"

    @property
    def tables(self) -> Tables:
        """The tables of the model without its neural network."""
        return {key: table for key, table in self.engine.tables.items() if key not in NEURAL_TABLES}

    @property
    def passes(self) -> list[PassSpec]:
        """The passes, with their linear models alone."""
        return [
            replace(
                each,
                classifiers=tuple(
                    replace(classifier, scorers=(linear_part(classifier.scorers),))
                    for classifier in each.classifiers
                ),
            )
            for each in self.spec.passes
        ]

    def lineage(self) -> tuple[Origin, ...]:
        """Return this model's record for the new one's, before those of its own predecessors."""
        record = self.spec.training
        version = record.treeconv if record else None
        origin = Origin(self.name, self.sha256, self.spec.trained_on, version)
        return origin, *((record and record.started_from) or ())

    def supply_tags(self, sentences: Sequence[DependencyTree], notes: Notes) -> None:
        """Predict the model's tag columns, where the sentences have none of its values.

        The parser could otherwise learn nothing about its own input. This needs one tag set that
        both share: without one, the new tags are simply learnt.
        """
        rows = [row for sentence in sentences for row in sentence.rows]
        known = [{*values} - {"_"} for values in zip(*self.spec.lexicon.classes, strict=True)]
        supplied, is_shared = {}, False
        for (name, column), values in zip(_TAG_COLUMNS.items(), known, strict=True):
            given = [row[column] for row in rows if row[column] != "_"]
            if name != "feats" and 2 * sum(value in values for value in given) > len(given):
                is_shared = True
            elif values and (name != "feats" or not given):
                supplied[name] = column, bool(given)
        if not (supplied and is_shared):
            return
        tagged = [sentence.copy() for sentence in sentences]
        for sentence in tagged:  # lemmas or features would show the tagger that nothing is missing
            for number, name in product(range(1, len(sentence) + 1), {"lemma", "feats", *supplied}):
                sentence._set_cell(number, name, "_")
        self.engine.assembly.pipeline().parse(tagged)
        for name, (column, is_foreign) in supplied.items():
            for sentence, predicted in zip(sentences, tagged, strict=True):
                for number, row in enumerate(predicted.rows, 1):
                    sentence._set_cell(number, name, row[column])
            cause = "is another tag set, which is not learnt" if is_foreign else "is empty"
            notes.notice(f"the treebank's {name.upper()} {cause}: {self.name} supplies its own")


def _obstacle(spec: ModelSpec) -> str | None:
    if spec.source is not None:
        return "it is a converter"
    if not isinstance(spec.parser.scorers[0], LinearSpec):
        return "svm and mbl cannot learn further"
    if any(isinstance(each, JointLabellerSpec) for each in spec.passes):
        return "one with joint labels cannot learn new ones"
    return None
