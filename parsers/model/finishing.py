"""Turn the words that a pipeline has parsed into a sentence of the treebank's kind."""

from collections.abc import Callable
from typing import TypeAlias

from treeconv.encoding.codec import Decoder
from treeconv.formats.registry import CONTINUOUS_BRACKETS, DEFAULT_FOR_PHRASES, load, traits_of
from treeconv.notes import Notes
from treeconv.parsers.features.normalizing import restore_spelling
from treeconv.parsers.model.arc_estimators import ArcEstimators
from treeconv.parsers.model.description import ModelSpec
from treeconv.parsers.model.given import GIVEN_PHRASES
from treeconv.parsers.model.pipeline import CONSTRAINTS, EVIDENCE
from treeconv.parsers.model.preparation import SOURCE_OF_COLUMNS
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

Finisher: TypeAlias = Callable[[DependencyTree], Sentence]


def finisher(spec: ModelSpec, notes: Notes, target: str | None) -> Finisher:
    """Return a function that turns a labelled parse into a sentence of the treebank's kind."""
    phrases, format = spec.phrases, spec.format
    finish_words = _words_finisher(spec)
    if phrases is None:
        return finish_words
    target = format if traits_of(target).holds_other_formats else target
    continuous = not traits_of(format).holds_gaps or (
        phrases.continuous and not traits_of(target).holds_gaps
    )
    decoder = Decoder(notes, CONTINUOUS_BRACKETS if continuous else DEFAULT_FOR_PHRASES, bare=True)

    def finish(parsed: DependencyTree) -> Tree:
        tree = decoder.decode(finish_words(parsed))
        tree.format, tree._document = format, None
        tree._meta = dict(phrases.meta)
        if (provenance := tree._provenance) and provenance.text and not provenance.words:
            tree._provenance = provenance._replace(words=tuple(tree.words))
        if phrases.root:
            tree._set(0, phrases.root)
        given = parsed._meta.get(GIVEN_PHRASES)
        tree = given.completed(tree) if given else tree
        if source := parsed._meta.get(SOURCE_OF_COLUMNS):
            return load(source._traits.column_copier)(source, tree)  # type: ignore[no-any-return]
        return tree

    return finish


def _words_finisher(spec: ModelSpec) -> Callable[[DependencyTree], DependencyTree]:
    """Return a function that gives the words of a parse their final columns, in place."""
    if spec.source is None:
        return restore_spelling
    from treeconv.parsers.conversion.shared_columns import ColumnCopier

    copier = ColumnCopier(spec.source.shared_columns)
    return lambda parsed: copier.copy_into(restore_spelling(parsed))


def finish_with_extras(
    estimators: ArcEstimators, finish: Finisher, parsed: DependencyTree
) -> Sentence:
    """Finish a parse that carries constraints or evidence, and leave it without them."""
    finished = finish(parsed)
    if EVIDENCE in parsed._meta:
        from treeconv.parsers.model.arc_confidence import add_confidences

        add_confidences(parsed, finished, estimators)
    carried = CONSTRAINTS, EVIDENCE
    parsed._meta = {key: value for key, value in parsed._meta.items() if key not in carried}
    return finished
