from pathlib import Path

from treeconv.cli.command import with_wildcards_expanded


def test_wildcards_are_expanded_where_the_shell_leaves_them(cli):
    for name in "b.mrg", "a.mrg", "[a].txt", "a.txt":
        Path(name).touch()
    arguments = ["search", "/^N.*/", "*.mrg", "[a].txt"]
    assert with_wildcards_expanded(arguments) == ["search", "/^N.*/", "a.mrg", "b.mrg", "[a].txt"]
