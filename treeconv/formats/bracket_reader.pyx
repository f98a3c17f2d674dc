"""Read Penn brackets in their dialects, and discbracket."""

import re
from collections import deque

from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from treeconv.formats.base cimport Reader
from treeconv.formats.bracket_labels cimport is_paren_tag, split_label, token_end
from treeconv.trees.escapes cimport put_field, unspell
from treeconv.trees.phrases cimport EMPTY, PHRASE, Entry, Tree, leaf_kind
from treeconv.trees.sentence cimport MAX_PHRASES, MAX_WORDS
from treeconv.trees.text cimport Buffer, Text, is_space, stripped, to_bytes, to_str, view

from treeconv.errors import SentenceError

COMMENT = re.compile(rb"\*|%|#|;|//|/\*|/~\*|<|--|=")
WRAPPER_OPENS = re.compile(rb"\((?:\s*\(|(?:ROOT|TOP|VROOT|S1)[\s(])")
TRACE = re.compile(rb"\*(?:T|ICH|PRO|con|exp|pro|arb)\*(?:-|\Z)")
HISTORICAL_EMPTY = re.compile(rb"(?:\*|\*[^*]+\*(?:-.*)?|\*-\d+|0)\Z")


cdef inline bint is_wrapper(Text label) noexcept:
    return (
        not label.size or label.equals("ROOT") or label.equals("TOP") or label.equals("VROOT")
        or label.equals("S1")
    )


cdef inline int skip_spaces(Text text, int at) noexcept:
    while at < text.size and is_space(text.data[at]):
        at += 1
    return at


