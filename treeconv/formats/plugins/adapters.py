"""Run a plug-in's functions as a reader and a writer, and turn their errors into ours."""

from collections.abc import Iterator

from treeconv.errors import InputError, SentenceError, TreeconvError
from treeconv.formats.common.base import Reader, Writer
from treeconv.formats.io.output import Sink
from treeconv.formats.io.source import Source
from treeconv.formats.plugins.loading import installed
from treeconv.formats.registry import lookup
from treeconv.notes import Notes
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence


def _cause(error: Exception, format: str) -> str:
    if isinstance(error, InputError):
        return error.cause
    if isinstance(error, ValueError | TreeconvError):
        return str(error)
    return f"the plug-in for {format} has failed: {type(error).__name__}: {error}"


class PluginReader(Reader):
    """A sentence begins at the first line that is not blank, of those taken since the last one."""

    def __init__(self, source: Source, format: str) -> None:
        super().__init__(source, format)
        source.recorder = None  # no layout is kept
        self._kind = Tree if lookup(format).holds_phrases else DependencyTree
        self._line = self._first_line = self._number = 0
        self._source_error: InputError | None = None
        self._results = self._run()

    def _lines(self) -> Iterator[str]:
        try:
            for chunk in self.source.chunks:
                for line in chunk.decode().split("\n")[:-1]:
                    self._line += 1
                    self._first_line = self._first_line or self._line * bool(line.strip())
                    yield line
        except InputError as error:
            self._source_error = error
            raise

    def _run(self) -> Iterator[object]:
        try:
            yield from installed().code[self.format].read(self._lines())
        except MemoryError:
            raise
        except Exception as error:
            place = self.source.name, self._line, str(self._number + 1)
            raise self._source_error or InputError(_cause(error, self.format), *place) from None

    def read(self) -> Sentence | None:
        if (result := next(self._results, self)) is self:
            return None
        line, self._first_line, self._number = self._first_line or self._line, 0, self._number + 1
        if isinstance(result, Exception):
            raise SentenceError(
                _cause(result, self.format), self.source.name, line, str(self._number)
            )
        if not isinstance(result, self._kind):
            names = f"a {type(result).__name__}, not a {self._kind.__name__}"
            raise InputError(f"the plug-in for {self.format} gave {names}", self.source.name, line)
        sentence = result.copy()
        sentence._meta, sentence._source, sentence._sample = {}, None, None
        self.begin(sentence, line)
        sentence.number = self._number
        return sentence


class PluginWriter(Writer):
    def __init__(self, sink: Sink, format: str, notes: Notes) -> None:
        super().__init__(sink, format, notes)
        self._code = installed().code[format]
        self.put_text(str(getattr(self._code, "HEADER", "")))

    def put(self, sentence: Sentence) -> None:
        self.new_header(sentence)  # which counts it as dropped
        try:
            text = self._code.write(sentence.copy(), self.notes)
            if not isinstance(text, str):
                raise TypeError(f"write returned {type(text).__name__}, not a string")
            self.put_text(text)
        except MemoryError:
            raise
        except (ValueError, TreeconvError) as error:
            raise sentence._error(_cause(error, self.format)) from None
        except Exception as error:
            raise InputError(*sentence._error(_cause(error, self.format)).args) from None

    def close(self) -> None:
        self.put_text(str(getattr(self._code, "FOOTER", "")))
        super().close()
