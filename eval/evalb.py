"""A drop-in for EVALB and its SPMRL variant: the same output, messages and exit codes."""

import os
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from treeconv.errors import InputError, UsageError
from treeconv.eval.evalb_core import Evalb
from treeconv.eval.evalb_options import EvalbExit, EvalbOptions, read_options
from treeconv.formats.io.output import Sink
from treeconv.formats.io.source import raw_chunks

_RULE = "=" * 76 + "\n"
_HEAD = (
    "  Sent.                        Matched  Bracket   Cross        Correct Tag\n"
    " ID  Len.  Stat. Recal  Prec.  Bracket gold test Bracket Words  Tags Accracy\n" + _RULE
)


def _lines(path: str | None, role: str, write_error: Sink) -> Iterator[bytes]:
    """Yield a file's lines as EVALB reads them, as plain bytes, but decompressed and
    without a BOM.
    """
    try:
        chunks = raw_chunks(path or "")
        first = next(chunks, b"").removeprefix(b"\xef\xbb\xbf")
    except InputError:
        write_error(b"Can't open %b file (%b)\n" % (role.encode(), os.fsencode(path or "(null)")))
        raise EvalbExit(1) from None

    def split() -> Iterator[bytes]:
        rest = b""
        for chunk in chain([first], chunks):
            *whole, rest = (rest + chunk).split(b"\n")
            yield from whole
        if rest:
            yield rest

    return split()


class _Figures:
    """The summary's figures, as text."""

    def __init__(self, totals: dict[str, int]) -> None:
        def share(part: str, whole: int, factor: float = 100.0) -> float:
            return factor * totals[part] / whole if whole > 0 else 0.0

        self.totals = totals
        self.valid = totals["sentences"] - totals["faulty"] - totals["skipped"]
        recall, precision = share("matched", totals["gold"]), share("matched", totals["test"])
        self.recall, self.precision = f"{recall:6.2f}", f"{precision:6.2f}"
        both = precision + recall
        self.f = f"{2 * precision * recall / both:6.2f}" if both else "  -nan"
        self.tags = f"{share('tags', totals['words']):6.2f}"
        self.exact, self.no_crossing, self.two_crossing = (
            f"{share(name, self.valid):6.2f}" for name in ("exact", "no_crossing", "two_crossing")
        )
        self.crossing = f"{share('crossing', self.valid, 1.0):6.2f}"

    def block(self, title: str) -> str:
        rows = {
            "Number of sentence": self.totals["sentences"],
            "Number of Error sentence": self.totals["faulty"],
            "Number of Skip  sentence": self.totals["skipped"],
            "Number of Valid sentence": self.valid,
            "Bracketing Recall": self.recall,
            "Bracketing Precision": self.precision,
            "Bracketing FMeasure": self.f,
            "Complete match": self.exact,
            "Average crossing": self.crossing,
            "No crossing": self.no_crossing,
            "2 or less crossing": self.two_crossing,
            "Tagging accuracy": self.tags,
        }
        return f"\n-- {title} --\n" + "".join(f"{k:<26}= {v:>6}\n" for k, v in rows.items())

    def last_row(self) -> str:
        totals = self.totals
        brackets = (
            f"{'':16}{self.recall} {self.precision} {totals['matched']:6} {totals['gold']:5} "
            f"{totals['test']:5}  {totals['crossing']:5}"
        )
        words = f"  {totals['words']:5} {totals['tags']:5}   {self.tags}\n"
        return brackets + words if totals["gold"] and totals["test"] else words

    def one_line(self, file: str) -> str:
        """Return the one-line summary.

        The SPMRL scorer prints recall as "Prec" and precision as "Rec".
        """
        sentences = self.totals["sentences"]
        return (
            f"F1: {self.f} %\tPrec: {self.recall} %\tRec: {self.precision} %\tPOS: {self.tags} %\t"
            f"EX: {self.exact} %\tUnparsed: {sentences - self.valid:6}\tSent: {sentences:6}\t"
            f"file: {file}\n"
        )


def _summary(scorer: Evalb, options: EvalbOptions) -> str:
    every, short = _Figures(scorer.all), _Figures(scorer.short)
    gold, test = options.files[:2]
    if "L" in options.switches.upper():
        return (short if "l" in options.switches else every).one_line(test)
    title = f"Summary: {gold}\tvs\t{test}" if "V" in options.switches else "Summary"
    blocks = every.block("All") + short.block(f"len<={options.cutoff_len}")
    return f"{_RULE}{every.last_row()}=== {title} ===\n{blocks}"


def run_evalb(arguments: Sequence[str], output: Sink, write_error: Sink) -> int:
    """Run with EVALB's arguments, and return its exit code."""
    try:
        options = read_options(arguments, write_error)
        gold_path, test_path = [*options.files, None, None][:2]
        gold, test = _lines(gold_path, "gold", write_error), _lines(test_path, "test", write_error)
        output(_HEAD.encode())
        scorer = Evalb(options, output, write_error)
        try:
            _score_lines(scorer, gold, test, options.last_line)
        finally:
            scorer.flush()
    except EvalbExit as stop:
        return stop.code
    output(os.fsencode(_summary(scorer, options)))
    return 0


def _score_lines(scorer: Evalb, gold: Iterator[bytes], test: Iterator[bytes], last: int) -> None:
    for gold_line in gold:
        scorer.line += 1
        test_line = next(test, None)
        scorer.score(gold_line, test_line)
        if test_line is None:
            scorer.error(b"Number of lines unmatch (too many lines in gold file)")
            return
        if last != -1 and scorer.line >= last:
            return
    scorer.line += 1
    if next(test, None) is not None:
        scorer.error(b"Number of lines unmatch (too many lines in test file)")


class EvalbResult(NamedTuple):
    """What the command would print on its two streams, and its exit code."""

    output: str
    errors: str
    code: int


def evalb(*arguments: str | os.PathLike[str]) -> EvalbResult:
    """Run the drop-in replacement for EVALB. Like EVALB, it reports faults by its exit code.

    Args:
        *arguments: The flags and paths of EVALB's command line.

    Returns:
        A named tuple of the `output`, the `errors` and the exit `code`.

    Raises:
        UsageError: An argument is neither a string nor a path.

    Example:
        >>> treeconv.evalb("english.mrg", "english.mrg").code
        0
    """
    if not all(isinstance(argument, str | os.PathLike) for argument in arguments):
        raise UsageError("evalb takes the flags and paths of EVALB; evaluate scores sentences")
    streams = bytearray(), bytearray()
    code = run_evalb(
        [os.fspath(argument) for argument in arguments], streams[0].extend, streams[1].extend
    )
    return EvalbResult(
        streams[0].decode(errors="replace"), streams[1].decode(errors="replace"), code
    )
