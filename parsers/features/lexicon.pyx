"""Turn the columns of words into the attributes that features read."""

cimport cython

from treeconv.parsers.core.analysis cimport poll
from treeconv.parsers.core.hashing cimport mix, text_key
from treeconv.parsers.core.state cimport NONE
from treeconv.parsers.core.tokens cimport (
    OF_NO_WORD,
    OF_ROOT,
    PREFIXES,
    SUFFIXES,
    UNSET,
    attributes_of,
)
from treeconv.parsers.features.characters cimport is_ascii
from treeconv.parsers.features.word_forms cimport folded_in_any_script, shape_in_any_script
from treeconv.trees.dependencies cimport DependencyTree
from treeconv.trees.text cimport to_str, view

from treeconv.parsers.core.layout import ATTRIBUTES
from treeconv.trees.comparison_keys import BRACKET_NAMES

# The attributes that are worked out only where a template reads them, as bits.
cdef int SHAPE = 1 << ATTRIBUTES["shape"], CASED = 1 << ATTRIBUTES["cased"]
cdef int PREFIX = 1 << ATTRIBUTES["prefix1"], SUFFIX = 1 << ATTRIBUTES["suffix1"]
cdef enum:
    NAME_SIZE = 5


cdef enum:  # ways to ignore case
    BY_BYTES  # which is fastest, and knows Latin-1
    BY_CHARACTERS
    WITH_DOTLESS_I


cdef enum:
    LATIN_LEAD = 0xC3  # the first byte of the letters of Latin-1
    CASE_BIT = 32

cdef unsigned char[2][256] FOLDED  # each byte, and the same behind LATIN_LEAD
cdef unsigned char[256] SHAPES  # 0 for the later bytes of a character
cdef int byte
cdef bint is_upper, is_lower, is_digit
for byte in range(256):
    is_upper, is_digit = c'A' <= byte <= c'Z', c'0' <= byte <= c'9'
    FOLDED[0][byte] = byte + CASE_BIT if is_upper else c'0' if is_digit else byte
    FOLDED[1][byte] = byte + CASE_BIT if byte < 0x9F else byte
    is_lower = c'a' <= byte <= c'z' or byte >= 0xC0
    SHAPES[byte] = (
        c'A' if is_upper else c'0' if is_digit else c'a' if is_lower else byte * (byte < 0x80)
    )


cdef inline uint32_t folded(Text text, int folding) except? 0 nogil:
    """Return a hash that ignores digit values and case."""
    cdef uint32_t value = 2166136261U
    cdef unsigned char c, previous = 0
    cdef int i
    if folding != BY_BYTES:
        return folded_in_any_script(text, folding == WITH_DOTLESS_I)
    for i in range(text.size):
        c = text.data[i]
        value, previous = (value ^ FOLDED[previous == LATIN_LEAD][c]) * 16777619U, c
    return value


cdef inline uint32_t shape(Text text) noexcept nogil:
    """Return a hash of the word's shape, in which runs of capitals, letters or digits collapse."""
    cdef uint32_t value = 1, is_new
    cdef unsigned char c, kind, previous = 0
    cdef int i
    for i in range(text.size):
        c = text.data[i]
        kind = SHAPES[c]
        if c >= 0x80:
            if not kind:
                continue
            if c == LATIN_LEAD and i + 1 < text.size and not text.data[i + 1] & CASE_BIT:
                kind = c'A'
        is_new, previous = kind != previous, kind
        value += (130 * value + kind) & -is_new
    return value


cdef inline bint continues(char byte) noexcept nogil:
    return byte & 0xC0 == 0x80


cdef inline int read_affixes(Token* token, Text form, int attributes, int folding) except -1 nogil:
    cdef int size = 0, end = 0, start = form.size
    cdef int prefixes = attributes // PREFIX & ((1 << PREFIXES) - 1)
    cdef int suffixes = attributes // SUFFIX & ((1 << SUFFIXES) - 1)
    while prefixes >> size:
        end = min(end + 1, form.size)
        while end < form.size and continues(form.data[end]):
            end += 1
        if prefixes >> size & 1:
            token.prefix[size] = folded(form.head(end), folding)
        size += 1
    size = 0
    while suffixes >> size:
        start = max(start - 1, 0)
        while start and continues(form.data[start]):
            start -= 1
        if suffixes >> size & 1:
            token.suffix[size] = folded(form.tail(start), folding)
        size += 1


