"""Say what has changed between two versions of a treebank."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby

from treeconv.diffing.changes import Change, Comparison, change_in, shortened, summary_key
from treeconv.diffing.pairing import Entry, Pairing, out_of_order
from treeconv.diffing.sentences import compared
from treeconv.encoding.streams import decoded_by_file
from treeconv.formats.io.arguments import Treebank
from treeconv.formats.io.output import Output, warn_of_extension, write_text
from treeconv.formats.io.treebanks import read
from treeconv.keywords import type_checked
from treeconv.notes import Notes, counted, noting
from treeconv.trees.sentence import Sentence


@dataclass
class Difference:
    """The counts are of sentences. Those that have `moved` or are `renamed` also count as the same
    or as changed.
    """

    same: int = 0
    changed: int = 0
    added: int = 0
    removed: int = 0
    moved: int = 0
    renamed: int = 0
    summary: dict[str, int] = field(default_factory=dict)
    changes: list[Change] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.changes)

    def totals(self) -> str:
        counts = {"changed": self.changed, "added": self.added, "removed": self.removed}
        counts |= {name: n for name, n in (("moved", self.moved), ("renamed", self.renamed)) if n}
        others = ", ".join(f"{count} {name}" for name, count in counts.items())
        return f"{counted(self.same, 'sentence')} the same, {others}"


def summary_of(changes: Iterable[Change]) -> dict[str, int]:
    """Count the changes of each sort. The most frequent come first."""
    return dict(Counter(map(summary_key, changes)).most_common())


def change_lines(changes: Iterable[Change]) -> Iterator[str]:
    """Yield a line for each sentence, with its changes below it."""
    for (file, line, name), group in groupby(changes, lambda c: (c.file, c.line, c.sentence)):
        yield f"{file}:{line}: sentence {name}" if file else f"sentence {name}"
        yield from (f"  {change}" for change in group)


def _is_renamed(old: Entry, new: Entry) -> bool:
    """Ids are compared within one format, and only where the files themselves have them."""
    is_named_by_file = "file" in (each.sentence._meta.get("sentence") for each in (old, new))
    return old.id != new.id and old.sentence.format == new.sentence.format and not is_named_by_file


def _difference(
    old_version: Iterable[Sentence],
    new_version: Iterable[Sentence],
    notes: Notes,
    comparisons: list[tuple[int, Comparison]] | None,
) -> Difference:
    """Compare two versions. `comparisons` receives those of the changed sentences."""
    result, pairing = Difference(), Pairing(old_version, new_version)
    found: list[tuple[float, Change]] = []  # each with its place in the new version
    pairs: list[tuple[int, int]] = []
    places: list[tuple[str | None, int, str]] = []  # of each pair's new sentence
    removed: list[tuple[float, Change]] = []  # each with its place in the old version
    for old, new in pairing:
        if old is None or new is None:
            entry = old or new
            assert entry is not None
            texts = [shortened(entry.words) or "without words", ""][:: 1 if old else -1]
            change = change_in(entry.sentence, "sentence", texts[0], texts[1])
            (removed if old else found).append((entry.position, change))
            result.added += old is None
            continue
        comparison = compared(old.sentence, new.sentence)
        result.changed += bool(comparison.changes)
        if comparison.changes and comparisons is not None:
            comparisons.append((new.position, comparison))
        found += [(new.position, change) for change in comparison.changes]
        if _is_renamed(old, new):
            result.renamed += 1
            ids = old.sentence.id or "", new.sentence.id or ""
            found.append((new.position, change_in(new.sentence, "id", *ids)))
        for name in sorted(comparison.left_out):
            notes.count(f"sentences compared without their {name}, which one format lacks")
        pairs.append((old.position, new.position))
        sentence = new.sentence
        places.append((sentence.file, sentence.line, sentence.id or str(sentence.number)))
    order = sorted(range(len(pairs)), key=lambda index: pairs[index][1])
    for moved in out_of_order([pairs[index][0] for index in order]):
        index, result.moved = order[moved], result.moved + 1
        found.append((pairs[index][1], Change("sentence moved", "", "", "", *places[index])))
    new_positions, place = dict(pairs) if removed else {}, -1
    for position, change in removed:  # it is listed behind the sentence that stood before it
        place = new_positions.get(int(position) - 1, place)
        found.append((place + 0.5, change))
    result.same, result.removed = len(pairs) - result.changed, len(removed)
    result.changes = [change for _, change in sorted(found, key=lambda each: each[0])]
    result.summary = summary_of(result.changes)
    return result


@type_checked
def diff(
    old: Treebank,
    new: Treebank,
    *,
    output: Output | None = None,
    format: str | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
    notes: Notes | None = None,
) -> Difference:
    """Compare two versions of a treebank as trees, whatever their formats and layouts.

    Sentences are aligned by their ids and their words. docs/maintaining.md says what is compared.

    Args:
        old: The old version: a path, a folder, an open file, or an iterable of sentences.
        new: The new version, in any of the same forms.
        output: A path or an open file for an HTML page that draws each changed pair of trees.
        format: The input format, such as "penn" or "conllu". It is detected by default.
        encoding: The files' character encoding. It is detected by default.
        skip_bad: Whether to note and skip a broken sentence instead of raising an error.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Returns:
        An object that is true if anything differs. It has the numbers of sentences that are the
        `same`, `changed`, `added`, `removed`, `moved` and `renamed`, a list of `changes`, and their
        `summary`, which counts them by their sort.

    Raises:
        InputError: A file is malformed, or only one version has phrase structure.

    Example:
        >>> old, new = treeconv.Tree("(NP-OB1 (N dogs))"), treeconv.Tree("(NP-OB2 (N dogs))")
        >>> treeconv.diff(old, new).summary
        {'label NP-OB1 → NP-OB2': 1}
    """
    with noting(notes) as notes:

        def sentences(treebank: Treebank) -> Iterator[Sentence]:
            if treebank == os.devnull:  # as git names a file that is new, or is gone
                return iter(())
            found = read(treebank, format=format, encoding=encoding, skip_bad=skip_bad, notes=notes)
            return decoded_by_file((sentence.copy() for sentence in found), notes)

        comparisons: list[tuple[int, Comparison]] = []
        result = _difference(sentences(old), sentences(new), notes, comparisons if output else None)
        if output is not None:
            from treeconv.drawing.diff_page import diff_page

            warn_of_extension(output, "HTML", notes, ".html", ".htm")
            in_order = [pair for _, pair in sorted(comparisons, key=lambda each: each[0])]
            write_text(diff_page(in_order, result.totals(), result.summary), output)
    return result
