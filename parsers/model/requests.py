"""The options of one call to the parser."""

from typing import NamedTuple

from treeconv.formats.io.reading import OnError


class PipelineOptions(NamedTuple):
    """Those options that need a pipeline of their own."""

    valid: bool = False
    keeps_arcs: bool = False
    gathers_evidence: bool = False
    without: frozenset[str] = frozenset()


class Request(NamedTuple):
    """The options of one call to the parser."""

    retag: bool = False
    jobs: int = 1
    beam: int | None = None
    target: str | None = None  # the format that a command writes
    restore: bool = False
    valid: bool = False  # whether parses must obey the rules of Universal Dependencies
    keep_arcs: bool = False
    arc_confidence: bool = False
    without: frozenset[str] = frozenset()  # the OPTIONAL_ANNOTATIONS that are not predicted
    is_training: bool = False  # whether the sentences are the partial trees of a treebank
    on_error: OnError = None  # for a sentence whose given arcs contradict each other

    @property
    def pipeline_options(self) -> PipelineOptions:
        flags = bool(self.valid), bool(self.keep_arcs), bool(self.arc_confidence)
        return PipelineOptions(*flags, self.without)
