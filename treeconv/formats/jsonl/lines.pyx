"""Read and write JSON Lines. This module has the keys that both kinds of sentence share."""

import re

import msgspec
from msgspec import UNSET

from treeconv.formats.common.base cimport Reader, Writer
from treeconv.formats.conll.comments cimport Sections
from treeconv.formats.layout.source_text cimport END_OF_LINE
from treeconv.trees.dependencies cimport DependencyTree
from treeconv.trees.phrases cimport Tree
from treeconv.trees.sentence cimport Sentence
from treeconv.trees.text cimport Text, stripped, to_bytes, view

from treeconv.formats import registry
from treeconv.formats.conll.columns import fits_source_rows
from treeconv.formats.jsonl import dependencies, phrases
from treeconv.formats.jsonl.decoding import decode_record
from treeconv.formats.jsonl.records import PhraseRecord, RecordError, Source
from treeconv.formats.layout.restorer import LayoutRestorer
from treeconv.trees.context import Document
from treeconv.trees.escapes import join_fields, split_fields
from treeconv.trees.provenance import NO_PROVENANCE, Provenance, document_comments
from treeconv.trees.spacing import TEXT_COMMENT

SENT_ID = re.compile(r"^# sent_id[ \t]*=(.*)", re.MULTILINE)
NEWDOC = re.compile(r"^# ?newdoc\b", re.MULTILINE)
SECTION_FIELDS = frozenset({"newdoc", "newpar", "global.Entity"})  # a reader derives them


cdef str id_in(str comments):
    found = SENT_ID.findall(comments)
    return found[-1].strip() or None if found else None


cdef str text_of(Sentence sentence, str comments):
    """Return a sentence's running text if that is known, and else its words."""
    if found := TEXT_COMMENT.search(comments):
        return found[2]
    words, provenance = sentence.words, sentence._provenance or NO_PROVENANCE
    is_known = provenance.text is not None and provenance.words == tuple(words)
    return provenance.text if is_known else " ".join(words)


cdef add_offsets(record, list offsets):
    for word, (start, end) in zip(record.words, offsets):
        word.start, word.end = start, end
    for phrase in record.phrases:
        phrase.start = offsets[phrase.words[0] - 1][0] if phrase.words else None
        phrase.end = offsets[phrase.words[-1] - 1][1] if phrase.words else None


cdef class JsonlWriter(Writer):
    """Writes each sentence as it is, together with the name of its own format."""

    cdef object document  # the source file of the latest sentence that had one

    def put(self, Sentence sentence not None, /):
        if isinstance(sentence, Tree):
            record, comments = phrases.record_of(sentence), ""
        else:
            comments = sentence._lines(0)
            record = dependencies.record_of(sentence)
        provenance = sentence._provenance or NO_PROVENANCE
        record.id, record.document = id_in(comments) or sentence._id, sentence.document
        record.text = text_of(sentence, comments)
        if provenance.fields is not None:
            record.fields = provenance.fields
        if provenance.rank is not None or provenance.confidence is not None:
            record.rank, record.confidence = provenance.rank, provenance.confidence
        if offsets := sentence.offsets:
            add_offsets(record, offsets)
        self.describe_source(sentence, record.source)
        if provenance.other_keys:
            record = msgspec.to_builtins(record) | provenance.other_keys
        try:
            line = msgspec.json.encode(record)
        except (TypeError, ValueError) as error:
            raise sentence._error(f"JSON cannot hold a field of its document ({error})") from None
        self.begin_sentence()
        self.out.put(Text(line, len(line)))
        self.out.byte(c'\n')
        self.end_sentence(sentence)
        self.document = sentence._document or self.document

    cdef describe_source(self, Sentence sentence, source):
        fields = {key: value for key, value in sentence._meta.items() if key not in SECTION_FIELDS}
        source.format, source.fields = sentence.format, join_fields(fields) or None
        if (document := sentence._document) is None:
            return
        source.header = ""
        if document is not self.document:
            described = {"From": document.format or "", "Text": document.header}
            source.header = join_fields(described | ({"Old": ""} if document.is_old else {}))


