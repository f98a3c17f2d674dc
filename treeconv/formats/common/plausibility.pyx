"""Notice when a file reads without error, yet what was taken for its words cannot be right."""

import re

from treeconv.trees.dependencies cimport DependencyTree
from treeconv.trees.leaf_parts cimport has_joined_lemmas
from treeconv.trees.phrases cimport PHRASE, WORD, NodeData, Tree
from treeconv.trees.text cimport Text, to_str

cdef int CLOSELY = 2000  # words that are looked at one by one
cdef int MANY_TAGS = 60
MARKUP = re.compile(r"\{[^{}]+[=:][^{}]*\}|<[A-Za-z/][^<>]*>.|.<[A-Za-z/][^<>]*>|\w=[^|]+\|\w+=")
cdef bytes JOINERS = b" /|_-+#@~^;:"  # what may join a lemma or a tag to a word

cdef enum:
    SLOTS = 1 << 13


cdef struct Distinct:  # counts different texts, a little too low where two share a slot
    char[SLOTS] seen
    int count


cdef inline void count_in(Distinct* texts, Text text) noexcept:
    cdef int slot = (text.hash() * 0x9E3779B97F4A7C15ULL >> 40) % SLOTS
    texts.count += not texts.seen[slot]
    texts.seen[slot] = True


cdef inline bint is_wordless(NodeData* nodes, int at) noexcept:
    """Return whether a leaf lacks its word, and is neither metadata nor the mark of a
    failed parse.
    """
    if nodes[at].kind == PHRASE:
        return nodes[at].category.size and not nodes[nodes[at].parent].category.starts("META") and (
            not nodes[nodes[at].parent].category.equals("VERSION")
        )
    return nodes[at].kind == WORD and not nodes[at].word.size


def wordless_nodes(Tree tree not None):
    """Return the labels of the leaves that have no word."""
    cdef NodeData* nodes = tree._nodes.data()
    return [to_str(nodes[at].category) for at in tree._leaves if is_wordless(nodes, at)]


cdef class Plausibility:
    """Gathers statistics on the sentences of one file, to tell whether it may have been misread."""

    cdef long leaves, wordless, words, phrases_as_tags, with_positions, blanks
    cdef long with_markup, sentences
    cdef long[128] joined_by  # by character: the words that have it between two others
    cdef bint has_words
    cdef Distinct forms, tags
    cdef public long trees_in_comments

    def add(self, sentence):
        cdef Tree tree
        cdef NodeData* nodes
        cdef int at
        self.sentences += sentence.format != "blank"
        self.has_words = self.has_words or len(sentence) > 0
        if isinstance(sentence, DependencyTree):
            for at in range((<DependencyTree>sentence)._rows.size() if self.words < CLOSELY else 0):
                self.words += 1
                self.blanks += (<DependencyTree>sentence)._rows[at].form.equals("_")
                self.look_inside((<DependencyTree>sentence)._rows[at].form, True)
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
                self.look_inside(nodes[at].word, has_joined_lemmas(tree))

    cdef int look_inside(self, Text word, bint allows_hyphen) except -1:
        """Count the signs that a word holds more than a word.

        A hyphen is no such sign in the historical corpora, where it joins a known lemma.
        """
        cdef char joiner
        for joiner in JOINERS:
            if word.find(joiner, 1) < word.size - 1 and not (allows_hyphen and joiner == c'-'):
                self.joined_by[<int>joiner] += 1
        if min(word.find(c'='), word.find(c'<'), word.find(c'{')) < word.size:
            self.with_markup += MARKUP.search(to_str(word)) is not None
        return 0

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
        """Return what is implausible about the file so far, or None."""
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
        if self.words > 1 and 4 * self.with_markup >= 3 * self.words:
            return f"{self.with_markup} of {self.words} words hold markup, as in an unknown dialect"
        for joiner in JOINERS if self.words > 2 else b"":
            if 5 * self.joined_by[joiner] >= 4 * self.words:
                return (
                    f"{self.joined_by[joiner]} of {self.words} words hold "
                    f"{'a space' if joiner == 32 else repr(chr(joiner))}; is a lemma or a tag "
                    "joined to each?"
                )
        if self.tags.count > max(MANY_TAGS, 2 * self.forms.count):
            return (
                f"there are about {self.tags.count} different tags but only {self.forms.count} "
                "different words; does the word stand before its tag?"
            )
        if self.trees_in_comments > sentences:
            return f"lines that were taken for comments hold trees: {self.trees_in_comments}"
        if self.sentences and not self.has_words:
            return "none of its sentences has a word"
        return None
