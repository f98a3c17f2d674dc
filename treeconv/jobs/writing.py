"""Write sentences in any format, encoding or decoding them on the way if need be."""

import io
import os
import sys
from collections.abc import Iterable
from contextlib import nullcontext
from functools import partial

from treeconv.encoding.codec import is_encoded
from treeconv.encoding.rule_sets import Heads, head_rules
from treeconv.encoding.streams import as_trees, encode_all, only_dependencies
from treeconv.errors import SentenceError, TreeconvError
from treeconv.formats import registry
from treeconv.formats.common.base import Writer
from treeconv.formats.common.losses import fitted, without_surroundings
from treeconv.formats.common.markup_losses import without_markup
from treeconv.formats.common.provenance_losses import counting_provenance_losses
from treeconv.formats.io import protection
from treeconv.formats.io.arguments import Treebank, is_partly_read
from treeconv.formats.io.output import Output, Sink, open_output, warn_of_extension
from treeconv.formats.io.pipes import Pipes
from treeconv.formats.io.reading import OnError, broken_sentence_handler, peek
from treeconv.formats.io.treebanks import sentences_in
from treeconv.keywords import type_checked
from treeconv.names import LAYOUTS
from treeconv.notes import Notes, noting
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence
from treeconv.trees.token_ranges import set_token_ranges


def format_for(target: Output, format: str | None, original: str | None) -> str | None:
    """Return the format asked for, or else the one that the extension suggests, or else the
    original.
    """
    if format is None and isinstance(target, str | os.PathLike):
        format = registry.by_extension(os.fspath(target), original)
    return format or original


def _has_same_extension(sentence: Sentence, target: Output) -> bool:
    """Return whether CoNLL-U Plus is written under its own extension, even .conllu, and
    so stays.
    """
    if not sentence._traits.names_its_columns or not isinstance(target, str | os.PathLike):
        return False
    names = map(registry.uncompressed_name, (sentence.file or "", os.fspath(target)))
    return len({os.path.splitext(name)[1] for name in names}) == 1


def check_layout(layout: str) -> None:
    if layout not in LAYOUTS:
        raise TreeconvError(f"unknown layout {layout!r}; choose from {', '.join(LAYOUTS)}")


def _set_layout(
    writer: Writer, layout: str, sink: Sink, target: Output, keeps_broken: bool
) -> None:
    if layout == "keep" and not registry.lookup(writer.format).layout_restorer:
        writer.notes.count("files written as usual, since a plug-in's format keeps no layout")
    elif layout == "keep":
        from treeconv.formats.layout.keeper import LayoutKeeper

        takes_text = isinstance(sys.stdout if target == "-" else target, io.TextIOBase) and not (
            target == "-" and hasattr(sys.stdout, "buffer")
        )
        writer.layout_keeper = LayoutKeeper(
            sink, writer.format, writer.notes, takes_text, keeps_broken
        )
    elif layout == "indent":
        writer.indents = True
        if not registry.lookup(writer.format).is_bracketed:
            writer.notes.count("files written as usual, since only brackets can be indented")


def _with_token_ranges(sentence: DependencyTree) -> DependencyTree:
    set_token_ranges(sentence)
    return sentence


