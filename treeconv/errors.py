"""The one family of exceptions that treeconv raises for bad input or usage."""


class TreeconvError(Exception):
    """Bad input or usage. The message is complete enough to show to a user."""


class UsageError(TreeconvError, TypeError):
    """An argument of the wrong type. The message says what to pass."""


class InputError(TreeconvError):
    """A fault in a file or a sentence, with as much of its position as is known.

    Attributes:
        cause: What is wrong.
        file: The file's name, or None.
        line: The line number, or None.
        sentence: The sentence's id or number, or None.
    """

    def __init__(
        self,
        cause: str,
        file: str | None = None,
        line: int | None = None,
        sentence: str | None = None,
    ) -> None:
        super().__init__(cause, file, line, sentence)
        self.cause = cause
        self.file = file
        self.line = line
        self.sentence = sentence

    def __str__(self) -> str:
        place = [self.file or "", f"line {self.line}" if self.line else ""]
        place.append(f"sentence {self.sentence}" if self.sentence else "")
        where = ", ".join(part for part in place if part)
        return f"{where}: {self.cause}" if where else self.cause


class SentenceError(InputError):
    """A fault confined to one sentence, so that work can go on with the next."""


class SizeError(SentenceError):
    """A sentence with more words or phrases than treeconv can hold."""


class AllSkippedError(InputError):
    """Input of which nothing is left once its broken sentences are skipped."""


class ModelError(TreeconvError):
    """A model file that is damaged, is no model, or needs a newer treeconv."""
