"""The list of commands by task. Each one's module is imported only when it is needed."""

from collections import UserDict
from importlib import import_module
from typing import Any

import click

# For each task, its commands and the modules of this package that define them.
TASKS = {
    "Look at a treebank": {
        "validate": "viewing",
        "stats": "viewing",
        "show": "viewing",
        "search": "searching",
    },
    "Correct a treebank": {"check": "maintaining", "rewrite": "maintaining", "diff": "maintaining"},
    "Convert and prepare a treebank": {
        "convert": "converting",
        "encode": "converting",
        "decode": "converting",
        "roundtrip": "converting",
        "split": "preparing",
    },
    "Train and parse": {
        "train": "training",
        "parse": "parsing",
        "restore": "parsing",
        "info": "viewing",
    },
    "Score parses": {
        "eval": "scoring",
        "compare": "scoring",
        "report": "scoring",
        "agree": "agreeing",
        "evalb": "scoring",
    },
    "Experiment with parsers": {"experiment": "training", "tune": "training", "blend": "parsing"},
    "Set up": {"completion": "completing"},
}


class _LazyCommands(UserDict[str, Any]):
    """Stores the module's name for each command, and gives out the command itself."""

    def __getitem__(self, name: str) -> click.Command:
        members = vars(import_module(f"treeconv.cli.{self.data[name]}")).values()
        return next(m for m in members if isinstance(m, click.Command) and m.name == name)


class TaskGroup(click.Group):
    """The command `treeconv`, whose help lists the commands by task."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.commands = _LazyCommands(item for task in TASKS.values() for item in task.items())

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self.commands))
        for task, names in TASKS.items():
            with formatter.section(task):
                formatter.write_dl(
                    [(n.ljust(width), self.commands[n].get_short_help_str(100)) for n in names]
                )
