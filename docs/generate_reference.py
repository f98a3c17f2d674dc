"""Write the reference of commands and of the Python API from the source. `make docs` runs this.

It also copies the docstrings of the public compiled classes into their stubs, for editors.
"""

import ast
import inspect
import re
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

import treeconv
from treeconv.cli import treeconv as program
from treeconv.cli.command import help_sections
from treeconv.cli.group import TASKS

ROOT = Path(__file__).resolve().parent.parent
NOTICE = "<!-- `make docs` generates this page from the source. Edit the source instead. -->"
API_SECTIONS = {
    "Reading and writing": "read write convert_files validate stats draw",
    "Sentences": "Sentence Tree Node DependencyTree Word",
    "Encoding and transforming": "encode decode roundtrip strip attach_punctuation binarize "
    "unbinarize plain",
    "Searching and splitting": "search Match split Split",
    "Correcting a treebank": "check Finding rewrite diff Change",
    "Training, parsing and scheme conversion": "train load Model Parse convert parse_files "
    "restore_files experiment tune blend",
    "Scoring": "evaluate Scores compare report agree evalb",
    "Other libraries": "to_nltk from_nltk to_conllu from_conllu to_spacy from_spacy",
    "Notes and errors": "Notes TreeconvError UsageError InputError SentenceError SizeError "
    "AllSkippedError ModelError",
}
COMPILED_CLASSES = ("Sentence", "Tree", "Node", "DependencyTree")


def one_line(text: str) -> str:
    return " ".join(text.split())


def as_text(text: str) -> str:
    """Return help text as a table cell that Markdown shows as it is."""
    return re.sub(r"([|*<\[])", r"\\\1", one_line(text))


def command_blocks(name: str) -> Iterator[str]:
    """Yield the Markdown blocks that describe one command."""
    command = program.commands[name]
    context = click.Context(command, info_name=name)
    description, _, example = inspect.cleandoc(command.help or "").partition("\b\n")
    title, _, lines = example.partition("\n")
    yield f"### {name}"
    yield f"`{one_line(' '.join(['treeconv', name, *command.collect_usage_pieces(context)]))}`"
    yield description.strip()
    yield f"{title}\n\n```sh\n{textwrap.dedent(lines)}\n```"
    for heading, records in help_sections(context).items():
        rows = [
            "| `{}` | {} |".format(flag.replace("|", "\\|"), as_text(meaning))
            for flag, meaning in records
            if not flag.endswith("--help")
        ]
        if rows:
            yield "\n".join([f"| {heading} | Meaning |", "|---|---|", *rows])


def commands_page() -> str:
    blocks = [
        "# Commands",
        NOTICE,
        "This page lists every command with its flags, as `treeconv COMMAND --help` does.\n"
        "[The command line](command-line.md) describes what they all have in common.",
    ]
    for task, names in TASKS.items():
        blocks += [f"## {task}", *(block for name in names for block in command_blocks(name))]
    return "\n\n".join(blocks) + "\n"


def docstring_blocks(docstring: str) -> Iterator[str]:
    """Yield the paragraphs and sections of a docstring as Markdown blocks."""
    for paragraph in inspect.cleandoc(docstring).split("\n\n"):
        heading, _, indented = paragraph.partition(":\n")
        body = textwrap.dedent(indented)
        if heading in ("Args", "Attributes", "Raises"):
            items = (one_line(item).partition(": ") for item in re.split(r"\n(?! )", body))
            yield f"**{'Arguments' if heading == 'Args' else heading}**"
            yield "\n".join(f"- `{name}`: {meaning}" for name, _, meaning in items)
        elif heading == "Returns":
            yield f"**Returns:** {one_line(body)}"
        elif heading == "Example":
            yield f"```python\n{body}\n```"
        else:
            yield paragraph


def signature_of(function: Any) -> str:
    """Return a function's parameters with their defaults, and without their types."""
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name != "self"
    ]
    return str(inspect.Signature(parameters))


