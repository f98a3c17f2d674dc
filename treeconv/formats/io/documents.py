"""Texts with their ids: the records of a JSON Lines or CSV file, or a program's own objects."""

import csv
import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

from treeconv.errors import AllSkippedError, InputError, SentenceError, UsageError
from treeconv.formats.common.ids import Ids
from treeconv.formats.io.reading import OnError
from treeconv.formats.io.running_text import RunningText, lines_in
from treeconv.notes import Notes
from treeconv.trees.provenance import DocumentId

_Record: TypeAlias = Mapping[str, Any]
# A record or the cause of its error, and the line at which it begins. None is a pipe's pause.
_Entry: TypeAlias = tuple[_Record | str, int] | None

ALL_FIELDS = "*"
_DELIMITERS = ",;\t|"
_NO_DELIMITER = "\x1f"  # for a table of one column, in which other marks are text
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[\r\n]*')  # as Excel writes it
_LONGEST_FIELD = 2**31 - 1
_SURROGATE = re.compile("[\ud800-\udfff]")


class TextDocument(NamedTuple):
    """One text to be parsed."""

    id: DocumentId
    text: bytes  # UTF-8
    fields: _Record | None = None  # those that are carried along
    file: str | None = None
    line: int = 0


class _BrokenRecordError(Exception):
    pass


def _is_missing(value: object) -> bool:
    """Return whether a value is null, or what pandas has in place of that."""
    if isinstance(value, float):
        return value != value
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def _encodable(value: Any, notes: Notes) -> Any:
    """Return a field's value as JSON can hold it. Replacing a character shifts no offset."""
    if isinstance(value, str):
        if value.isascii():
            return value
        value, times = _SURROGATE.subn("\ufffd", value)
        notes.count("halves of surrogate pairs replaced by U+FFFD", times)
        return value
    if isinstance(value, Mapping):
        return {_encodable(str(k), notes): _encodable(v, notes) for k, v in value.items()}
    if hasattr(value, "tolist"):  # of NumPy
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [_encodable(item, notes) for item in value]
    return None if _is_missing(value) else value if isinstance(value, int | float) else str(value)


