"""Apply the rules of a script to a sentence, each until its pattern no longer matches."""

from dataclasses import dataclass
from typing import Any

from treeconv.errors import InputError, SizeError
from treeconv.heads.finder import HeadRules
from treeconv.notes import Notes
from treeconv.querying.hints import SAMPLE_SIZE, hint_for, name_tests
from treeconv.querying.matcher import Matcher
from treeconv.rewriting.phrase_surgeon import PhraseSurgeon
from treeconv.rewriting.script import Rule, Script
from treeconv.rewriting.surgeon import EndlessRuleError, OperationError, Surgeon
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.fingerprints import fingerprint, say_the_same, size_of
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

_UNBOUNDED = "it makes the tree grow beyond all bounds"
_UNWATCHED_EDITS = 8  # of one rule in one sentence, before the search for a loop begins


@dataclass
class RuleCount:
    """How often a rule has been applied. `line` is that of its `pattern` in the script."""

    line: int
    pattern: str
    edits: int = 0
    sentences: int = 0


class _LoopDetector:
    """Follows the edits of one rule in one sentence, and raises EndlessRuleError for a loop.

    A rule that comes back to an earlier tree never ends. Nor is one taken to end that still makes
    the tree grow after several edits for each of its nodes, or that makes it many times as large.
    """

    def __init__(self, sentence: Sentence, original: Sentence) -> None:
        self.sentence, self.states = sentence, [fingerprint(sentence)]
        self.seen = {*self.states}
        nodes, self.characters = size_of(original)
        self.interval, self.most_nodes = 50 + 2 * nodes, 2000 + 20 * nodes

    def check(self) -> None:
        state = fingerprint(self.sentence)
        if state == self.states[-1]:
            raise EndlessRuleError("its pattern still matches when it has nothing left to change")
        if state in self.seen:
            raise EndlessRuleError("it undoes its own edits")
        self.states.append(state)
        self.seen.add(state)
        nodes, characters = size_of(self.sentence)
        if nodes > self.most_nodes:
            raise EndlessRuleError(_UNBOUNDED)
        if len(self.states) > self.interval**2:
            raise EndlessRuleError(f"it still matches after {len(self.states):,} edits")
        if len(self.states) % self.interval == 0:
            before, self.characters = self.characters, characters
            if characters > before and len(self.states) > self.interval:
                raise EndlessRuleError("its pattern matches again after each thing that it adds")


class Rewriter:
    """Rewrites sentences, and counts the edits of each rule."""

    def __init__(self, script: Script, notes: Notes) -> None:
        self.script, self.notes = script, notes
        self.counts = [RuleCount(rule.line, rule.text) for rule in script.rules]
        matchers = [Matcher(rule.pattern, tests=name_tests(rule.pattern)) for rule in script.rules]
        self._sample: list[Sentence] = []
        self._steps = [*zip(script.rules, matchers, self.counts, strict=True)]

    def _add_to_sample(self, sentence: Sentence) -> None:
        if len(self._sample) < SAMPLE_SIZE:
            self._sample.append(sentence)

    def report_unused_rules(self) -> None:
        """Name each rule that has never matched, and the labels in it that no node has had."""
        for rule, matcher, count in self._steps:
            if not count.edits:
                place = f"line {rule.line} of {self.script.name}"
                self.notes.notice(f"the rule on {place} never matched: {rule.text}")
                for test in matcher.unpassed_tests() if self._sample else ():
                    self.notes.notice(f"hint: {hint_for(test, self._sample)}")

    def matches(self, sentence: Sentence, heads: HeadRules | None) -> bool:
        self._add_to_sample(sentence)
        return any(matcher.first(sentence, heads) for _, matcher, _ in self._steps)

    def rewritten(self, original: Sentence, heads: HeadRules | None) -> Sentence | None:
        """Return a changed copy, the sentence itself if nothing changes, or None if it is deleted.

        SentenceError is raised for an operation that cannot be done, and InputError for a rule
        that would never end.
        """
        self._add_to_sample(original)
        sentence, applied = original, []
        surgeon: Surgeon[Any] | None = None
        for rule, matcher, count in self._steps:
            edits, detector = 0, None
            while found := matcher.first(sentence, heads):
                if surgeon is None:
                    surgeon = _surgeon_for(sentence := original.copy())
                try:
                    surgeon.apply(rule, *found)
                    edits += 1
                    if surgeon.is_deleted:
                        break
                    if detector is not None:
                        detector.check()
                    elif edits == _UNWATCHED_EDITS:
                        detector = _LoopDetector(sentence, original)
                except (EndlessRuleError, OperationError) as error:
                    raise self._error(error, rule, original, edits) from None
            if edits:
                applied.append((count, edits))
            if surgeon and surgeon.is_deleted:
                break
        if surgeon is None:
            return original
        for count, edits in applied:
            count.edits += edits
            count.sentences += 1
        if surgeon.is_deleted:
            return None
        surgeon.finish()
        if surgeon.notes.counts:
            self.notes.absorb(surgeon.notes)
        return original if say_the_same(sentence, original) else sentence

    def _error(self, error: Exception, rule: Rule, sentence: Sentence, edits: int) -> InputError:
        name = self.script.name
        if isinstance(error, EndlessRuleError):
            sign = str(error)
        elif isinstance(error.args[0], SizeError) and edits > 1:
            sign = _UNBOUNDED
        else:
            cause, operation = error.args
            return sentence._error(
                f"cannot {operation.verb} as line {operation.line} of {name} asks: {cause.cause}"
            )
        cause = (
            f"the rule on line {rule.line} of {name} would never end: {sign}. Let the pattern "
            "exclude what the rule makes, as in NP !< DT"
        )
        return InputError(*sentence._error(cause).args)  # skipping the sentence would not help


def _surgeon_for(sentence: Sentence) -> Surgeon[Any]:
    if isinstance(sentence, Tree):
        return PhraseSurgeon(sentence, Notes())
    from treeconv.rewriting.dependency_surgeon import DependencySurgeon

    assert isinstance(sentence, DependencyTree)
    return DependencySurgeon(sentence, Notes())