def class_blocks(name: str, public_class: type) -> Iterator[str]:
    """Yield a table of a class's own properties, and a section for each of its methods."""
    members = {key: getattr(public_class, key) for key in vars(public_class) if key[0] != "_"}
    if issubclass(public_class, tuple):
        return  # its docstring lists the fields
    rows = [
        f"| `{key}` | {one_line(member.__doc__)} |"
        for key, member in members.items()
        if not callable(member) and member.__doc__
    ]
    if rows:
        yield "\n".join(["| Attribute | Meaning |", "|---|---|", *rows])
    for key, member in members.items():
        if callable(member):
            yield f"#### `{name}.{key}{signature_of(member)}`"
            yield from docstring_blocks(member.__doc__)


def api_page() -> str:
    listed = " ".join(API_SECTIONS.values()).split()
    if unlisted := {*vars(treeconv)["__all__"]} - {*listed}:
        sys.exit(f"add to API_SECTIONS: {', '.join(sorted(unlisted))}")
    blocks = [
        "# Python API",
        NOTICE,
        "This page describes every name in `treeconv.__all__`, which is the whole public API.\n"
        "A program written against one release keeps working in later ones. Submodules, and names\n"
        "with a leading underscore, may change. [Using treeconv from Python](guides/python.md) is\n"
        "the guide by task.",
        "The examples assume `import treeconv`, the files in `fixtures/`, and an `english.model`\n"
        "that is trained on `english.mrg`.",
    ]
    for heading, names in API_SECTIONS.items():
        blocks.append(f"## {heading}")
        for name in names.split():
            member = getattr(treeconv, name)
            blocks.append(f"### `{name}`")
            if not isinstance(member, type):
                blocks.append(f"`{name}{signature_of(member)}`")
            blocks += docstring_blocks(member.__doc__)
            if isinstance(member, type):
                blocks += class_blocks(name, member)
    return "\n\n".join(blocks) + "\n"


def stub_path(compiled_class: type) -> Path:
    return ROOT / f"{compiled_class.__module__.replace('.', '/')}.pyi"


def documented_stub(compiled_class: type) -> str:
    """Return a class's stub file, with the docstrings of the class and of its public members."""
    source = stub_path(compiled_class).read_text("utf-8")
    lines = source.split("\n")
    definition = next(
        node
        for node in ast.parse(source).body
        if isinstance(node, ast.ClassDef) and node.name == compiled_class.__name__
    )
    functions: dict[str, ast.FunctionDef] = {}
    for node in definition.body:
        if isinstance(node, ast.FunctionDef) and node.name[0] != "_":
            functions.setdefault(node.name, node)  # a property's getter comes before its setter
    nodes: list[ast.ClassDef | ast.FunctionDef] = [definition, *functions.values()]
    for node in reversed(nodes):
        documented = compiled_class if node is definition else vars(compiled_class).get(node.name)
        if documented is None or not documented.__doc__:
            continue
        text = inspect.cleandoc(documented.__doc__)
        ending = '\n"""' if "\n" in text else '"""'
        docstring = textwrap.indent(f'"""{text}{ending}', " " * (node.col_offset + 4))
        first = node.body[0]
        if ast.get_docstring(node):
            lines[first.lineno - 1 : first.end_lineno] = [docstring]
        elif node is definition:
            lines[node.lineno - 1] += f"\n{docstring}\n"
        else:
            lines[first.lineno - 1] = f"{lines[first.lineno - 1].removesuffix(' ...')}\n{docstring}"
    return "\n".join(lines)


def generated_files() -> dict[Path, str]:
    """Return what each generated file should hold."""
    classes = [getattr(treeconv, name) for name in COMPILED_CLASSES]
    return {
        ROOT / "docs/commands.md": commands_page(),
        ROOT / "docs/api.md": api_page(),
        **{stub_path(each): documented_stub(each) for each in classes},
    }


if __name__ == "__main__":
    for path, content in generated_files().items():
        path.write_text(content, "utf-8")