cdef class JsonlReader(Reader):
    """Reads a sentence from each line, and gives it the format that the record names."""

    cdef public bint any_range  # accept numbers that are no word of the sentence as heads
    cdef public bint any_heads  # the same, since a head is always a number or null
    cdef Sections sections
    cdef object latest_document_id

    def __init__(self, source, format):
        super().__init__(source, format)
        self.sections, self.document = Sections(), None

    def read(self):
        cdef Text line
        cdef Sentence sentence
        while not stripped(line).size:
            self.mark()
            if not self.next_line(&line):
                return None
        try:
            record, other_keys = decode_record(to_bytes(line), self.source.notes)
        except RecordError as error:
            sentence = DependencyTree.__new__(DependencyTree)
            self.begin(sentence, self.line)
            raise sentence._error(str(error)) from None
        sentence = Tree() if isinstance(record, PhraseRecord) else DependencyTree()
        self.begin(sentence, self.line)
        self.locate(sentence, self.line, 0, self.line, END_OF_LINE)
        try:
            self.fill(sentence, record, other_keys)
        except RecordError as error:
            raise sentence._error(str(error)) from None
        return sentence

    cdef fill(self, Sentence sentence, record, other_keys):
        id = None if record.id is None else str(record.id) or None
        if id is not None and ("\n" in id or "\0" in id):
            raise RecordError(f"an id is one line, not {id!r:.60}")
        sentence._id = id
        self.read_source(sentence, record.source or Source())
        provenance = Provenance(
            record.document, record.fields or None, rank=record.rank or None,
            confidence=None if record.confidence is UNSET else record.confidence,
            other_keys=other_keys, file_format=self.format,
        )
        if isinstance(sentence, Tree):
            phrases.fill_from(sentence, record)
            (<Tree>sentence)._is_edited = True  # it may hold more than its format can
            if record.text not in (None, " ".join(words := sentence.words)):
                provenance = provenance._replace(text=record.text, words=tuple(words))
        else:
            dependencies.fill_from(sentence, record)
            self.check_heads(sentence)
            if ("rows" in sentence._meta or "columns" in sentence._meta) and not (
                fits_source_rows(sentence)
            ):
                raise RecordError("the further columns in source.fields do not fit the words")
            self.fit_comments(sentence, record, provenance)
        sentence._provenance = provenance
        offsets = [(word.start, word.end) for word in record.words]
        if offsets and all([type(start) is type(end) is int for start, end in offsets]):
            sentence._set_offsets(offsets)
        elif any([start or end for start, end in offsets]):
            self.source.notes.count("sentences whose offsets were dropped, as a word has none")

    cdef read_source(self, Sentence sentence, source):
        cdef bint is_tree = isinstance(sentence, Tree)
        traits = registry.traits_of(source.format)
        if source.format is not None and not (
            traits.name and traits.holds_phrases == is_tree and not traits.holds_other_formats
        ):
            raise RecordError(f"{source.format!r:.40} is no format for this kind of sentence")
        sentence.format = source.format
        sentence._meta = split_fields(source.fields) if source.fields else {}
        if source.header or (source.header is not None and self.document is None):
            fields = split_fields(source.header)
            self.document = Document(fields.get("From") or source.format, fields.get("Text", ""))
            self.document.is_old = "Old" in fields
        sentence._document = None if source.header is None else self.document
        if is_tree and sentence._document and "dialect" in sentence._meta:
            self.document.dialects.update(sentence._meta["dialect"].split(","))

    cdef check_heads(self, DependencyTree sentence):
        cdef int count = sentence._rows.size(), i
        for i in range(0 if self.any_heads or self.any_range else count):
            if sentence._rows[i].head > count:
                raise RecordError(f"the head of word {i + 1} is outside the sentence")

    cdef fit_comments(self, DependencyTree sentence, record, provenance):
        """Make the comments say what the keys `id`, `text` and `document` do."""
        comments = sentence._lines(0)
        if record.document not in (None, self.latest_document_id) and not NEWDOC.search(comments):
            sentence._set_lines(0, document_comments(provenance) + comments)
        self.latest_document_id = record.document
        if sentence._id is None:
            sentence._id = id_in(comments)
        elif id_in(comments) != sentence._id:
            sentence._rename(sentence._id)
        if record.text is not None and (
            record.comments is None or record.text != text_of(sentence, comments)
        ):
            line = f"# text = {' '.join(record.text.replace(chr(0), ' ').split())}"
            changed, found = TEXT_COMMENT.subn(line.replace("\\", r"\\"), sentence._lines(0), 1)
            if found:
                sentence._set_lines(0, changed)
            else:
                sentence.add_comment(view(line))
        self.sections.place(sentence)


def annotate_parse(Sentence sentence not None, int rank, str confidence):
    """Mark one parse of an n-best list."""
    provenance = sentence._provenance or NO_PROVENANCE
    sentence._provenance = provenance._replace(rank=rank, confidence=float(confidence))


class RecordRestorer(LayoutRestorer):
    """Leaves a changed record as the writer has spaced it."""

    def restored(self, old, new):
        return new

    def like(self, model, new):
        return new
