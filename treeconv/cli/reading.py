"""Turn the flags about reading into a function that reads a treebank."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from treeconv.notes import Notes

if TYPE_CHECKING:
    from treeconv.trees.sentence import Sentence


def reader_for(flags: dict[str, Any], notes: Notes) -> Callable[[Any], "Iterator[Sentence]"]:
    """Take the flags about reading out of `flags`, and return a function that obeys them."""
    from treeconv.formats.io.treebanks import read

    format, encoding, skip_bad = (flags.pop(k) for k in ("source_format", "encoding", "skip_bad"))
    return lambda inputs: read(
        inputs, format=format, encoding=encoding, skip_bad=skip_bad, notes=notes
    )
