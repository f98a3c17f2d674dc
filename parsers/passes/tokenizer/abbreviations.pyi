from enum import IntFlag
from typing import final

from treeconv.parsers.passes.tokenizer.description import AbbreviationSpec
from treeconv.parsers.passes.tokenizer.pieces import Scanner

class Sign(IntFlag):
    NO_SIGN = 0
    NEVER_FINAL = 1
    LISTED = 2
    BEFORE_NUMBER = 3
    DOTTED = 4
    INITIAL = 5
    NO_VOWEL = 6
    SEEN_EARLIER = 7
    LOWER_CASE_FOLLOWS = 8
    NUMBER_FOLLOWS = 9
    SIGNS = 10

class Sequel(IntFlag):
    NO_START = 0
    NAME = 1
    CAPITALIZED_WORD = 2
    LIKELY_START = 3
    SEQUELS = 4

def case_of(sign: int, sequel: int) -> int: ...

@final
class Abbreviations:
    def __init__(self, spec: AbbreviationSpec, scanner: Scanner) -> None: ...
