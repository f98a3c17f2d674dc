"""Cut damaged text into the stretches that are meant as one bracketed tree each."""

import re
from collections.abc import Iterator
from itertools import accumulate

# A parenthesis that is a word, as in `(-LRB- ()`.
_AS_WORD = re.compile(r"(?<=\()([^\s()]+) ([()])(?=\))")
# A tree opens with two brackets, or fills its line. So `(see above)` amid prose is none.
_OPENING = re.compile(r"\([^()]*\(|^\s*\(")
_BRACKET = re.compile(r"[()]")
_LABEL = re.compile(r"[\s(]*([^\s()]*)")
_WRAPPER = re.compile(r"\((?:ROOT|TOP|VROOT)?\s*\(")
_ENDS_IN_LABEL = re.compile(r"\([^\s()]*\s*$")
_AROUND_TREES = " \t`'\",;.*"  # what may stand beside a tree without being text


def _with_named_brackets(line: str) -> str:
    """Spell out the parentheses that are words. `(NP ))` may also be an empty phrase."""
    if " ()" not in line and "RRB- ))" not in line:
        return line
    return _AS_WORD.sub(lambda found: f"{found[1]} -{'L' if found[2] == '(' else 'R'}RB-", line)


def _depths(line: str) -> list[int]:
    return [*accumulate(1 if mark == "(" else -1 for mark in _BRACKET.findall(line))]


def _balance(line: str) -> int:
    return line.count("(") - line.count(")")


def _indentation(line: str) -> int:
    return len(line) - len(line.lstrip())


def _continues(block: list[str], depth: int, line: str, follows_blank: bool) -> bool:
    """Return whether a line goes on with the tree in `block`, which has `depth` open brackets."""
    text = line.strip()
    if text.startswith("```") or not _BRACKET.search(text):
        return False
    is_indented = _indentation(line) > _indentation(block[0])
    if not text.strip(") "):
        return True
    if depth <= 0:
        return is_indented and text.startswith("(") and len(block) > 1
    if is_indented or follows_blank or _WRAPPER.match(text):
        return is_indented
    if ")" not in block[0] and _ENDS_IN_LABEL.search(block[0]) and text.startswith("("):
        # The tree has a line for each phrase, though they are not indented.
        is_flush_left = all(_indentation(each) <= _indentation(block[0]) for each in block)
        is_new = _label_of(text) == _label_of(block[0]) and ")" in text
        return is_flush_left and not is_new
    # The tree may have been wrapped like a paragraph.
    closes_early = min(_depths(text.rstrip(") ")), default=0) < 0
    return closes_early or (not text.startswith("(") and _balance(text) < 0)


def _label_of(text: str) -> str:
    found = _LABEL.match(text)
    return found[1] if found else ""


def _end_of_tree(line: str, depth: int, label: str) -> int:
    """Return where a tree ends in a line, at whose start it has `depth` open brackets.

    A tree that closes early goes on, unless what follows is text or another tree with its label.
    """
    for bracket in _BRACKET.finditer(line):
        depth += 1 if bracket[0] == "(" else -1
        if depth > 0:
            continue
        rest = line[bracket.end() :].lstrip()
        if rest.startswith("("):
            if _label_of(rest) == label and _balance(rest) >= 0:
                return bracket.end()
        elif _balance(rest) >= 0:
            return bracket.end()
    last = line.rfind(")") + 1
    return last if last and "(" not in line[last:] and depth <= 0 else len(line)


def bracket_blocks(text: str) -> Iterator[tuple[int, str | None]]:
    """Yield each tree's text with its line number, and None for each line with other text."""
    block: list[str] = []
    start, depth, follows_blank = 0, 0, False
    for number, whole in enumerate(text.split("\n"), 1):
        line = _with_named_brackets(whole)
        has_text, goes_on = False, bool(block) and _continues(block, depth, line, follows_blank)
        follows_blank = not line.strip()
        while line.strip(_AROUND_TREES) or line.lstrip().startswith("```"):
            if not goes_on:
                if block:
                    yield start, "\n".join(block)
                block, depth, start = [], 0, number
                if not (opening := _OPENING.search(line)):
                    has_text = True
                    break
                before = line[: line.index("(", opening.start())]
                if before.strip():
                    has_text, line = True, line[len(before) :]
            end = _end_of_tree(line, depth, _label_of(block[0] if block else line))
            block.append(line[:end].rstrip("` "))
            depth, line, goes_on = depth + _balance(line[:end]), line[end:], False
        if has_text:
            yield number, None
    if block:
        yield start, "\n".join(block)
