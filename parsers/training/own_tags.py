"""Finish a model for input without tags. The choice of its epoch, made with tags, ignores that."""

from msgspec.structs import replace

from treeconv.eval.evaluation import Options, score
from treeconv.notes import Notes
from treeconv.parsers.model.description import ModelSpec
from treeconv.parsers.model.engine import Engine, Request
from treeconv.parsers.scorers.description import NETWORK_TABLES, RecurrentSpec, ScorerSpec
from treeconv.parsers.training.network import WORDS_ALONE
from treeconv.trees.sentence import Sentence

_SAYS = (1, 0.5, 0.1)  # of the word network, against the other. It adds little where tags are easy


def _with_say(spec: ModelSpec, say: float) -> ModelSpec:
    def weighed(scorers: tuple[ScorerSpec, ...]) -> tuple[ScorerSpec, ...]:
        last = scorers[-1]
        if not isinstance(last, RecurrentSpec) or last.weight or not last.own_tags_weight:
            return scorers
        return *scorers[:-1], replace(last, own_tags_weight=last.own_tags_weight * say)

    passes = tuple(
        replace(
            own, classifiers=tuple(replace(c, scorers=weighed(c.scorers)) for c in own.classifiers)
        )
        for own in spec.passes
    )
    parser = replace(spec.parser, scorers=weighed(spec.parser.scorers))
    return replace(spec, parser=parser, passes=passes)


def for_own_tags(best: Engine, last: Engine, dev: list[Sentence]) -> Engine:
    """`best` with the word network of `last`, which gets the say that does best on `dev`."""
    if best.spec.network is None or best.spec.word_network is None:
        return best

    def measure(engine: Engine) -> float:
        scores = score(dev, engine.parsed(dev, Request(retag=True), Notes()), Options(), Notes())
        return sum(scores.get(key) or 0 for key in ("las", "f1", "function_f1"))

    table = NETWORK_TABLES[WORDS_ALONE.number]
    tables = best.tables | {table: last.tables[table]}
    engines = (Engine(_with_say(best.spec, say), tables) for say in _SAYS)
    return max(engines, key=measure) if dev else next(engines)
