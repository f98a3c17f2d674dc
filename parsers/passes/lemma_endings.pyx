"""A model of how the lemmas of each part of speech end, which prefers `shrug` to `shrugge`.

It predicts the last characters from right to left. The estimate for each is interpolated with
those from shorter contexts, as Witten and Bell (1991) do. It also knows which three letters
have ever stood together in a lemma.
"""

from collections import Counter

from libc.math cimport logf

from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.features.characters cimport Character, next_character, next_code
from treeconv.trees.text cimport view

from treeconv.parsers.core.dictionary import build_dictionary_table

cdef enum:
    LENGTH = 4  # characters of an ending
    TYPE_BITS = 10  # of a context's entry, for how many characters it has had; above is its count
cdef float UNSEEN = 0.01  # the probability of a character before any count


cdef void read_ending(Text lemma, uint32_t* codes) noexcept nogil:
    """Fill `codes` with the last characters, the very last first. 1 stands for the word's start."""
    cdef int i, at, start = lemma.size
    for i in range(LENGTH):
        codes[i] = 1
        if start:
            start -= 1
            while start and lemma.data[start] & 0xC0 == 0x80:
                start -= 1
            at = start
            codes[i] = next_code(lemma, &at)


cdef inline uint32_t context_key(const uint32_t* codes, int place, int level,
                                 uint32_t tag) noexcept nogil:
    """Return the key of `level` characters behind a place. Beyond them come the end and the tag."""
    cdef uint32_t key = level
    cdef int i
    for i in range(1, level + 1):
        key = mix(key, codes[place - i] if i <= place else 0 if i == place + 1 else tag)
    return key


cdef int read_trigrams(Text lemma, vector[uint32_t]* keys) except -1 nogil:
    cdef uint32_t second = 1, third = 1
    cdef int at = 0
    cdef Character c
    keys.clear()
    while at < lemma.size:
        next_character(lemma, &at, &c)
        keys.push_back(mix(mix(third, second), c.folded + 0x400000))
        third, second = second, c.folded


def ending_counts(sentences):
    """Return the model's table, for sentences whose words have a `lemma` and a `coarse_tag`."""
    cdef uint32_t[LENGTH] codes
    cdef int place, level
    cdef vector[uint32_t] trigrams
    seen, entries = Counter(), Counter()
    for lemma, tag in {(word.lemma, word.coarse_tag) for words in sentences for word in words}:
        read_trigrams(view(lemma), &trigrams)
        for key in trigrams:
            entries[key] = 1
        read_ending(view(lemma), codes)
        for place in range(LENGTH):
            for level in range(place + 3):
                seen[context_key(codes, place, level, tag), codes[place]] += 1
    totals, types = Counter(), Counter()
    for (context, code), times in seen.items():
        entries[mix(context, code + 0x200000)] = times
        totals[context] += times
        types[context] += 1
    for context, total in totals.items():
        entries[context] = (
            min(total, 0xFFFFFFFF >> TYPE_BITS) << TYPE_BITS | min(types[context], 1023)
        )
    return build_dictionary_table(dict(entries))


cdef float ending_log_probability(Dictionary counts, Text lemma, uint32_t tag) noexcept nogil:
    cdef uint32_t[LENGTH] codes
    cdef uint32_t context, entry, types
    cdef int place, level
    cdef float probability, product = 1
    cdef uint32_t[LENGTH][LENGTH + 2] contexts
    read_ending(lemma, codes)
    for place in range(LENGTH):
        for level in range(place + 3):
            context = contexts[place][level] = context_key(codes, place, level, tag)
            counts.prefetch(context)
            counts.prefetch(mix(context, codes[place] + 0x200000))
    for place in range(LENGTH):
        probability = UNSEEN
        for level in range(place + 3):
            context = contexts[place][level]
            if not (entry := counts.get(context)):
                break
            types = entry & ((1 << TYPE_BITS) - 1)
            probability = counts.get(mix(context, codes[place] + 0x200000)) + types * probability
            probability /= (entry >> TYPE_BITS) + types
        product *= max(probability, 1e-8)
    return logf(product)


cdef int unseen_trigrams(Dictionary counts, Text lemma, vector[uint32_t]* scratch) except -1 nogil:
    cdef int count = 0
    cdef uint32_t key
    read_trigrams(lemma, scratch)
    for key in scratch[0]:
        count += not counts.get(key)
    return count
