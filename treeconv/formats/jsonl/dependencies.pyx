"""Turn a dependency tree into its record, and back."""

import re

from msgspec import UNSET

from treeconv.trees.confidences cimport confidence_in, with_confidence
from treeconv.trees.dependencies cimport DependencyTree, Row
from treeconv.trees.text cimport Text, otherwise, to_str, unless, view

from treeconv.formats.jsonl.records import (
    DependencyRecord,
    DependencyWord,
    EmptyNode,
    MultiwordToken,
    RecordError,
    Source,
)
from treeconv.trees.escapes import spelled

MULTIWORD_TOKEN = re.compile(r"([1-9][0-9]{0,8})-([1-9][0-9]{0,8})\t([^\t]*)\t.*\t([^\t]*)")
EMPTY_NODE = re.compile(
    r"([0-9]{1,9}\.[0-9]{1,9})" + r"\t([^\t]*)" * 5 + r"\t[^\t]*" * 2 + r"\t([^\t]*)" * 2
)
OTHER_LINES = re.compile(r"(?:(?:#.*|[0-9]+[-.][0-9]+\t.*|[ \t]*)\n)*+")
BREAKS_A_LINE = re.compile("[\t\n\0]")


cdef inline object value_of(Text cell):
    return None if cell.equals("_") else to_str(cell)


cdef str cell_for(value):
    return "_" if value is None else spelled(value) if BREAKS_A_LINE.search(value) else value


cdef Text kept_cell(DependencyTree tree, str value) except *:
    if value is None:
        return Text("_")
    cdef Text text = view(value)
    if text.find_blank_or(0, 0) < text.size:
        value = cell_for(value)
    return tree._pool.keep(view(value))


cdef list usual_lines(record):
    """Return the lines above each word and below the last, as the record's keys describe them."""
    cdef int count = len(record.words)
    lines = [""] * (count + 1)
    for comment in record.comments or ():
        if not comment.startswith("#") or "\n" in comment or "\0" in comment:
            raise RecordError(f"a comment is one line that begins with #, not {comment!r:.60}")
        lines[0] += comment + "\n"
    for node in record.empty_nodes or ():
        cells = node.form, node.lemma, node.upos, node.xpos, node.feats, None, None
        line = "\t".join([node.id, *[cell_for(cell) for cell in (*cells, node.deps, node.misc)]])
        lines[min(int(node.id.partition(".")[0]), count)] += line + "\n"
    for token in record.multiword_tokens or ():
        cells = cell_for(token.form), *["_"] * 7, cell_for(token.misc)
        line = "\t".join([f"{token.first}-{token.last}", *cells])
        lines[min(token.first - 1, count)] += line + "\n"
    return lines


def record_of(DependencyTree tree not None):
    """Return a record with the sentence's lines. The keys that both kinds have are left open."""
    cdef Row* row
    cdef int i
    words, comments, tokens, empty_nodes = [], [], [], []
    lines = [""] * (tree._rows.size() + 1)
    lines[-1] = to_str(tree._after)
    for i in range(<int>tree._rows.size()):
        row = &tree._rows[i]
        words.append(DependencyWord(
            i + 1, to_str(row.form), value_of(row.lemma), value_of(row.upos), value_of(row.xpos),
            value_of(row.feats), row.head if row.head >= 0 else None, value_of(row.label),
            value_of(row.deps), value_of(row.misc),
        ))
        if (confidence := confidence_in(row.misc)) is not None:
            words[i].confidence = confidence
        if row.before.size:
            lines[i] = to_str(row.before)
    for line in "".join(lines).split("\n"):
        if line.startswith("#"):
            comments.append(line)
        elif not line:
            continue
        elif found := MULTIWORD_TOKEN.fullmatch(line):
            misc = None if found[4] == "_" else found[4]
            tokens.append(MultiwordToken(int(found[1]), int(found[2]), found[3], misc))
        elif found := EMPTY_NODE.fullmatch(line):
            empty_nodes.append(EmptyNode(*[None if v == "_" else v for v in found.groups()]))
    record = DependencyRecord(
        words=words, phrases=[], multiword_tokens=tokens, empty_nodes=empty_nodes,
        comments=comments, source=Source(),
    )
    if usual_lines(record) != lines:
        record.source.lines = lines
    return record


def fill_from(DependencyTree tree not None, record):
    """Give a new sentence the lines of a record. RecordError is raised if they make no sense."""
    cdef Row* row
    cdef int i, count = len(record.words)
    tree.check_size(count, 0)
    lines = record.source and record.source.lines
    if lines is None:
        lines = usual_lines(record)
        for token in record.multiword_tokens or ():
            if not token.first < token.last <= count:
                span = f"{token.first}-{token.last}"
                raise RecordError(f"the multiword token {span} is no range of the words")
    elif len(lines) != count + 1 or not all(map(OTHER_LINES.fullmatch, lines)):
        raise RecordError("source.lines does not fit the words; remove it")
    tree._rows.reserve(count)
    for i, word in enumerate(record.words):
        row = tree.add(kept_cell(tree, word.form))
        row.lemma, row.feats = kept_cell(tree, word.lemma), kept_cell(tree, word.feats)
        row.upos, row.xpos = kept_cell(tree, word.upos), kept_cell(tree, word.xpos)
        row.label, row.deps = kept_cell(tree, word.deprel), kept_cell(tree, word.deps)
        row.misc = kept_cell(tree, word.misc)
        if word.confidence is not UNSET and word.confidence != confidence_in(row.misc):
            row.misc = with_confidence(&tree._pool, unless(row.misc, "_"), word.confidence)
            row.misc = otherwise(row.misc, "_")
        row.head = -1 if word.head is None else word.head
        row.before = tree._pool.keep(view(lines[i]))
    tree._after = tree._pool.keep(view(lines[count]))
