"""Settle, from the training data, which tags the tagger predicts and which the features read."""

import re
from collections import Counter, defaultdict
from math import log

from treeconv.parsers.features.description import LexiconSpec

Tags = tuple[str, str, str]  # UPOS, XPOS, FEATS

MAX_CLASSES = 400
_MAX_FINE_TAGS = 80  # beyond this, XPOS is a morphological tag and UPOS the better part of speech
_GAIN = 0.0015  # for each training word, in nats, that a split must bring
_PIECES = re.compile(r"[^|,()]+")


def _entropy(counts: Counter[str]) -> float:
    total = counts.total()
    return sum(times * log(total / times) for times in counts.values() if times)


def _refine(members: dict[Tags, Counter[str]], least_gain: float) -> list[list[Tags]]:
    """Split one tag's members by the pieces of morphology that say most about their labels."""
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


def _only(tags: Tags, kept: tuple[int, ...]) -> Tags:
    upos, xpos, feats = (tag if i in kept else "_" for i, tag in enumerate(tags))
    return upos, xpos, feats


def describe_lexicon(
    seen: Counter[tuple[Tags, str]], has_lemmas: bool
) -> tuple[LexiconSpec, dict[Tags, int]]:
    """The lexicon, and the class of each tag triple (-1 for none).

    `seen` counts each triple with its word's syntactic role.
    """
    roles: dict[Tags, Counter[str]] = defaultdict(Counter)
    for (tags, role), times in seen.items():
        roles[tags][role] += times
    upos, xpos = ({tags[i] for tags in roles} - {"_"} for i in (0, 1))
    by_xpos = bool(xpos) and (not upos or len(xpos) <= _MAX_FINE_TAGS)
    for kept in ((0, 1, 2), (0, 1), (int(by_xpos),)):
        reduced = {tags: _only(tags, kept) for tags in roles}
        if len(set(reduced.values())) <= MAX_CLASSES:
            break
    counts: Counter[Tags] = Counter()
    for tags, own in reduced.items():
        counts[own] += roles[tags].total()
    classes = [tags for tags, _ in counts.most_common(MAX_CLASSES)]
    numbers = {tags: number for number, tags in enumerate(classes)}
    by_tag: dict[str, dict[Tags, Counter[str]]] = defaultdict(dict)
    for tags, own_roles in roles.items():
        by_tag[tags[by_xpos]][tags] = own_roles
    least_gain = max(_GAIN * seen.total(), 50)
    refined = [
        (tags[0], tag, tags[2], f"{tag} {number}")
        for tag, members in by_tag.items()
        for number, group in enumerate(_refine(members, least_gain)[1:])
        for tags in group
    ]
    class_of = {tags: numbers.get(own, -1) for tags, own in reduced.items()}
    return LexiconSpec(tuple(classes), tuple(refined), by_xpos, has_lemmas), class_of