def write_all(
    sentences: Iterable[Sentence],
    target: Output,
    format: str | None,
    notes: Notes,
    *,
    make_continuous: bool = False,
    scheme: str = "spine",
    heads: Heads = "auto",
    trees_only: bool = False,
    is_selection: bool = False,
    layout: str = "line",
    keeps_broken: bool = False,
    on_error: OnError = None,
    encodes: bool = False,
    token_ranges: bool = False,
    pipes: Pipes | None = None,
    sink: Sink | None = None,
) -> int:
    """Write sentences that no other thread can edit, and return how many were written.

    In a selection of a treebank's sentences, each keeps its document: see conll/comments.pyx.
    With `keeps_broken`, a kept layout includes the sentences that could not be read. With
    `encodes`, phrase structure is encoded even for a format that could hold it. Whatever is written
    is passed on before one of the `pipes` is waited for. A `sink` gets the bytes in place of the
    `target`, which is then not opened.
    """
    first, sentences = peek(sentences)
    is_plain = isinstance(first, DependencyTree) and len(first) > 1 and not is_encoded(first)
    sentences = protection.checked_sentences(sentences, target, is_plain)
    original = None if first is None else first._file_format
    if original is not None:
        original = registry.written_as(original, isinstance(first, Tree))
    if format is None and first is not None and _has_same_extension(first, target):
        format = original
    format = format_for(target, format, original)
    if format is None and isinstance(first, Tree):
        format = registry.DEFAULT_FOR_PHRASES
        notes.notice(f"the original format is not known: writing {format}; --to names another")
    format = format or registry.DEFAULT_FOR_DEPENDENCIES
    make_writer = registry.writer_class(format)
    traits = registry.lookup(format)
    warn_of_extension(target, f"a treebank in the format {format}", notes, *traits.extensions)
    phrases = traits.holds_phrases
    if traits.holds_other_formats:
        phrases = isinstance(first, Tree) and not encodes
    if token_ranges and phrases:
        raise TreeconvError(f"--token-ranges is for the MISC column, which {format} lacks here")
    if traits.holds_other_formats and not (encodes or (phrases and make_continuous)):
        pass
    elif phrases or isinstance(first, Tree):
        trees = as_trees(sentences, notes, format)
        if make_continuous:
            heads, trees = head_rules(heads, trees)
            trees = map(partial(heads.made_continuous, notes=notes), trees)
        if phrases:
            sentences = (fitted(tree, format, notes) for tree in trees)
        else:
            sentences = encode_all(trees, scheme, heads)
    else:
        sentences = without_markup(only_dependencies(sentences), format, notes)
    if trees_only:
        sentences = without_surroundings(sentences, notes)
    if token_ranges:
        sentences = map(_with_token_ranges, only_dependencies(sentences))
    if not traits.holds_other_formats:
        sentences = counting_provenance_losses(sentences, format, notes)
    written = 0
    opened = open_output(target, protection.Content.TREEBANK, pipes is not None)
    with opened if sink is None else nullcontext(sink) as sink:
        writer = make_writer(sink, format, notes)
        if pipes is not None:
            pipes.before_waiting = writer.flush
        writer.opens_documents = is_selection
        _set_layout(writer, layout, sink, target, keeps_broken)
        for sentence in sentences:
            try:
                writer.write(sentence)
                written += 1
            except SentenceError as error:
                if on_error is None:
                    raise
                on_error(error)
        protection.check_not_emptied(target, written)
        writer.close()
    return written


@type_checked
def write(
    sentences: Treebank,
    target: Output,
    *,
    format: str | None = None,
    layout: str = "line",
    make_continuous: bool = False,
    trees_only: bool = False,
    token_ranges: bool = False,
    skip_bad: bool = False,
    scheme: str = "spine",
    heads: Heads = "auto",
    notes: Notes | None = None,
) -> int:
    """Write sentences in any format. A file is replaced only when its successor is complete.

    Phrase structure is encoded for a CoNLL format, and an encoded treebank is decoded for a
    phrase-structure format.

    Args:
        sentences: A path, a folder, an open file, a list of those, or any iterable of sentences.
        target: A path, an open file, or "-" for standard output.
        format: The output format. By default it follows the extension, or else the sentences' own.
        layout: "line" writes brackets with a tree to a line, and "indent" indents them. "keep"
            writes each sentence as its file had it, and changes only the lines that an edit
            concerns.
        make_continuous: Whether to reattach what stands apart from its phrase's head, so that Penn
            brackets can hold a discontinuous tree.
        trees_only: Whether to leave out headers, comments and markup between the trees.
        token_ranges: Whether to write the words' `offsets` into CoNLL-U, as `TokenRange` in MISC.
        skip_bad: Whether to note and skip a sentence that the format cannot hold.
        scheme: The form of the encoded labels: "spine" or "ordered".
        heads: The head rules: "auto" or "induced", which choose by the treebank, the name of a
            built-in set such as "penn", or the path of a rule file.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Returns:
        The number of sentences written.

    Raises:
        SentenceError: The format cannot hold a sentence.
        TreeconvError: The target cannot be written, or is an input that would be lost.

    Example:
        >>> treeconv.write(treeconv.read("english.mrg"), "encoded.conllu")
        300
    """
    check_layout(layout)
    with noting(notes) as notes:
        was_partly_read = is_partly_read(sentences)
        copies = sentences_in(sentences, notes, keeps_text=layout == "keep")
        protection.check_whole_reader(target, was_partly_read)
        return write_all(
            copies,
            target,
            format,
            notes,
            make_continuous=make_continuous,
            scheme=scheme,
            heads=heads,
            trees_only=trees_only,
            token_ranges=token_ranges,
            layout=layout,
            on_error=broken_sentence_handler(skip_bad, notes),
        )
