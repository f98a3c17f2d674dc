"""What the benchmark scripts share: timing whole processes, and writing tables into the manual."""

import argparse
import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from tabulate import tabulate

Command = Sequence[str | Path]
PAGE = Path(__file__).resolve().parent.parent / "docs/benchmarks.md"
SCRIPTS = Path(sys.executable).parent
TREECONV = [sys.executable, "-m", "treeconv"]
_NLTK = "import nltk, sys\nfor p in sys.argv[1:]:\n for line in open(p): nltk.Tree.fromstring(line)"
NLTK_READS = [sys.executable, "-c", _NLTK]


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    cpu_seconds: float


def run(command: Command) -> Cost:
    """Return the time and the peak memory of one process, whose output is thrown away."""
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"failed with {process.returncode}: {' '.join(map(str, command))}")
    unit = 2**20 if sys.platform == "darwin" else 2**10
    seconds = time.perf_counter() - started
    return Cost(seconds, usage.ru_maxrss / unit, usage.ru_utime + usage.ru_stime)


def fastest(commands: Sequence[Command], rounds: int) -> list[Cost]:
    """Return each command's fastest run. They take turns, so that a busy spell hits them all."""
    costs = [[run(command) for command in commands] for _ in range(rounds)]
    return [min(measurements) for measurements in zip(*costs, strict=True)]


def repeated(source: Path, times: int, target: Path) -> Path:
    with open(target, "wb") as out:
        for _ in range(times):
            with open(source, "rb") as piece:
                out.writelines(piece)
    return target


def publish(
    name: str, rows: Sequence[Sequence[object]], headers: Sequence[str], page: Path = PAGE
) -> None:
    """Print a table, and put it into the page, behind the comment that has its name."""
    print(tabulate(rows, headers, "github", disable_numparse=True), end="\n\n", flush=True)
    lines = [f"| {' | '.join(map(str, row))} |\n" for row in (headers, *rows)]
    lines.insert(1, "|---" * len(headers) + "|\n")
    mark, text = f"<!-- table: {name} -->\n\n", page.read_text("utf-8")
    if not (old := re.search(rf"{re.escape(mark)}((?:\|.*\n)+)", text)):
        sys.exit(f"{page} has no table behind {mark.strip()}")
    page.write_text(text[: old.start(1)] + "".join(lines) + text[old.end(1) :], "utf-8")


def published(name: str, page: Path = PAGE) -> list[list[str]]:
    """Return the rows of a table in the page, without its headers."""
    lines = page.read_text("utf-8").partition(f"<!-- table: {name} -->\n\n")[2].partition("\n\n")[0]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines.splitlines()[2:]]


def arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("corpora", type=Path, help="a folder with craft/ and alpino/")
    parser.add_argument("--rounds", type=int, default=3, help="timings of each command")
    parser.add_argument("--keep", type=Path, help="keep files here, and reuse what is there")
    return parser


@contextmanager
def workplace(keep: Path | None) -> Iterator[Path]:
    if keep:
        keep.mkdir(parents=True, exist_ok=True)
        yield keep
        return
    with TemporaryDirectory() as folder:
        yield Path(folder)
