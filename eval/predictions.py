"""Read a system's output and score it, strictly or leniently."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from treeconv.errors import InputError, TreeconvError
from treeconv.eval.evaluation import Observer, Options, score
from treeconv.eval.pairing import MismatchError
from treeconv.eval.scores import Scores
from treeconv.formats.io.arguments import Treebank, files_or_sentences
from treeconv.formats.io.protection import Content, record_input
from treeconv.formats.io.reading import peek, read_files
from treeconv.formats.io.source import Input, Source, expand
from treeconv.formats.io.strings import NamedText
from treeconv.heads.samples import sampled
from treeconv.notes import Notes
from treeconv.trees.sentence import Sentence

_HINT = "--lenient repairs damaged output, and scores what it cannot repair as a failed parse"
_BLANK_LINES = ["blank_lines"]  # the readers' option that keeps a failed parse


def _with_hint(error: InputError, separator: str) -> InputError:
    error.cause += separator + _HINT
    error.args = (error.cause, *error.args[1:])
    return error


def _hinting(sentences: Iterable[Sentence]) -> Iterator[Sentence]:
    try:
        yield from sentences
    except InputError as error:
        raise _with_hint(error, "; ") if error.line else error from None


def _text_of(file: Input, encoding: str | None, notes: Notes) -> tuple[str, str]:
    record_input(file, Content.TREEBANK)
    source = Source(file, encoding, notes)
    return source.name, b"".join(source.chunks).decode(errors="replace")


class Prediction:
    """One system's output. It can be scored once.

    With the option `lenient`, it is repaired at once, and `gold` must have the gold sentences.
    """

    def __init__(
        self,
        treebank: Treebank,
        options: Options,
        notes: Notes,
        gold: Sequence[Sentence] = (),
        format: str | None = None,
        encoding: str | None = None,
    ) -> None:
        self.options, self.notes = options, notes
        self.repairs: Scores = Scores()  # empty unless the option `lenient` is given
        given = files_or_sentences(treebank)
        if options.lenient:
            given = iter(self._repaired(given, gold, format, encoding))
        elif isinstance(given, list):
            given = _hinting(
                sampled(read_files(given, notes, format, encoding, None, _BLANK_LINES))
            )
        self.first, self.sentences = peek(given)

    def _is_sound(self, gold: Sequence[Sentence], parses: list[Sentence]) -> bool:
        """Return whether parses can be scored as they are.

        The reader takes `(NP the dog)` for one word with a space, which here means missing tags.
        """
        spaced = {word for parse in parses for word in parse.words if " " in word}
        if spaced and spaced - {word for sentence in gold for word in sentence.words}:
            return False
        strict = replace(
            self.options, lenient=False, errors=False, error_classes=None, ted=False, la=False
        )
        with suppress(InputError):
            score(gold, parses, strict, Notes())
            return True
        return False

    def _repaired(
        self,
        given: list[Input] | Iterator[Sentence],
        gold: Sequence[Sentence],
        format: str | None,
        encoding: str | None,
    ) -> list[Sentence]:
        from treeconv.eval.lenient.candidates import CandidateParse, ExtractedParses
        from treeconv.eval.lenient.recovery import extracted, recovered

        if not gold:
            raise TreeconvError("the gold treebank holds no sentence")
        self.repairs = Scores(repaired=0, repairs={})
        files, parses, of_reading = [], [], Notes()
        if isinstance(given, list):
            files = [_text_of(file, encoding, self.notes) for file in expand(given, self.notes)]
            texts = [NamedText(text, name) for name, text in files]
            with suppress(InputError):
                parses = [*read_files(texts, of_reading, format, options=_BLANK_LINES)]
        else:
            parses = [*given]
        if parses and self._is_sound(gold, parses):
            self.notes.absorb(of_reading)
            self.options = replace(self.options, lenient=False)
            return parses
        extraction = (
            extracted(files, format) if files else ExtractedParses([*map(CandidateParse, parses)])
        )
        recovery = recovered(gold, extraction)
        kinds = Counter({str(kind): times for kind, times in recovery.repairs.items()})
        self.repairs = Scores(repaired=recovery.repaired, repairs=dict(kinds.most_common()))
        for kind, times in kinds.items():
            self.notes.count(kind, times)
        self.notes.count("gold sentences without a usable parse, scored as failed", recovery.failed)
        return recovery.parses

    def scores(
        self, gold: Iterable[Sentence], observe: Observer = None, peers: Sequence["Prediction"] = ()
    ) -> Scores:
        """Return the scores. `peers` are all the predictions that must get the same metric."""
        firsts = [peer.first for peer in peers]
        try:
            scores = score(gold, self.sentences, self.options, self.notes, observe, firsts)
        except MismatchError as error:
            raise _with_hint(error, "\n  ") from None
        if self.repairs:
            scores.setdefault("failed", 0)  # the strict UD scorer has no such count
            scores.update(self.repairs, conventions=f"{scores['conventions']}, lenient")
        return scores
