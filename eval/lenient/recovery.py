"""Give each gold sentence exactly one parse, which may be a failed one."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from treeconv.errors import TreeconvError
from treeconv.eval.lenient.bracket_repair import extract_trees
from treeconv.eval.lenient.candidates import CandidateParse, ExtractedParses, Repair
from treeconv.eval.lenient.conll_repair import count_rows, extract_sentences
from treeconv.eval.lenient.matching import matched
from treeconv.eval.lenient.word_repair import arcs_with_words, tree_with_words
from treeconv.eval.ud_metrics import multiword_tokens
from treeconv.formats import registry
from treeconv.formats.io.detection import by_content
from treeconv.formats.io.reading import read_files
from treeconv.formats.io.strings import NamedText
from treeconv.notes import Notes
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence


class RepairedOutput(NamedTuple):
    """A parse for each gold sentence, and what it took to get them."""

    parses: list[Sentence]
    repaired: int  # sentences
    failed: int
    repairs: Counter[Repair]


def _keep_readable(text: str, name: str, format: str | None, extraction: ExtractedParses) -> None:
    """Add the sentences of a format whose damage is not repaired, without the broken ones."""
    for sentence in read_files(NamedText(text, name), Notes(), format, on_error=lambda _: None):
        extraction.add(sentence, Counter())


def extracted(files: Sequence[tuple[str, str]], format: str | None) -> ExtractedParses:
    """Return the sentences in the texts of some files, each of which comes behind its name."""
    extraction = ExtractedParses()
    for name, text in files:
        traits = registry.traits_of(format or by_content(text.encode()[: 1 << 16], name))
        is_export = traits.comment_mark and not traits.is_bracketed and "#BOS" in text
        if traits.is_xml or traits.holds_other_formats or is_export:
            _keep_readable(text, name, format, extraction)
        elif count_rows(text) > text.count("(") // 2:
            extract_sentences(text, name, extraction)
        else:
            extract_trees(text, name, extraction)
    return extraction


def _with_gold_tokens(parse: DependencyTree, gold: Sentence) -> DependencyTree:
    """Give a sentence the gold one's multiword tokens, in place, so that the two line up."""
    for position in range(len(parse)):
        parse._set_lines(position, "")
    for first, last, form in multiword_tokens(gold) if isinstance(gold, DependencyTree) else ():
        parse._set_lines(first - 1, "\t".join([f"{first}-{last}", form, *"_" * 8]) + "\n")
    return parse


def _fitted(candidate: CandidateParse, gold: Sentence) -> Sentence | None:
    parse, repairs = candidate.sentence, candidate.repairs
    try:
        if isinstance(parse, Tree):
            return tree_with_words(parse, gold.words, repairs)
        assert isinstance(parse, DependencyTree)
        repairs[Repair.CYCLE] += any("cycle" in fault.cause for fault in parse._faults())
        return _with_gold_tokens(arcs_with_words(parse, gold.words, repairs), gold)
    except TreeconvError:  # it would be too large
        return None


def recovered(gold: Sequence[Sentence], extraction: ExtractedParses) -> RepairedOutput:
    """Match the candidates with the gold sentences, and give them those sentences' words."""
    candidates = [candidate for candidate in extraction.candidates if len(candidate.sentence)]
    pairs = matched([s.words for s in gold], [c.sentence.words for c in candidates])
    has_phrases = isinstance(candidates[0].sentence if candidates else gold[0], Tree)
    parses: list[Sentence] = []
    repaired, failed, follows_failure = 0, 0, False
    repairs: Counter[Repair] = Counter()
    repairs[Repair.TEXT] = sum(c.text_lines for c in candidates) + extraction.text_lines
    repairs[Repair.SPARE] = len(candidates) - len(pairs)
    for number, sentence in enumerate(gold):
        candidate = candidates[pairs[number]] if number in pairs else None
        parse = None if candidate is None else _fitted(candidate, sentence)
        if not len(sentence):  # there is nothing to parse
            parses += [Tree()] * has_phrases
        elif candidate is None or parse is None:
            parses.append(Tree() if has_phrases else DependencyTree())
            failed += 1
        else:
            parses.append(parse)
            repairs += candidate.repairs
            # Text in the place of a missing tree, such as a refusal, belongs to that sentence.
            repaired += bool(+candidate.repairs or (candidate.text_lines and not follows_failure))
        follows_failure = parse is None
    return RepairedOutput(parses, repaired, failed, +repairs)
