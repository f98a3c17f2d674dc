"""Count what a format other than JSON Lines cannot hold of the sentences' provenance."""

from collections.abc import Iterable, Iterator

from treeconv.formats.registry import lookup
from treeconv.notes import Notes
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.sentence import Sentence
from treeconv.trees.token_ranges import token_ranges


def counting_provenance_losses(
    sentences: Iterable[Sentence], target: str, notes: Notes
) -> Iterator[Sentence]:
    """Pass on sentences that are about to be written. Only what an input had is counted."""
    for sentence in sentences:
        provenance = sentence._provenance
        if provenance is not None and not provenance.is_named_by_file:
            has_comments = isinstance(sentence, DependencyTree) and (
                "# treeconv =" not in sentence._lines(0)
            )
            names_documents = has_comments or lookup(target).names_documents
            in_misc = isinstance(sentence, DependencyTree) and token_ranges(sentence)
            is_read = provenance.file_format is not None
            for what, is_lost in (
                ("document ids", provenance.document is not None and not names_documents),
                ("fields of documents", provenance.fields and not has_comments),
                ("confidences", is_read and provenance.rank and not has_comments),
                ("running texts", is_read and provenance.text),
                ("offsets", is_read and not in_misc and sentence.offsets),
                ("further keys", provenance.other_keys),
            ):
                notes.count(f"sentences whose {what} are not written in {target}", bool(is_lost))
        yield sentence
