"""The command line. Commands import what they need when they run, so that it starts at once."""

import gc
import os
import signal
import sys
from typing import NoReturn

import click

from treeconv import __version__
from treeconv.cli.command import with_wildcards_expanded
from treeconv.cli.group import TaskGroup
from treeconv.cli.terminal import report_message
from treeconv.errors import TreeconvError
from treeconv.formats.io.protection import forget_inputs


@click.group(
    cls=TaskGroup,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, message="treeconv %(version)s")
def treeconv() -> None:
    """Convert, parse and score treebanks.

    Inputs are files, folders, or - for standard input, and may be compressed. The exit code is 0
    when a command is done, 1 when a check has failed, and 2 for bad input or usage.
    `treeconv COMMAND --help` describes a command.

    \b
    Example:
      treeconv experiment treebank.mrg
    """


class _Stopped(KeyboardInterrupt):
    """A signal to end. It unwinds the stack, so that unfinished outputs are removed."""


def _stop(number: int, _: object) -> NoReturn:
    raise _Stopped(number)


def run(arguments: list[str]) -> int:
    """Run a command, and turn each expected way of ending into an exit code."""
    forget_inputs()
    try:
        with treeconv.make_context("treeconv", list(arguments)) as context:
            treeconv.invoke(context)
        sys.stdout.flush()
    except click.exceptions.Exit as ending:
        return ending.exit_code
    except click.ClickException as error:
        error.show()
        return 2
    except KeyboardInterrupt as stop:
        return 128 + (stop.args[0] if isinstance(stop, _Stopped) else signal.SIGINT)
    except BrokenPipeError:
        return 141
    except (TreeconvError, OSError) as error:
        report_message(f"error: {error}")
        return 2
    except MemoryError:
        report_message("error: out of memory")
        return 2
    return 0


def main() -> NoReturn:
    if "_TREECONV_COMPLETE" in os.environ:
        treeconv.main(prog_name="treeconv")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # more would only reserve memory
    gc.freeze()  # what is loaded stays, so collections need not look at it again
    sys.setswitchinterval(0.0005)  # a parsing thread needs the GIL seldom, but then at once
    signal.signal(signal.SIGTERM, _stop)
    code = run(with_wildcards_expanded(sys.argv[1:]) if os.name == "nt" else sys.argv[1:])
    try:
        sys.stdout.flush()
    except OSError:  # already reported; keep Python from reporting it again on the way out
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        code = code or 141
    gc.freeze()  # nor need the collections on the way out
    sys.exit(code)
