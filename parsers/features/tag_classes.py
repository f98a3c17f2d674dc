"""Settle, from the training data, which tags the tagger predicts and which the features read."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from math import log
from urllib.parse import unquote

from msgspec.structs import replace

from treeconv.parsers.features.description import LexiconSpec

Tags = tuple[str, str, str]  # UPOS, XPOS, FEATS

MAX_CLASSES = 8000  # the rarest beyond these are never predicted
_MAX_FINE_TAGS = 80  # beyond this, XPOS is a morphological tag and UPOS the better part of speech
_GAIN = 0.0015  # for each training word, in nats, that a split must bring
_PIECES = re.compile(r"[^|,()]+")
_TAG_PIECES = re.compile(r"[|,()._:+-]")
_FEW_CLASSES, _MAX_PARTS = 64, 512


def _entropy(counts: Counter[str]) -> float:
    total = counts.total()
    return sum(times * log(total / times) for times in counts.values() if times)


def _refine(members: dict[Tags, Counter[str]], least_gain: float) -> list[list[Tags]]:
    """Split one tag into subtags, by the morphological features that best predict the words'
    labels.
    """
    pieces = {tags: {tags[0], *_PIECES.findall(tags[2])} for tags in members}
    done, pending = [], [list(members)]
    while pending:
        group = pending.pop()
        whole: Counter[str] = Counter()
        by_piece: dict[str, Counter[str]] = defaultdict(Counter)
        for tags in group:
            whole.update(members[tags])
            for piece in pieces[tags]:
                by_piece[piece].update(members[tags])
        rest, best = min(
            (_entropy(part) + _entropy(whole - part), piece) for piece, part in by_piece.items()
        )
        if _entropy(whole) - rest < least_gain:
            done.append(group)
        else:
            pending.append([tags for tags in group if best in pieces[tags]])
            pending.append([tags for tags in group if best not in pieces[tags]])
    return sorted(done, key=lambda group: -sum(members[tags].total() for tags in group))


def _pieces(tags: Tags) -> set[tuple[str, str]]:
    upos, xpos, feats = tags
    pieces = {("upos", upos), ("xpos", xpos)}
    pieces |= {("xpos piece", piece) for piece in _TAG_PIECES.split(xpos) if feats == "_"}
    if feats.startswith("Morph="):
        return pieces | {("feats", value) for value in _TAG_PIECES.split(unquote(feats[6:]))}
    return pieces | {("feats", piece) for piece in feats.split("|")}


def class_parts(classes: Sequence[Tags], counts: Counter[int]) -> tuple[tuple[int, ...], ...]:
    """Return, for each tag class, the score columns that add up to it: its tags and each of its
    features.

    A rare class thus shares weights with similar ones. The result is empty if there are only a few
    classes.
    """
    if len(classes) <= _FEW_CLASSES:
        return ()
    pieces_by_class = [_pieces(tags) for tags in classes]
    members: dict[tuple[str, str], list[int]] = defaultdict(list)
    for number, pieces in enumerate(pieces_by_class):
        for piece in sorted(pieces):
            members[piece].append(number)
    # Pieces that always come together share a column, and one that all classes have needs none.
    groups = dict.fromkeys(
        tuple(group) for group in members.values() if len(group) < len(pieces_by_class)
    )
    common = sorted(groups, key=lambda group: -sum(map(counts.__getitem__, group)))
    parts: list[list[int]] = [[] for _ in pieces_by_class]
    for column, group in enumerate(common[:_MAX_PARTS]):
        for number in group:
            parts[number].append(column)
    return tuple(map(tuple, parts))


def extended_parts(
    classes: Sequence[Tags], old: tuple[tuple[int, ...], ...]
) -> tuple[tuple[int, ...], ...]:
    """Return the `old` parts of the first classes, and parts for the others.

    A new class gets the columns of its known tags and features, and one of its own.
    """
    if not old:
        return ()
    with_piece: dict[tuple[str, str], set[int]] = defaultdict(set)
    with_column: dict[int, set[int]] = defaultdict(set)
    for number, (tags, columns) in enumerate(zip(classes, old, strict=False)):
        for piece in _pieces(tags):
            with_piece[piece].add(number)
        for column in columns:
            with_column[column].add(number)
    column_for = {frozenset(members): column for column, members in with_column.items()}
    parts = [*old]
    for own, tags in enumerate(classes[len(old) :], max(with_column, default=0) + 1):
        known = (column_for.get(frozenset(with_piece[piece]), own) for piece in _pieces(tags))
        parts.append(tuple(sorted({*known, own})))
    return tuple(parts)


def extended_lexicon(
    old: LexiconSpec, seen: Counter[tuple[Tags, str]], has_lemmas: bool
) -> tuple[LexiconSpec, dict[Tags, int]]:
    """Return what `describe_lexicon` does, for a lexicon that begins with the `old` classes."""
    triples = dict.fromkeys([*old.classes, *(tags for (tags, _), _ in seen.most_common())])
    spec = replace(
        old, classes=tuple(triples)[:MAX_CLASSES], has_lemmas=old.has_lemmas or has_lemmas
    )
    return spec, {tags: i if i < MAX_CLASSES else -1 for i, tags in enumerate(triples)}


def describe_lexicon(
    seen: Counter[tuple[Tags, str]], has_lemmas: bool
) -> tuple[LexiconSpec, dict[Tags, int]]:
    """Return the lexicon's description, and the class of each tag triple (-1 for none).

    `seen` counts each triple together with its word's syntactic role.
    """
    roles: dict[Tags, Counter[str]] = defaultdict(Counter)
    for (tags, role), times in seen.items():
        roles[tags][role] += times
    upos, xpos = ({tags[i] for tags in roles} - {"_"} for i in (0, 1))
    by_xpos = bool(xpos) and (not upos or len(xpos) <= _MAX_FINE_TAGS)
    classes = sorted(roles, key=lambda tags: -roles[tags].total())[:MAX_CLASSES]
    numbers = {tags: number for number, tags in enumerate(classes)}
    by_tag: dict[str, dict[Tags, Counter[str]]] = defaultdict(dict)
    for tags, roles_of_tags in roles.items():
        by_tag[tags[by_xpos]][tags] = roles_of_tags
    least_gain = max(_GAIN * seen.total(), 50)
    refined = [
        (tags[0], tag, tags[2], f"{tag} {number}")
        for tag, members in by_tag.items()
        for number, group in enumerate(_refine(members, least_gain)[1:])
        for tags in group
    ]
    class_of = {tags: numbers.get(tags, -1) for tags in roles}
    spec = LexiconSpec(tuple(classes), tuple(refined), by_xpos, has_lemmas, any_script=True)
    return spec, class_of
