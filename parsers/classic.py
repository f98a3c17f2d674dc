"""Hall's two learners, trained with scikit-learn on instances split by the next word's tag."""

from collections.abc import Iterator
from typing import Any

import numpy
from numpy.typing import NDArray

from treeconv.errors import TreeconvError
from treeconv.parsers.parts import Description, Tables

GAMMA, PENALTY, TOLERANCE = 0.2, 0.5, 1.0  # Hall 2008, section 4.5
_OWN_GROUP = 1000  # instances that a tag needs for a classifier of its own

Instances = NDArray[numpy.uint32]
Columns = NDArray[numpy.int64]
# Columns, the rows of each, the stored instances, and the numbers that go with them.
Group = tuple[Columns, Columns, Instances, NDArray[Any]]


def require_scikit_learn() -> None:
    try:
        import sklearn  # noqa: F401
    except ImportError:
        raise TreeconvError(
            "the learners svm and mbl need scikit-learn: install treeconv's extra 'classic'"
        ) from None


def _groups(instances: Instances) -> Iterator[tuple[int, NDArray[numpy.bool_]]]:
    keys, counts = numpy.unique(instances[:, 0], return_counts=True)
    rarest = numpy.argmin(counts)  # so that the shared group is never empty
    own = keys[(counts >= _OWN_GROUP) & (keys != keys[rarest]) & (keys != 0)]
    yield 0, ~numpy.isin(instances[:, 0], own)
    for key in own:
        yield int(key), instances[:, 0] == key


def support_vectors(instances: Instances, columns: Columns) -> Group:
    from sklearn.preprocessing import OneHotEncoder
    from sklearn.svm import SVC

    if len(classes := numpy.unique(columns)) == 1:
        return classes, numpy.zeros(1, numpy.int64), instances[:0], numpy.zeros(0)
    svm = SVC(kernel="poly", degree=2, gamma=GAMMA, C=PENALTY, tol=TOLERANCE, cache_size=500)
    svm.fit(OneHotEncoder().fit_transform(instances), columns)
    numbers = numpy.concatenate([svm.dual_coef_.toarray().ravel(), svm.intercept_])
    # With two classes, scikit-learn turns libsvm's signs around.
    return (
        classes,
        svm.n_support_,
        instances[svm.support_],
        -numbers if len(classes) == 2 else numbers,
    )


def _memory(instances: Instances, columns: Columns) -> Group:
    rows, times = numpy.unique(numpy.column_stack([columns, instances]), axis=0, return_counts=True)
    classes, sizes = numpy.unique(rows[:, 0], return_counts=True)
    return classes, sizes, rows[:, 1:], times


def _gain_ratios(instances: Instances, columns: Columns) -> list[float]:
    from sklearn.metrics import mutual_info_score

    ratios = numpy.array([
        mutual_info_score(values, columns) / max(mutual_info_score(values, values), 1e-9)
        for values in instances.T
    ]) + 1e-6  # fmt: skip
    return [float(ratio) for ratio in ratios / ratios.sum()]


def fit_classic(
    learner: str, features: bytes, choices: list[int], width: int
) -> tuple[Description, Tables]:
    """The description and the tables of an Exemplars scorer with `width` columns."""
    columns = numpy.array(choices, numpy.int64)
    instances = numpy.frombuffer(features, numpy.uint32).reshape(len(choices), -1)
    svm = learner == "svm"
    weights = [GAMMA] * instances.shape[1] if svm else _gain_ratios(instances, columns)
    groups = []
    tables: Tables = {}
    for i, (key, chosen) in enumerate(_groups(instances)):
        fit = support_vectors if svm else _memory
        classes, sizes, stored, numbers = fit(instances[chosen], columns[chosen])
        groups.append([key, classes.tolist(), sizes.tolist()])
        tables[f"instances{i}"] = stored.T.astype(numpy.uint32).tobytes()
        tables[f"numbers{i}"] = numbers.astype(numpy.float32).tobytes()
    return {"learner": learner, "columns": width, "weights": weights, "groups": groups}, tables
