"""Read EVALB's command line and parameter file as EVALB reads them.

Each setting takes effect where it stands, and faults are reported but do not stop the run.
"""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from treeconv.formats.io.output import Sink


class EvalbExit(Exception):
    """EVALB would exit here, with `code`."""

    def __init__(self, code: int) -> None:
        self.code = code


@dataclass
class EvalbOptions:
    """EVALB's settings, from its command line and its parameter file."""

    spmrl: bool = False
    files: list[str] = field(default_factory=list)
    debug: int = 0
    max_error: int = 10
    cutoff_len: int = 40
    labeled: int = 1
    delete_label: list[bytes] = field(default_factory=list)
    delete_label_for_length: list[bytes] = field(default_factory=list)
    quote_label: list[bytes] = field(default_factory=list)
    eq_label: list[list[bytes]] = field(default_factory=list)
    eq_word: list[list[bytes]] = field(default_factory=list)
    # Only in the SPMRL variant:
    last_line: int = -1
    switches: str = ""  # of L, l, X and V


USAGE = b"""\
usage: treeconv evalb [--spmrl] [-dDh] [-c N] [-e N] [-p PRM] GOLD TEST
  -p PRM   parameter file
  -e N     errors to put up with (10)
  -c N     length cut-off of the second summary (40)
  -d, -D   show each sentence's words and brackets; -D also each comparison
with --spmrl:
  -K N     score the first N sentences
  -X       count the brackets of skipped sentences as missed
  -L, -l   summary in one line, for all sentences or up to the cut-off
  -V       name the files in the summary
"""
_NUMBERS = {"c": "cutoff_len", "e": "max_error", "K": "last_line"}


def _leading_number(text: bytes) -> int:
    found = re.match(rb"\s*[+-]?\d{1,9}", text)
    return int(found[0]) if found else 0


def _read_parameters(path: str, options: EvalbOptions, write_error: Sink) -> None:
    try:
        with open(path, "rb") as file:
            lines = file.read().removeprefix(b"\xef\xbb\xbf").split(b"\n")
    except OSError:
        write_error(b"Can't open parameter file (%b)\n" % os.fsencode(path))
        raise EvalbExit(1) from None
    for number, line in enumerate(map(bytes.rstrip, lines), 1):
        if line.startswith(b"#") or len(line) < 3:
            continue
        key, value = [*re.split(rb"\s+", line, maxsplit=1), b""][:2]
        if not value:
            write_error(b"Empty value in parameter file (%d)\n" % number)
        name = key.decode("latin-1").lower()
        if key in (b"DEBUG", b"MAX_ERROR", b"CUTOFF_LEN", b"LABELED"):
            setattr(options, name, _leading_number(value))
        elif key in (b"DELETE_LABEL", b"DELETE_LABEL_FOR_LENGTH", b"QUOTE_LABEL"):
            getattr(options, name).append(value)
        elif key not in (b"EQ_LABEL", b"EQ_WORD"):
            write_error(b"Unknown keyword (%b) in parameter file\n" % line)
        elif len(value.split()) == 2:
            getattr(options, name).append(value.split())
        else:
            write_error(b"%b requires two values\n" % key)


def read_options(arguments: Sequence[str], write_error: Sink) -> EvalbOptions:
    """Read EVALB's command line. Raises EvalbExit where EVALB would exit."""
    options = EvalbOptions(spmrl="--spmrl" in arguments)
    rest = iter(argument for argument in arguments if argument != "--spmrl")
    for argument in rest:
        flag = argument[1:2]
        if not argument.startswith("-") or not flag:
            options.files.append(argument)
        elif flag in "dD":
            options.debug = 1 + (flag == "D")
        elif flag in ("cepK" if options.spmrl else "cep"):
            if not (value := argument[2:] or next(rest, "")):
                write_error(b"Missing argument: -%b\n" % flag.encode())
                raise EvalbExit(1)
            if flag == "p":
                _read_parameters(value, options, write_error)
            else:
                setattr(options, _NUMBERS[flag], _leading_number(os.fsencode(value)))
            if flag == "c" and options.spmrl:
                write_error(b"cutoff %d\n" % options.cutoff_len)
        elif flag in "LlXV" and options.spmrl:
            options.switches += flag
        else:
            write_error(USAGE)
            raise EvalbExit(int(flag == "h"))
    return options
