"""A model as a component of a spaCy pipeline: `nlp.add_pipe("treeconv", config={"model": PATH})`.

spaCy finds this module by its entry point, and imports it whenever it starts.
"""

import os
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from operator import itemgetter
from typing import TYPE_CHECKING, Any, Self

from spacy.language import Language
from spacy.tokens import Doc

if TYPE_CHECKING:
    from treeconv.parsers.model import Model
    from treeconv.trees.sentence import Sentence

_MODEL_FILE = "model"  # in the component's folder of a saved pipeline


class SpacyComponent:
    """Gives documents their sentences, tags, lemmas, and dependencies or phrases."""

    def __init__(self, model: str | None, retokenize: bool, valid: bool) -> None:
        self.path, self.retokenize, self.valid = model, retokenize, valid
        self._model: Model | None = None

    def _loaded_model(self) -> "Model":
        """Return the model. It is loaded late, since a saved pipeline has its own copy of the file.

        This must not be a property named `model`, which spaCy may read as it adds a component.
        """
        from treeconv.errors import UsageError
        from treeconv.parsers.model import load

        if self._model is None:
            if self.path is None:
                raise UsageError('the component needs a model: give config={"model": PATH}')
            self._model = load(self.path)
        return self._model

    def __call__(self, doc: Doc) -> Doc:
        return next(self.pipe([doc]))

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 256) -> Iterator[Doc]:
        docs = iter(stream)
        while batch := [*islice(docs, batch_size)]:
            yield from self._with_own_tokens(batch) if self.retokenize else self._in_place(batch)

    def _with_own_tokens(self, docs: list[Doc]) -> Iterator[Doc]:
        from treeconv.formats.spacy_docs.interface import to_spacy

        texts = {number: doc.text for number, doc in enumerate(docs) if doc.text.strip()}
        parses = self._loaded_model().parse_documents(texts, valid=self.valid)
        by_doc = {key: [*group] for key, group in groupby(parses, lambda parse: parse.document)}
        for number, doc in enumerate(docs):
            new = to_spacy(by_doc.get(number, []), doc.vocab, text=doc.text)
            new.user_data, new.cats = doc.user_data | new.user_data, doc.cats
            new._context = doc._context  # which `nlp.pipe(as_tuples=True)` passes along
            yield new

    def _in_place(self, docs: list[Doc]) -> Iterator[Doc]:
        from treeconv.formats.spacy_docs.annotation import annotate
        from treeconv.notes import noting

        by_doc = self._sentences_of(docs)
        words = ([token.text for token in tokens] for each in by_doc for tokens in each)
        parses: Iterator[Sentence] = iter([*self._loaded_model().parse(words, valid=self.valid)])
        for doc, sentences in zip(docs, by_doc, strict=True):
            positions = [[token.i for token in tokens] for tokens in sentences]
            with noting(None) as notes:
                annotate(doc, [*islice(parses, len(sentences))], positions, notes)
            yield doc

    def _sentences_of(self, docs: list[Doc]) -> list[list[list[Any]]]:
        """Return the tokens of each sentence. The model finds those that no component has set."""
        from treeconv.formats.io.running_text import chunks_of
        from treeconv.formats.spacy_docs.interface import sentence_tokens
        from treeconv.notes import Notes

        by_doc, tokenizer = [], None
        for doc in docs:
            if doc.has_annotation("SENT_START"):
                by_doc.append([*sentence_tokens(doc)])
                continue
            tokenizer = tokenizer or self._loaded_model()._engine.tokenizer()
            found = tokenizer.sentences(*chunks_of(doc.text, Notes()), Notes())
            starts = [(sentence.offsets or [(0, 0)])[0][0] for sentence in found]
            numbered = [(bisect_right(starts, t.idx), t) for t in doc if not t.is_space]
            by_doc.append([[t for _, t in group] for _, group in groupby(numbered, itemgetter(0))])
        return by_doc

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return self._loaded_model()._engine.to_bytes()

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> Self:
        from treeconv.parsers.model import _from_bytes

        self._model = _from_bytes(data, "the component's model")
        return self

    def to_disk(self, path: str | os.PathLike[str], *, exclude: Iterable[str] = ()) -> None:
        os.makedirs(path, exist_ok=True)
        self._loaded_model().save(os.path.join(path, _MODEL_FILE))

    def from_disk(self, path: str | os.PathLike[str], *, exclude: Iterable[str] = ()) -> Self:
        self.path, self._model = os.path.join(path, _MODEL_FILE), None
        return self


@Language.factory(
    "treeconv",
    default_config={"model": None, "retokenize": False, "valid": False},
    assigns=[f"token.{name}" for name in ("tag", "pos", "morph", "lemma", "head", "dep")],
)
def make_component(
    nlp: Language, name: str, model: str | None, retokenize: bool, valid: bool
) -> SpacyComponent:
    return SpacyComponent(model, retokenize, valid)
