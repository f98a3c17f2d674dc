"""Find the sentence to draw."""

from collections.abc import Iterable

from treeconv.drawing import draw
from treeconv.encoding.rule_sets import Heads, head_rules
from treeconv.encoding.streams import only_phrases
from treeconv.errors import TreeconvError
from treeconv.formats.io.reading import peek
from treeconv.notes import counted
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence


def draw_chosen(
    sentences: Iterable[Sentence], choice: int | str, style: str, scheme: str | None, heads: Heads
) -> str:
    """Draw the sentence with the number (from 1) or the id `choice`, and with a `scheme` its
    encoding.

    A number beyond the last sentence is tried as an id.
    """
    first, sentences = peek(sentences)
    if scheme and isinstance(first, Tree):  # the rules that `encode` would choose for the file
        heads, sentences = head_rules(heads, only_phrases(sentences))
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
    return draw(chosen, style, encoded=bool(scheme), scheme=scheme or "spine", heads=heads)
