"""The job of `treeconv show`: find what is to be drawn, and write its drawing."""

import os
import sys
from collections.abc import Iterable
from itertools import islice
from typing import Any, NamedTuple

from treeconv.drawing import draw
from treeconv.encoding.rule_sets import Heads, head_rules
from treeconv.encoding.streams import only_phrases
from treeconv.errors import TreeconvError
from treeconv.formats.io.output import open_output, warn_of_extension
from treeconv.formats.io.protection import Content
from treeconv.formats.io.reading import peek
from treeconv.formats.registry import uncompressed_name
from treeconv.notes import Notes, counted
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

_EXTENSIONS = {
    **{"svg": ".svg", "png": ".png", "pdf": ".pdf"},
    **dict.fromkeys(("latex", "forest", "tikz-dependency"), ".tex"),
}


def _chosen_sentence(sentences: Iterable[Sentence], choice: int | str) -> Sentence:
    """Return the sentence with the number (from 1) or the id `choice`.

    A number beyond the last sentence is tried as an id.
    """
    chosen, number = None, 0
    for number, sentence in enumerate(sentences, 1):
        if choice in (number, sentence.id):
            chosen = sentence
            break
        if chosen is None and sentence.id == str(choice):
            chosen = sentence
    if chosen is None:
        wanted = (
            f"sentence {choice}" if isinstance(choice, int) else f"sentence with the id {choice!r}"
        )
        raise TreeconvError(f"there is no {wanted} in a treebank of {counted(number, 'sentence')}")
    return chosen


class DrawingRequest(NamedTuple):
    """What to draw: a sentence, the matches of a pattern, or those within that sentence."""

    choice: int | str | None
    pattern: str | None
    limit: int
    scheme: str | None  # of the encoding, if that is drawn too
    heads: Heads

    def _parts(self, sentences: Iterable[Sentence], heads: Heads, notes: Notes) -> list[Any]:
        if self.choice is not None or self.pattern is None:
            sentences = [_chosen_sentence(sentences, 1 if self.choice is None else self.choice)]
        if self.pattern is None:
            return [*sentences]
        from treeconv.jobs.searching import Query

        matches = Query(self.pattern, heads).matches(sentences, notes)
        if not (found := [*islice(matches, self.limit or None)]):
            raise TreeconvError("there is nothing to draw, as nothing fits the pattern")
        if next(matches, None):
            notes.notice(f"drawing only the first {self.limit} of the matches; --limit 0 draws all")
        return found

    def write(
        self, sentences: Iterable[Sentence], style: str | None, output: str, notes: Notes
    ) -> None:
        """Write the drawing. Without a `style`, the output's extension chooses one."""
        extension = os.path.splitext(uncompressed_name(output))[1].lower()
        style = style or next((s for s, e in _EXTENSIONS.items() if e == extension), "text")
        warn_of_extension(output, f"a drawing as {style}", notes, _EXTENSIONS.get(style, ""))
        if style in ("png", "pdf") and output == "-" and sys.stdout.isatty():
            raise TreeconvError(
                f"{style.upper()} cannot be shown in a terminal; name a file with -o"
            )
        first, sentences = peek(sentences)
        heads = self.heads
        if self.scheme and isinstance(first, Tree):  # the rules that `encode` would choose
            heads, sentences = head_rules(heads, only_phrases(sentences))
        parts, scheme = self._parts(sentences, heads, notes), self.scheme or "spine"
        drawing = draw(parts, style, encoded=bool(self.scheme), scheme=scheme, heads=heads)
        with open_output(output, Content.RESULTS) as sink:
            sink(drawing if isinstance(drawing, bytes) else f"{drawing}\n".encode(errors="replace"))
