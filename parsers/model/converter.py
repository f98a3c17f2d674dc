"""Run a model that converts between annotation schemes: prepare its input, finish its output."""

from collections.abc import Iterable, Iterator

from treeconv.encoding.codec import words_of
from treeconv.encoding.streams import decoded_by_file
from treeconv.errors import InputError, ModelError
from treeconv.formats.io.reading import OnError
from treeconv.formats.registry import traits_of
from treeconv.heads.finder import HeadRules
from treeconv.notes import Notes
from treeconv.parsers.conversion.comments import add_header, with_comments_of
from treeconv.parsers.conversion.description import HEAD_WEIGHTS
from treeconv.parsers.conversion.head_finder import HeadFinder
from treeconv.parsers.conversion.label_counts import LabelCounts
from treeconv.parsers.conversion.retokenizer import Retokenizer
from treeconv.parsers.conversion.scheme_check import scheme_warning
from treeconv.parsers.conversion.source_builder import SourceBuilder
from treeconv.parsers.conversion.target_words import renew_text, text_of, with_tokens
from treeconv.parsers.model.engine import Engine, Parse
from treeconv.parsers.model.inputs import copy_for_parsing, forget_annotation
from treeconv.parsers.model.requests import Request
from treeconv.trees.context import Document
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

_KINDS = {"phrases": "phrase structure", "dependencies": "dependencies"}


class Converter:
    """Converts one stream of sentences with a model.

    With `marks_documents`, the first tree of each file opens a document in CoNLL-U. A source whose
    heads form no tree goes to `on_error`, or else is an error.
    """

    def __init__(
        self,
        engine: Engine,
        request: Request,
        notes: Notes,
        on_error: OnError = None,
        marks_documents: bool = False,
    ) -> None:
        engine.check_converts()
        assert engine.spec.source is not None
        self.engine, self.spec = engine, engine.spec.source
        self.request, self.notes = request, notes
        self.on_error, self.marks_documents = on_error, marks_documents
        heads = None
        try:
            self.retokenizer = Retokenizer(self.spec.retokenizer)
            if self.spec.kind == "phrases":
                rules = HeadRules(self.spec.head_rules, "the source's head rules")
                heads = HeadFinder(rules, engine.tables.get(HEAD_WEIGHTS, b""))
        except (InputError, ValueError, LookupError) as error:
            raise ModelError(f"the model's parts do not fit together ({error})") from None
        self.builder = SourceBuilder(heads)
        self.traits = traits_of(request.target or engine.spec.format)
        if self.traits.holds_other_formats:
            self.traits = traits_of(engine.spec.format)
        # The file of the last source, and the one that its converted trees belong to.
        self.documents: tuple[Document | None, Document | None] = None, None

    def converted(self, sources: Iterable[Sentence]) -> Iterator[Sentence]:
        parses = self.engine.parsed(self._inputs(sources), self.request, self.notes)
        return map(self._finished, parses)

    def with_confidences(self, sources: Iterable[Sentence]) -> Iterator[Parse]:
        for (best,) in self.engine.ranked(self._inputs(sources), 1, self.request, self.notes):
            yield Parse(self._finished(best.tree), best.confidence)

    def _inputs(self, sources: Iterable[Sentence]) -> Iterator[DependencyTree]:
        """Yield the target's words for each source, with the source tree attached."""
        counts, file = LabelCounts(), None
        for number, source in enumerate(decoded_by_file(sources, self.notes), 1):
            if self._is_convertible(source):
                counts.add(source)
                what = "words' entity, role and coreference columns left out of the new trees"
                self.notes.count(what, len(source) if source._traits.column_copier else 0)
                opens_document, file = self.marks_documents and source.file != file, source.file
                yield self._words_of(source, number, opens_document)
        if warning := scheme_warning(self.spec.inventories, counts, self.spec.kind == "phrases"):
            self.notes.notice(warning)

    def _is_convertible(self, source: Sentence) -> bool:
        kind = "phrases" if isinstance(source, Tree) else "dependencies"
        if kind != self.spec.kind:
            cause = (
                f"the model converts {_KINDS[self.spec.kind]}, but this is {_KINDS[kind]}; train "
                "one with this kind of treebank as --source"
            )
            raise InputError(cause, source.file, source.line)
        if not (len(source) or (kind == "phrases" and self.traits.holds_phrases)):
            self.notes.count("sentences without words left out")
            return False
        if isinstance(source, DependencyTree) and (faults := source._faults()):
            if self.on_error is None:
                raise faults[0]
            self.on_error(faults[0])
            return False
        return True

    def _words_of(self, source: Sentence, number: int, opens_document: bool) -> DependencyTree:
        columns = words_of(source) if isinstance(source, Tree) else source
        assert isinstance(columns, DependencyTree)
        words, forms = copy_for_parsing(columns), columns.words
        dropped = forget_annotation(words, False)
        self.notes.count("empty nodes of the source dropped, with its DEPS", dropped)
        ranges = None
        if tokens := self.retokenizer.tokens(columns, forms):
            words, ranges = with_tokens(words, tokens, self.notes)
        elif self.retokenizer.respell(words, forms) and source is columns:
            renew_text(words)
        if isinstance(source, Tree) and self.engine.spec.phrases is None:
            text = " ".join(forms) if ranges is None else text_of(words)
            add_header(words, source, text, number, opens_document, self.notes)
        words._source_tree = self.builder.build(source, ranges, columns)
        return words

    def _finished(self, result: Sentence) -> Sentence:
        assert result._source_tree is not None
        source, result._source_tree, result._sample = result._source_tree.sentence, None, None
        if isinstance(result, Tree):
            if len(source):
                result = with_comments_of(source, result, self.traits.name, self.notes)
            else:
                result = source.copy()
        if isinstance(source, Tree):
            result._document = self._document_for(source)
        return result

    def _document_for(self, source: Tree) -> Document | None:
        """Return the file that a converted tree belongs to.

        Only the header of brackets is kept, since other headers declare the old scheme's labels.
        """
        if (old := source._document) is not self.documents[0]:
            new = None
            if old and old.header and source._traits.is_bracketed and self.traits.is_bracketed:
                new = Document(old.format, old.header)
            self.notes.count("file headers not carried over", bool(old and old.header and not new))
            self.documents = old, new
        return self.documents[1]
