"""Write Penn brackets and discbracket, one tree to a line."""

from libcpp.vector cimport vector

from treeconv.formats.base cimport Writer
from treeconv.formats.bracket_labels cimport join_label, split_label
from treeconv.trees.escapes cimport (
    PARENS,
    SPACES,
    STRAY_SPACES,
    find_field,
    spell,
    unquote,
    unspell,
)
from treeconv.trees.phrases cimport PHRASE, Entry, Tree
from treeconv.trees.text cimport Buffer, Pool, Text, otherwise, to_str, view

from treeconv.notes import Notes


cdef class BracketWriter(Writer):
    cdef Buffer label
    cdef vector[int] numbers
    cdef bint numbered, foreign, words_behind

    def put(self, Tree tree not None):
        cdef int at
        cdef dict meta = tree._meta
        self.numbered = self.format == "discbracket"
        self.foreign = tree.format not in ("penn", "discbracket")
        self.words_behind = self.numbered and "words" in meta
        if not self.numbered and tree.first_gap():
            category = to_str(tree._nodes[tree.first_gap()].category)
            raise tree._error(
                f"the phrase {category} is discontinuous, which Penn brackets cannot hold; "
                "write discbracket or export, or give --make-continuous"
            )
        if "before" in meta:
            self.out.put(view(meta["before"]))
        self.put_tree(tree)
        if self.words_behind:
            for at in tree._leaves:
                if tree._nodes[at].kind != PHRASE:
                    self.out.byte(c'\t' if self.numbers[at] == ("base" in meta) else c' ')
                    spell(&self.out, tree._nodes[at].word, SPACES)
        elif "comment" in meta:
            self.out.put(view(meta["comment"]))
        self.out.byte(c'\n')
        if "after" in meta:
            self.out.put(view(meta["after"]))

    cdef int put_tree(self, Tree tree) except -1:
        cdef Entry* nodes = tree._nodes.data()
        cdef int at = nodes[0].child, number = "base" in tree._meta, leaf
        cdef bint wrapped = "wrapper" not in tree._meta or at < 0 or nodes[at].sibling >= 0
        cdef Text wrapper = nodes[0].category
        if self.numbered:
            self.numbers.resize(tree._nodes.size())
            for leaf in tree._leaves:
                self.numbers[leaf] = number
                number += nodes[leaf].kind != PHRASE
        if self.foreign and (wrapper.size or self.numbered) and not wrapper.equals("VROOT"):
            wrapper = Text("TOP") if wrapper.hash(True) == Text("top").hash() else Text("ROOT")
        if wrapped:
            self.out.byte(c'(')
            if wrapper.size:
                spell(&self.out, wrapper, PARENS | SPACES)
        while at > 0:
            if wrapped or nodes[at].parent:
                self.out.byte(c' ')
            self.out.byte(c'(')
            if nodes[at].kind == PHRASE:
                self.put_label(&nodes[at])
            else:
                self.put_leaf(&nodes[at], at)
            if nodes[at].child >= 0:
                at = nodes[at].child
                continue
            self.out.byte(c')')
            while nodes[at].sibling < 0 and nodes[at].parent:
                at = nodes[at].parent
                self.out.byte(c')')
            at = nodes[at].sibling
        if wrapped:
            if not wrapper.size and nodes[0].child >= 0:
                self.out.byte(c' ')
            self.out.byte(c')')
        return 0

    cdef int put_label(self, Entry* node) except -1:
        cdef Pool pool
        cdef Entry reread
        cdef Text spelling
        self.label.clear()
        join_label(&self.label, node)
        cdef Text label = self.label.text()
        if find_field(node.extra, "Spelling", &spelling):
            spelling = unquote(&pool, spelling)
            split_label(&pool, spelling, &reread)
            if same_label(node, &reread):
                label = spelling
        elif self.foreign:
            split_label(&pool, label, &reread)
            if not same_label(node, &reread):
                self.notes.count("labels that brackets part differently at - or =")
        if label.size:
            spell(&self.out, label, PARENS | SPACES)
        return 0

    cdef int put_leaf(self, Entry* node, int at) except -1:
        cdef Pool pool
        cdef Text spelling
        if not node.category.size:
            self.notes.count("missing tags written as --")
        spell(&self.out, otherwise(node.category, "--"), PARENS | SPACES)
        self.out.byte(c' ')
        if self.numbered:
            self.out.number(self.numbers[at])
            if self.words_behind:
                return 0
            self.out.byte(c'=')
            if node.word.size == 1 and find_field(node.extra, "Spelling", &spelling):
                self.out.put(spelling)
                return 0
        if self.foreign and (
            unspell(&pool, node.word, True).size != unspell(&pool, node.word, False).size
        ):
            self.notes.count("words with -LRB- or -RRB-, which brackets read as parentheses")
        if self.foreign and (node.category.equals("(") or node.category.equals(")")):
            self.notes.count("tags ( and ) renamed -LRB- and -RRB-")
        spell(&self.out, node.word, PARENS | STRAY_SPACES)
        return 0


cdef bint same_label(Entry* a, Entry* b) noexcept:
    return a.category.same(b.category) and a.function.same(b.function) and a.index.same(b.index)


def tree_line(Tree tree not None):
    """The tree in Penn brackets, or in discbracket if it has a gap."""
    cdef BracketWriter writer = BracketWriter(None, "penn", Notes())
    writer.numbered = tree.first_gap()
    writer.put_tree(tree)
    return to_str(writer.out.text())
