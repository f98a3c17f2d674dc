"""Growing a treebank: adapting a model, partial trees, given arcs, and the confidence in arcs."""

import sys
from pathlib import Path
from random import Random
from statistics import fmean

from measuring import TREECONV, Command, arguments, fastest, publish, run, workplace
from models import PRESETS, trained
from msgspec.structs import replace

import treeconv
from treeconv import DependencyTree, Notes, Sentence
from treeconv.parsers.model.arc_estimators import usual_estimators
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.training.arc_calibration import arc_calibration, right_arcs

sys.path.append(str(Path(__file__).resolve().parent.parent / "fixtures"))
from partial import score_of_the_rest, thinned, with_arcs

GUM, TWEETS, TAMIL = "gum/{}.conllu", "tweebank/{}.conllu", "tamil/ta_ttb-ud-{}.conllu"
TREEBANKS = {"GUM": GUM, "GUM, phrases": "gum/{}.ptb"}
SEEDS = (1, 2, 3)
BUDGETS = (250, 500, 1000, 2000)  # arcs looked at
FIRST_SENTENCES = 20  # of Tamil, which has no related treebank to start from


def read(corpora: Path, pattern: str, part: str) -> list[Sentence]:
    return [*treeconv.read(corpora / pattern.format(part), notes=Notes())]


def score(model: treeconv.Model, gold: list[Sentence], retag: bool = False) -> float:
    scores = treeconv.evaluate(gold, model.parse(gold, retag=retag, notes=Notes()), notes=Notes())
    return float(scores.get("las") or scores["f1"])


def starting(corpora: Path, folder: Path) -> None:
    gum, tweets, model = corpora / GUM.format("train"), folder / "tweets.conllu", folder / "m.model"
    treeconv.write(read(corpora, TWEETS, "train")[:200], tweets)
    devs, start = [read(corpora, each, "dev") for each in (TWEETS, GUM)], folder / "gum.model"
    ways: dict[str, Command] = {
        "GUM": [gum],
        "200 tweets": [tweets],
        "Both": [gum, tweets],
        "Both, `--weight 1 --weight 5`": [gum, tweets, "--weight", "1", "--weight", "5"],
        "200 tweets, `--start` from GUM": [tweets, "--start", start],
    }
    results: dict[str, list[list[float]]] = {name: [] for name in ways}
    for seed in SEEDS:
        for name, given in ways.items():
            output = start if name == "GUM" else model
            cost = run([*TREECONV, "train", *given, "--seed", str(seed), "-o", output])
            scores = (score(treeconv.load(output), dev, True) for dev in devs)
            results[name].append([*scores, cost.seconds])
    rows = [
        [name, *(f"{fmean(c):.1f}" for c in zip(*runs, strict=True))]
        for name, runs in results.items()
    ]
    publish("starting", rows, ["Trained on", "LAS on tweets", "LAS on GUM", "Seconds"])


