"""Make well-formed trees of damaged brackets. Nothing here sees the gold treebank."""

import re
from collections import Counter
from collections.abc import Iterator

from treeconv.errors import TreeconvError
from treeconv.eval.lenient.bracket_blocks import bracket_blocks
from treeconv.eval.lenient.candidates import ExtractedParses, Repair
from treeconv.formats.io.reading import read_files
from treeconv.formats.io.strings import NamedText
from treeconv.notes import Notes
from treeconv.trees.phrases import Tree

NO_TAG = "NOTAG"
_TOKEN = re.compile(r"\((?:[ \t]*([^\s()]+))?|\)|[^\s()]+")
_LEAF = re.compile(r"\(\s*([^\s()]+)\s+[^\s()]+\s*(?:\)|$)")
_OPENED = re.compile(r"\(\s*([^\s()]+)")
_BEFORE_WORD = re.compile(r"\(\s*([^\s()]+)\s+[^\s()]")
_POSITIONED = re.compile(r"([0-9]{1,6})=(.+)")
_PHRASE_SHARE = 0.1  # a label that has several children this often is no tag


def _is_word(token: str) -> bool:
    return token[0] not in "()"


class _LabelStatistics:
    """Tells from a whole file which labels belong to phrases, and which trees have no tags."""

    def __init__(self, blocks: list[str]) -> None:
        self.uses = Counter(label for block in blocks for label in _OPENED.findall(block))
        self.as_leaf = Counter(label for block in blocks for label in _LEAF.findall(block))
        self.before_word = Counter(label for b in blocks for label in _BEFORE_WORD.findall(b))
        tagged, words = (sum(each) for each in zip((0, 0), *map(self._counts, blocks), strict=True))
        self.is_untagged = 2 * tagged < words

    def is_tag(self, label: str) -> bool:
        return self.as_leaf[label] > (1 - _PHRASE_SHARE) * self.uses[label]

    def precedes_words(self, label: str) -> bool:
        """Return whether a word nearly always follows a label, as it does a tag."""
        return self.before_word[label] > (1 - _PHRASE_SHARE) * self.uses[label]

    def _counts(self, block: str) -> tuple[int, int]:
        """Return how many of a tree's words seem to have a tag, and how many words it has."""
        words = sum(_is_word(token[0]) for token in _TOKEN.finditer(block))
        return sum(map(self.is_tag, _LEAF.findall(block))), words

    def has_tags(self, block: str) -> bool:
        tagged, words = self._counts(block)
        if self.is_untagged:
            return tagged == words > 2
        return len(_LEAF.findall(block)) == words or 2 * tagged >= words


def _tagged(
    block: str, labels: _LabelStatistics, repairs: Counter[Repair]
) -> Iterator[tuple[str, str | None]]:
    """Yield each opening or closing bracket with None, and each word behind its tag."""
    tokens = [
        "(" + (token[1] or "") if token[0][0] == "(" else token[0]
        for token in _TOKEN.finditer(block)
    ]
    has_tags, place = labels.has_tags(block), 0
    while place < len(tokens):
        token, word, after = (*tokens[place : place + 3], "(", "(")[:3]
        place += 1
        if _is_word(token):
            repairs[Repair.UNTAGGED] += 1
            yield NO_TAG, token
        elif has_tags and token[1:] and _is_word(word) and after == ")":
            place += 2
            yield token[1:], word
        elif has_tags and _is_word(word) and after[0] == "(" and labels.precedes_words(token[1:]):
            place += 1
            repairs[Repair.BRACKET_ADDED] += 1
            yield token[1:], word
        else:
            yield token, None


def _renumbered(
    items: list[tuple[str, str | None]], repairs: Counter[Repair]
) -> list[tuple[str, str | None]]:
    """Make the positions in discbracket leaves, such as `3=dog`, count from 0 without a gap."""
    leaves = {place: _POSITIONED.fullmatch(word) for place, (_, word) in enumerate(items) if word}
    found = sorted((int(leaf[1]), place, leaf[2]) for place, leaf in leaves.items() if leaf)
    if len(found) == len(leaves) and [leaf[0] for leaf in found] != [*range(len(found))]:
        repairs[Repair.RENUMBERED] += 1
        for position, (_, place, word) in enumerate(found):
            items[place] = items[place][0], f"{position}={word}"
    return items


def _well_formed(block: str, labels: _LabelStatistics, repairs: Counter[Repair]) -> str:
    """Return a tree's text with balanced brackets. Its top phrase closes behind the last word."""
    items = _renumbered([*_tagged(block, labels, repairs)], repairs)
    last_word = max((i for i, (_, word) in enumerate(items) if word), default=-1)
    first_labels = [label[1:] for label, word in items[:2] if not word and label != ")"]
    is_wrapped = len(first_labels) == 2 and first_labels[0] in ("", "ROOT", "TOP", "VROOT")
    # Several phrases may stand beneath a wrapper, if the brackets add up.
    kept_open = 1 + (is_wrapped and block.count(")") > block.count("("))
    parts: list[str] = []
    depth = 0
    for place, (label, word) in enumerate(items):
        if word:
            parts.append(f"({label} {word})")
        elif label != ")":
            if place < last_word:
                parts.append(label)
                depth += 1
            else:
                repairs[Repair.EMPTY] += 1
        elif depth <= (kept_open if place < last_word else 0):
            repairs[Repair.BRACKET_REMOVED] += 1
        else:
            depth -= 1
            if parts[-1][-1] == ")":
                parts.append(")")
            else:
                parts.pop()
                repairs[Repair.EMPTY] += 1
    repairs[Repair.BRACKET_ADDED] += depth
    return " ".join(parts) + ")" * depth


def _tree_in(text: str, name: str) -> Tree | None:
    try:
        found = [*read_files(NamedText(text, name), Notes())] if text else []
    except TreeconvError:
        return None
    return found[0] if len(found) == 1 and isinstance(found[0], Tree) and len(found[0]) else None


def extract_trees(text: str, name: str, extraction: ExtractedParses) -> None:
    """Add the trees of a file's text to `extraction`."""
    blocks = [*bracket_blocks(text)]
    labels = _LabelStatistics([block for _, block in blocks if block])
    for line, block in blocks:
        repairs: Counter[Repair] = Counter()
        tree = _tree_in(_well_formed(block, labels, repairs), name) if block else None
        if tree is None:
            extraction.text_lines += block.count("\n") + 1 if block else 1
        else:
            tree.line = line
            extraction.add(tree, repairs)
