"""Split a treebank into train, dev and test, or into folds."""

import os
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from fractions import Fraction
from itertools import compress
from operator import index
from random import Random
from typing import Literal, NamedTuple, TypeAlias, overload

from treeconv.errors import TreeconvError, UsageError
from treeconv.formats import registry
from treeconv.formats.io import protection
from treeconv.formats.io.arguments import Treebank, files_or_sentences
from treeconv.formats.io.output import OutputGroup
from treeconv.formats.io.reading import SKIPPED
from treeconv.formats.io.source import check_not_read_back
from treeconv.formats.io.treebanks import sentences_in
from treeconv.jobs.writing import write_all
from treeconv.keywords import check_seed, type_checked
from treeconv.names import SPLIT_UNITS
from treeconv.notes import Notes, counted, noting
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

Ratio: TypeAlias = str | Sequence[float]
Ranges: TypeAlias = str | None
_PARTS = ("train", "dev", "test")
_USUAL = "80,10,10"
_RANGE = re.compile(r"([0-9]+)|([0-9]*)-([0-9]*)")
_SHARE = re.compile(r"\s*[-+]?[0-9_.]{1,22}(?:[eE][-+]?[0-9]{1,2})?\s*")
_LEFT_OUT = -1
_EARLIER = re.compile(r"(?:train|dev|test)\.\w+|fold[0-9]+")


class Split(NamedTuple):
    """The parts of a treebank, each in the treebank's order. One that was not asked for is empty.

    Attributes:
        train: The sentences to train on.
        dev: The sentences for development.
        test: The sentences to score on.

    Example:
        >>> train, dev, test = treeconv.split("english.mrg", test="251-")
        >>> len(train), len(dev), len(test)
        (250, 0, 50)
    """

    train: list[Sentence]
    dev: list[Sentence]
    test: list[Sentence]


class Place(NamedTuple):
    """Where a sentence stands. A file without `# newdoc` comments is one document."""

    file: str | None
    document: str | None


def place_of(sentence: Sentence) -> Place:
    return Place(sentence.file, sentence._meta.get("newdoc") or sentence._meta.get("document"))


def _is_share(text: str) -> bool:
    """Return whether a text is a number or a fraction.

    A long exponent would take too long to work out.
    """
    return all(map(_SHARE.fullmatch, text.split("/")))


def _shares(ratio: Ratio) -> list[Fraction]:
    """Return the shares of train, dev and test. Two numbers are for train and test."""
    try:
        texts = re.split(r"[,:/]", ratio) if isinstance(ratio, str) else [*map(str, ratio)]
        shares = [*map(Fraction, texts)] if all(map(_is_share, texts)) else []
    except (ValueError, TypeError, ZeroDivisionError):
        shares = []
    if len(shares) not in (2, 3) or min(shares) < 0 or not sum(shares):
        raise TreeconvError(f"a ratio is two or three numbers, such as {_USUAL}; not {ratio!r}")
    shares = shares if len(shares) == 3 else [shares[0], Fraction(0), shares[1]]
    return [share / sum(shares) for share in shares]


def _sizes(shares: Sequence[Fraction], total: int) -> list[int]:
    """Apportion `total` by largest remainders. Among equals, the earlier part comes first."""
    sizes = [int(share * total) for share in shares]
    by_remainder = sorted(range(len(sizes)), key=lambda i: sizes[i] - shares[i] * total)
    for i in by_remainder[: total - sum(sizes)]:
        sizes[i] += 1
    return sizes


