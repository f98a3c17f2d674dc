"""One sentence from a string."""

import io
import textwrap
from typing import TypeVar

from treeconv.errors import InputError, TreeconvError, UsageError
from treeconv.formats import registry
from treeconv.formats.io.detection import by_content
from treeconv.formats.io.reading import read_files
from treeconv.notes import noting
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

_S = TypeVar("_S", bound=Sentence)
_NAME = "<string>"


class NamedText(io.StringIO):
    """A text that is read as a file of this name would be."""

    def __init__(self, text: str, name: str) -> None:
        super().__init__(text)
        self.name = name


def _with_tabs(text: str) -> str:
    """Normalize CoNLL as it may be typed into a program: indented, with spaces between
    the columns.
    """
    lines = textwrap.dedent(text).strip("\n").split("\n")
    if "\t" not in "".join(lines) and not all(line.rstrip().endswith(")") for line in lines):
        lines = [line if line.startswith("#") else "\t".join(line.split()) for line in lines]
    return "\n".join(lines).rstrip(" \n") + "\n\n"


def sentence_in(text: str, format: str | None, kind: type[_S]) -> _S:
    """Return the one sentence in a string, which must be of this `kind`.

    It carries no treebank's sample, so its head rules are chosen with the trees that it is given
    with.
    """
    if not isinstance(text, str):
        hint = "; treeconv.from_nltk converts that" if "nltk" in type(text).__module__ else ""
        raise UsageError(f"expected a string, not {type(text).__name__}{hint}")
    is_tree = issubclass(kind, Tree)
    if not (is_tree or format == registry.TOKENIZED_TEXT or text.lstrip().startswith(("{", "<"))):
        text = _with_tabs(text)
    format = format or by_content(text.encode(errors="replace"), "" if is_tree else ".conllu")
    if format is None:
        format = registry.CONTINUOUS_BRACKETS if is_tree else registry.DEFAULT_FOR_DEPENDENCIES
    traits, other = registry.lookup(format), "DependencyTree" if is_tree else "Tree"
    if traits.holds_phrases != is_tree and not traits.holds_other_formats:
        raise TreeconvError(f"this is {format}, which {other}.fromstring reads")
    if is_tree and format == registry.CONTINUOUS_BRACKETS and "(" not in text:
        raise InputError("expected a tree, such as (NP (DT the) (NN dog))", _NAME)
    with noting(None) as notes:
        found = [*read_files(NamedText(text, _NAME), notes, format)] if text.strip() else []
    if len(found) != 1:
        hint = "; treeconv.read(io.StringIO(text)) reads several" if found else ""
        raise InputError(f"expected one sentence, found {len(found)}{hint}", _NAME)
    if not isinstance(found[0], kind):
        raise TreeconvError(f"this is a sentence that {other}.fromstring reads")
    found[0].file, found[0].line = None, 0
    return found[0]
