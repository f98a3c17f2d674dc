"""The parameters of the classic learners, as `--learner-options` sets them."""

from dataclasses import dataclass, field, fields
from typing import Any

from treeconv.errors import TreeconvError


def _between(default: float, low: float, high: float) -> Any:
    return field(default=default, metadata={"range": (low, high)})


def _one_of(*choices: str) -> Any:
    return field(default=choices[0], metadata={"choices": choices})


@dataclass(frozen=True)
class SvmOptions:
    """The parameters of the SVM. The defaults are those of Hall 2008, section 4.5."""

    degree: int = _between(2, 1, 10)
    gamma: float = _between(0.2, 1e-6, 100)
    coef0: float = _between(0.0, 0, 100)
    cost: float = _between(0.5, 1e-6, 1e6)
    tolerance: float = _between(1.0, 1e-6, 100)
    split: int = _between(1000, 0, 1e9)  # instances that a tag needs for a classifier of its own


@dataclass(frozen=True)
class MblOptions:
    """The options of the memory-based learner, for --learner-options."""

    k: int = _between(5, 1, 100)
    metric: str = _one_of("mvdm", "overlap")
    threshold: int = _between(3, 1, 1e9)  # MVDM falls back on overlap for rarer values
    weighting: str = _one_of("gain-ratio", "information-gain", "none")
    voting: str = _one_of("inverse-distance", "majority")
    split: int = _between(1000, 0, 1e9)


def read_learner_options(learner: str, text: str | None) -> SvmOptions | MblOptions | None:
    """Parse options such as "k=7,metric=overlap". Return None for a learner that is not classic."""
    kinds: dict[str, type[SvmOptions] | type[MblOptions]] = {"svm": SvmOptions, "mbl": MblOptions}
    if learner not in kinds:
        if text:
            raise TreeconvError(f"learner options belong to svm and mbl, not to {learner}")
        return None
    known = {option.name: option for option in fields(kinds[learner])}
    values: dict[str, Any] = {}
    for item in filter(None, (text or "").replace(" ", "").split(",")):
        name, _, value = item.partition("=")
        if name not in known:
            raise TreeconvError(f"{learner} has no option {name!r}; choose from {', '.join(known)}")
        if choices := known[name].metadata.get("choices"):
            if value not in choices:
                raise TreeconvError(f"unknown {name} {value!r}; choose from {', '.join(choices)}")
            values[name] = value
            continue
        whole, (low, high) = known[name].type is int, known[name].metadata["range"]
        try:
            values[name] = int(value) if whole else float(value)
        except ValueError:
            values[name] = float("nan")
        if not low <= values[name] <= high:
            raise TreeconvError(
                f"{name} must be a {'whole ' if whole else ''}number from {low:g} to {high:g}"
            )
    return kinds[learner](**values)