@dataclass(frozen=True, kw_only=True)
class Rule:
    """Says which of the units, which are sentences, documents or files, go into which part."""

    ratio: Ratio | None = None
    train: Ranges = None
    dev: Ranges = None
    test: Ranges = None
    folds: int | None = None
    by: str = "sentences"
    in_order: bool = False
    seed: int = 1

    def __post_init__(self) -> None:
        ranges = self.train, self.dev, self.test
        if not all(isinstance(text, str | None) for text in ranges):
            raise UsageError('give ranges as a string, such as "1-800,901-"')
        if (self.ratio is not None) + (ranges != (None,) * 3) + (self.folds is not None) > 1:
            raise TreeconvError("split by a ratio, by ranges or into folds, but only by one")
        if self.by not in SPLIT_UNITS:
            choices = ", ".join(SPLIT_UNITS)
            raise TreeconvError(f"cannot split by {self.by!r}; choose from {choices}")
        if not isinstance(self.seed, int | float | str | bytes | None):
            check_seed(self.seed)
            object.__setattr__(self, "seed", index(self.seed))
        if not isinstance(self.folds, int | None) or (self.folds is not None and self.folds < 2):
            raise TreeconvError("the folds are a whole number, and at least 2")
        _shares(_USUAL if self.ratio is None else self.ratio)

    def groups(self, units: Sequence[object]) -> list[int]:
        """Return the part or the fold of each unit. Files are given by their paths."""
        if (self.train, self.dev, self.test) != (None,) * 3:
            return self._by_ranges(units)
        shares = _shares(_USUAL if self.ratio is None else self.ratio)
        what = counted(len(units), self.by[:-1])
        if self.folds is not None:
            if self.folds > len(units):
                raise TreeconvError(f"{what} cannot make {self.folds} folds")
            shares = [Fraction(1, self.folds)] * self.folds
        sizes = _sizes(shares, len(units))
        if any(share and not size for share, size in zip(shares, sizes, strict=True)):
            raise TreeconvError(f"a part would be empty, as the treebank has only {what}")
        groups = [group for group, size in enumerate(sizes) for _ in range(size)]
        if self.in_order:
            return groups
        random = Random(self.seed)  # only `random` is promised to stay the same in each Python
        return sorted(groups, key=lambda _: random.random())

    def _by_ranges(self, units: Sequence[object]) -> list[int]:
        """Return the part of each unit. Train gets the rest, unless it has ranges of its own."""
        groups = [_LEFT_OUT] * len(units)
        for part, ranges in enumerate((self.train, self.dev, self.test)):
            for text in () if ranges is None else ranges.split(","):
                for unit in self._chosen(text.strip(), units):
                    if groups[unit] not in (_LEFT_OUT, part):
                        both = f"{_PARTS[groups[unit]]} and {_PARTS[part]}"
                        raise TreeconvError(f"{self.by[:-1]} {unit + 1} would be in both {both}")
                    groups[unit] = part
        return groups if self.train is not None else [max(group, 0) for group in groups]

    def _chosen(self, text: str, units: Sequence[object]) -> Sequence[int]:
        if (found := _RANGE.fullmatch(text)) and len(text) < 25:
            first = int(found[1] or found[2] or 1)
            last = int(found[1] or found[3] or len(units))
            if not 1 <= first <= last <= len(units):
                raise TreeconvError(f"the range {text} is not within the {self.by} 1-{len(units)}")
            return range(first - 1, last)
        if self.by != "files":
            raise TreeconvError(f"{text!r} is no range such as 1-800; names need --by files")
        paths = (f"/{str(unit).replace(os.sep, '/')}" for unit in units)
        chosen = [i for i, path in enumerate(paths) if fnmatchcase(path, f"*/{text.lstrip('/')}")]
        if not chosen:
            raise TreeconvError(f"no file's path ends in {text}")
        return chosen

    def parts(self, places: Sequence[Place], notes: Notes) -> list[dict[str, bytes]]:
        """Return for each split a mask of the sentences in each part. `places` is by sentence."""
        if not places:
            raise TreeconvError("the treebank holds no sentence")
        if self.by == "sentences":
            groups = self.groups(places)
        else:
            keys = places if self.by == "documents" else [place.file for place in places]
            units = [*dict.fromkeys(keys)]
            by_unit = dict(zip(units, self.groups(units), strict=True))
            groups = [by_unit[key] for key in keys]
        notes.count("sentences in no part", groups.count(_LEFT_OUT))
        _warn_of_cut_documents(places, groups, notes)
        if self.folds is None:
            parts = {name: bytes(group == i for group in groups) for i, name in enumerate(_PARTS)}
            return [{name: part for name, part in parts.items() if any(part)}]
        return [
            {
                "train": bytes(group != i for group in groups),
                "test": bytes(group == i for group in groups),
            }
            for i in range(self.folds)
        ]


def _warn_of_cut_documents(places: Sequence[Place], groups: Sequence[int], notes: Notes) -> None:
    """Warn if documents are cut, since a parser scores too well on a document that it knows."""
    pairs = {pair for pair in zip(places, groups, strict=True) if pair[1] != _LEFT_OUT}
    parts_by_document = Counter(place for place, _ in pairs)
    has_names = any(place.document for place in parts_by_document)
    cut = sum(parts > 1 for parts in parts_by_document.values())
    if cut and (has_names or len(parts_by_document) > 1):
        total = counted(len(parts_by_document), "document" if has_names else "file")
        notes.notice(
            f"warning: the split cuts {cut} of {total}, so that test sentences have neighbours "
            "in training; --by documents keeps them whole"
        )


