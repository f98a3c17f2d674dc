"""Tune a model for input without tags, which the choice of its best epoch on tagged
data ignores.
"""

from msgspec.structs import replace

from treeconv.eval.evaluation import Options, score
from treeconv.notes import Notes
from treeconv.parsers.model.description import ModelSpec
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.model.requests import Request
from treeconv.parsers.scorers.description import NETWORK_TABLES, RecurrentSpec, ScorerSpec
from treeconv.parsers.training.network import WORDS_ALONE
from treeconv.trees.sentence import Sentence

_WORD_NETWORK_WEIGHTS = (1, 0.5, 0.1)  # weights to try for the network that reads words alone


def _with_word_network_weight(spec: ModelSpec, factor: float) -> ModelSpec:
    def reweighted(scorers: tuple[ScorerSpec, ...]) -> tuple[ScorerSpec, ...]:
        last = scorers[-1]
        if not isinstance(last, RecurrentSpec) or last.weight or not last.predicted_tags_weight:
            return scorers
        return *scorers[:-1], replace(
            last, predicted_tags_weight=last.predicted_tags_weight * factor
        )

    passes = tuple(
        replace(
            pass_spec,
            classifiers=tuple(
                replace(c, scorers=reweighted(c.scorers)) for c in pass_spec.classifiers
            ),
        )
        for pass_spec in spec.passes
    )
    parser = replace(spec.parser, scorers=reweighted(spec.parser.scorers))
    return replace(spec, parser=parser, passes=passes)


def tune_for_predicted_tags(best: Engine, last: Engine, dev: list[Sentence]) -> Engine:
    """Return `best` with the word network of `last`, at the weight that scores best on `dev`."""
    if best.spec.network is None or best.spec.word_network is None:
        return best

    def measure(engine: Engine) -> float:
        scores = score(dev, engine.parsed(dev, Request(retag=True), Notes()), Options(), Notes())
        return sum(scores.get(key) or 0 for key in ("las", "f1", "function_f1"))

    table = NETWORK_TABLES[WORDS_ALONE.number]
    tables = best.tables | {table: last.tables[table]}
    engines = (
        Engine(_with_word_network_weight(best.spec, factor), tables)
        for factor in _WORD_NETWORK_WEIGHTS
    )
    return max(engines, key=measure) if dev else next(engines)
