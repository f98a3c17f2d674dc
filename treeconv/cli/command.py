"""What all commands do with their arguments beyond click's own parsing."""

import os
import re
from collections import Counter
from typing import Any

import click

from treeconv.cli.terminal import report_message

_LABEL_WITH_HYPHEN = re.compile(r"-[A-Z]")  # such as -NONE-; no flag begins so


class SectionOption(click.Option):
    """A flag that the help lists under a heading of its own, after the everyday flags."""

    def __init__(self, *arguments: Any, section: str, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.section = section


def help_sections(ctx: click.Context) -> dict[str, list[tuple[str, str]]]:
    """Return the flags of a context's command, each with its help, by heading."""
    sections: dict[str, list[tuple[str, str]]] = {"Options": []}
    for parameter in ctx.command.get_params(ctx):
        if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
            sections.setdefault(getattr(parameter, "section", "Options"), []).append(record)
    return sections


class Command(click.Command):
    """Lists its flags by section, and warns of a flag that takes one value but is given several."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for heading, records in help_sections(ctx).items():
            with formatter.section(heading):
                formatter.write_dl(records)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if not ctx.resilient_parsing:
            values, _, order = self.make_parser(ctx).parse_args([*args])
            for option, times in Counter(order).items():
                if times > 1 and _takes_one_value(option):
                    last = values[str(option.name)]
                    report_message(
                        f"warning: {option.opts[-1]} is given {times} times; only {last} counts"
                    )
        return super().parse_args(ctx, args)


def _takes_one_value(parameter: click.Parameter) -> bool:
    return isinstance(parameter, click.Option) and not (parameter.multiple or parameter.is_flag)


class PatternCommand(Command):
    """Takes a pattern such as `-NONE-` for what it is, and not for a flag."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        flags = {flag for option in filter(_takes_one_value, self.params) for flag in option.opts}
        for place, argument in enumerate(args):
            if _LABEL_WITH_HYPHEN.match(argument) and not flags & {*args[:place][-1:]}:
                hidden = f" {argument}"
                rest = super().parse_args(ctx, [*args[:place], hidden, *args[place + 1 :]])
                if ctx.params.get("pattern") == hidden:
                    ctx.params["pattern"] = argument
                    return rest
                break
        return super().parse_args(ctx, args)


def with_wildcards_expanded(arguments: list[str]) -> list[str]:
    """Expand `*.mrg` and `~` as a Unix shell does. Windows leaves that to programs."""
    import glob

    expanded = []
    for argument in map(os.path.expanduser, arguments):
        is_wildcard = any(mark in argument for mark in "*?[") and not os.path.exists(argument)
        expanded += (sorted(glob.glob(argument)) if is_wildcard else []) or [argument]
    return expanded
