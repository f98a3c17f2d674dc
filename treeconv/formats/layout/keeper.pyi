from typing import final

from treeconv.formats.io.output import Sink
from treeconv.notes import Notes
from treeconv.trees.sentence import Sentence

@final
class LayoutKeeper:
    def __init__(
        self, sink: Sink, format: str, notes: Notes, takes_text: bool, keeps_broken: bool
    ) -> None: ...
    def stop_copying(self) -> None: ...
    def put(self, sentence: Sentence, frame: bytes, text: bytes, is_copying: bool) -> None: ...
    def close(self, frame: bytes, is_copying: bool) -> None: ...
