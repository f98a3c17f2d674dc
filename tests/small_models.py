"""Models that train in a moment, on the fixtures."""

from helpers import FIXTURES

import treeconv
from treeconv import Notes
from treeconv.parsers.systems.catalogue import SYSTEMS

NAMES = ("english.conllu", "english.mrg", "german.export")
TREEBANKS = {name: list(treeconv.read(FIXTURES / name)) for name in NAMES}
VARIANTS = [
    *({"system": name} for name in SYSTEMS),
    {"preset": "accurate"},
    {"system": "swap", "beam": 4, "update": "early", "learner": "perceptron"},
    {"system": "spine", "beam": 3},
    {"system": "easy-first", "capacity": 4, "distance": 2, "preset": "accurate"},
    {"system": "list-hybrid", "search": "selectional", "learner": "adagrad", "epochs": 6},
    {"system": "arc-hybrid", "learner": "perceptron"},
    {"system": "arc-eager", "learner": "svm"},
    {"system": "covington", "learner": "mbl", "features": "phi6"},
    {"labels": "joint"},
]


def trained(name, notes=None, **settings):
    return treeconv.train(TREEBANKS[name][:250], notes=notes or Notes(), **{"epochs": 4} | settings)


def held_out_score(model, name, **options):
    gold = TREEBANKS[name][250:]
    scores = treeconv.evaluate(gold, model.parse(gold, notes=Notes(), **options))
    return scores.get("las") or scores.function_f1
