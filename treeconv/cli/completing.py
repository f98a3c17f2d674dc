"""The command completion."""

import click
from click.shell_completion import get_completion_class


@click.command()
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
def completion(shell: str) -> None:
    """Print the script that makes a shell complete commands and flags.

    \b
    Example, for ~/.bashrc:
      eval "$(treeconv completion bash)"
    """
    program = click.get_current_context().find_root().command
    completer = get_completion_class(shell)
    assert completer is not None
    click.echo(completer(program, {}, "treeconv", "_TREECONV_COMPLETE").source())
