"""The functions `to_spacy` and `from_spacy`."""

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from treeconv.errors import TreeconvError, UsageError
from treeconv.formats.io.arguments import Treebank
from treeconv.formats.io.treebanks import sentences_in
from treeconv.formats.registry import DEFAULT_FOR_DEPENDENCIES
from treeconv.formats.spacy_docs.annotation import PHRASES, SPACY_ROOT, UD_ROOT, annotate
from treeconv.formats.spacy_docs.layout import in_given_text, in_own_text, tokens_of
from treeconv.notes import Notes, noting
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.escapes import spelled
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

if TYPE_CHECKING:
    from spacy.tokens import Doc
    from spacy.vocab import Vocab

# In `Doc.user_data`: the start of each multiword token, its form, and the forms of its words.
_MULTIWORD_TOKENS = "treeconv multiword tokens"


def to_spacy(
    sentences: Treebank,
    vocab: "Vocab | None" = None,
    *,
    text: str | None = None,
    notes: Notes | None = None,
) -> "Doc":
    """Convert the sentences of one document to a `Doc` of spaCy. That needs the extra `spacy`.

    Each word is a token. The words of a multiword token share its characters, and have their own
    forms as `norm_`. Phrases are the spans in `doc.spans["phrases"]`.

    Args:
        sentences: One sentence, or a treebank: a path, an open file, or an iterable of sentences.
        vocab: The vocabulary, such as `nlp.vocab`. By default it is a new one.
        text: The text that the sentences were parsed from, which the `Doc` then has exactly.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Returns:
        A `spacy.tokens.Doc`.

    Raises:
        TreeconvError: spaCy is not installed.

    Example:
        >>> sentence = treeconv.DependencyTree(["Dogs", "bark"], None, [2, 0], ["nsubj", "root"])
        >>> treeconv.to_spacy(sentence)[0].head.text
        'bark'
    """
    try:
        from spacy.lang.lex_attrs import LEX_ATTRS
        from spacy.tokens import Doc
        from spacy.vocab import Vocab
    except ImportError:
        raise TreeconvError("this needs spaCy: pip install 'treeconv[spacy]'") from None
    if not (vocab is None or isinstance(vocab, Vocab)) or not isinstance(text, str | None):
        raise UsageError("vocab must be a spaCy Vocab, such as nlp.vocab, and text a string")
    with noting(notes) as notes:
        given = [sentence for sentence in sentences_in(sentences, notes) if len(sentence)]
        layout = None if text is None else in_given_text(given, text)
        if text is not None and layout is None:
            notes.notice("the words do not fit `text` by their offsets, so the Doc has its own")
        words, spaces, positions = tokens_of(layout or in_own_text(given))
        doc = Doc(Vocab(lex_attr_getters={**LEX_ATTRS}) if vocab is None else vocab, words, spaces)
        annotate(doc, given, positions, notes)
    for sentence, indices in zip(given, positions, strict=True):
        for index, word in zip(indices, sentence.words, strict=True):
            if word != words[index]:
                doc[index].norm_ = word
        for form, parts in getattr(sentence, "multiword_tokens", ()):
            start = doc[indices[parts[0].number - 1]].idx
            entry = [start, form, [part.form for part in parts]]
            doc.user_data.setdefault(_MULTIWORD_TOKENS, []).append(entry)
    return doc


def sentence_tokens(doc: Any) -> Iterator[list[Any]]:
    """Yield the tokens of each sentence, without those that are white space."""
    for span in doc.sents if doc.has_annotation("SENT_START") else [doc[:]]:
        if tokens := [token for token in span if not token.text.isspace()]:
            yield tokens


def _tree_of(tokens: list[Any], spans: list[Any]) -> Tree:
    phrases = [
        (span.label_, [i for i, token in enumerate(tokens) if span.start <= token.i < span.end])
        for span in spans
    ]
    words, tags = [token.text for token in tokens], [token.tag_ or "--" for token in tokens]
    return Tree.from_spans(words, tags, [phrase for phrase in phrases if phrase[1]])


