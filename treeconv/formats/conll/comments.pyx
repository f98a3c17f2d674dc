"""Keep true the comments of CoNLL-U that concern more than their own sentence.

`# newdoc` and `# newpar` hold until the next of their kind, and ids must be unique in a file. So
a selection of sentences, or a merger of files, cannot simply repeat each sentence's comments.

The reader gives each sentence the `_meta` fields `newdoc` and `newpar`: the number of the sentence
that opens its document or paragraph, a line end, and the comments that do so.
"""

import re

from treeconv.trees.text cimport stripped, to_str, view

from treeconv.formats.common.ids import Ids

OF_DOCUMENT = re.compile(r"^# ?(?:newdoc\b|meta::|global\.Entity\b).*\n", re.MULTILINE)
OF_PARAGRAPH = re.compile(r"^# ?newpar\b.*\n", re.MULTILINE)
SENT_ID = re.compile(r"^# sent_id\b *=.*\S", re.MULTILINE)
ENCODED_WITH_ID = re.compile(r"^# treeconv = (?!.*\|Id=none)", re.MULTILINE)


cdef bint is_comment(Text line, const char* key) noexcept:
    """Return whether the line is `# key`, with or without a value."""
    if not line.starts("#"):
        return False
    line = line.tail(1 + line.starts("# "))
    cdef int size = Text(key).size
    return line.starts(key) and (line.size == size or line.data[size] in b" \t=")


cdef class Sections:
    """Follows the documents and paragraphs of a file that is being read."""

    def __cinit__(self):
        self.fields = {}

    cdef int place(self, DependencyTree sentence) except -1:
        """Give the next sentence of the file the fields that say where it stands."""
        cdef Text rest = sentence.header(), line
        cdef bint opens_document = False, opens_paragraph = False
        while rest.size:
            line = rest.take(c'\n')
            opens_document |= is_comment(line, "newdoc")
            opens_paragraph |= is_comment(line, "newpar")
            if is_comment(line, "global.Entity"):
                self.fields["global.Entity"] = to_str(line)
        if opens_document:
            comments = OF_DOCUMENT.findall(to_str(sentence.header()))
            self.fields["newdoc"] = f"{sentence.number}\n{''.join(comments)}"
            self.fields.pop("newpar", None)
        if opens_paragraph:
            comments = OF_PARAGRAPH.findall(to_str(sentence.header()))
            self.fields["newpar"] = f"{sentence.number}\n{''.join(comments)}"
        if self.fields:
            sentence._meta.update(self.fields)
        return 0


cdef class CommentKeeper:
    """Fits the comments of the sentences of one output, in order.

    A sentence that would stand in another's document gets the comments that open its own. With
    `opens_documents`, so does one that would stand in none.
    """

    cdef object notes
    cdef bint opens_documents, declares_entities
    cdef dict ids  # by kind of comment
    cdef object highest  # of the sentence ids that are numbers
    cdef object document, paragraph  # those that are open in the output, or None
    cdef object file

    def __init__(self, notes, bint opens_documents):
        self.notes, self.opens_documents, self.highest = notes, opens_documents, 0
        self.ids = {"sentence": Ids(), "document": Ids(), "paragraph": Ids()}

    def fitted(self, DependencyTree sentence not None, bint is_copying):
        """Return the sentence, or a copy with other comments. A file that is copied keeps them."""
        cdef Text header = sentence.header(), rest = header, line, id
        cdef bint opens_document = False, opens_paragraph = False
        changes = []
        while rest.size:
            id = line = rest.take(c'\n')
            if is_comment(line, "sent_id"):
                kind = "sentence"
            elif is_comment(line, "newdoc"):
                kind, opens_document = "document", True
            elif is_comment(line, "newpar"):
                kind, opens_paragraph = "paragraph", True
            else:
                self.declares_entities |= is_comment(line, "global.Entity")
                continue
            id.take(c'=')
            id = stripped(id)
            if id.size and (new := self.free_id(sentence, kind, to_str(id), is_copying)):
                changes.append((id.data - header.data, id.size, new))
        opening = self.missing_opening(sentence, opens_document, opens_paragraph)
        if not (changes or opening):
            return sentence
        text = header.data[:header.size]
        for start, size, new in reversed(changes):
            text = text[:start] + new.encode() + text[start + size:]
        return with_comments(sentence, opening + text.decode())

    cdef str free_id(self, DependencyTree sentence, str kind, str id, bint is_copying):
        """Take the id. Return another if it was taken already, and else None."""
        ids, new = self.ids[kind], id
        is_number = kind == "sentence" and len(id) < 19 and id.isdecimal()
        if not (is_copying or ids.is_free(id)) and not (
            sentence._document is not None and ENCODED_WITH_ID.search(to_str(sentence.header()))
        ):  # an encoded tree has to get its own id back
            new = ids.free_variant(str(self.highest + 1) if is_number else id)
            self.notes.count(f"{kind} ids changed to be unique")
        ids.add(new)
        if is_number and new.isdecimal():
            self.highest = max(self.highest, int(new))
        return None if new is id else new

    cdef str missing_opening(self, DependencyTree sentence, bint opens_document,
                             bint opens_paragraph):
        """Return the comments that put the sentence into its own document and paragraph."""
        cdef dict meta = sentence._meta
        opening, previous_file, self.file = "", self.file, sentence.file
        if not meta and self.document is None and not opens_document:
            return ""
        document, paragraph = meta.get("newdoc"), meta.get("newpar")
        if opens_document:
            self.document, self.paragraph = (sentence.file, document), None
        elif document is not None and self.document != (sentence.file, document):
            if self.opens_documents or self.document is not None:
                opening = comments_of(document, sentence)
                self.document, self.paragraph = (sentence.file, document), None
        elif document is None and self.document is not None and sentence.file != previous_file:
            if sentence._document is not None:  # the next file names no documents
                opening, self.document = "# newdoc\n", None
        if opening:
            self.notes.count("`# newdoc` comments added, to keep sentences in their documents")
        self.declares_entities |= "global.Entity" in opening
        if self.opens_documents and "global.Entity" in meta and not self.declares_entities:
            opening, self.declares_entities = f"{opening}{meta['global.Entity']}\n", True
        if paragraph is not None and self.paragraph != (sentence.file, paragraph):
            is_named = self.paragraph is not None and "=" in self.paragraph[1]
            if opens_paragraph or is_named or self.opens_documents:
                opening += "" if opens_paragraph else comments_of(paragraph, sentence)
                self.paragraph = sentence.file, paragraph
        return opening


cdef str comments_of(str section, DependencyTree sentence):
    """Return the comments that open a section.

    If they were this sentence's, the user has removed them.
    """
    number, _, comments = section.partition("\n")
    return "" if number == str(sentence.number) else comments


cdef DependencyTree with_comments(DependencyTree sentence, str lines):
    sentence = sentence.copy()
    sentence.lines_at(0)[0] = sentence._pool.keep(view(lines))
    return sentence


def as_further_parse(DependencyTree sentence not None, int rank):
    """Return a parse behind the first of an n-best list: it opens nothing, and has its own id."""
    lines = OF_PARAGRAPH.sub("", OF_DOCUMENT.sub("", to_str(sentence.header())))
    return with_comments(sentence, SENT_ID.sub(rf"\g<0>-rank{rank}", lines))
