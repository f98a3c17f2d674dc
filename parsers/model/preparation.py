"""Prepare the input of a parser, and report what the parser has made of its annotation."""

from collections import Counter
from collections.abc import Iterable, Iterator

from treeconv.errors import SentenceError
from treeconv.formats import registry
from treeconv.formats.io.pipes import PAUSE
from treeconv.heads.finder import HeadRules
from treeconv.notes import Notes, counted
from treeconv.parsers.features.normalizing import normalize_forms
from treeconv.parsers.model.description import ModelSpec
from treeconv.parsers.model.given import ConstraintReader
from treeconv.parsers.model.inputs import (
    ANNOTATIONS,
    annotated,
    copy_for_parsing,
    forget_annotation,
    forget_graph,
)
from treeconv.parsers.model.requests import Request
from treeconv.trees.confidences import forget_confidences
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.sentence import Sentence
from treeconv.trees.transforms import with_whole_tags
from treeconv.trees.unfinished import is_partial

SOURCE_OF_COLUMNS = "source of columns"  # in `_meta`: the tree whose further columns a parse gets


class InputTally(Counter[str]):
    """Counts for the notices that concern a whole input, so that those of its parts add up.

    The keys are the names of the columns that were copied, and three kinds of tags.
    """

    def count_tags(self, given: int, unknown: int, ignored: int) -> None:
        self.update({"given tags": given, "unknown tags": unknown, "ignored tags": ignored})

    def report(self, spec: ModelSpec, notes: Notes) -> None:
        names = [name for name in ANNOTATIONS if self[name]]
        if "DEPS" in names and (spec.phrases or spec.predicts("DEPS")):
            names.remove("DEPS")
        if {*names} - {"UPOS", "XPOS"}:
            notes.notice(
                f"copied from the input, not predicted: {', '.join(names)}; --retag copies none"
            )
        given, unknown, ignored = self["given tags"], self["unknown tags"], self["ignored tags"]
        if 2 * (unknown + ignored) > given:
            result = "so the parses will be poor; --retag uses the model's own tags"
            notes.notice(
                f"warning: {unknown + ignored} of the input's {counted(given, 'tag')} "
                f"{'is' if unknown + ignored == 1 else 'are'} unknown to the model, "
                + (result if unknown > ignored else "which parsed without them")
            )


def _replace_graph(sentence: DependencyTree, keeps_arcs: bool, notes: Notes) -> None:
    """Prepare a sentence whose empty nodes and DEPS are a part of its tree."""
    if not keeps_arcs:
        empty_nodes, arcs = forget_graph(sentence)
        notes.count("empty nodes of the input dropped, with its DEPS", empty_nodes)
        notes.count("secondary arcs of the input dropped, with its tree", arcs)
    if not keeps_arcs or is_partial(sentence):
        sentence._meta = sentence._meta | {"parsed": ""}


def _keep_columns(
    given: Sentence, sentence: DependencyTree, has_phrases: bool, target: str | None, notes: Notes
) -> None:
    """Let the parse of a phrase-structure tree get that tree's further columns, if it can."""
    if has_phrases and target in (None, given.format, registry.RECORDS):
        sentence._meta = sentence._meta | {SOURCE_OF_COLUMNS: given}
    else:
        notes.count(
            "words' entity, role and coreference columns left out of the parses", len(given)
        )


def prepared_inputs(
    sentences: Iterable[Sentence],
    spec: ModelSpec,
    rules: HeadRules | None,
    request: Request,
    notes: Notes,
    tally: InputTally,
) -> Iterator[DependencyTree]:
    """Yield a copy of each sentence for a pipeline to fill in. Only `keep_arcs` needs `rules`."""
    phrases = spec.phrases
    in_columns = False
    if request.target is not None:
        target = registry.lookup(request.target)
        in_columns = not phrases if target.holds_other_formats else not target.holds_phrases
    keeps_morphology = bool(phrases and phrases.keeps_morphology and not in_columns)
    retags = request.retag or spec.source is not None
    copied, constraints = 0, None
    if request.keep_arcs:
        constraints = ConstraintReader(spec, rules, request.is_training)
    for given in sentences:
        if given is PAUSE:
            yield PAUSE
            continue
        sentence = copy_for_parsing(
            with_whole_tags(given) if phrases and phrases.whole_tags else given
        )
        if stale := forget_confidences(sentence):
            what = "confidences of the input's arcs dropped, as those were replaced"
            notes.count(what, 0 if request.arc_confidence else stale)
        try:
            if constraints:
                constraints.attach(given, sentence)
        except SentenceError as error:
            if request.on_error is None:
                raise
            request.on_error(error)
            continue
        if (traits := given._traits).has_empty_heads:
            _replace_graph(sentence, request.keep_arcs and not retags, notes)
        elif traits.column_copier:
            _keep_columns(given, sentence, bool(phrases), request.target, notes)
        if retags:
            dropped = forget_annotation(sentence, keeps_morphology)
            notes.count("empty nodes of the input dropped, with its DEPS", dropped)
        elif in_columns:
            copied |= annotated(sentence)
        yield normalize_forms(sentence) if spec.lexicon.any_script else sentence
    tally.update(name for i, name in enumerate(ANNOTATIONS) if copied >> i & 1)
