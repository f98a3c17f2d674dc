"""Find the probable annotation errors in a treebank."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, groupby, islice
from typing import IO

from treeconv.checking.findings import LIKELY, RULE, SURE, Finding, location_of
from treeconv.checking.likely import LikelyErrorFinder
from treeconv.checking.traces import TraceChecker
from treeconv.checking.universal import is_universal, universal_findings
from treeconv.checking.user_rules import read_rules, rule_findings
from treeconv.encoding.rule_sets import Heads
from treeconv.encoding.streams import decoded_by_file
from treeconv.errors import TreeconvError
from treeconv.formats.io.arguments import Treebank, files_or_sentences
from treeconv.formats.io.reading import broken_sentence_handler, read_files
from treeconv.formats.io.source import name_of, read_text
from treeconv.jobs.validation import dependency_problems
from treeconv.keywords import type_checked
from treeconv.names import CERTAINTIES
from treeconv.notes import Notes, counted, noting
from treeconv.querying.heads import with_rules_for
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

# A likely error needs the high score to be listed, or the low one if it is early among its kind.
_HIGH_SCORE, _LOW_SCORE, _FIRST_OF_KIND = 7.5, 4.0, 50
_SAMPLE_SIZE = 300  # sentences, by which a file is taken for UD or not


def _with_universality(
    sentences: Iterable[Sentence], notes: Notes
) -> Iterator[tuple[Sentence, bool]]:
    """Yield each sentence, and whether its file is annotated by the rules of UD."""
    for _, group in groupby(sentences, lambda sentence: (sentence.file, type(sentence))):
        sample = [*islice(group, _SAMPLE_SIZE)]
        trees = [sentence for sentence in sample if isinstance(sentence, DependencyTree)]
        is_ud = is_universal(trees)
        notes.count(
            "files whose relations are not UD's, and not held to its rules",
            bool(trees) and not is_ud,
        )
        yield from ((sentence, is_ud) for sentence in chain(sample, group))


def _sure_findings(tree: DependencyTree, is_ud: bool) -> Iterator[Finding]:
    for problem in dependency_problems(tree):
        yield Finding(SURE, "structure", problem.cause, "", *location_of(tree, problem.line or 0))
    if is_ud and len(tree) and not tree._faults():
        yield from universal_findings(tree)


def _well_founded(likely: list[Finding]) -> Iterator[Finding]:
    ranks: Counter[str] = Counter()
    for finding in likely:
        ranks[finding.kind] += 1
        is_early = ranks[finding.kind] <= _FIRST_OF_KIND
        if (finding.score or 0) >= (_LOW_SCORE if is_early else _HIGH_SCORE):
            yield finding


@type_checked
def check(
    treebank: Treebank,
    *,
    rules: str | os.PathLike[str] | IO[str] | IO[bytes] | None = None,
    only: str | Iterable[str] = CERTAINTIES,
    all: bool = False,
    heads: Heads = "auto",
    format: str | None = None,
    encoding: str | None = None,
    skip_bad: bool = False,
    notes: Notes | None = None,
) -> list[Finding]:
    """Find probable annotation errors. docs/maintaining.md describes the tests.

    Args:
        treebank: A path, a folder, an open file, a list of those, or any iterable of sentences.
        rules: A file of search patterns that must never match, each with its message.
        only: The findings to look for: any of "rule", "sure" and "likely".
        all: Whether to list also the likely errors for which there is little evidence.
        heads: The head rules for patterns that ask for heads, as for `search`.
        format: The input format, such as "penn" or "conllu". It is detected by default.
        encoding: The files' character encoding. It is detected by default.
        skip_bad: Whether to note and skip a broken sentence instead of raising an error.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Returns:
        A list of `Finding`: the matches of the rules, the sure errors, and then the likely ones
        with the most suspicious first.

    Raises:
        InputError: A file or a rule is malformed.

    Example:
        >>> tree = treeconv.Tree("(S (NP-SBJ-1 (NNS Dogs)) (VP (VBP bark)))")
        >>> print(*treeconv.check(tree))
        sentence 1: the index 1 of NP-SBJ-1 is used only once
            [Dogs] bark
    """
    wanted = {*(only.split(",") if isinstance(only, str) else only)}
    if unknown := sorted(wanted.difference(CERTAINTIES)):
        raise TreeconvError(
            f"unknown findings {unknown[0]!r}; choose from {', '.join(CERTAINTIES)}"
        )
    if wanted == {RULE} and rules is None:
        raise TreeconvError("there are no rules to check; give --rules FILE")
    user_rules = read_rules(read_text(rules), name_of(rules)) if rules and RULE in wanted else []
    by_rules: list[Finding] = []
    sure: list[Finding] = []
    traces = TraceChecker()
    finders: dict[type, LikelyErrorFinder] = defaultdict(LikelyErrorFinder)  # by kind of tree
    with noting(notes) as notes:
        if isinstance(given := files_or_sentences(treebank), list):
            on_error = broken_sentence_handler(skip_bad, notes)
            given = read_files(given, notes, format, encoding, on_error, ["any_range"])
        sentences = decoded_by_file(given, notes)
        with_heads = with_rules_for([rule.pattern for rule in user_rules], sentences, heads)

        def after_rules() -> Iterator[Sentence]:
            for sentence, head_rules in with_heads:
                for rule in user_rules:
                    by_rules.extend(rule_findings(rule, sentence, head_rules))
                yield sentence

        for sentence, is_ud in _with_universality(
            after_rules(), notes if SURE in wanted else Notes()
        ):
            if SURE in wanted and isinstance(sentence, Tree):
                traces.add(sentence)
            elif SURE in wanted and isinstance(sentence, DependencyTree):
                sure += _sure_findings(sentence, is_ud)
            if LIKELY in wanted:
                finders[type(sentence)].add(sentence)
    likely = [finding for finder in finders.values() for finding in finder.findings()]
    for finding in traces.findings():
        (sure if finding.certainty == SURE else likely).append(finding)
    likely.sort(key=lambda finding: -(finding.score or 0))
    return [*by_rules, *sure, *(likely if all else _well_founded(likely))]


def finding_lines(findings: list[Finding], limit: int) -> Iterator[str]:
    """Yield the first `limit` findings of each kind, or all if it is 0, and then their counts."""
    counts: Counter[tuple[str, str]] = Counter()
    for finding in findings:
        counts[finding.certainty, finding.kind] += 1
        if not limit or counts[finding.certainty, finding.kind] <= limit:
            yield str(finding)
    if counts:
        yield ""
    for (certainty, kind), count in counts.items():
        hidden = f" ({limit} shown; --limit 0 shows all)" if limit and count > limit else ""
        yield f"{certainty}, {kind}: {count}{hidden}"
    yield counted(len(findings), "finding")
