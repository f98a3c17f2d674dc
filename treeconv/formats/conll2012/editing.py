"""Keep the spans of entities, arguments and mentions true through edits of a CoNLL-2012 tree."""

from collections.abc import Collection, Iterator, Sequence

from treeconv.formats.conll2012.columns import Column, Span, cells_of, columns_of, set_cells
from treeconv.notes import Notes, noting
from treeconv.trees.format_fields import FormatEditor
from treeconv.trees.nodes import Node


def _number(word: Node) -> int:
    number = (cells_of(word) or [""])[0]
    return int(number) if number.isdecimal() and len(number) < 10 else 0


def _runs(
    span: Span, positions: dict[Node, int], words: Sequence[Node], new: Collection[Node]
) -> Iterator[tuple[str, int, int]]:
    """Yield the stretches of a span's words. New words between two of them belong to it."""
    places = sorted(positions[word] for word in span.words if word in positions)
    first = places[0] if places else 0
    for place, following in zip(places, [*places[1:], None], strict=False):
        if following is None or not all(word in new for word in words[place + 1 : following]):
            yield span.label, first, place
            first = following or 0


class Conll2012Editor(FormatEditor):
    """Each word has kept its old number, so the spans can be read in the old order."""

    def _words(self) -> list[Node]:
        """Return the leaves that get a row. Empty elements do only if the file has had them."""
        return [leaf for leaf in self.tree.leaves if leaf.kind == "word" or cells_of(leaf)]

    def _read(self, words: Sequence[Node]) -> list[Column]:
        old = sorted(filter(cells_of, words), key=_number)
        self._first_number, self._old = _number(old[0]) if old else 0, {*old}
        return columns_of(old)

    def _write(self, columns: list[Column], notes: Notes) -> None:
        if not self._old:
            return
        words = self._words()
        positions, new = {word: i for i, word in enumerate(words)}, {*words} - self._old
        table = [[str(self._first_number + i) for i in range(len(words))]]
        for column in columns:
            runs = [[*_runs(span, positions, words, new)] for span in column.spans]
            kept = [run for each in runs for run in each]
            if column.is_predicate and all(label != "V" for label, _, _ in kept):
                notes.count("columns of arguments removed with their predicates")
                continue
            notes.count("entities, arguments and mentions removed with their words", runs.count([]))
            torn = sum(len(each) > 1 for each in runs)
            notes.count("entities, arguments and mentions cut into pieces by a move", torn)
            table.append(column.cells_for(words, kept))
        for word, cells in zip(words, zip(*table, strict=True), strict=True):
            set_cells(word, cells)

    def before_removal(self) -> None:
        self._columns = self._read(self._words())

    def after_removal(self, notes: Notes) -> None:
        self._write(self._columns, notes)

    def after_insertion(self, nodes: list[Node]) -> None:
        for node in filter(cells_of, nodes):
            set_cells(node, None)
        self.after_reordering()

    def after_reordering(self) -> None:
        with noting(None) as notes:
            self._write(self._read(self._words()), notes)

    def after_word_split(self, pieces: list[Node]) -> None:
        columns = self._read(self._words())
        for span in (span for column in columns for span in column.spans):
            span.words.extend({*pieces} - {*span.words} if pieces[0] in span.words else ())
        self._write(columns, Notes())

    def after_joining(self, nodes: list[Node], notes: Notes) -> None:
        """Each predicate keeps its column. The other columns are joined in their order."""
        added = {*nodes}
        second = self._read([word for word in self._words() if word in added])
        second_words, first = self._old, self._read([w for w in self._words() if w not in added])
        shared = [
            [column for column in each if not column.is_predicate] for each in (first, second)
        ]
        if len(shared[0]) != len(shared[1]):
            notes.count(
                "words of a joined sentence that lost their further columns", len(second_words)
            )
            for word in second_words:
                set_cells(word, None)
            self._write(first, notes)
            return
        for column, other in zip(*shared, strict=True):
            column.cells |= other.cells
            column.spans += other.spans
            column.is_starred |= other.is_starred and bool(other.spans)
        end = len(first) - bool(first and not first[-1].is_starred)  # coreference stays last
        first[end:end] = [column for column in second if column.is_predicate]
        self._old |= second_words
        self._write(first, notes)