def partial_trees(corpora: Path, folder: Path) -> None:
    rows = []
    for name, pattern in TREEBANKS.items():
        train, dev = read(corpora, pattern, "train"), read(corpora, pattern, "dev")
        halves = Random(1).sample(train, len(train) // 2), thinned(train, 0.5)
        models = [treeconv.train(half, notes=Notes()) for half in halves]
        whole = treeconv.load(trained(pattern, "fast", corpora, folder))
        rows.append([name, *(f"{score(model, dev):.2f}" for model in (whole, *models))])
    publish("partial trees", rows, ["", "All", "Half the sentences", "Half the arcs or phrases"])


def given_arcs(corpora: Path, folder: Path) -> None:
    rows = []
    cases = [(name, pattern, "fast") for name, pattern in TREEBANKS.items()]
    for name, pattern, preset in (
        ("GUM", GUM, "accurate"),
        *cases,
        ("Alpino", "alpino/{}.export", "fast"),
    ):
        model, dev = (
            treeconv.load(trained(pattern, preset, corpora, folder)),
            read(corpora, pattern, "dev"),
        )
        given = thinned(dev, 0.2)
        parses = (model.parse(given, keep_arcs=keeps, notes=Notes()) for keeps in (False, True))
        rows.append([name, preset, *(f"{score_of_the_rest(dev, given, p):.2f}" for p in parses)])
    publish("given arcs", rows, ["Treebank", "Preset", "Plain", "With `--keep-arcs`"])


def confidence_figures(model: treeconv.Model, gold: list[Sentence], retag: bool) -> list[str]:
    """Return the share of the errors in the least confident tenth, and the calibration error."""
    cases = []
    for tree, parse in zip(gold, model.parse(gold, retag=retag, arc_confidence=True), strict=True):
        assert isinstance(tree, DependencyTree) and isinstance(parse, DependencyTree)
        right = right_arcs(tree, parse)
        cases += [(w.confidence or 0, bool(r)) for w, r in zip(parse.nodes, right, strict=True)]
    errors = [not is_right for _, is_right in sorted(cases, key=lambda case: case[0])]
    excess = [0.0] * 10
    for confidence, is_right in cases:
        excess[int(10 * confidence)] += confidence - is_right
    found = sum(errors[: len(errors) // 10]) / sum(errors)
    return [f"{found:.1%}", f"{sum(map(abs, excess)) / len(cases):.3f}"]


def arc_confidence(corpora: Path, folder: Path, rounds: int) -> None:
    rows, dev = [], read(corpora, "craft/{}.conllu", "dev")
    first, second = dev[: len(dev) // 2], dev[len(dev) // 2 :]
    for preset in PRESETS:
        path = trained("craft/{}.conllu", preset, corpora, folder)
        engine = Engine.load(path)
        estimators = arc_calibration(engine, first, usual_estimators(False, preset != "fast"))
        model = treeconv.Model(
            Engine(replace(engine.spec, arc_confidence=estimators), engine.tables)
        )
        for tags, flags in ("Gold", []), ("Predicted", ["--retag"]):
            plain: Command = [*TREECONV, "parse", path, corpora / "craft/dev.conllu", *flags]
            costs = fastest([plain, [*plain, "--arc-confidence"]], rounds)
            speed = f"{costs[0].seconds / costs[1].seconds:.0%}"
            rows.append([preset, tags, *confidence_figures(model, second, bool(flags)), speed])
    headers = ["Errors in the least confident tenth", "Calibration error", "Of the plain speed"]
    publish("arc confidence", rows, ["Preset", "Tags", *headers])


def loop(
    pool: list[DependencyTree],
    dev: list[Sentence],
    start: treeconv.Model | None,
    by_confidence: bool,
    seed: int,
) -> list[float]:
    """Return the LAS before any arc is looked at, and after each budget is spent."""
    pool = Random(seed).sample(pool, len(pool))
    words = [(number, i) for number, sentence in enumerate(pool) for i in range(len(sentence))]
    free = 0 if start else sum(map(len, pool[:FIRST_SENTENCES]))
    known, model, scores = {*words[:free]}, start, []

    def annotated() -> list[DependencyTree]:
        return [
            with_arcs(sentence, (i for i in range(len(sentence)) if (number, i) in known))
            for number, sentence in enumerate(pool)
        ]

    for budget in 0, *BUDGETS:
        if by_confidence and model and budget:
            parses = model.parse(annotated(), keep_arcs=True, arc_confidence=True, notes=Notes())
            trees = (parse for parse in parses if isinstance(parse, DependencyTree))
            confidences = [word.confidence or 0 for tree in trees for word in tree.nodes]
            ranked = sorted(zip(confidences, words, strict=True))
            known.update(word for _, word in ranked[: free + budget - len(known)])
        else:
            known = {*words[: free + budget]}
        if known:
            model = treeconv.train(annotated(), start=start, seed=seed, notes=Notes())
        assert model is not None
        scores.append(score(model, dev))
    return scores


def loops(corpora: Path, folder: Path) -> None:
    rows, gum = [], treeconv.load(trained(GUM, "fast", corpora, folder))
    for name, pattern, start in ("Tweebank", TWEETS, gum), ("Tamil", TAMIL, None):
        pool = [s for s in read(corpora, pattern, "train") if isinstance(s, DependencyTree)]
        dev = read(corpora, pattern, "dev")
        for way, by_confidence in ("Random sentences", False), ("Least confident arcs", True):
            runs = [loop(pool, dev, start, by_confidence, seed) for seed in SEEDS]
            rows.append([name, way, *(f"{fmean(each):.1f}" for each in zip(*runs, strict=True))])
    publish("loop", rows, ["Treebank", "Looked at", "0 arcs", *(f"{n:,}" for n in BUDGETS)])


def main() -> None:
    options = arguments(__doc__).parse_args()
    with workplace(options.keep) as folder:
        starting(options.corpora, folder)
        partial_trees(options.corpora, folder)
        given_arcs(options.corpora, folder)
        arc_confidence(options.corpora, folder, options.rounds)
        loops(options.corpora, folder)


if __name__ == "__main__":
    main()
