"""Take the arcs, labels and phrases of an input sentence as constraints on its parse."""

from treeconv.errors import ModelError
from treeconv.heads.finder import HeadRules
from treeconv.parsers.core.layout import MAX_LENGTH
from treeconv.parsers.model.description import ModelSpec
from treeconv.parsers.model.given_phrases import GivenPhrases
from treeconv.parsers.model.pipeline import CONSTRAINTS
from treeconv.parsers.passes.joint_labeller import JointLabellerSpec
from treeconv.parsers.passes.relation_labeller import RelationLabellerSpec
from treeconv.parsers.systems.catalogue import SYSTEMS_WITH_CONSTRAINTS
from treeconv.parsers.systems.constraints import Constraints
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

GIVEN_PHRASES = "given phrases"  # the key under which a parse carries them in `_meta`
_ROOT_LABELS = ("root", "ROOT")


def relation_numbers(spec: ModelSpec) -> dict[str, int]:
    """Return the number of each of a dependency parser's labels."""
    for each in () if spec.phrases else spec.passes:
        if isinstance(each, RelationLabellerSpec | JointLabellerSpec):
            labels = each.labels[isinstance(each, JointLabellerSpec) :]  # its first is a repeat
            return {label: number for number, label in enumerate(labels)}
    return {}


def root_label_number(spec: ModelSpec) -> int:
    numbers = relation_numbers(spec)
    return next((numbers[label] for label in _ROOT_LABELS if label in numbers), -1)


def takes_constraints(spec: ModelSpec) -> bool:
    return spec.parser.system.name in SYSTEMS_WITH_CONSTRAINTS


def arc_constraints(sentence: DependencyTree, numbers: dict[str, int]) -> Constraints:
    """Return the sentence's heads and labels as constraints. The label `root` implies its head."""
    labels = [None if label in ("_", "") else label for label in sentence.labels]
    return Constraints(given_heads(sentence), labels, numbers)


def given_heads(sentence: DependencyTree) -> list[int | None]:
    pairs = zip(sentence.heads, sentence.labels, strict=True)
    return [0 if head is None and label in _ROOT_LABELS else head for head, label in pairs]


class ConstraintReader:
    """Gives the sentences that a model is to parse their constraints.

    For training, `is_training` takes a phrase-structure root as finished unless it is marked, and
    lets a sentence have several roots.
    """

    def __init__(self, spec: ModelSpec, rules: HeadRules | None, is_training: bool = False) -> None:
        if not takes_constraints(spec):
            raise ModelError(
                f"--keep-arcs needs the system {' or '.join(SYSTEMS_WITH_CONSTRAINTS)}, as the "
                f"presets have, but this model has {spec.parser.system.name}"
            )
        self.rules, self.numbers, self.is_training = rules, relation_numbers(spec), is_training
        self.single_root = spec.parser.system.single_root and not is_training

    def attach(self, given: Sentence, words: DependencyTree) -> None:
        """Let `words`, the copy that is parsed, carry what is given. InputError is raised if that
        contradicts itself.
        """
        found: dict[str, object] = {}
        if isinstance(given, DependencyTree):
            found = self._of_dependencies(given)
        elif isinstance(given, Tree):
            found = self._of_phrases(given)
        if found and len(given) > MAX_LENGTH:
            raise given._error(f"--keep-arcs takes sentences of up to {MAX_LENGTH} words")
        words._meta = words._meta | found

    def _of_dependencies(self, given: DependencyTree) -> dict[str, object]:
        heads = given_heads(given)
        if {*heads} <= {None} and {*given.labels} <= {"_", ""}:
            return {}
        if self.rules:
            raise given._error("it has arcs, but the model parses into phrases; decode it first")
        if faults := given._faults(True):
            raise faults[0]
        roots = [number for number, head in enumerate(heads, 1) if head == 0]
        if len(roots) > 1 and self.single_root:
            cause = (
                f"words {roots[0]} and {roots[1]} are both roots, but the model's trees have one"
            )
            raise given._error(cause, given._word_lines()[roots[1] - 1])
        return {CONSTRAINTS: arc_constraints(given, self.numbers)}

    def _of_phrases(self, given: Tree) -> dict[str, object]:
        if self.rules is None:
            if any(node.kind == "phrase" for node in given.nodes[:-1]):
                raise given._error("it has phrases, but the model parses into dependencies")
            return {}
        phrases = GivenPhrases(given, self.rules, not self.is_training)
        if not phrases.has_phrases():
            return {GIVEN_PHRASES: phrases} if len(given) else {}
        return {GIVEN_PHRASES: phrases, CONSTRAINTS: phrases.constraints()}
