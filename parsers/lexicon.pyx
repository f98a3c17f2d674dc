"""Turn the columns of words into the attributes that features read."""

cimport cython

from treeconv.parsers.state cimport (
    CASED,
    COARSE_TAG,
    COLUMNS,
    FORM,
    FUNCTION,
    LEMMA,
    MORPH,
    NONE,
    PREFIX,
    SHAPE,
    SPINE,
    SUFFIX,
    TAG,
    TAG_SET,
    TOP,
    mix,
)
from treeconv.parsers.workspace cimport poll
from treeconv.trees.text cimport view

NAMES = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
BRACKETS = "".join(NAMES.values())
cdef enum:
    NAME_SIZE = 5
    LONGEST_SPELLED = 200  # bytes of a word in which such names are looked for


cdef inline uint32_t folded(Text text) noexcept nogil:
    """A hash that ignores the case of ASCII and Latin-1 letters, and which digits there are."""
    cdef uint32_t value = 2166136261U
    cdef unsigned char c, previous = 0
    cdef int i
    for i in range(text.size):
        c = text.data[i]
        if c'A' <= c <= c'Z' or (previous == 0xC3 and c < 0x9F):
            c += 32
        elif c'1' <= c <= c'9':
            c = c'0'
        value = (value ^ c) * 16777619U
        previous = c
    return value


cdef inline uint32_t shape(Text text) noexcept nogil:
    """Runs of capitals, other letters and digits, and the remaining characters."""
    cdef uint32_t value = 1
    cdef unsigned char c, previous = 0
    cdef int i
    for i in range(text.size):
        c = text.data[i]
        if c'A' <= c <= c'Z' or (c == 0xC3 and i + 1 < text.size and not text.data[i + 1] & 32):
            c = c'A'
        elif c'0' <= c <= c'9':
            c = c'0'
        elif c'a' <= c <= c'z' or c >= 0xC0:
            c = c'a'
        if c != previous and c < 0x80:
            value = value * 131 + c
            previous = c
    return value


cdef inline bint continues(char byte) noexcept nogil:
    return byte & 0xC0 == 0x80


cdef void read_affixes(Token* token, Text form, int columns) noexcept nogil:
    cdef int size, end = 0, start = form.size
    for size in range(5):
        if size < 4:
            end = min(end + 1, form.size)
            while end < form.size and continues(form.data[end]):
                end += 1
            if columns >> (PREFIX + size) & 1:
                token.column[PREFIX + size] = folded(form.head(end))
        start = max(start - 1, 0)
        while start and continues(form.data[start]):
            start -= 1
        if columns >> (SUFFIX + size) & 1:
            token.column[SUFFIX + size] = folded(form.tail(start))


