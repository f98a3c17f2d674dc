"""Hall's two learners, trained with scikit-learn on instances split by the next word's tag."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy
from numpy.typing import NDArray

from treeconv.errors import TreeconvError
from treeconv.parsers.core.records import Tables
from treeconv.parsers.core.threads import run_interruptibly
from treeconv.parsers.scorers.classic.options import MblOptions, SvmOptions
from treeconv.parsers.scorers.description import GroupSpec, MblSpec, SvmSpec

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


def _groups(instances: Instances, split: int) -> Iterator[tuple[int, NDArray[numpy.bool_]]]:
    keys, counts = numpy.unique(instances[:, 0], return_counts=True)
    rarest = numpy.argmin(counts)  # so that the shared group is never empty
    frequent_keys = keys[(split > 0) & (counts >= split) & (keys != keys[rarest]) & (keys != 0)]
    yield 0, ~numpy.isin(instances[:, 0], frequent_keys)
    for key in frequent_keys:
        yield int(key), instances[:, 0] == key


def support_vectors(instances: Instances, columns: Columns, options: SvmOptions) -> Group:
    from sklearn.preprocessing import OneHotEncoder
    from sklearn.svm import SVC

    if len(classes := numpy.unique(columns)) == 1:
        return classes, numpy.zeros(1, numpy.int64), instances[:0], numpy.zeros(0)
    svm = SVC(
        kernel="poly",
        degree=options.degree,
        gamma=options.gamma,
        coef0=options.coef0,
        C=options.cost,
        tol=options.tolerance,
        cache_size=500,
    )
    encoded = OneHotEncoder().fit_transform(instances)
    try:
        run_interruptibly(lambda: svm.fit(encoded, columns))
    except ValueError:
        raise TreeconvError("the SVM's kernel overflows: lower gamma or the degree") from None
    numbers = numpy.concatenate([svm.dual_coef_.toarray().ravel(), svm.intercept_])
    # With two classes, scikit-learn turns libsvm's signs around.
    return (
        classes,
        svm.n_support_,
        instances[svm.support_],
        -numbers if len(classes) == 2 else numbers,
    )


def _memory(instances: Instances, columns: Columns) -> Group:
    rows = numpy.column_stack([columns, instances])
    rows = rows[run_interruptibly(lambda: numpy.lexsort(rows.T[::-1]))]
    starts = numpy.flatnonzero(numpy.append(True, (rows[1:] != rows[:-1]).any(1)))
    rows, times = rows[starts], numpy.diff(starts, append=len(rows))
    classes, sizes = numpy.unique(rows[:, 0], return_counts=True)
    return classes, sizes, rows[:, 1:], times


def _weights(instances: Instances, columns: Columns, weighting: str) -> list[float]:
    from sklearn.metrics import mutual_info_score

    def weight(values: Instances) -> float:
        gain = 1 if weighting == "none" else mutual_info_score(values, columns)
        entropy = mutual_info_score(values, values) if weighting == "gain-ratio" else 1
        return float(gain / max(entropy, 1e-9) + 1e-6)

    weights = [weight(values) for values in instances.T]
    return [raw_weight / sum(weights) for raw_weight in weights]


def fit_classic(
    options: SvmOptions | MblOptions, templates: str, features: bytes, choices: list[int]
) -> tuple[SvmSpec | MblSpec, Tables]:
    """Train a classic learner, and return its description and tables.

    `features` holds the features of each of the oracle's `choices`, as uint32.
    """
    columns = numpy.array(choices, numpy.int64)
    instances = numpy.frombuffer(features, numpy.uint32).reshape(len(choices), -1)
    fit: Callable[[Instances, Columns], Group] = _memory
    if isinstance(options, SvmOptions):
        fit = partial(support_vectors, options=options)
    groups = []
    tables: Tables = {}
    for i, (key, chosen) in enumerate(_groups(instances, options.split)):
        classes, sizes, stored, numbers = fit(instances[chosen], columns[chosen])
        shape = tuple(classes.tolist()), tuple(sizes.tolist())
        groups.append(group := GroupSpec(key, *shape, f"instances{i}", f"numbers{i}"))
        tables[group.instances] = stored.T.astype(numpy.uint32).tobytes()
        tables[group.numbers] = numbers.astype(numpy.float32).tobytes()
    if isinstance(options, SvmOptions):
        weights = (options.gamma,) * instances.shape[1]
        return SvmSpec(templates, weights, tuple(groups), options.degree, options.coef0), tables
    weights = tuple(_weights(instances, columns, options.weighting))
    by_distance = options.voting == "inverse-distance"
    mvdm = options.threshold * (options.metric == "mvdm")
    return MblSpec(templates, weights, tuple(groups), options.k, by_distance, mvdm), tables