@cython.final
cdef class Lexicon:
    """Turns the columns of a sentence into tokens. It is read-only, so all threads share one."""

    def __init__(self, spec):
        cdef Row row
        for name, character in BRACKET_NAMES.items():
            if character in spec.brackets:
                self.spellings.push_back(Spelling(self.pool.keep(view(name)), ord(character)))
        self.spec, self.by_xpos, self.has_lemmas = spec, spec.by_xpos, spec.has_lemmas
        self.any_script, self.dotless_i = spec.any_script, bool(spec.dotless_i)
        for upos, tag, feats, finer in spec.refined:
            key = mix(text_key(view(tag)), text_key(view(feats)) + text_key(view(upos)))
            self.refined.set(key, text_key(view(finer)))
        self.class_tokens.resize(len(spec.classes))
        for number, (upos, xpos, feats) in enumerate(spec.classes):
            row.upos, row.xpos = self.pool.keep(view(upos)), self.pool.keep(view(xpos))
            row.feats = self.pool.keep(view(feats))
            self.has_upos |= upos != "_"
            self.has_xpos |= xpos != "_"
            self.has_feats |= feats != "_"
            self.classes.push_back(row)
            self.read_tags(&self.class_tokens[number], &row)
            for tag_set, tag in ((UPOS, upos), (XPOS, xpos)):
                if tag != "_":
                    key = text_key(view(tag))
                    self.known.set(key, self.known.get(key) | 1 << tag_set)

    def tag_keys(self):
        """Return the value of the tag feature `p` for each of the tagger's classes."""
        return [self.class_tokens[i].tag for i in range(self.class_tokens.size())]

    def constraints(self):
        """Return, for each key that `given` can return for known tags, the classes that fit it."""
        cdef Row row
        cdef int number
        fitting = {}
        for number in range(self.classes.size()):
            for hidden in range(3):
                row = self.classes[number]
                row.upos = Text("_") if hidden == 1 else row.upos
                row.xpos = Text("_") if hidden == 2 else row.xpos
                fitting.setdefault(self.given(&row), set()).add(number)
        return [(key, sorted(numbers)) for key, numbers in fitting.items() if key]

    cdef uint32_t given(self, const Row* row) noexcept nogil:
        """Return a key for the tags that a word has, or 0 if it has none of the model's kinds."""
        cdef uint32_t upos = 0, xpos = 0
        if self.has_upos and not row.upos.equals("_"):
            upos = text_key(row.upos)
        if self.has_xpos and not row.xpos.equals("_"):
            xpos = text_key(row.xpos)
        return mix(upos, xpos)

    cdef bint is_complete(self, const Row* row) noexcept nogil:
        """Return whether a word has features, and the kind of tag that the parser reads."""
        return not (row.feats.equals("_") or (row.xpos if self.by_xpos else row.upos).equals("_"))

    def words(self, DependencyTree sentence not None):
        """Return the sentence's words, with brackets in place of names such as -LRB-."""
        cdef char[LONGEST_SPELLED] buffer
        cdef size_t i
        return [
            to_str(self.with_brackets(sentence._rows[i].form, buffer))
            for i in range(sentence._rows.size())
        ]

    cdef Text with_brackets(self, Text form, char* buffer) noexcept nogil:
        """Return `form` with brackets in place of names such as -LRB-. A changed form is put into
        `buffer`.
        """
        cdef int at = 0, size = 0
        cdef size_t i
        if form.find(c'-') + NAME_SIZE > form.size or form.size > LONGEST_SPELLED:
            return form
        while at < form.size:
            buffer[size] = form.data[at]
            for i in range(self.spellings.size() if at + NAME_SIZE <= form.size else 0):
                if form.part(at, at + NAME_SIZE).same(self.spellings[i].name):
                    buffer[size] = self.spellings[i].character
                    at += NAME_SIZE - 1
                    break
            at, size = at + 1, size + 1
        return Text(buffer, size)

    cdef int folding_for(self, Text word) noexcept nogil:
        if self.dotless_i:
            return WITH_DOTLESS_I
        return BY_CHARACTERS if self.any_script and not is_ascii(word) else BY_BYTES

    cdef uint32_t key_of(self, Text word) except? 0 nogil:
        """Return the value of the feature `w` or `le` for a word or a lemma."""
        return folded(word, self.folding_for(word))

    cdef void read_tags(self, Token* token, const Row* row) noexcept nogil:
        cdef Text tag = row.xpos if self.by_xpos else row.upos
        cdef uint32_t key = text_key(tag), morph = text_key(row.feats), upos = text_key(row.upos)
        cdef uint32_t finer = self.refined.get(mix(key, morph + upos))
        token.tag = finer if finer else key
        token.morph = morph
        if row.upos.equals("_"):
            upos = text_key(tag.head(min(tag.size, 2)))
        token.coarse_tag = upos

    cdef void set_class(self, Token* token, int number) noexcept nogil:
        token.tag = self.class_tokens[number].tag
        token.coarse_tag = self.class_tokens[number].coarse_tag
        token.morph = self.class_tokens[number].morph

    cdef int read(self, Analysis analysis, const Row* rows, int n, int attributes) except -1 nogil:
        """Start a sentence in `analysis`, and fill in its tokens.

        Shapes and affixes take time, so they are only computed if the bit set `attributes` names
        them.
        """
        cdef int word, i
        cdef Token* token
        cdef Row row
        cdef char[LONGEST_SPELLED] buffer
        cdef int folding
        poll(analysis)
        analysis.begin(n)
        analysis.words = rows
        for i in range(sizeof(Token) // sizeof(uint32_t)):
            attributes_of(&analysis.tokens[NONE])[i] = OF_NO_WORD
            attributes_of(&analysis.tokens[0])[i] = OF_ROOT
        for word in range(1, n + 1):
            token, row = &analysis.tokens[word], rows[word - 1]
            row.form = self.with_brackets(row.form, buffer)
            folding = self.folding_for(row.form)
            token.form = token.lemma = folded(row.form, folding)
            if self.has_lemmas and not row.lemma.equals("_"):
                token.lemma = self.key_of(row.lemma)
            if not self.has_upos:
                row.upos = Text("_")
            self.read_tags(token, &row)
            token.tag_set = token.top = token.spine = token.function = UNSET
            if attributes & SHAPE:
                token.shape = (
                    shape(row.form) if folding == BY_BYTES else shape_in_any_script(row.form)
                )
            if attributes & CASED:
                token.cased = text_key(row.form)
            read_affixes(token, row.form, attributes, folding)
