"""Take from dependency trees the markup of an XML file, where another format is written."""

from collections.abc import Iterable, Iterator

from treeconv.notes import Notes
from treeconv.trees.context import Document
from treeconv.trees.sentence import Sentence

MARKUP_FIELDS = frozenset({"before", "after", "Above", "Inner", "div"})


def without_markup(sentences: Iterable[Sentence], target: str, notes: Notes) -> Iterator[Sentence]:
    """Pass on the sentences, as copies if they have markup that `target` cannot hold."""
    document = plain = div = None
    for sentence in sentences:
        if sentence.format == target or not sentence._traits.is_xml:
            yield sentence
            continue
        meta, dropped = sentence._meta, 0
        if sentence._document is not document:
            document, plain = sentence._document, Document(sentence.format)
            dropped += bool(document and document.header)
        dropped += len(meta.keys() & {"before", "Above", "Inner"}) + (meta.get("div", div) != div)
        div = meta.get("div", div)
        notes.count(f"XML headers and further markup dropped, which {target} cannot hold", dropped)
        sentence = sentence.copy()
        sentence._meta = {key: value for key, value in meta.items() if key not in MARKUP_FIELDS}
        sentence._document = document and plain
        yield sentence
