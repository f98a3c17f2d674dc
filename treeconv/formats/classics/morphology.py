"""Positional tags, in which each character gives one morphological feature.

FEATS has each position under its name, with the treebank's own letter as the value. UPOS has the
coarse part of speech, as in CoNLL-X. `_` stands for no value.
"""

import re
from functools import lru_cache

from treeconv.trees.conllu_lines import Tags

_SHARED_POSITIONS = "Person", "Number", "Tense", "Mood", "Voice", "Gender", "Case", "Degree"
_AGLDT_POSITIONS = _SHARED_POSITIONS  # they follow the part of speech
_PROIEL_POSITIONS = *_SHARED_POSITIONS, "Strength", "Inflection"
_AGLDT_TAG = re.compile(r"(?!undefined)[a-z_-][a-z0-9_-]{8}")
_PROIEL_TAG = re.compile(r"[A-Z][a-z-]")
_PROIEL_MORPHOLOGY = re.compile(r"[a-z0-9-]{10}")
_LETTER = re.compile(r"[a-z0-9]")
_CACHED = 4096


def _features(letters: str, names: tuple[str, ...]) -> str:
    pairs = sorted(zip(names, letters, strict=True))
    return "|".join(f"{name}={letter}" for name, letter in pairs if letter not in "-_") or "_"


def _letters(feats: str, names: tuple[str, ...]) -> str:
    """Return the positions for these features. Any that has no position is left out."""
    values = dict(feature.partition("=")[::2] for feature in feats.split("|"))
    return "".join(
        value if _LETTER.fullmatch(value := values.get(name, "")) else "-" for name in names
    )


def agldt_tags(postag: str) -> Tags:
    if not _AGLDT_TAG.fullmatch(postag):
        return Tags("_", postag, "_")
    return Tags(postag[0].replace("-", "_"), postag, _features(postag[1:], _AGLDT_POSITIONS))


def proiel_tags(part_of_speech: str, morphology: str) -> Tags:
    """Return the columns. Morphology that is not of the usual form gives no features."""
    is_usual = _PROIEL_MORPHOLOGY.fullmatch(morphology)
    return Tags(
        part_of_speech[0] if _PROIEL_TAG.fullmatch(part_of_speech) else "_",
        part_of_speech,
        _features(morphology, _PROIEL_POSITIONS) if is_usual else "_",
    )


@lru_cache(_CACHED)
def proiel_morphology(feats: str) -> str:
    """Return the attribute `morphology` for these features, or nothing if none has a position."""
    letters = _letters(feats, _PROIEL_POSITIONS)
    return letters if letters.strip("-") else ""


@lru_cache(_CACHED)
def derived_columns(is_proiel: bool, tag: bytes, morphology: bytes) -> tuple[bytes, bytes]:
    """Return UPOS and FEATS, for the compiled readers."""
    tags = proiel_tags(tag.decode(), morphology.decode()) if is_proiel else agldt_tags(tag.decode())
    return tags.upos.encode(), tags.feats.encode()


def follow_agldt_edit(column: str, tags: Tags) -> Tags:
    """Return the three columns after one has been assigned, so that they say the same again."""
    if column == "xpos":
        return agldt_tags(tags.xpos)
    if tags.xpos != "_" and not _AGLDT_TAG.fullmatch(tags.xpos):
        return tags
    old = "-" * 9 if tags.xpos == "_" else tags.xpos
    if column == "feats":
        new = old[0] + _letters(tags.feats, _AGLDT_POSITIONS)
    else:
        new = tags.upos + old[1:] if _LETTER.fullmatch(tags.upos) else old
    return tags if new == old else tags._replace(xpos=new)


def follow_proiel_edit(column: str, tags: Tags) -> Tags:
    """Return the three columns after one has been assigned. UPOS follows XPOS."""
    return tags._replace(upos=proiel_tags(tags.xpos, "").upos) if column == "xpos" else tags
