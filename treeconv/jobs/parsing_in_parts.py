"""Parse a large file in worker processes, which also read, decode and write.

Threads cannot do that side by side, as it needs the interpreter. Each worker runs the ordinary job
on the file's lead-in followed by one part, and cuts the lead-in's output off. Where that might not
give the output of one thread, the job begins again on threads, and leaves out what it has written.
"""

from collections import deque
from collections.abc import Generator
from contextlib import closing
from dataclasses import replace
from io import BytesIO
from typing import TypeAlias

from treeconv.errors import TreeconvError
from treeconv.formats import registry
from treeconv.formats.io import protection
from treeconv.formats.io.output import Output, Sink, open_output
from treeconv.formats.io.parts import NotDivisibleError, PlainFile, TreebankParts, beyond
from treeconv.formats.io.protection import Content
from treeconv.jobs.parsing import ParseFiles
from treeconv.jobs.part_schedule import PartOutput, Position, Summary, outputs_in_order
from treeconv.jobs.processes import can_fork
from treeconv.names import LINES, RAW
from treeconv.notes import Notes, Progress
from treeconv.parsers.model.preparation import InputTally
from treeconv.parsers.model.text_parts import RunningTextParts, TextLineParts
from treeconv.parsers.passes.tokenizer.building import move_in_text
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

_Parts: TypeAlias = TreebankParts | TextLineParts | RunningTextParts
_FEWEST_PARTS, _MOST_WORKERS = 3, 256


def _parts_of(job: ParseFiles, path: str, notes: Notes) -> _Parts:
    file = PlainFile(path, job.encoding)
    if job.source_format in (RAW, LINES):
        kind = RunningTextParts if job.source_format == RAW else TextLineParts
        protection.record_input(path, Content.TEXT)
        return kind(file, job.engine.tokenizer(job.whole), notes)
    parts = TreebankParts(file, job.source_format, job.reader_options, notes)
    content = Content.TEXT if parts.format == registry.TOKENIZED_TEXT else Content.TREEBANK
    protection.record_input(path, content, has_phrases=isinstance(parts.lead_in[0], Tree))
    return parts


