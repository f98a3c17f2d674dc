"""Check and interpret the arguments that the edits of both kinds of tree have in common."""

from collections.abc import Hashable, Iterable, Sequence
from operator import index as as_integer

from treeconv.errors import UsageError
from treeconv.trees.escapes import checked_text
from treeconv.trees.sentence import Sentence

COMMENTS_REMOVED = "comments removed from between the joined sentences"


def checked_order(order: object, items: Sequence[object], name: str) -> list[int]:
    """Return the positions for a new order of `items`, which lists those or their positions."""
    if isinstance(order, str) or not isinstance(order, Iterable):
        raise UsageError(f"give the new order as a list, not as {type(order).__name__}")
    known = {item: position for position, item in enumerate(items)}
    positions = []
    for item in order:
        if hasattr(item, "__index__"):
            positions.append(as_integer(item))
        else:
            positions.append(known.get(item, -1) if isinstance(item, Hashable) else -1)
    if sorted(positions) != [*range(len(items))]:
        raise UsageError(f"the new order must have each of the {name}, or its position, once")
    return positions


def checked_forms(given: Sequence[object]) -> list[str]:
    forms = [checked_text(form, "word") for form in given]
    if len(forms) < 2 or not all(forms):
        raise UsageError("give two or more words, of which none is empty")
    return forms


def piece_offsets(word: str, span: tuple[int, int], pieces: list[str]) -> list[tuple[int, int]]:
    """Return where the pieces of a word stand in the text. If it lacks one, all have its span."""
    spans, end = [], 0
    for piece in pieces:
        if (start := word.find(piece, end)) < 0 or len(word) != span[1] - span[0]:
            return [span] * len(pieces)
        end = start + len(piece)
        spans.append((span[0] + start, span[0] + end))
    return spans


def split_position(sentence: Sentence, given: object) -> int:
    """Return the position in `words` at which a sentence is to be split."""
    if not hasattr(given, "__index__"):
        raise UsageError(f"give the position of a word, not {type(given).__name__}")
    if not 0 < (position := as_integer(given)) < len(sentence):
        raise sentence._error(f"splitting before word {position} would leave a part without words")
    return position


def second_id(sentence: Sentence) -> str | None:
    """Return the id for the second part of a sentence that is split."""
    return sentence.id and f"{sentence.id}-2"
