"""What a second job gains, and what Dask workers parse."""

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from distributed import LocalCluster
from measuring import TREECONV, Command, arguments, fastest, publish, repeated, run, workplace
from models import PRESETS, TASKS, ask, measure, words_alone
from raw_text import text_of

WORDS = 5_000_000  # for the jobs
FILES, WORKERS = 8, 2  # each file has the words of CRAFT train
MANY_WORDS, MANY_CORES = 10**10, 64
_PRINT_SERIAL_SHARE = """
import atexit, os, time
atexit.register(lambda: print(time.thread_time() / sum(os.times()[:4])))
from treeconv.__main__ import main
main()
"""


def serial_share(arguments: Command) -> float:
    """Return the share of a command's CPU time that its main thread takes, with its start."""
    command = [sys.executable, "-c", _PRINT_SERIAL_SHARE, *arguments]
    return float(subprocess.check_output(command, stderr=subprocess.DEVNULL))


def large_inputs(corpora: Path, folder: Path) -> Iterator[tuple[str, Command, int]]:
    """Yield the name of each input, the arguments that parse it, and its number of words."""
    for task, pattern in TASKS.items():
        model = measure(pattern, "fast", corpora, folder).model
        train = corpora / pattern.format("train")
        words = ask("stats", train)["words"]
        times = round(WORDS / words)
        source = repeated(train, times, folder / f"large{train.suffix}")
        yield task, ["parse", model, source], times * words
        if train.suffix != ".export":
            source = text_of(train.with_suffix(".conllu"), folder / "large.txt", times)
            yield f"{task}, running text", ["parse", model, source, "--from", "raw"], times * words


def jobs(corpora: Path, folder: Path, rounds: int) -> None:
    """Two processes at once show what this machine's second core is worth."""
    rows = []
    for name, parse, words in large_inputs(corpora, folder):
        one: Command = [*TREECONV, *parse]
        twice: Command = ["sh", "-c", '"$@" & "$@" && wait $!', "sh", *one]
        alone, both, apart = fastest([one, [*one, "--jobs", "2"], twice], rounds)
        speeds = [f"{words / cost.seconds:,.0f}" for cost in (alone, both)]
        gains = alone.seconds / both.seconds, 2 * alone.seconds / apart.seconds
        shares = (
            f"{min(serial_share([*parse, '--jobs', '2', '-o', out]) for _ in range(rounds)):.1%}"
            for out in (os.devnull, str(folder / "parsed"))
        )
        rows.append([name, *shares, *speeds, *(f"{gain:.2f}" for gain in gains)])
    headers = ["Serial", "With storing the file", "One job, words/s", "Two jobs", "Gain"]
    headers.append("Gain of two processes")
    publish("jobs", rows, ["Input", *headers])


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
        jobs(options.corpora, folder, options.rounds)
        workers(options.corpora, folder)


if __name__ == "__main__":
    main()
