from treeconv.formats.base import Reader

class BracketReader(Reader):
    blank_lines: bool
