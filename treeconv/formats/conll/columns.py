"""CoNLL files with other columns than CoNLL-U's ten: CoNLL-U Plus, CoNLL-2009 and CoreNLP.

Their rows are translated to the ten for reading. A sentence keeps them as they were in its field
`rows`, beside the names in `columns`, so that the columns which we do not use can be written back.
"""

from collections import Counter
from functools import cache

from treeconv.formats.common.base import Writer
from treeconv.formats.conll.comments import CommentKeeper
from treeconv.notes import Notes, counted
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.sentence import Sentence

STANDARD = "ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC"
FIXED = {
    "conll2009": "ID FORM LEMMA PLEMMA POS PPOS FEAT PFEAT HEAD PHEAD DEPREL PDEPREL",
    "corenlp": "ID FORM LEMMA POS NER HEAD DEPREL",
}
_FIELDS = STANDARD.split()
_ID, _FORM, _UPOS, _XPOS, _HEAD, _DEPREL = map(
    _FIELDS.index, ("ID", "FORM", "UPOS", "XPOS", "HEAD", "DEPREL")
)
_OTHER_NAMES = {
    "FORM": ("WORD", "TOKEN"),
    "UPOS": ("UPOSTAG", "CPOSTAG"),
    "XPOS": ("XPOSTAG", "POSTAG", "POS"),
    "FEATS": ("FEAT",),
}
_SEMANTIC = ("FILLPRED", "PRED")  # CoNLL-2009 goes on with these, and an APRED for each predicate
_SPELLED_SPACE = "-U+0020-"  # the scorer of CoNLL-2009 parts its columns at any white space

Rows = list[list[str]]


class RowError(Exception):
    """The cause, and the line within the sentence from 0."""


class Columns:
    """The columns of a file.

    `places` has, for each of CoNLL-U's fields, the columns that may hold it.
    """

    def __init__(self, names: str) -> None:
        self.text, self.names = names, names.split()
        self.is_2009 = names == FIXED["conll2009"]
        upper = [name.upper() for name in self.names]
        self.places: list[list[int]] = []
        for field in _FIELDS:
            matching = [
                upper.index(n) for n in (field, *_OTHER_NAMES.get(field, ())) if n in upper
            ][:1]
            predicted = self.is_2009 and matching and field not in ("ID", "FORM")
            self.places.append([matching[0], matching[0] + 1] if predicted else matching)

    def name(self, place: int) -> str:
        further = (*self.names, *_SEMANTIC)
        return further[place] if place < len(further) else "APRED"

    def is_row(self, line: str) -> bool:
        if line.startswith("#"):  # a word, if words come first
            return self.places[_FORM] == [0] and line.count("\t") == len(self.names) - 1 > 0
        return bool(line.strip())

    def rows(self, block: str) -> Rows:
        rows = []
        for number, line in enumerate(block.split("\n")):
            if self.is_row(line):
                cells, wanted = line.split("\t"), len(self.names)
                if len(cells) < wanted or (not self.is_2009 and "".join(cells[wanted:]).strip()):
                    names = f"{counted(wanted, 'column')} ({self.text})"
                    names = f"at least {names}" if self.is_2009 else names
                    raise RowError(f"expected {names} parted by tabs, found {len(cells)}", number)
                rows.append(cells)
        return rows

    def used(self, rows: Rows) -> list[int | None]:
        """Return the column of each field. A predicted one counts where the gold one is empty."""
        return [
            places[any(row[places[1]] != "_" for row in rows) and _is_empty(rows, places[0])]
            if len(places) > 1
            else next(iter(places), None)
            for places in self.places
        ]

    def standard(self, rows: Rows) -> Rows:
        used = self.used(rows)
        result = [["_" if place is None else row[place] for place in used] for row in rows]
        last = len(self.names) - 1
        for row in result if last in used else ():
            row[used.index(last)] = row[used.index(last)].rstrip(" ")
        for number, row in enumerate(result, 1):
            row[_ID] = str(number) if used[_ID] is None else row[_ID]
            row[_HEAD] = "_" if row[_HEAD] == "-1" else row[_HEAD]
            if self.is_2009:
                row[:] = (cell.replace(_SPELLED_SPACE, " ") for cell in row)
        return result

    def translated(self, block: str) -> str:
        """Return the same lines in CoNLL-U."""
        rows = map("\t".join, self.standard(self.rows(block)))
        return "\n".join(next(rows) if self.is_row(line) else line for line in block.split("\n"))


def _is_empty(rows: Rows, place: int) -> bool:
    return all(row[place] in ("_", "-1") for row in rows)


@cache
def columns_named(names: str) -> Columns:
    return Columns(names)


def _source_rows(sentence: Sentence) -> tuple[Columns, Rows]:
    columns = columns_named(sentence._meta["columns"])
    return columns, columns.rows(sentence._meta["rows"])


def fits_source_rows(sentence: DependencyTree) -> bool:
    """Return whether the rows that a sentence keeps for its further columns are of its lines."""
    if not sentence._meta.keys() >= {"columns", "rows"}:
        return False
    try:
        columns, rows = _source_rows(sentence)
    except RowError:
        return False
    ids = [line.partition("\t")[0] for line in str(sentence).split("\n") if line[:1].isdecimal()]
    return bool(columns.places[_FORM]) and ids == [row[_ID] for row in columns.standard(rows)]


def count_unused(
    sentence: Sentence, format: str, notes: Notes, kept: Columns | None = None
) -> None:
    """Count the values in a sentence's further columns, apart from those that `kept` has."""
    columns, rows = _source_rows(sentence)
    used = columns.used(rows)
    twins = {other: used[i] for i, places in enumerate(columns.places) for other in places}
    lost = Counter(
        columns.name(place)
        for row in rows
        for place, cell in enumerate(row)
        if cell not in ("_", "") and (place not in twins or cell != row[twins[place] or 0])
    )
    for name, times in lost.items():
        if kept is None or name not in kept.names:
            notes.count(f"{name} values dropped, which {format} cannot hold", times)


