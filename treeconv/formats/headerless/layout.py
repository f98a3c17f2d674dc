"""Keep the layout of Malt-TAB, the MST parser's format and Stanford's typed dependencies."""

from treeconv.formats.layout.rows import RowRestorer


class LineRestorer(RowRestorer):
    """Every line is a row. A space behind the comma of a typed dependency means nothing."""

    def is_row(self, line: bytes) -> bool:
        return bool(line.strip())

    def restored(self, old: bytes, new: bytes) -> bytes:
        if b"\t" in new or not new.endswith(b")"):
            return super().restored(old, new)
        as_written = {b"".join(line.split()): line for line in old.split(b"\n")}
        return b"\n".join(as_written.get(b"".join(line.split()), line) for line in new.split(b"\n"))

    def like(self, model: bytes, new: bytes) -> bytes:
        return super().like(model, new) if b"\t" in new else new
