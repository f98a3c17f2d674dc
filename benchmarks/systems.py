"""Every system on CRAFT and Alpino, and the main claim of each paper."""

import json
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from measuring import arguments, publish, workplace

import treeconv
from treeconv.parsers.model.inputs import copy_for_parsing
from treeconv.parsers.systems.catalogue import SYSTEMS

CRAFT, ALPINO = "craft/{}.conllu", "alpino/{}.export"
EPOCHS = 5  # the same for all, and few enough for the whole script to take under an hour
SUBSET = 2000  # training sentences for the classic learners
BLENDED = ("spine", "arc-eager", "easy-first", "swap", "top-down")


class Trial(NamedTuple):
    treebank: str
    flags: str  # as for `treeconv train`
    sentences: int | None = None

    def settings(self) -> dict[str, Any]:
        words = self.flags.replace("--", "").split()
        pairs = zip(words[::2], words[1::2], strict=True)
        return {name.replace("-", "_"): int(v) if v.isdecimal() else v for name, v in pairs}

    def path(self, folder: Path, suffix: str) -> Path:
        return folder / "-".join([self.treebank[0], *self.flags.replace("--", "").split(), suffix])


_EASY, _HYBRID = "--system easy-first", "--system list-hybrid --learner adagrad"
CLAIMS = {
    "Spine against arc-eager": [
        *(Trial(CRAFT, f"--system {system}") for system in ("arc-eager", "spine")),
        Trial(CRAFT, "--system arc-eager --features zhang-nivre"),
        Trial(CRAFT, "--system spine --features sartorio"),
        Trial(CRAFT, "--system arc-eager --features rich"),
    ],
    "Capacity": [
        Trial(CRAFT, "--system arc-standard"),
        *(Trial(CRAFT, f"{_EASY} --capacity {k}") for k in (3, 4)),
        Trial(CRAFT, _EASY),
    ],
    "Distance": [Trial(ALPINO, f"{_EASY} --capacity 4 --distance {d}") for d in (1, 2, 3)],
    "Top-down against shift-reduce": [
        Trial(CRAFT, "--system top-down"),
        Trial(CRAFT, "--system arc-standard --beam 8"),
    ],
    "Selectional branching": [
        Trial(CRAFT, _HYBRID),
        Trial(CRAFT, f"{_HYBRID} --search selectional --beam 8"),
        Trial(CRAFT, f"{_HYBRID} --search selectional"),
        Trial(CRAFT, f"{_HYBRID} --beam 8"),
    ],
    "The classic learners": [
        Trial(CRAFT, f"--system arc-eager --learner {learner}", SUBSET)
        for learner in ("mbl --learner-options metric=overlap", "mbl", "svm", "perceptron")
    ],
}


def measure(trial: Trial, corpora: Path, folder: Path) -> dict[str, Any]:
    """Times are this process's CPU time, without reading and writing files."""
    if not (noted := trial.path(folder, "json")).exists():
        train, dev = (treeconv.read(corpora / trial.treebank.format(p)) for p in ("train", "dev"))
        sentences, gold, notes = list(islice(train, trial.sentences)), list(dev), treeconv.Notes()
        started = time.process_time()
        model = treeconv.train(sentences, dev=gold, epochs=EPOCHS, notes=notes, **trial.settings())
        training, parsing = time.process_time() - started, float("inf")
        for _ in range(3):
            started = time.process_time()
            parsed = list(model.parse(gold, notes=treeconv.Notes()))
            parsing = min(parsing, time.process_time() - started)
        treeconv.write(parsed, trial.path(folder, "parsed"))
        pipeline, words = model._engine.assembly.pipeline(), sum(map(len, gold))
        pipeline.parse(
            [copy_for_parsing(s) for s in gold if isinstance(s, treeconv.DependencyTree)]
        )
        measured = {
            "training": training,
            "speed": words / parsing,
            "states": pipeline.search.guide.states / words,
            "lifted": sum(n for what, n in notes.counts.items() if "cannot derive" in what),
        }
        noted.write_text(json.dumps(treeconv.evaluate(gold, parsed) | measured))
    result: dict[str, Any] = json.loads(noted.read_text())
    return result


def cells(result: dict[str, Any], *more: str) -> dict[str, str]:
    names = {"uas": "UAS", "las": "LAS", "f1": "F1", "disc_f1": "Disc. F1"}
    names |= {key: {"uem": "Exact", "states": "States per word"}[key] for key in more}
    row = {name: f"{result[key]:.2f}" for key, name in names.items() if result.get(key)}
    return row | {"Training": f"{result['training']:.0f} s", "Words/s": f"{result['speed']:,.0f}"}


def publish_rows(title: str, rows: dict[str, dict[str, str]]) -> None:
    headers = list(next(iter(rows.values())))
    publish(
        title,
        [[f"`{name}`", *(row.get(h, "") for h in headers)] for name, row in rows.items()],
        [title, *headers],
    )


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--jobs", type=int, default=1, help="trainings at a time")
    options = parser.parse_args()
    tables = {t: [Trial(t, f"--system {name}") for name in SYSTEMS] for t in (CRAFT, ALPINO)}
    trials = list(dict.fromkeys(t for group in (tables | CLAIMS).values() for t in group))
    with workplace(options.keep) as folder, ProcessPoolExecutor(options.jobs) as pool:
        work = partial(measure, corpora=options.corpora, folder=folder)
        results = dict(zip(trials, pool.map(work, trials), strict=True))
        members = [Trial(CRAFT, f"--system {name}").path(folder, "parsed") for name in BLENDED]
        blended = treeconv.evaluate(options.corpora / CRAFT.format("dev"), treeconv.blend(members))
    for title, group in zip(("CRAFT dependencies", "Alpino"), tables.values(), strict=True):
        rows = {
            t.flags.split()[1]: cells(results[t]) | {"Lifted trees": str(results[t]["lifted"])}
            for t in group
        }
        publish_rows(title, rows)
    for title, group in CLAIMS.items():
        publish_rows(title, {t.flags: cells(results[t], "uem", "states") for t in group})
    scores = {f"`{name}`": results[Trial(CRAFT, f"--system {name}")] for name in BLENDED}
    best = max(scores, key=lambda name: scores[name]["las"])
    both = {f"The best member, {best}": scores[best], "The blend": dict(blended)}
    figures = [
        [name, f"{blend_scores['uas']:.2f}", f"{blend_scores['las']:.2f}"]
        for name, blend_scores in both.items()
    ]
    publish("blend", figures, ["CRAFT dependencies", "UAS", "LAS"])


if __name__ == "__main__":
    main()