cdef class BracketReader(Reader):
    """A *block* runs from an opening bracket to the first line end at depth 0 that no indented
    line continues. A fault spoils its whole block, so that no piece of a broken tree passes for
    a tree.
    """

    cdef object ready
    cdef object comment_end
    cdef bint historical, numbered
    cdef public bint blank_lines  # give each blank line as a tree with the format "blank"
    cdef vector[pair[int, int]] numbers

    def __init__(self, source, format):
        super().__init__(source, format)
        self.ready = deque()
        self.numbered = format == "discbracket"

    def read(self):
        cdef Text line, text
        cdef Tree tree
        while not self.ready:
            self.mark()
            if not self.next_line(&line):
                return None
            text = stripped(line)
            if not text.size:
                if self.blank_lines:
                    tree = Tree.__new__(Tree)
                    tree.format = "blank"
                    return tree
            elif self.comment_end is None and text.data[0] == c'(':
                self.unread(line)
                self.ready.append(self.trees(self.block()))
            elif self.is_comment(to_bytes(text)):
                self.keep_line(line)
            else:
                self.unread(line)
                raise self.skip_block("text outside any tree; is an opening bracket missing?")
        found = next(self.ready[0], None)
        if found is None:
            self.ready.clear()
            return self.read()
        return found

    cdef bint is_comment(self, bytes text):
        if self.comment_end is None:
            if text.startswith((b"/*", b"/~*")):
                self.comment_end = b"*/" if text.startswith(b"/*") else b"*~/"
            else:
                return bool(COMMENT.match(text)) or not (b"(" in text or b")" in text)
        if self.comment_end in text:
            self.comment_end = None
        return True

    cdef object skip_block(self, str cause, int at_line=0):
        """Move from the mark to the next line that opens a bracket at the same indentation."""
        cdef Text line
        self.rewind()
        self.next_line(&line)
        cdef int start = self.line, indent = skip_spaces(line, 0), at
        while True:
            self.mark()
            if not self.next_line(&line):
                break
            at = skip_spaces(line, 0)
            if at <= indent and line.tail(at).starts("("):
                self.unread(line)
                break
        self.count += 1
        return SentenceError(cause, self.source.name, at_line or start, str(self.count))

    cdef bytes block(self):
        cdef Text line
        cdef int depth = 0, opened = 0, indent = -1, at, i
        cdef char c
        while self.next_line(&line):
            at = skip_spaces(line, 0)
            if indent < 0:
                indent = at
            elif depth == 0:
                if at == line.size or not (
                    line.data[at] == c')' or (line.data[at] == c'(' and at > indent)
                ) or WRAPPER_OPENS.match(to_bytes(line.tail(at))):
                    self.unread(line)
                    break
            elif at == 0 and line.starts("(") and WRAPPER_OPENS.match(to_bytes(line)):
                break
            for i in range(at, line.size):
                c = line.data[i]
                if c > c')':
                    if depth == 0:
                        break
                elif c == c'(':
                    opened = opened + 1 if depth else 0
                    depth += 1
                    if opened > MAX_WORDS + MAX_PHRASES:
                        raise self.skip_block(
                            f"more than {MAX_WORDS:,} words or {MAX_PHRASES:,} phrases in one "
                            "sentence, or a closing bracket is missing"
                        )
                elif c == c')':
                    depth -= 1
                    if depth < 0:
                        raise self.skip_block("a closing bracket too many", self.line)
                elif depth == 0 and (not is_space(c) or (c == c'\t' and self.numbered)):
                    break
        if depth:
            raise self.skip_block("the tree that begins here lacks a closing bracket")
        return to_bytes(self.since_mark())

    def trees(self, bytes block):
        """The trees of a balanced block. After an error the generator is spent."""
        cdef Text text = Text(block, len(block)), rest
        cdef int at = 0, line = self.marked_line + 1, start
        cdef Tree tree
        while True:
            while at < text.size and is_space(text.data[at]):
                line += text.data[at] == c'\n'
                at += 1
            if at == text.size:
                return
            tree = Tree.__new__(Tree)
            self.begin(tree, line)
            start = at
            at = self.parse(tree, text, at)
            rest = text.tail(at)
            rest = rest.head(skip_spaces(rest, 0))
            if at + rest.size < text.size:
                if text.data[at + rest.size] != c'(' or (self.numbered and rest.starts("\t")):
                    rest = text.part(at, text.find(c'\n', at))
                    at += rest.size
                    if stripped(rest).size:
                        tree._meta["comment"] = to_str(rest).rstrip()
                line += block.count(b"\n", start, at)
            self.complete(tree)
            yield tree

    cdef int parse(self, Tree tree, Text text, int at) except -1:
        """Build the tree that opens at `at`, and return where it ends."""
        cdef int current = -1, end, start = at, node
        cdef Text label
        self.numbers.clear()
        while True:
            at = skip_spaces(text, at)
            if at == text.size:
                raise tree._error("the tree that begins here lacks a closing bracket")
            if text.data[at] == c')':
                at += 1
                if current and current == <int>tree._nodes.size() - 1:
                    tree._leaves.push_back(current)
                current = tree._nodes[current].parent
            elif text.data[at] == c'(':
                at = skip_spaces(text, at + 1)
                end = token_end(text, at)
                label = tree._pool.keep(text.part(at, end))
                at = end = skip_spaces(text, end)
                while end < text.size and text.data[end] not in b"()":
                    end += 1
                if current < 0:
                    current = 0
                    if end == at and is_wrapper(label):
                        tree._nodes[0].category = label
                        continue
                    tree._meta["wrapper"] = "none"
                if end == at:
                    current = tree.add(PHRASE, current)
                    self.label_phrase(tree, &tree._nodes[current], label)
                elif end < text.size and text.data[end] == c')':
                    node = tree.add(leaf_kind(label), current)
                    self.fill_leaf(tree, node, label, stripped(text.part(at, end)))
                    at = end + 1
                else:
                    break
            else:
                break
            if current < 0 or (current == 0 and "wrapper" in tree._meta):
                return at
        word = to_str(text.part(at, token_end(text, at)))
        line = tree.line + to_bytes(text.part(start, at)).count(b"\n")
        raise tree._error(f"the word {word!r} has no brackets and tag of its own", line)

    cdef void label_phrase(self, Tree tree, Entry* node, Text label) noexcept:
        cdef Buffer fields
        if not is_paren_tag(label):
            label = unspell(&tree._pool, label, True)
        if not split_label(&tree._pool, label, node):
            put_field(&fields, Text("Spelling"), label)
            node.extra = tree._pool.keep(fields.text())

    cdef int fill_leaf(self, Tree tree, int at, Text tag, Text word) except -1:
        cdef Entry* node = &tree._nodes[at]
        cdef int number, i
        cdef Buffer fields
        if self.numbered:
            if word.find(c'=') == word.size:
                tree._meta["words"] = "behind"
            number = word.take(c'=').number()
            if number < 0:
                raise tree._error(f"a leaf tagged {to_str(tag)} does not begin with its number")
            self.numbers.push_back(pair[int, int](number, at))
        node.category = tag if is_paren_tag(tag) else unspell(&tree._pool, tag, True)
        word = tree._pool.keep(word)
        for i in range(word.size):
            if is_space(word.data[i]):
                joined = b" ".join(to_bytes(word).split())
                word = tree._pool.keep(Text(joined, len(joined)))
                break
        node.word = unspell(&tree._pool, word, True)
        if self.numbered and (word.equals("#LRB#") or word.equals("#RRB#")):
            node.word = Text("(") if word.equals("#LRB#") else Text(")")
            put_field(&fields, Text("Spelling"), word)
            node.extra = tree._pool.keep(fields.text())
        tree._leaves.push_back(at)
        return 0

    cdef int complete(self, Tree tree) except -1:
        cdef int at
        cdef Entry* node
        if self.numbered:
            self.order_leaves(tree)
        elif "comment" in tree._meta and not COMMENT.match(tree._meta["comment"].strip().encode()):
            if not tree._meta["comment"].startswith("\t") or ")" in tree._meta["comment"]:
                raise tree._error("text behind the tree; is an opening bracket missing?")
        for at in tree._leaves:
            node = &tree._nodes[at]
            if node.parent == 0 and node.kind != PHRASE:
                if node.category.equals("ID"):
                    tree.id = to_str(node.word)
                self.historical |= node.category.equals("ID") or node.category.equals("CODE")
        for at in tree._leaves:
            node = &tree._nodes[at]
            if node.kind != PHRASE and self.is_silent(node.category, node.word):
                node.kind = EMPTY
        return tree.finish() if self.numbered else tree.link()

    cdef bint is_silent(self, Text tag, Text word) except -1:
        """Whether a leaf is an empty element or a note in the historical corpora's style."""
        if not self.historical:
            return word.starts("*") and not tag.equals("-NONE-") and bool(
                TRACE.match(to_bytes(word))
            )
        if tag.equals("ID") or tag.equals("CODE"):
            return True
        if word.starts("*") or (word.equals("0") and not tag.starts("NUM")):
            return bool(HISTORICAL_EMPTY.match(to_bytes(word)))
        return False

    cdef int order_leaves(self, Tree tree) except -1:
        cdef int count = self.numbers.size(), i
        sort(self.numbers.begin(), self.numbers.end())
        cdef int first = count > 0 and self.numbers[0].first == 1
        if first:
            tree._meta["base"] = "1"
        tree._leaves.clear()
        for i in range(count):
            if self.numbers[i].first != first + i:
                raise tree._error(f"the word number {first + i} is missing, or another is repeated")
            tree._leaves.push_back(self.numbers[i].second)
        if "words" in tree._meta:
            words = tree._meta.pop("comment", "").strip(" \t").split(" ")
            if len(words) != count:
                raise tree._error(
                    f"{count} numbered leaves, but {len(words)} words behind the tree"
                )
            for i in range(count):
                tree._nodes[tree._leaves[i]].word = unspell(
                    &tree._pool, tree._pool.keep(view(words[i])), False
                )
        return 0
