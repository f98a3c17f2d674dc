"""Tell TIGER-XML from Alpino sentences that have been gathered in a <corpus> element."""

from treeconv.formats.alpino import ALPINO
from treeconv.formats.tiger import TIGER


def detect_format(head: bytes, start: int, path: str) -> str:
    return ALPINO.name if b"<alpino_ds" in head and b"<graph" not in head else TIGER.name