@cython.final
cdef class Lexicon:
    """`classes` are the (UPOS, XPOS, FEATS) that the tagger chooses from. `refined` lists
    (UPOS, tag, FEATS, finer tag) where those split a tag; `by_xpos` says which column that is.
    The Penn Treebank's names for the characters in `brackets` are read as those characters.
    """

    def __init__(self, classes, refined, bint by_xpos, bint has_lemmas, str brackets=""):
        cdef Row row
        for name, character in NAMES.items():
            if character in brackets:
                self.spellings.push_back(Spelling(self.pool.keep(view(name)), ord(character)))
        self.by_xpos, self.has_lemmas = by_xpos, has_lemmas
        for upos, tag, feats, finer in refined:
            key = mix(text_key(view(tag)), text_key(view(feats)) + text_key(view(upos)))
            self.refined.set(key, text_key(view(finer)))
        self.class_tokens.resize(len(classes))
        for number, (upos, xpos, feats) in enumerate(classes):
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
        """The value of `p` for each class."""
        return [self.class_tokens[i].column[<int>TAG] for i in range(self.class_tokens.size())]

    def constraints(self):
        """For each key that `given` can return for known tags, the classes that fit."""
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
        """A key for the tags that a word has, or 0 if it has none of the model's kinds."""
        cdef uint32_t upos = 0, xpos = 0
        if self.has_upos and not row.upos.equals("_"):
            upos = text_key(row.upos)
        if self.has_xpos and not row.xpos.equals("_"):
            xpos = text_key(row.xpos)
        return mix(upos, xpos)

    cdef bint is_complete(self, const Row* row) noexcept nogil:
        """Whether a word has features, and the kind of tag that the parser reads."""
        return not (row.feats.equals("_") or (row.xpos if self.by_xpos else row.upos).equals("_"))

    cdef Text unspelled(self, Text form, char* room) noexcept nogil:
        """`form` with brackets for their names, in `room` if that changes it."""
        cdef int at = 0, size = 0
        cdef size_t i
        if form.find(c'-') + NAME_SIZE > form.size or form.size > LONGEST_SPELLED:
            return form
        while at < form.size:
            room[size] = form.data[at]
            for i in range(self.spellings.size() if at + NAME_SIZE <= form.size else 0):
                if form.part(at, at + NAME_SIZE).same(self.spellings[i].name):
                    room[size] = self.spellings[i].character
                    at += NAME_SIZE - 1
                    break
            at, size = at + 1, size + 1
        return Text(room, size)

    cdef void read_tags(self, Token* token, const Row* row) noexcept nogil:
        cdef Text tag = row.xpos if self.by_xpos else row.upos
        cdef uint32_t key = text_key(tag), morph = text_key(row.feats), upos = text_key(row.upos)
        cdef uint32_t finer = self.refined.get(mix(key, morph + upos))
        token.column[TAG] = finer if finer else key
        token.column[MORPH] = morph
        if row.upos.equals("_"):
            upos = text_key(tag.head(min(tag.size, 2)))
        token.column[COARSE_TAG] = upos

    cdef void set_class(self, Token* token, int number) noexcept nogil:
        token.column[TAG] = self.class_tokens[number].column[TAG]
        token.column[COARSE_TAG] = self.class_tokens[number].column[COARSE_TAG]
        token.column[MORPH] = self.class_tokens[number].column[MORPH]

    cdef int read(self, Workspace work, const Row* rows, int n, int columns) except -1 nogil:
        """Fill the tokens; of the costly columns only those in the bit set `columns`."""
        cdef int word, column
        cdef Token* token
        cdef Row row
        cdef char[LONGEST_SPELLED] room
        poll(work)
        work.resize(n)
        for column in range(COLUMNS):
            work.tokens[NONE].column[column] = 1
            work.tokens[0].column[column] = 2
        for word in range(1, n + 1):
            token, row = &work.tokens[word], rows[word - 1]
            row.form = self.unspelled(row.form, room)
            token.column[FORM] = token.column[LEMMA] = folded(row.form)
            if self.has_lemmas and not row.lemma.equals("_"):
                token.column[LEMMA] = folded(row.lemma)
            if not self.has_upos:
                row.upos = Text("_")
            self.read_tags(token, &row)
            token.column[TAG_SET] = token.column[TOP] = token.column[SPINE] = 0
            token.column[FUNCTION] = 0
            if columns >> SHAPE & 1:
                token.column[SHAPE] = shape(row.form)
            if columns >> CASED & 1:
                token.column[CASED] = text_key(row.form)
            if columns >> PREFIX:
                read_affixes(token, row.form, columns)


@cython.final
cdef class Example:
    """A training sentence."""

    def __init__(self, DependencyTree tree not None):
        self.tree = tree

    cdef int load(self, Workspace work, Lexicon lexicon, int columns, double noise) except -1 nogil:
        """Read the words. With probability `noise` they get the tagger's guesses and no lemmas;
        a quarter as often, their own tags as far as the lexicon's classes tell them.
        """
        cdef int word, number, n = self.tree._rows.size()
        cdef double draw = work.random()
        lexicon.read(work, self.tree._rows.data(), n, columns)
        for word in range(1, n + 1 if draw < 1.25 * noise else 0):
            number = self.classes[word]
            if draw < noise and self.guessed.size():
                number = self.guessed[word]
            work.tokens[word].column[LEMMA] = work.tokens[word].column[FORM]
            if number >= 0:
                lexicon.set_class(&work.tokens[word], number)
        work.dropout_salt = <uint32_t>(work.random() * 4294967296.0)
