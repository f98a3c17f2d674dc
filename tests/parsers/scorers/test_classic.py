from collections import Counter

import numpy
import pytest
from helpers import FIXTURES
from sklearn.preprocessing import OneHotEncoder
from sklearn.svm import SVC

import treeconv
from treeconv import Notes
from treeconv.parsers.scorers.classic.fitting import fit_classic
from treeconv.parsers.scorers.classic.loading import exemplars_for
from treeconv.parsers.scorers.classic.options import MblOptions, SvmOptions


def fit_estimator(options, instances, columns):
    spec, tables = fit_classic(options, "", instances.tobytes(), columns.tolist())
    return exemplars_for(spec, int(columns.max()) + 1, tables)


@pytest.mark.parametrize("classes", [2, 4])
@pytest.mark.parametrize(
    "options", [SvmOptions(), SvmOptions(degree=3, gamma=0.5, coef0=1, cost=2, tolerance=0.1)]
)
def test_support_vectors_vote_as_scikit_learn_does(classes, options):
    random = numpy.random.default_rng(3)
    instances = random.integers(1, 5, (300, 4), numpy.uint32)
    columns = (instances[:, 0] * instances[:, 1] + random.integers(0, 2, 300)) % classes
    ours, encoded = (
        fit_estimator(options, instances, columns),
        OneHotEncoder().fit_transform(instances),
    )
    kernel = {name: getattr(options, name) for name in ("degree", "gamma", "coef0")}
    theirs = SVC(kernel="poly", C=options.cost, tol=options.tolerance, **kernel)
    theirs.fit(encoded, columns).decision_function_shape = "ovo"
    clear = abs(theirs.decision_function(encoded)).reshape(300, -1).min(1) > 1e-3  # no ties
    votes = [numpy.argmax(ours.votes(row)) for row in instances[clear].tolist()]
    assert votes == [*theirs.predict(encoded)[clear]]
    assert len(votes) > 200


def plain_votes(options, instances, columns, query):
    """Memory-based learning as it is defined, with equal weights."""

    def difference(feature, a, b):
        ours, theirs = (columns[instances[:, feature] == value] for value in (a, b))
        if options.metric == "overlap" or min(len(ours), len(theirs)) < options.threshold:
            return float(a != b)
        return sum(abs((ours == c).mean() - (theirs == c).mean()) for c in set(columns)) / 2

    distances = [
        round(numpy.mean([difference(f, row[f], query[f]) for f in range(len(query))]), 5)
        for row in instances
    ]
    farthest = sorted(set(distances))[: options.k][-1]
    votes = Counter()
    for distance, column in zip(distances, columns, strict=True):
        if distance <= farthest:
            votes[column] += 1 if options.voting == "majority" else 1 / (distance + 0.01)
    return [100 * votes[column] for column in range(3)]


@pytest.mark.parametrize(
    "changes", [{}, {"k": 1}, {"threshold": 9, "voting": "majority"}, {"metric": "overlap", "k": 2}]
)
def test_neighbours_vote_by_the_definition(changes):
    options, random = MblOptions(weighting="none", **changes), numpy.random.default_rng(5)
    instances = random.geometric(0.3, (90, 2)).astype(numpy.uint32)
    columns = (instances.sum(1) // 2 + (random.random(90) < 0.4)).astype(int) % 3
    ours = fit_estimator(options, instances, columns)
    for query in [*random.geometric(0.3, (12, 2)).tolist(), [1, 99]]:
        expected = plain_votes(options, instances, columns, query)
        assert ours.votes(query) == pytest.approx(expected, abs=2, rel=1e-3), query


def test_weightings():
    """The first feature tells the class; so does the second, but by naming each instance."""
    instances = numpy.array([[1, 1, 7], [1, 2, 7], [2, 3, 7], [2, 4, 7]], numpy.uint32)
    for weighting, expected in (
        ("gain-ratio", [2 / 3, 1 / 3, 0]),
        ("information-gain", [1 / 2, 1 / 2, 0]),
        ("none", [1 / 3] * 3),
    ):
        options = MblOptions(weighting=weighting)
        spec, _ = fit_classic(options, "", instances.tobytes(), [0, 0, 1, 1])
        assert spec.feature_weights == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(("split", "several"), [(0, False), (50, True)])
def test_the_options_reach_the_model(split, several):
    options = f"k=3, metric=overlap, split={split}"
    model = treeconv.train(
        FIXTURES / "english.conllu", learner="mbl", learner_options=options, notes=Notes()
    )
    (scorer,) = model._engine.spec.parser.scorers
    assert (scorer.k, scorer.by_distance, scorer.mvdm) == (3, True, 0)
    assert (len(scorer.groups) > 1) == several


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("--learner-options k=3", "belong to svm and mbl"),
        ("--learner svm --learner-options k=3", "choose from degree, gamma"),
        ("--learner svm --learner-options degree=2.5", "whole number from 1 to 10"),
        ("--learner svm --learner-options cost=nan", "cost must be a number"),
        ("--learner mbl --learner-options metric", "choose from mvdm, overlap"),
    ],
)
def test_wrong_options_are_refused(cli, flags, reason):
    result = cli("train", FIXTURES / "english.conllu", "-o", "model", *flags.split())
    assert result.code == 2
    assert reason in result.err
