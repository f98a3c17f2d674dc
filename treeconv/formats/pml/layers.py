"""Find the files of the lower layers that a PML file refers to, and read the spacing of words."""

import os
import re
from html import unescape

from treeconv.errors import InputError
from treeconv.formats.io import protection
from treeconv.formats.io.source import Source
from treeconv.formats.registry import COMPRESSORS, uncompressed_name
from treeconv.trees.conllu_lines import Tags

_REFERENCE = re.compile(rb"<reffile\s[^>]*>")
_ATTRIBUTE = re.compile(rb"""(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_TOKEN = re.compile(rb"""<w\s+id\s*=\s*["']([^"']*)|<no_space_after>\s*1""")
_SHORTEST_POSITIONAL_TAG = 9


def referenced_name(source: Source, layer: str) -> str | None:
    """Return the file name that a file gives for the layer "m" or "w", without its folder."""
    for reference in _REFERENCE.findall(source.head):
        values = {name: a or b for name, a, b in _ATTRIBUTE.findall(reference)}
        if values.get(b"name") == f"{layer}data".encode():
            return re.split(r"[/\\]", unescape(values.get(b"href", b"").decode()))[-1]
    return None


def opened_layer(source: Source, layer: str) -> Source | None:
    """Open the file of a lower layer, compressed or not, or return None if there is none.

    Only the file's own folder is searched, so that a reference can lead nowhere else.
    """
    if (name := referenced_name(source, layer)) is None or not os.path.isfile(source.name):
        return None
    folder, own_name = os.path.split(uncompressed_name(source.name))
    for stem in uncompressed_name(name), f"{os.path.splitext(own_name)[0]}.{layer}":
        for path in (os.path.join(folder, stem + suffix) for suffix in ("", *COMPRESSORS)):
            if os.path.isfile(path):
                opened = Source(path, None, source.notes)
                if not re.search(rb"<%bdata[\s>]" % layer.encode(), opened.head):
                    raise InputError(f"this is not the {layer} layer of a PML treebank", path, 1)
                protection.record_input(path, protection.Content.UNWRITABLE)
                return opened
    return None


class Spacing:
    """Says which tokens of the word layer have no space behind them. Ask for them in order."""

    def __init__(self, source: Source) -> None:
        self.chunks = source.chunks
        self.earlier: dict[bytes, bool] = {}
        self.latest: dict[bytes, bool] = {}
        self.last_id: bytes | None = None  # its element may go on in the next chunk

    def is_tight(self, id: bytes) -> bool:
        while id == self.last_id or (id not in self.latest and id not in self.earlier):
            if (chunk := next(self.chunks, None)) is None:
                break
            if not (found := _TOKEN.findall(chunk)):
                continue
            self.earlier, self.latest = self.latest, {}
            for token in found:
                self.last_id = token or self.last_id
                self.latest[self.last_id or b""] = not token
        return self.latest.get(id) or self.earlier.get(id, False)


def coarse_tag(tag: str) -> str:
    """Return the part of speech with which a positional tag begins, or else `_`."""
    return tag[0] if len(tag) >= _SHORTEST_POSITIONAL_TAG else "_"


def follow_edit(column: str, tags: Tags) -> Tags:
    """Return UPOS, XPOS and FEATS after one has been assigned. UPOS follows XPOS."""
    return tags._replace(upos=coarse_tag(tags.xpos)) if column == "xpos" else tags
