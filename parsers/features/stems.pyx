"""Find the longest known stem of a word, for languages in which many words are new.

A stem is the beginning that a word of the treebank shares with its lemma. A word does not find the
stem that only it has shown, so that the feature is as unreliable in training as on new words.
"""

from collections import Counter, defaultdict
from os.path import commonprefix

from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.features.characters cimport Character, next_character
from treeconv.trees.text cimport view

from treeconv.parsers.core.dictionary import build_dictionary_table

cdef enum:
    TAG_BITS = 10  # of an entry; above them is the hash of the only word that has the stem, or 0
    LONGEST = 24  # characters of a stem
cdef double OFTEN_NEW = 0.1  # the share of words seen only once from which stems are worth the time


cdef uint32_t hash_of(Text text) except? 0 nogil:
    cdef uint32_t key = 0
    cdef int at = 0
    cdef Character c
    while at < text.size:
        next_character(text, &at, &c)
        key = mix(key, c.folded)
    return key


def has_many_new_words(words):
    """Return whether new text will have many words that these lack, by the Good-Turing estimate."""
    counts = Counter(words)
    return list(counts.values()).count(1) > OFTEN_NEW * counts.total()


def stem_table(entries):
    """Return the table for tuples of a word, its lemma, its tag, and the token that it is in."""
    tags, tokens, numbers, table = defaultdict(Counter), defaultdict(set), {}, {}
    for word, lemma, tag, token in dict.fromkeys(entries):
        size = len(word if lemma == "_" else commonprefix([word.lower(), lemma.lower()]))
        if stem := word[:size]:
            key = hash_of(view(stem))
            tags[key][tag] += 1
            tokens[key].add(hash_of(view(token)) >> TAG_BITS or 1)
    for key, counts in tags.items():
        usual = tuple([tag for tag, n in counts.most_common(2) if 4 * n >= counts.total()])
        number = numbers.setdefault(usual, min(len(numbers) + 1, (1 << TAG_BITS) - 1))
        table[key] = number | (min(tokens[key]) << TAG_BITS if len(tokens[key]) == 1 else 0)
    return build_dictionary_table(table)


cdef int find_stem(Dictionary stems, Text word, Stem* found) except -1 nogil:
    cdef uint32_t key = 0, entry, own = max(hash_of(word) >> TAG_BITS, <uint32_t>1)
    cdef int at = 0, end = 0, count = 0
    cdef uint32_t[LONGEST] keys
    cdef int[LONGEST] ends
    cdef Character c
    found.tags = 0
    while count < LONGEST and at < word.size:
        next_character(word, &at, &c)
        key = mix(key, c.folded)
        stems.prefetch(key)
        keys[count], ends[count] = key, at
        count += 1
    while count and not end:
        count -= 1
        entry = stems.get(keys[count])
        if entry and entry >> TAG_BITS != own:
            found.tags, end = entry & ((1 << TAG_BITS) - 1), ends[count]
    found.ending = hash_of(word.tail(end)) if end else 1