class DocumentReader:
    """Makes documents of records. One reader numbers those without an id across all its files."""

    def __init__(
        self, text_field: str, id_field: str | None, keep_fields: Iterable[str], notes: Notes
    ) -> None:
        self.text_field, self.id_field, self.needs_id = text_field, id_field or "id", bool(id_field)
        self.keep_fields, self.notes = [*keep_fields], notes
        self.unseen_fields = {*self.keep_fields} - {ALL_FIELDS}
        self.ids, self.count = Ids(), 0

    def from_file(self, source: RunningText, on_error: OnError) -> Iterator[TextDocument | None]:
        """Yield the documents of a file, and None wherever a pipe pauses."""
        has_any = has_broken = False
        for entry in self._entries(source):
            if entry is None:
                yield None
                continue
            record, line = entry
            self.count += 1
            try:
                if isinstance(record, str):
                    raise _BrokenRecordError(record)
                document = self._from_record(record, self.count, source.name, line)
            except _BrokenRecordError as cause:
                if on_error is None:
                    raise SentenceError(str(cause), source.name, line) from None
                on_error(SentenceError(str(cause), source.name, line))
                has_broken = True
                continue
            has_any = True
            yield document
        if has_broken and not has_any:
            raise AllSkippedError("every record is broken, so nothing is left", source.name)

    def from_objects(self, documents: Any) -> Iterator[TextDocument]:
        """Yield the documents of what `Model.parse_documents` takes, other than a file."""
        if isinstance(documents, bytes) or not isinstance(documents, Iterable):
            raise UsageError(f"expected a file or many texts, not {type(documents).__name__}")
        items: Iterable[tuple[Any, Any]] = enumerate(documents)
        if hasattr(documents, "itertuples"):  # a data frame
            table: Any = documents
            names = [*map(str, table.columns)]
            rows = table.itertuples(name=None)
            items = ((row[0], dict(zip(names, row[1:], strict=True))) for row in rows)
        elif hasattr(documents, "items"):
            if isinstance(documents, Mapping) and self.text_field in documents:
                raise UsageError(
                    "this is one record, or a table by columns; give a list of records"
                )
            items = documents.items()
        for key, item in items:
            try:
                if isinstance(item, str) or _is_missing(item):
                    yield self._document(key, item)
                elif isinstance(item, Mapping):
                    yield self._from_record(item, key)
                elif isinstance(item, tuple | list) and len(item) == 2:
                    yield self._document(item[0], item[1])
                else:
                    kind = type(item).__name__
                    raise _BrokenRecordError(f"expected a text, (id, text) or a dict, not {kind}")
            except _BrokenRecordError as cause:
                raise UsageError(f"document {key!r:.60}: {cause}") from None

    def finish(self) -> None:
        for name in sorted(self.unseen_fields):
            self.notes.notice(f"warning: no document has the field `{name}`")

    def _from_record(
        self, record: _Record, number: object, file: str | None = None, line: int = 0
    ) -> TextDocument:
        if self.text_field not in record:
            raise _BrokenRecordError(self._lack_of(self.text_field, record, "--text-field"))
        id = record.get(self.id_field)
        if _is_missing(id) or id == "":
            if self.needs_id and self.id_field not in record:
                raise _BrokenRecordError(self._lack_of(self.id_field, record, "--id-field"))
            if file is not None:
                self.notes.count("documents without an id, named by their number")
            id = number
        fields = None
        if self.keep_fields:
            self.unseen_fields -= record.keys()
            fields = {name: record.get(name) for name in self.keep_fields if name != ALL_FIELDS}
            if ALL_FIELDS in self.keep_fields:
                fields |= {
                    name: value
                    for name, value in record.items()
                    if name not in (self.text_field, self.id_field)
                }
            try:
                fields = _encodable(fields, self.notes)
            except RecursionError:
                raise _BrokenRecordError("a field is nested too deeply") from None
        return self._document(id, record[self.text_field], fields, file, line)

    def _document(
        self,
        id: object,
        text: object,
        fields: _Record | None = None,
        file: str | None = None,
        line: int = 0,
    ) -> TextDocument:
        if not isinstance(text, str):
            if not _is_missing(text):
                raise _BrokenRecordError(f"the text is no string, but {text!r:.40}")
            text = ""
        if type(id) is not int:
            if isinstance(id, Mapping | list) or _is_missing(id):
                raise _BrokenRecordError(f"the id is neither a string nor a number, but {id!r:.40}")
            id = _encodable(str(id) if isinstance(id, tuple | bool) else id, self.notes)
        assert isinstance(id, str | int | float)
        if self.ids.is_free(name := str(id)):
            self.ids.add(name)
        else:
            self.notes.count("documents whose id an earlier one has too")
        try:
            return TextDocument(id, text.encode(), fields, file, line)
        except UnicodeEncodeError:
            return TextDocument(id, _encodable(text, self.notes).encode(), fields, file, line)

    @staticmethod
    def _lack_of(name: str, present: Iterable[object], flag: str) -> str:
        listed = ", ".join(map(str, present))
        return f"there is no field `{name}`, only: {listed:.200}; {flag} names another"

    def _entries(self, source: RunningText) -> Iterator[_Entry]:
        lines = (line.decode() for line in lines_in(source.chunks))
        before = 0
        for line in lines:
            if not (first := line.removeprefix("\ufeff")).strip():
                before += bool(line)
            elif first.lstrip().startswith("{"):
                return _json_entries(chain([first], lines), before)
            elif re.match(r'\s*\[\s*(?:[{"\]]|$)', first):
                cause = "this is one JSON array; write a record to a line, as JSON Lines"
                raise InputError(cause, source.name, before + 1)
            else:
                return self._csv_entries(first, lines, before, source.name)
        return iter(())

    def _csv_entries(
        self, header: str, lines: Iterator[str], before: int, file: str
    ) -> Iterator[_Entry]:
        delimiters = _DELIMITERS
        if declared := _DECLARED_DELIMITER.fullmatch(header):
            delimiters, header, before = declared[1], next(filter(None, lines), ""), before + 1
        csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_FIELD))
        delimiter, names = _columns(header, delimiters, self.text_field)
        wanted = {self.text_field: "--text-field"}
        wanted |= {self.id_field: "--id-field"} if self.needs_id else {}
        wanted |= {name: "--keep-field" for name in self.keep_fields if name != ALL_FIELDS}
        for name, flag in wanted.items():
            if name not in names:
                raise InputError(self._lack_of(name, names, flag), file, before + 1)
        for name, times in Counter(names).items():
            if times > 1 and name in (self.id_field, *wanted):
                raise InputError(f"{times} columns are named `{name}`", file, before + 1)
        return _csv_rows(lines, before + 1, delimiter, names)


def _json_entries(lines: Iterable[str], number: int) -> Iterator[_Entry]:
    decode: Callable[[str], object] = json.JSONDecoder(strict=False).decode
    for line in lines:
        if not line:
            yield None
            continue
        number += 1
        if line := line.removeprefix("\ufeff").strip():
            try:
                record = decode(line)
                yield (record if isinstance(record, dict) else "expected a JSON object"), number
            except (ValueError, RecursionError) as error:
                cause = getattr(error, "msg", error)
                yield f"the line is not one JSON object ({cause})", number


def _columns(header: str, delimiters: str, text_field: str) -> tuple[str, list[str]]:
    """Return the delimiter with which the header names the text's column, and all the names."""
    readings = {_NO_DELIMITER: [header.strip()]}
    for delimiter in delimiters:
        with suppress(csv.Error):
            names = next(csv.reader([header], delimiter=delimiter, skipinitialspace=True), [])
            readings[delimiter if len(names) > 1 else _NO_DELIMITER] = [*map(str.strip, names)]
    return max(readings.items(), key=lambda item: (text_field in item[1], len(item[1])))


def _csv_rows(
    lines: Iterator[str], number: int, delimiter: str, names: list[str]
) -> Iterator[_Entry]:
    for line in lines:
        if not line:
            yield None
            continue
        rows = csv.reader(chain([line], filter(None, lines)), delimiter=delimiter, strict=True)
        entry: _Record | str | None = None
        try:
            row = next(rows)
            if len(row) >= len(names) and not any(row[len(names) :]):
                entry = dict(zip(names, row, strict=False))
            elif line.strip():
                entry = f"expected {len(names)} fields, found {len(row)}"
        except csv.Error as error:
            entry = f"a quotation mark is not closed, or not doubled inside a field ({error})"
        if entry is not None:
            yield entry, number + 1
        number += rows.line_num