class _PartParser:
    """The PartJob of `parse`. `notes` and `tally` gather what is known of the whole file."""

    def __init__(self, job: ParseFiles, path: str, output: Output) -> None:
        self.job, self.output, self.notes = replace(job, jobs=1), output, Notes()
        self.parts = _parts_of(job, path, self.notes)
        self.count, self.lead_in = self.parts.count, self.parts.lead_in
        self.is_running_text = not isinstance(self.parts, TreebankParts)
        if not self.is_running_text:
            self.lead_in = [*job.prepared(self.lead_in, self.notes)]
        traits = registry.lookup(job.output_format(output, self.lead_in[0]) or "")
        if self.count < _FEWEST_PARTS or not self._can_join(traits.name):
            raise NotDivisibleError
        self.names_documents = traits.holds_other_formats  # in each record, not only the first
        self.lead_in_output = self._written(self.lead_in)
        self.notes.absorb(self.lead_in_output.notes)
        self.tally, self.numbers = InputTally(self.lead_in_output.tally), None
        if traits.sentence_numbers:
            self.numbers = registry.load(traits.sentence_numbers)(numbering_notes := Notes())
            for sentence in self.lead_in:
                self.numbers.assigned(sentence._id)
            numbering_notes.counts = {}  # the writer has counted those
            self.numbering_notes = numbering_notes
        characters = 0 if isinstance(self.parts, TreebankParts) else self.parts.lead_in_characters
        newdoc = self.lead_in[-1]._meta.get("newdoc")
        self.position = Position(len(self.lead_in), characters, newdoc, [])
        self.previous_end: object = None

    def _can_join(self, format: str) -> bool:
        """Return whether outputs in this format need nothing from each other but numbers.

        CoNLL-U changes ids that are repeated, unless it copies a file.
        """
        traits, has_phrases = registry.lookup(format), self.job.engine.spec.phrases is not None
        if traits.holds_other_formats:
            return True
        if not traits.sentence_end or traits.holds_phrases:
            return bool(traits.sentence_end) and has_phrases
        source = self.lead_in[-1].format
        is_text = self.is_running_text or source == registry.TOKENIZED_TEXT
        return is_text or (source == format and not has_phrases)

    def _written(self, sentences: list[Sentence]) -> PartOutput:
        written, notes, tally = BytesIO(), Notes(), InputTally()
        job = replace(self.job, tally=tally, skip_bad=False)
        count = job.write(sentences, self.output, notes, sink=written.write)
        return PartOutput(written.getvalue(), count, notes, tally)

    def read(self, number: int) -> Summary:
        self.part_notes = Notes()
        self.part = sentences, start, end, characters = self.parts.read(number, self.part_notes)
        newdoc = sentences[-1]._meta.get("newdoc") if sentences else None
        ids = []
        if self.numbers:  # the ids of running text are their positions
            ids = [None if self.is_running_text else sentence._id for sentence in sentences]
        return Summary(start, end, len(sentences), characters, newdoc, ids)

    def position_of(self, summary: Summary) -> Position:
        if self.previous_end not in (None, summary.start):
            raise NotDivisibleError
        before, self.previous_end = self.position, summary.end
        self.position = Position(
            before.sentences + summary.sentences,
            before.characters + summary.characters,
            summary.newdoc or before.newdoc,
            [],
        )
        return before._replace(
            ids=[*map(self.numbers.assigned, summary.ids)] if self.numbers else []
        )

    def finish(self, position: Position) -> PartOutput:
        sentences, notes, lead_in = self.part.sentences, self.part_notes, self.lead_in_output
        for number, sentence in enumerate(sentences, position.sentences + 1):
            sentence.number = number
            if position.newdoc and self.names_documents:
                sentence._meta.setdefault("newdoc", position.newdoc)
        if self.is_running_text:
            move_in_text(sentences, position.characters)
        else:
            sentences = [*self.job.prepared(sentences, notes, position.sentences + 1)]
        for sentence, id in zip(sentences, position.ids, strict=False):
            sentence._id = id
        output = self._written(self.lead_in + sentences)
        data, size = memoryview(output.data), len(lead_in.data)
        if data[:size] != lead_in.data:
            raise NotDivisibleError
        notes.absorb(beyond(output.notes, lead_in.notes))
        tally = InputTally(output.tally) - InputTally(lead_in.tally)
        return PartOutput(data[size:], output.sentences - lead_in.sentences, notes, tally)


class _PartWriter:
    """Writes the outputs of the parts, and remembers how much that was."""

    def __init__(self, sink: Sink) -> None:
        self.sink, self.bytes, self.sentences = sink, 0, 0

    def write(self, parser: _PartParser, workers: int) -> Generator[int, None, None]:
        """Write all parts, and yield once for each sentence, for a display of progress."""
        with closing(outputs_in_order(parser, workers)) as outputs:
            for number, output in enumerate(outputs):
                for part in (output,) if number else (parser.lead_in_output, output):
                    self.sink(part.data)
                    self.bytes += len(part.data)
                    self.sentences += part.sentences
                parser.notes.absorb(output.notes)
                parser.tally.update(output.tally)
                yield from range(output.sentences)

    def write_rest(self, data: bytes | memoryview) -> None:
        """Take the whole output from its beginning, and write what the parts have not."""
        if rest := data[self.bytes :]:
            self.sink(rest)
        self.bytes = max(self.bytes - len(data), 0)


def parse_in_parts(
    job: ParseFiles, path: str, output: Output, notes: Notes, progress: Progress
) -> int | None:
    """Parse a file and return the number of sentences, or return None if it is not divisible."""
    if not can_fork():
        return None
    try:
        parser = _PartParser(job, path, output)
    except (NotDivisibleError, TreeconvError, UnicodeError):  # the ordinary job reports an error
        return None
    with open_output(output, Content.TREEBANK) as sink:
        written = _PartWriter(sink)
        try:
            workers = min(job.jobs, parser.count, _MOST_WORKERS)
            with closing(written.write(parser, workers)) as sentences:
                deque(progress.count(sentences), maxlen=0)
        except NotDivisibleError:
            return job.write(
                job.read(path, notes), output, notes, progress, sink=written.write_rest
            )
    notes.absorb(parser.notes)
    if parser.numbers:
        notes.absorb(parser.numbering_notes)
    parser.tally.report(job.engine.spec, notes)
    return written.sentences
