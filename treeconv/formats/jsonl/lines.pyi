from treeconv.formats.common.base import Reader, Writer
from treeconv.formats.layout.restorer import LayoutRestorer
from treeconv.trees.sentence import Sentence

class JsonlWriter(Writer): ...

class JsonlReader(Reader):
    any_range: bool
    any_heads: bool

def annotate_parse(sentence: Sentence, rank: int, confidence: str) -> None: ...

class RecordRestorer(LayoutRestorer):
    def restored(self, old: bytes, new: bytes) -> bytes: ...
    def like(self, model: bytes, new: bytes) -> bytes: ...