def write_parts(
    read: Callable[[Notes], Iterator[Sentence]],
    rule: Rule,
    folder: str,
    format: str | None,
    notes: Notes,
) -> dict[str, int]:
    """Write the parts, and return how many sentences each file has.

    The treebank is read once for each, and no file takes its name before all are complete.
    """
    places: list[Place] = []
    first, skipped = None, notes.counts.get(SKIPPED)
    for sentence in read(notes):
        place = place_of(sentence)
        places.append(places[-1] if places and places[-1] == place else place)
        first = sentence if first is None else first
    splits = rule.parts(places, notes)
    assert first is not None
    format = format or registry.written_as(first._file_format, isinstance(first, Tree))
    registry.writer_class(format)
    extension = registry.extension_for(format, first.file or "")
    chosen = {
        os.path.join("" if rule.folds is None else f"fold{number}", name) + extension: part
        for number, parts in enumerate(splits, 1)
        for name, part in parts.items()
    }
    paths = {os.path.join(folder, name): part for name, part in chosen.items()}
    is_complete = sum(map(sum, splits[0].values())) == len(places)
    files = dict.fromkeys(place.file for place in places)
    protection.check_parts(paths, files, is_complete and skipped == notes.counts.get(SKIPPED))
    counts = {}
    with OutputGroup() as group:
        members = [group.member(path, protection.Content.TREEBANK) for path in paths]
        for number, (member, part) in enumerate(zip(members, paths.values(), strict=True)):
            told = notes if number < len(splits[0]) else Notes()  # further folds lose the same
            sentences = compress(read(Notes()), part)
            counts[member.path] = write_all(sentences, member, format, told, is_selection=True)
    others = {*filter(_EARLIER.fullmatch, os.listdir(folder))} - {
        n.split(os.sep)[0] for n in chosen
    }
    if others:
        notes.notice(
            f"warning: not part of this split, but in {folder}: {', '.join(sorted(others))}"
        )
    return counts


@overload
def split(
    treebank: Treebank,
    output: str | os.PathLike[str] | None = ...,
    *,
    ratio: Ratio | None = ...,
    train: Ranges = ...,
    dev: Ranges = ...,
    test: Ranges = ...,
    folds: None = ...,
    by: Literal["sentences", "documents", "files"] = ...,
    in_order: bool = ...,
    seed: int = ...,
    format: str | None = ...,
    notes: Notes | None = ...,
) -> Split: ...
@overload
def split(
    treebank: Treebank,
    output: str | os.PathLike[str] | None = ...,
    *,
    folds: int,
    by: Literal["sentences", "documents", "files"] = ...,
    in_order: bool = ...,
    seed: int = ...,
    format: str | None = ...,
    notes: Notes | None = ...,
) -> list[Split]: ...
@type_checked
def split(
    treebank: Treebank,
    output: str | os.PathLike[str] | None = None,
    *,
    ratio: Ratio | None = None,
    train: Ranges = None,
    dev: Ranges = None,
    test: Ranges = None,
    folds: int | None = None,
    by: Literal["sentences", "documents", "files"] = "sentences",
    in_order: bool = False,
    seed: int = 1,
    format: str | None = None,
    notes: Notes | None = None,
) -> Split | list[Split]:
    """Split a treebank into train, dev and test, or into folds for cross-validation.

    Args:
        treebank: A path, a folder, an open file, a list of those, or any iterable of sentences.
        output: A folder to write the parts to, if they are to be written.
        ratio: The shares of train, dev and test, or of train and test. The default is 80, 10, 10.
        train: Ranges for train in place of a ratio, such as "1-800,901-". The default is the rest.
        dev: Ranges for dev.
        test: Ranges for test.
        folds: The number of folds, in place of a ratio or ranges.
        by: What is counted and kept whole: "sentences", "documents" or "files".
        in_order: Whether to cut the treebank as it stands, and not at random.
        seed: The random seed. Equal seeds give equal parts.
        format: The format of the written parts. The default is the treebank's own.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Returns:
        A `Split`, or with `folds` a list of them.

    Raises:
        TreeconvError: The ranges overlap, or a part would be empty.

    Example:
        >>> [len(part) for part in treeconv.split("english.mrg", ratio=(80, 10, 10))]
        [240, 30, 30]
    """
    if not isinstance(output, str | os.PathLike | None):
        raise UsageError("the second argument is the folder to write to; give a ratio as ratio=")
    rule = Rule(
        ratio=ratio,
        train=train,
        dev=dev,
        test=test,
        folds=folds,
        by=by,
        in_order=in_order,
        seed=seed,
    )
    with noting(notes) as notes:
        given = files_or_sentences(treebank, copies=False)
        if output is not None and isinstance(given, list):
            check_not_read_back(os.fspath(output), given)
        sentences = [*sentences_in(given, notes, copies=False)]
        if output is not None:
            folder = os.fspath(output)
            write_parts(lambda told: sentences_in(sentences, told), rule, folder, format, notes)
        chosen = rule.parts([*map(place_of, sentences)], notes if output is None else Notes())
    splits = [
        Split(*([*compress(sentences, parts.get(name, b""))] for name in _PARTS))
        for parts in chosen
    ]
    return splits[0] if folds is None else splits
