"""Build a parser's compiled parts from its description and its tables of weights.

The description is plain JSON. It and the tables are all that a model file holds.
"""

from array import array
from collections.abc import Callable
from typing import Any, TypeAlias

from treeconv.parsers.beam import Beam
from treeconv.parsers.classifier import Classifier
from treeconv.parsers.confidence import estimators
from treeconv.parsers.features import Features
from treeconv.parsers.guide import Guide
from treeconv.parsers.labeller import Enhancer, Labeller, Lowering, RelationLabeller
from treeconv.parsers.lexicon import Lexicon
from treeconv.parsers.network import Network
from treeconv.parsers.pipeline import Pipeline
from treeconv.parsers.search import Search, Selectional
from treeconv.parsers.systems.catalogue import make_system
from treeconv.parsers.tagger import Tagger
from treeconv.parsers.weights import Scorer, Weights

Description: TypeAlias = dict[str, Any]
Tables: TypeAlias = dict[str, Weights | bytes]  # bytes hold a network, or stored instances


def _bytes(tables: Tables, name: str) -> bytes:
    table = tables[name]
    assert isinstance(table, bytes)
    return table


def exemplars_for(description: Description, tables: Tables) -> Scorer:
    from treeconv.parsers.exemplars import SupportVectors
    from treeconv.parsers.neighbours import NearestNeighbours

    def numbers(name: str, code: str) -> Any:
        return array(code, _bytes(tables, name))

    groups = [
        (key, columns, sizes, numbers(f"instances{i}", "I"), numbers(f"numbers{i}", "f"))
        for i, (key, columns, sizes) in enumerate(description["groups"])
    ]
    make: Callable[..., Scorer] = {"svm": SupportVectors, "mbl": NearestNeighbours}[
        description["learner"]
    ]
    return make(
        description["columns"], description["weights"], groups, **description.get("options", {})
    )


def _weights(tables: Tables, name: str) -> Weights:
    table = tables[name]
    assert isinstance(table, Weights)
    return table


def make_classifiers(
    description: Description, tables: Tables, network: Network | None
) -> dict[str, Classifier]:
    readouts = network.readouts if network else {}
    return {
        name: Classifier(
            *(Features(own["templates"]), own["classes"], own["choices"]),
            *(_weights(tables, name), readouts.get(name)),
        )
        for name, own in description["classifiers"].items()
    }


def make_labeller(
    description: Description, classifiers: dict[str, Classifier], table: list[list[int]]
) -> Labeller:
    if "categories" in description:
        from treeconv.parsers.spine_labeller import SpineLabeller

        own = {name: classifiers[name] for name in ("floats", "spines", "functions")}
        inventory = description["categories"], description["functions"]
        return SpineLabeller(own, *inventory, description["beam"], table)
    if "trusting" in description:
        own = {"relations": classifiers["relations"]}
        return RelationLabeller(own, description["names"], description["trusting"])
    return Labeller({}, description["names"])


class Parts:
    """What all threads share."""

    def __init__(self, description: Description, tables: Tables) -> None:
        self.description = description
        self.network = None
        if "network" in description:
            self.network = Network(**description["network"])
            self.network.parameters.load(_bytes(tables, "network"))
            for name, readout in self.network.readouts.items():
                readout.share = description["shares"][name]
        classifiers = make_classifiers(description, tables, self.network)
        parser = description["parser"]
        if parser["beam"] < 1:
            raise ValueError("the beam is empty")
        system = make_system(parser["system"], parser["single_root"], parser["options"])
        classic = description.get("exemplars")
        scorer = exemplars_for(classic, tables) if classic else _weights(tables, "moves")
        own_readout = self.network.readouts["moves"] if self.network else None
        features = Features(parser["templates"])
        self.guide = Guide(system, parser["actions"], features, scorer, own_readout)
        # A model that does not say never saw the names of parentheses if its format has them.
        brackets = "()" * (description["format"] in ("penn", "discbracket"))
        brackets = description.get("brackets", brackets)
        self.lexicon = Lexicon(**description["lexicon"], brackets=brackets)
        self.estimators = estimators(description)
        self.labeller = make_labeller(description["labeller"], classifiers, [])
        self.tagger = self.lowering = self.enhancer = None
        if "tags" in classifiers:
            self.tagger = Tagger({"tags": classifiers["tags"]}, self.lexicon)
        if "lifts" in classifiers:
            self.lowering = Lowering({"lifts": classifiers["lifts"]}, description["marks"])
        if "enhanced" in classifiers:
            own = {"enhanced": classifiers["enhanced"]}
            self.enhancer = Enhancer(own, description["enhanced"], system.kinds)

    def pipeline(self, beam: int | None = None, ranking: bool = False) -> Pipeline:
        """A parser for one thread. `ranking` asks for a beam whatever the model's own search."""
        parser = self.description["parser"]
        width = beam or parser["beam"]
        search: Search
        if parser["search"] == "selectional" and not ranking:
            search = Selectional(self.guide, width)
        elif width > 1:
            search = Beam(self.guide, width, local=parser["search"] != "beam")
        else:
            search = Search(self.guide)
        root, other = parser["spare_labels"]
        joins_pieces = parser["single_root"] and "phrases" not in self.description
        return Pipeline(
            *(self.lexicon, self.tagger, self.network, search, self.lowering, self.labeller),
            *(self.enhancer, (root, other), joins_pieces),
        )
