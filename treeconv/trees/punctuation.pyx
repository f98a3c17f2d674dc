"""Tell punctuation from words, in any script and tag set."""

from libc.stdint cimport uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.unordered_set cimport unordered_set

from treeconv.trees.text cimport view

# Tags that mean punctuation in every tag set that has them, in any case. Others, such as SP and Z,
# are punctuation in one treebank and words in another, so the characters have to decide.
TAGS = """
    , . : ; `` '' " ( ) -LRB- -RRB- -LCB- -RCB- -LSB- -RSB- HYPH $, $. $( $[ $LRB $*LRB* LET LET()
    PU PUN PUNC PUNCT PONCT PON PONFP PONfbl PONfrt grm interp
"""
# Unicode calls these punctuation, but they are read aloud, and treebanks tag them as words.
SPOKEN = "%&#@*§¶‰‱％＆＃＠＊٪"
BRACKET_NAMES = "-LRB- -RRB- -LCB- -RCB- -LSB- -RSB- *LRB* *RRB* #LRB# #RRB#"

cdef int LONGEST_TAG = 6
cdef unordered_set[uint64_t] tags = {view(tag).hash(True) for tag in TAGS.split()}
cdef unordered_set[uint64_t] bracket_names = {view(name).hash() for name in BRACKET_NAMES.split()}
cdef unordered_map[unsigned, bint] known_characters
cdef bint[256] begins_tag
for tag in TAGS.split():
    begins_tag[ord(tag[0].lower())] = begins_tag[ord(tag[0].upper())] = True


cdef bint is_mark(unsigned code) except? -1:
    if code < 128:
        return code in b"!\"'(),-./:;?[\\]_`{}"
    if not known_characters.count(code):
        from unicodedata import category

        character = chr(min(code, 0x10FFFF))
        known_characters[code] = category(character)[0] == "P" and character not in SPOKEN
    return known_characters[code]


cdef bint is_marks(Text word) except? -1:
    """Return whether a word consists of punctuation marks, or is the name of a bracket."""
    cdef const unsigned char* data = <const unsigned char*>word.data
    cdef unsigned code
    cdef int at = 0
    if word.size == 5 and data[0] < c'0' and bracket_names.count(word.hash()):
        return True
    while at < word.size:
        code = data[at]
        at += 1
        if code >= 0xC0:
            code &= 0x1F if code < 0xE0 else 0x0F if code < 0xF0 else 0x07
            while at < word.size and data[at] & 0xC0 == 0x80:
                code = code << 6 | data[at] & 0x3F
                at += 1
        if not is_mark(code):
            return False
    return word.size > 0


cdef bint is_punctuation(Text tag, Text word) except? -1:
    return is_marks(word) or (
        0 < tag.size <= LONGEST_TAG and begins_tag[<unsigned char>tag.data[0]]
        and tags.count(tag.hash(True)) > 0
    )


def punctuation_positions(sentence):
    """Return the positions of the words that are punctuation."""
    return {
        position for position, (tag, word) in enumerate(zip(sentence.tags, sentence.words))
        if is_punctuation(view(tag), view(word))
    }
