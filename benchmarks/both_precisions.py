"""Run `treeconv train` for the neural preset, and write the same network in 16 bits too.

The second model's name ends in `-16.model`. Comparing the two shows what quantizing costs.
"""

import sys
from pathlib import Path

from msgspec import UNSET
from msgspec.structs import replace

from treeconv.__main__ import main as run_command
from treeconv.parsers.core.records import Tables
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.scorers.neural.storing import network_tables
from treeconv.parsers.training.neural.learner import Learner


def main() -> None:
    model, quantized_tables = Path(sys.argv[-1]), Learner.tables
    learners: list[Learner] = []

    def remembering(learner: Learner) -> Tables:
        learners[:] = [learner]
        return quantized_tables(learner)

    Learner.tables = remembering  # type: ignore[assignment,method-assign]
    try:
        run_command()
    except SystemExit as ended:
        if ended.code:
            raise
    engine = Engine.load(model)
    assert engine.spec.neural is not None
    spec = replace(engine.spec, neural=replace(engine.spec.neural, quantized=UNSET))
    tables = engine.tables | network_tables(learners[0].network, False)
    Engine(spec, tables).save(model.with_stem(f"{model.stem}-16"))


if __name__ == "__main__":
    main()