def without_empty_nodes(sentence: Sentence) -> str:
    """Return the field `rows` without the lines of empty nodes."""
    columns = columns_named(sentence._meta["columns"])
    return "\n".join(
        line
        for line in sentence._meta["rows"].split("\n")
        if not (columns.is_row(line) and "." in columns.standard([line.split("\t")])[0][_ID])
    )


def has_other_heads(sentence: Sentence) -> bool:
    """Return whether a CoNLL-2009 sentence has a second tree, in PHEAD."""
    if sentence.format != "conll2009" or "rows" not in sentence._meta:
        return False
    columns, rows = _source_rows(sentence)
    gold, predicted = columns.places[_HEAD]
    both = not (_is_empty(rows, gold) or _is_empty(rows, predicted))
    return both and any(row[gold] != row[predicted] for row in rows)


class ColumnsWriter(Writer):
    """Writes the formats with other columns.

    CoNLL-U Plus gets those of the first sentence, and any that its values need.
    """

    _columns: Columns | None = None
    _comment_keeper: CommentKeeper | None = None

    def put(self, sentence: Sentence) -> None:
        assert isinstance(sentence, DependencyTree)
        is_own = sentence.format == self.format
        if self.format not in FIXED:
            keeper = self._comment_keeper or CommentKeeper(self.notes, self.opens_documents)
            sentence, self._comment_keeper = keeper.fitted(sentence, self.is_copying), keeper
        lines = [line for line in str(sentence).split("\n")[:-1] if self._holds(line, is_own)]
        standard = [line.split("\t") for line in lines if line and not line.startswith("#")]
        if not standard and not is_own and self.format in FIXED:
            self._drop("sentences without words")
            return
        self.begin_sentence()
        columns = self._columns_for(sentence, standard)
        rows = map("\t".join, self._rows(sentence, columns, standard))
        lines = [next(rows) if line and not line.startswith("#") else line for line in lines]
        self.put_text("\n".join([*lines, "\n"]))
        self.end_sentence(sentence)

    def _drop(self, what: str, times: int = 1) -> None:
        self.notes.count(f"{what} dropped, which {self.format} cannot hold", times)

    def _holds(self, line: str, is_own: bool) -> bool:
        id = line.partition("\t")[0].strip()
        if is_own or self.format not in FIXED or id.isdecimal():
            return True
        is_comment = id.startswith("#") or not id
        self._drop("comments" if is_comment else "multiword tokens" if "-" in id else "empty nodes")
        return False

    def _columns_for(self, sentence: Sentence, standard: Rows) -> Columns:
        if self.format in FIXED:
            return columns_named(FIXED[self.format])
        names = (
            sentence._meta.get("columns", STANDARD) if sentence.format == "conllup" else STANDARD
        )
        if self._columns is None or (self.is_copying and self.is_new_document):
            places = columns_named(names).places
            filled = (i for i in range(1, 10) if not places[i] and not _is_empty(standard, i))
            self._columns = columns_named(" ".join([names, *(_FIELDS[i] for i in filled)]))
            self.put_text(f"# global.columns = {self._columns.text}\n")
            if self.layout_keeper is not None and self._columns is not columns_named(names):
                self.layout_keeper.stop_copying()  # the rows of the source lack the new columns
        return self._columns

    def _rows(self, sentence: Sentence, columns: Columns, standard: Rows) -> Rows:
        """Return a sentence's rows in these columns, with the values of its further
        columns kept.
        """
        width = len(columns.names) + len(_SEMANTIC) * columns.is_2009
        rows = [["_"] * width for _ in standard]
        used: list[int | None] = [None] * 10
        was = None
        if "rows" in sentence._meta:
            source_columns, source_rows = _source_rows(sentence)
            if source_columns is columns:
                rows, used, was = (
                    source_rows,
                    source_columns.used(source_rows),
                    source_columns.standard(source_rows),
                )
            else:
                count_unused(sentence, self.format, self.notes, columns)
                for name in (
                    {*source_columns.names} & {*columns.names}
                    if len(source_rows) == len(rows)
                    else ()
                ):
                    for row, source_row in zip(rows, source_rows, strict=True):
                        row[columns.names.index(name)] = source_row[
                            source_columns.names.index(name)
                        ]
        for row in standard:
            if sentence.format == "conllx":
                self._drop("PHEAD and PDEPREL values", 2 - row[8:].count("_"))
                row[8:] = "_", "_"
            if not columns.places[_UPOS] and row[_XPOS] == "_":  # the one tag that there is
                row[_UPOS], row[_XPOS] = "_", row[_UPOS]
        changed = {
            field
            for field in range(len(_FIELDS))
            if was is None or [row[field] for row in standard] != [row[field] for row in was]
        }
        if "parsed" in sentence._meta or changed & {_HEAD, _DEPREL}:
            changed |= {_HEAD, _DEPREL}  # both, even where one agrees with its predicted column
        for field, places in enumerate(columns.places):
            values = [row[field] for row in standard]
            if columns.is_2009:
                values = [value.replace(" ", _SPELLED_SPACE) for value in values]
            if not places and field != _ID:
                self._drop(f"{_FIELDS[field]} values", len(values) - values.count("_"))
            elif field in changed:
                for place in places if was is None else {*places[:1], used[field]} - {None}:
                    for row, value in zip(rows, values, strict=True):
                        row[place or 0] = value
        return rows
