"""Make the sentence that a converter fills in: the target's words, with the source's comments."""

import re
from collections.abc import Sequence

from treeconv.notes import Notes
from treeconv.parsers.conversion.retokenizer import TargetToken
from treeconv.parsers.conversion.surface_tokens import (
    NO_SPACE_AFTER,
    SPACE,
    multiword_line,
    surface_tokens,
)
from treeconv.parsers.passes.tokenizer.description import IN_TOKEN
from treeconv.trees import mentions
from treeconv.trees.conllu_lines import FORM, ID, MISC, Line, new_line, set_misc_value
from treeconv.trees.dependencies import DependencyTree

_MULTIWORD_LINE = re.compile(r"^\d+-\d+\t.*\n", re.MULTILINE)
_TEXT = re.compile(r"^(# ?text ?= ?)(.*)", re.MULTILINE)


def text_of(sentence: DependencyTree) -> str:
    """Return the running text that a sentence's tokens and their SpaceAfter stand for."""
    tokens = surface_tokens(sentence)
    return "".join(" " + token.form if token.gap == SPACE else token.form for token in tokens)[1:]


def renew_text(sentence: DependencyTree) -> None:
    """Write `# text` anew if it no longer consists of the tokens."""
    header = sentence._lines(0)
    if not (found := _TEXT.search(header)):
        return
    rest = found[2]
    for token in surface_tokens(sentence):
        if not rest.startswith(token.form):
            text = text_of(sentence)
            sentence._set_lines(0, header[: found.start(2)] + text + header[found.end(2) :])
            return
        rest = rest[len(token.form) :].lstrip()


def _written_tokens(tokens: Sequence[TargetToken]) -> list[TargetToken]:
    """Join the words of each multiword token."""
    joined: list[TargetToken] = []
    for token in tokens:
        if token.gap == IN_TOKEN and joined:
            last = joined[-1]
            joined[-1] = TargetToken(last.form + token.form, last.gap, [*last.words, *token.words])
        else:
            joined.append(token)
    return joined


def _misc_cells(source: DependencyTree, owners: Sequence[int], notes: Notes) -> list[str]:
    """Return the MISC of each new word, without SpaceAfter. `owners` are their source words.

    The first piece of a split word gets its fields, and the first of joined words gives its own.
    """
    cells = [source._cell(number, "misc") for number in range(1, len(source) + 1)]
    if {*cells} <= {"_", NO_SPACE_AFTER}:
        return ["_"] * len(owners)
    old = [[*new_line(str(i), "_")[:MISC], cell] for i, cell in enumerate(cells, 1)]
    nodes: list[Line] = []
    pieces = {
        line[ID]: [f"{line[ID]}+{i}" for i in range(1, owners.count(n))]
        for n, line in enumerate(old)
    }
    for line in old:
        set_misc_value(line, "SpaceAfter", None)
        nodes += [[*line], *(new_line(id, "_") for id in pieces[line[ID]])]
    gone = {line[ID] for number, line in enumerate(old) if number not in owners}
    if any("Entity=" in cell for cell in cells):
        declaration = source._meta.get("global.Entity", "")
        mentions.follow_rearrangement(old, nodes, pieces, declaration)
        if gone:
            mentions.follow_removal(nodes, gone, declaration, notes)
    for line in nodes:
        if line[ID] in gone:
            set_misc_value(line, "Entity", None)
            notes.count(
                "MISC values dropped, as their word was joined to another", line[MISC] != "_"
            )
    return [line[MISC] for line in nodes if line[ID] not in gone]


def _with_spacing(misc: str, is_tight: bool) -> str:
    if misc == "_":
        return NO_SPACE_AFTER if is_tight else misc
    line = [*new_line("", "_")[:MISC], misc]
    set_misc_value(line, "SpaceAfter", "No" if is_tight else None)
    return line[MISC]


def with_tokens(
    source: DependencyTree, tokens: Sequence[TargetToken], notes: Notes
) -> tuple[DependencyTree, list[tuple[int, int]]]:
    """Return a sentence with other tokens, and the first and last source word of each of its words.

    `source` must have no empty nodes.
    """
    written = _written_tokens(tokens)
    words = [word for token in written for word in token.words]
    owners = [first for _, first, _ in words]
    cells = _misc_cells(source, owners, notes)
    sentence = source.copy()
    sentence._keep_words([owner + 1 for owner in owners])
    if "rows" in sentence._meta:
        notes.count("sentences whose further columns were dropped, as their words have changed")
        sentence._meta = {key: value for key, value in sentence._meta.items() if key != "rows"}
    comments = [_MULTIWORD_LINE.sub("", source._lines(word)) for word in range(len(source))]
    number = seen = 0  # of the new words, and of the source words whose comments have been placed
    for place, token in enumerate(written, 1):
        if place < len(written):
            is_tight = written[place].gap != SPACE
        else:
            is_tight = NO_SPACE_AFTER in source._cell(len(source), "misc")
        first, last = token.words[0][1], token.words[-1][2]
        lines, seen = "".join(comments[seen : last + 1]), last + 1
        if len(token.words) > 1:
            line = multiword_line(source, first).split("\t")
            if line[FORM:][:1] != [token.form] or len(line) <= MISC:
                line = new_line("", token.form)
            line[ID] = f"{number + 1}-{number + len(token.words)}"
            line[MISC] = _with_spacing(line[MISC], is_tight)
            lines += "\t".join(line) + "\n"
        for form, _, _ in token.words:
            sentence._set_lines(number, lines)
            misc = _with_spacing(cells[number], is_tight and len(token.words) == 1)
            number, lines = number + 1, ""
            sentence._set_cell(number, "form", form)
            sentence._set_cell(number, "misc", misc)
    sentence._set_offsets(None)
    renew_text(sentence)
    return sentence, [(first, last) for _, first, last in words]
