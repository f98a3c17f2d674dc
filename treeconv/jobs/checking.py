"""Find the probable annotation errors in a treebank."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, groupby, islice
from typing import IO, TYPE_CHECKING

from treeconv.checking.findings import LIKELY, RULE, SURE, Finding, location_of
from treeconv.checking.likely import LikelyErrorFinder
from treeconv.checking.traces import TraceChecker
from treeconv.checking.universal import is_universal, universal_findings
from treeconv.checking.user_rules import UserRule, read_rules, rule_findings
from treeconv.encoding.rule_sets import Heads
from treeconv.encoding.streams import decoded_by_file
from treeconv.errors import TreeconvError
from treeconv.formats.io.arguments import Treebank, files_or_sentences
from treeconv.formats.io.reading import broken_sentence_handler, read_files
from treeconv.formats.io.source import name_of, read_text
from treeconv.heads.finder import HeadRules
from treeconv.jobs.validation import sentence_problems
from treeconv.keywords import type_checked
from treeconv.names import CERTAINTIES
from treeconv.notes import Notes, counted, noting
from treeconv.querying.heads import with_rules_for
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

if TYPE_CHECKING:
    from treeconv.parsers.model import Model

# A likely error needs the high score to be listed, or the low one if it is early among its kind.
_HIGH_SCORE, _LOW_SCORE, _FIRST_OF_KIND = 7.5, 4.0, 50
_SAMPLE_SIZE = 300  # sentences, by which a file is taken for UD or not


class _Checker:
    """Shows each sentence to the tests that are wanted, and collects their findings."""

    def __init__(self, wanted: set[str], rules: list[UserRule], notes: Notes) -> None:
        self.wanted, self.rules, self.notes = wanted, rules, notes
        self.by_rules: list[Finding] = []
        self.sure: list[Finding] = []
        self.traces = TraceChecker()
        self.finders: dict[type, LikelyErrorFinder] = defaultdict(LikelyErrorFinder)

    def add_file(self, sentences: Iterator[tuple[Sentence, HeadRules | None]]) -> None:
        sample = [*islice(sentences, _SAMPLE_SIZE)]
        trees = [sentence for sentence, _ in sample if isinstance(sentence, DependencyTree)]
        is_ud, lines_of_ids = is_universal(trees), dict[str, int]()
        if trees and not is_ud and SURE in self.wanted:
            self.notes.count("files whose relations are not UD's, and not held to its rules")
        for sentence, heads in chain(sample, sentences):
            is_searchable = True
            if SURE in self.wanted and isinstance(sentence, DependencyTree):
                is_searchable = self._add_dependencies(sentence, is_ud, lines_of_ids)
            elif SURE in self.wanted and isinstance(sentence, Tree):
                self.traces.add(sentence)
            if LIKELY in self.wanted:
                self.finders[type(sentence)].add(sentence)
            for rule in self.rules if is_searchable else ():
                self.by_rules += rule_findings(rule, sentence, heads)

    def _add_dependencies(
        self, tree: DependencyTree, is_ud: bool, lines_of_ids: dict[str, int]
    ) -> bool:
        """Note a sentence's sure errors, and return whether it is free of cycles."""
        for problem in sentence_problems(tree, lines_of_ids):
            location = location_of(tree, problem.line or 0)
            self.sure.append(Finding(SURE, "structure", problem.cause, "", *location))
        faults = tree._faults()
        if is_ud and len(tree) and not faults:
            self.sure += universal_findings(tree)
        return not any("cycle" in fault.cause for fault in faults)

    def findings(self, lists_all: bool) -> list[Finding]:
        likely = [finding for finder in self.finders.values() for finding in finder.findings()]
        for finding in self.traces.findings():
            (self.sure if finding.certainty == SURE else likely).append(finding)
        likely.sort(key=lambda finding: -(finding.score or 0))
        return [*self.by_rules, *self.sure, *(likely if lists_all else _well_founded(likely))]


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
    model: "Model | str | os.PathLike[str] | None" = None,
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
        model: A parser, or its file, which finds the likely errors that it is sure of.
        only: The findings to look for: any of "rule", "sure" and "likely".
        all: Whether to list also the likely errors for which there is little evidence.
        heads: The head rules for patterns that ask for heads, as for `search`.
        format: The input format, such as "penn" or "conllu". It is detected by default.
        encoding: The files' character encoding. It is detected by default.
        skip_bad: Whether to note and skip a broken sentence instead of raising an error.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Returns:
        A list of `Finding`: the matches of the rules, the sure errors, and then the likely ones
        with the most suspicious first. Those of the model come before the others.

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
    with noting(notes) as notes:
        if isinstance(given := files_or_sentences(treebank), list):
            on_error = broken_sentence_handler(skip_bad, notes)
            given = read_files(given, notes, format, encoding, on_error, ["any_range"])
        decoded, by_model = decoded_by_file(given, notes), []
        if model is not None and LIKELY in wanted:
            held = [*decoded]
            decoded, by_model = iter(held), _found_by(model, held, all, notes)
        patterns, checker = (
            [rule.pattern for rule in user_rules],
            _Checker(wanted, user_rules, notes),
        )
        with_heads = with_rules_for(patterns, decoded, heads)
        for _, sentences in groupby(with_heads, lambda pair: (pair[0].file, type(pair[0]))):
            checker.add_file(sentences)
    found = checker.findings(all)
    certain = sum(finding.certainty != LIKELY for finding in found)
    return [*found[:certain], *by_model, *found[certain:]]


def _found_by(
    model: "Model | str | os.PathLike[str]",
    sentences: list[Sentence],
    lists_all: bool,
    notes: Notes,
) -> list[Finding]:
    from treeconv.jobs.model_findings import model_findings
    from treeconv.parsers.model.engine import Engine

    engine = Engine.load(model) if isinstance(model, str | os.PathLike) else model._engine
    engine.check_parses()
    found = model_findings(sentences, engine, lists_all, notes)
    return sorted(found, key=lambda finding: -(finding.score or 0))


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
