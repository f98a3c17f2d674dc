"""Load the stored instances of either classic learner."""

from array import array

from treeconv.parsers.core.records import Tables
from treeconv.parsers.scorers.classic.exemplars import Exemplars
from treeconv.parsers.scorers.classic.neighbours import NearestNeighbours
from treeconv.parsers.scorers.classic.support_vectors import SupportVectors
from treeconv.parsers.scorers.description import MblSpec, SvmSpec


def exemplars_for(spec: SvmSpec | MblSpec, columns: int, tables: Tables) -> Exemplars:
    groups = [
        (
            *(group.key, group.columns, group.sizes),
            array("I", bytes(tables[group.instances])),
            array("f", bytes(tables[group.numbers])),
        )
        for group in spec.groups
    ]
    if isinstance(spec, SvmSpec):
        return SupportVectors(columns, spec.feature_weights, groups, spec.degree, spec.coef0)
    neighbourhood = spec.k, spec.by_distance, spec.mvdm
    return NearestNeighbours(columns, spec.feature_weights, groups, *neighbourhood)
