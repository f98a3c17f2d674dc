"""Notice when a file reads without error, yet what was taken for its words cannot be right."""

from treeconv.trees.dependencies cimport DependencyTree
from treeconv.trees.phrases cimport PHRASE, WORD, Entry, Tree
from treeconv.trees.text cimport Text, to_str

cdef int CLOSELY = 2000  # words that are looked at one by one
cdef int MANY_TAGS = 60

cdef enum:
    SLOTS = 1 << 13


cdef struct Distinct:  # counts different texts, a little too low where two share a slot
    char[SLOTS] seen
    int count


cdef inline void count_in(Distinct* texts, Text text) noexcept:
    cdef int slot = (text.hash() * 0x9E3779B97F4A7C15ULL >> 40) % SLOTS
    texts.count += not texts.seen[slot]
    texts.seen[slot] = True


cdef inline bint is_wordless(Entry* nodes, int at) noexcept:
    """Whether a leaf lacks its word, and is neither metadata nor the mark of a failed parse."""
    if nodes[at].kind == PHRASE:
        return nodes[at].category.size and not nodes[nodes[at].parent].category.starts("META") and (
            not nodes[nodes[at].parent].category.equals("VERSION")
        )
    return nodes[at].kind == WORD and not nodes[at].word.size


def wordless_nodes(Tree tree not None):
    """The labels of the leaves that have no word."""
    cdef Entry* nodes = tree._nodes.data()
    return [to_str(nodes[at].category) for at in tree._leaves if is_wordless(nodes, at)]


cdef class Plausibility:
    """Is shown the sentences of one file."""

    cdef long leaves, wordless, words, phrases_as_tags, with_positions, blanks
    cdef Distinct forms, tags
    cdef public long trees_in_comments

    def add(self, sentence):
        cdef Tree tree
        cdef Entry* nodes
        cdef int at
        if isinstance(sentence, DependencyTree):
            for at in range((<DependencyTree>sentence)._rows.size() if self.words < CLOSELY else 0):
                self.words += 1
                self.blanks += (<DependencyTree>sentence)._rows[at].form.equals("_")
            return
        tree = sentence
        nodes = tree._nodes.data()
        if tree._leaves.size() == 1 and nodes[tree._leaves[0]].kind == PHRASE:
            return  # parsers write such a tree when they fail
        self.leaves += tree._leaves.size()
        for at in tree._leaves:
            self.wordless += is_wordless(nodes, at)
            if self.words < CLOSELY and nodes[at].kind == WORD:
                self.add_word(nodes[at].word, nodes[at].category)

    cdef int add_word(self, Text word, Text tag) except -1:
        self.words += 1
        count_in(&self.forms, word)
        count_in(&self.tags, tag)
        self.with_positions += (
            word.find(c'=') < word.size and word.head(word.find(c'=')).number() >= 0
        )
        if word.find(c' ') < word.size:
            self.phrases_as_tags += to_str(tag.head(tag.find(c'-'))) in ("NP", "VP", "PP", "S")

    def doubt(self, long sentences):
        """What is implausible about the file so far, or None."""
        if 2 * self.wordless > self.leaves:
            return f"{self.wordless} of {self.leaves} leaves have no word"
        if 2 * self.blanks > self.words > 1:
            return f"{self.blanks} of {self.words} words are _"
        if 4 * self.phrases_as_tags > self.words:
            return (
                f"{self.phrases_as_tags} of {self.words} words look like whole phrases; "
                "does each word have brackets and a tag of its own?"
            )
        if 2 * self.with_positions > self.words:
            return f"{self.with_positions} of {self.words} words begin like discbracket's 0=word"
        if self.tags.count > max(MANY_TAGS, 2 * self.forms.count):
            return (
                f"there are about {self.tags.count} different tags but only {self.forms.count} "
                "different words; does the word stand before its tag?"
            )
        if self.trees_in_comments > sentences:
            return f"lines that were taken for comments hold trees: {self.trees_in_comments}"
        return None