def _head_among(token: Any, numbers: dict[int, int]) -> int:
    """Return the ID of a token's head, passing over white space; 0 for the root."""
    while token.head != token:
        if (token := token.head).i in numbers:
            return numbers[token.i]
    return 0


def _dependencies_of(
    doc: Any, tokens: list[Any], multiword_tokens: dict[int, Any], id: str
) -> DependencyTree:
    numbers = {token.i: number for number, token in enumerate(tokens, 1)}
    forms, spaced, lines = [token.text for token in tokens], [], {}
    for token in tokens:
        is_last = token.i + 1 == len(doc)
        spaced.append(bool(token.whitespace_) or is_last or doc[token.i + 1].text.isspace())
    misc = ["_" if is_spaced else "SpaceAfter=No" for is_spaced in spaced]
    for first, token in enumerate(tokens):
        _, form, parts = multiword_tokens.get(token.idx, (0, "", ()))
        end = first + len(parts)
        if parts and end <= len(tokens) and "".join(forms[first:end]).startswith(form):
            lines[first] = (
                f"{first + 1}-{end}\t{spelled(form)}" + "\t_" * 7 + f"\t{misc[end - 1]}\n"
            )
            forms[first:end], misc[first:end] = parts, ["_"] * len(parts)
    heads = [_head_among(token, numbers) if token.dep_ else None for token in tokens]
    labels = [UD_ROOT if token.dep_ == SPACY_ROOT else token.dep_ for token in tokens]
    sentence = DependencyTree(forms, [token.tag_ for token in tokens], heads, labels)
    for number, token in enumerate(tokens, 1):
        cells = {"lemma": token.lemma_, "upos": token.pos_, "feats": str(token.morph)}
        for column, value in (cells | {"misc": misc[number - 1]}).items():
            sentence._set_cell(number, column, spelled(value) or "_")
    text = " ".join(doc[tokens[0].i : tokens[-1].i + 1].text.split())
    lines[0] = f"# sent_id = {id}\n# text = {spelled(text)}\n" + lines.get(0, "")
    for position, above in lines.items():
        sentence._set_lines(position, above)
    sentence._id, sentence.format = id, DEFAULT_FOR_DEPENDENCIES
    return sentence


def from_spacy(doc: "Doc") -> list[Sentence]:
    """Convert a `Doc` of spaCy to sentences, which have the `offsets` of their words in its text.

    Tokens that are white space are left out. That inverts `to_spacy`.

    Args:
        doc: A `spacy.tokens.Doc`. One without sentence boundaries is one sentence.

    Returns:
        A list of `DependencyTree`. It is of `Tree` if the document has no dependencies, but has
        spans in `doc.spans["phrases"]`.

    Example:
        >>> sentence = treeconv.DependencyTree(["Dogs", "bark"], None, [2, 0], ["nsubj", "root"])
        >>> treeconv.from_spacy(treeconv.to_spacy(sentence))[0].heads
        [2, 0]
    """
    if not isinstance(doc, getattr(sys.modules.get("spacy.tokens"), "Doc", ())):
        raise UsageError(f"expected a spaCy Doc, not {type(doc).__name__}")
    has_phrases = PHRASES in doc.spans and not doc.has_annotation("DEP")
    spans = sorted(doc.spans[PHRASES], key=lambda span: span.start) if has_phrases else []
    multiword_tokens = {entry[0]: entry for entry in doc.user_data.get(_MULTIWORD_TOKENS, ())}
    sentences: list[Sentence] = []
    used = 0
    for number, tokens in enumerate(sentence_tokens(doc), 1):
        first = used
        while used < len(spans) and spans[used].start <= tokens[-1].i:
            used += 1
        sentence: Sentence = (
            _tree_of(tokens, spans[first:used])
            if has_phrases
            else _dependencies_of(doc, tokens, multiword_tokens, str(number))
        )
        sentence.number = number
        sentence._set_offsets([(token.idx, token.idx + len(token)) for token in tokens])
        sentences.append(sentence)
    return sentences
