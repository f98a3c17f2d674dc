"""How fast the further formats are read, beside lxml or a plain loop, and in how much memory."""

import re
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator
from pathlib import Path

from lxml import etree
from measuring import arguments, publish, workplace

import treeconv

WORDS = 200_000  # to which each sample is repeated
PML_NAME = "005-SCG.DATI.2.l"
_READ = "import sys, treeconv\nfor sentence in treeconv.read(sys.argv[1]): pass"
# A child inherits the peak that getrusage reports, so Linux is asked directly.
_PRINT_PEAK = "\nprint(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"


def with_lxml(*paths: Path) -> None:
    for path in paths:
        etree.parse(path)


def by_lines(path: Path) -> None:
    with open(path, encoding="utf-8") as lines:
        for line in lines:
            line.split()


def repeated_between(sample: Path, pattern: str, times: int, target: Path) -> Path:
    """Write a file in which the longest match of a pattern is repeated, with other ids."""
    text = sample.read_text("utf-8")
    body = re.search(pattern, text, re.DOTALL)
    assert body is not None
    with open(target, "w", encoding="utf-8") as out:
        out.write(text[: body.start()])
        out.writelines(body[0].replace("-005.", f"-{number}.") for number in range(times))
        out.write(text[body.end() :])
    return target


def samples(corpora: Path, folder: Path, words: int) -> Iterator[tuple[str, list[Path]]]:
    """Yield each format's name, and a file with about this many words, with its other layers."""
    formats = corpora / "formats"
    for name, file, pattern in (
        ("conll2012", "openboek.conll", r".*"),
        ("proiel", "proiel.xml", r"<div .*</div>"),
        ("agldt", "perseus-greek.xml", r"<sentence .*</sentence>"),
    ):
        times = round(words / treeconv.stats(formats / file)["words"])
        yield name, [repeated_between(formats / file, pattern, times, folder / file)]
    times = round(words / treeconv.stats(formats / f"{PML_NAME}.a")["words"])
    patterns = {"a": r"<LM .*</LM>", "m": r"<s .*</s>", "w": r"<para>.*</para>"}
    names = {f"{PML_NAME}.{layer}": pattern for layer, pattern in patterns.items()}
    yield "pml", [repeated_between(formats / n, names[n], times, folder / n) for n in names]
    sentences = [*treeconv.read(corpora / "craft/dev.conllu")]
    for name in "malttab", "mst", "stanford":
        path = folder / f"sample.{name}"
        treeconv.write(sentences, path, notes=treeconv.Notes())
        yield name, [repeated_between(path, r".*", round(words / sum(map(len, sentences))), path)]


def seconds(job: Callable[[], object]) -> float:
    started = time.process_time()
    job()
    return time.process_time() - started


def timings(paths: list[Path], peer: Callable[..., None], rounds: int) -> list[float]:
    """Return the best CPU times of treeconv and of the peer, which take turns."""
    jobs = lambda: deque(treeconv.read(paths[0]), maxlen=0), lambda: peer(*paths)
    return [*map(min, zip(*([*map(seconds, jobs)] for _ in range(rounds)), strict=True))]


def main() -> None:
    options, rows = arguments(__doc__).parse_args(), {}
    with workplace(None) as folder:
        for name, paths in samples(options.corpora, folder, WORDS):
            peer = with_lxml if name in ("proiel", "agldt", "pml") else by_lines
            ours, theirs = timings(paths, peer, options.rounds)
            speed = f"{treeconv.stats(paths[0])['words'] / ours:,.0f}"
            peers_name = "lxml" if peer is with_lxml else "A loop that splits the lines"
            rows[name] = [f"`{name}`", speed, peers_name, f"{ours / theirs:.1f}"]
        for words in WORDS // 2, 2 * WORDS:
            for name, paths in samples(options.corpora, folder, words):
                script = [sys.executable, "-c", _READ + _PRINT_PEAK, str(paths[0])]
                rows[name].append(f"{int(subprocess.check_output(script)) / 1024:.0f} MB")
    headers = ["Format", "Words/s", "Peer", "Times its time", "Memory", "For four times as much"]
    publish("reading", [*rows.values()], headers)


if __name__ == "__main__":
    main()
