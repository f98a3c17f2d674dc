"""Give each transformation of a parse an error type, after Kummerfeld et al. (2012)."""

from treeconv.eval.error_types.classes import LabelClasses
from treeconv.eval.error_types.errors import (
    ATTACHMENTS,
    COORDINATION,
    NP_INTERNAL,
    OTHER,
    WRONG_LABEL,
    ParseError,
)
from treeconv.eval.error_types.transformations import Transformation, transformations
from treeconv.eval.pruned_trees import PrunedTree

_WITHIN_NOUN_PHRASE = ("nominal", "inside_nominal")


def _type_of_move(step: Transformation, classes: LabelClasses) -> str:
    moved = [classes[label] for label in step.nodes]
    parents = classes[step.parent], classes[step.new_parent]
    if "prepositional" in moved:
        return ATTACHMENTS["prepositional"]
    if "coordination" in parents:
        return COORDINATION
    if "conjunction" in (moved[0], moved[-1], *(classes[label] for label in step.neighbours)):
        return COORDINATION
    has_verb = "clausal" in moved or "verbal" in moved
    if "nominal" in moved and moved[0] in _WITHIN_NOUN_PHRASE and not has_verb:
        return ATTACHMENTS["nominal"]
    for name in ("clausal", "modifying"):
        if name in moved:
            return ATTACHMENTS[name]
    if "verbal" in moved and "nominal" not in moved:
        return ATTACHMENTS["verbal"]
    if not any(moved) and all(name in _WITHIN_NOUN_PHRASE for name in parents):
        return NP_INTERNAL
    return OTHER


def _type_of_node(step: Transformation, classes: LabelClasses) -> str:
    """Return the type of a node that is missing or extra, and has several children."""
    own, children = classes[step.label], [classes[label] for label in step.nodes]
    if own == "coordination" or "conjunction" in map(classes.__getitem__, step.neighbours):
        return COORDINATION
    for name in ("prepositional", "clausal"):
        if name in children[1:]:
            return ATTACHMENTS[name]
    phrases = (ATTACHMENTS.keys() & children) - (
        {"modifying"} if own == "inside_nominal" else set()
    )
    if classes[step.parent] in _WITHIN_NOUN_PHRASE and not phrases:
        return NP_INTERNAL
    if "modifying" in (own, *children[1:]):
        return ATTACHMENTS["modifying"]
    if {*step.nodes} == {step.label}:
        return ATTACHMENTS[own] if own == "nominal" else COORDINATION
    return OTHER


def _type_of(step: Transformation, classes: LabelClasses) -> str:
    if step.operation == "move":
        return _type_of_move(step, classes)
    if step.covers_one_word:
        return "single-word phrase"
    if step.operation == "relabel":
        return WRONG_LABEL
    return "unary" if len(step.nodes) == 1 else _type_of_node(step, classes)


def bracket_errors(
    gold: PrunedTree, predicted: PrunedTree, is_labelled: bool, classes: LabelClasses
) -> list[ParseError]:
    """Return errors whose costs add up to the missed and the spurious brackets."""
    return [
        ParseError(
            _type_of(step, classes), step.brackets, step.gold_entries, step.predicted_entries
        )
        for step in transformations(gold, predicted, is_labelled)
    ]
