"""What a second thread gains, and what Dask workers parse."""

from pathlib import Path

from distributed import LocalCluster
from measuring import TREECONV, Command, arguments, fastest, publish, repeated, run, workplace
from parsing import PRESETS, TASKS, ask, measure, words_alone

WORDS = 5_000_000  # for the threads
FILES, WORKERS = 8, 2  # each file has the words of CRAFT train
MANY_WORDS, MANY_CORES = 10**10, 64


def threads(corpora: Path, folder: Path, rounds: int) -> None:
    """Two processes at once show what this machine's second core is worth."""
    rows = []
    for task, pattern in TASKS.items():
        model = measure(pattern, "fast", corpora, folder).model
        train = corpora / pattern.format("train")
        words = ask("stats", train)["words"]
        times = round(WORDS / words)
        source = repeated(train, times, folder / f"large{train.suffix}")
        one: Command = [*TREECONV, "parse", model, source]
        twice: Command = ["sh", "-c", '"$@" & "$@" && wait $!', "sh", *one]
        alone, both, apart = fastest([one, [*one, "--jobs", "2"], twice], rounds)
        speeds = [f"{times * words / cost.seconds:,.0f}" for cost in (alone, both)]
        gains = alone.seconds / both.seconds, 2 * alone.seconds / apart.seconds
        rows.append([task, *speeds, *(f"{gain:.2f}" for gain in gains), f"{both.megabytes:.0f} MB"])
    headers = [
        "One job, words/s",
        "Two jobs",
        "Gain",
        "Gain of two processes",
        "Memory",
    ]
    publish("threads", rows, ["Task", *headers])


def workers(corpora: Path, folder: Path) -> None:
    pattern = TASKS["CRAFT dependencies"]
    train, rows = corpora / pattern.format("train"), []
    words = FILES * ask("stats", train)["words"]
    with workplace(None) as place:
        text = words_alone(train, place).read_bytes()
        (texts := place / "texts").mkdir()
        for number in range(FILES):
            (texts / f"{number}.txt").write_bytes(text)
        with LocalCluster(  # type: ignore[no-untyped-call]
            n_workers=WORKERS, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster:
            for preset in PRESETS:
                model = measure(pattern, preset, corpora, folder).model
                flags = ["--from", "text", "--scheduler", cluster.scheduler_address]
                cost = run([*TREECONV, "parse", model, texts, *flags, "-o", f"{place / preset}/"])
                speed = words / cost.seconds / WORKERS
                hours = MANY_WORDS / speed / 3600
                times = f"{hours:.0f} core-hours", f"{60 * hours / MANY_CORES:.0f} minutes"
                rows.append([f"`{preset}`", f"{cost.seconds:.1f} s", f"{speed:,.0f}", *times])
    headers = ["Words/s for each worker", "Ten billion words", f"On {MANY_CORES} cores"]
    publish("workers", rows, ["Preset", "Measured", *headers])


def main() -> None:
    options = arguments(__doc__).parse_args()
    with workplace(options.keep) as folder:
        threads(options.corpora, folder, options.rounds)
        workers(options.corpora, folder)


if __name__ == "__main__":
    main()
