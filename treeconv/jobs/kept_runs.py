"""The folder in which an experiment keeps its runs, so that it can go on after an interruption."""

import hashlib
import json
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from treeconv import __version__
from treeconv.errors import TreeconvError
from treeconv.formats import registry
from treeconv.formats.io.output import write_text
from treeconv.jobs.writing import write_all
from treeconv.notes import Notes
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.training.settings import Settings
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

# Takes a model's role, the model, the gold sentences and its output.
Keep: TypeAlias = Callable[[str, Engine, Sequence[Sentence], Sequence[Sentence]], None]
_SETTINGS, _RESULTS = "settings.json", "results.json"


def fingerprint(sentences: Iterable[Sentence] | None) -> str | None:
    if sentences is None:
        return None
    digest = hashlib.sha256()
    for sentence in sentences:
        digest.update(repr(sentence._contents()).encode(errors="replace") + b"\n")
    return digest.hexdigest()


def described(settings: Settings) -> dict[str, Any]:
    """Return the settings as JSON has them, with a hash for each file that they name."""
    found: dict[str, Any] = {**settings.on_record()}
    for name in found:
        value = getattr(settings, name)
        if isinstance(value, str | os.PathLike) and os.path.isfile(value):
            with open(value, "rb") as file:
                found[name] += f" (SHA-256 {hashlib.file_digest(file, 'sha256').hexdigest()})"
    if start := settings.starting_model:
        found["start"] += f" (SHA-256 {start.sha256})"
    return found


class KeptRun:
    """The subfolder of one run. Its results are written last, and show that it is finished."""

    def __init__(
        self, folder: str | os.PathLike[str], name: str, description: Mapping[str, Any]
    ) -> None:
        self.folder = os.path.join(folder, re.sub(r"[^\w.+-]+", "_", name).lstrip("."))
        self.description = {**description, "treeconv_version": __version__}
        if (earlier := self._json(_SETTINGS)) is not None and earlier != self.description:
            other = [
                k
                for k, v in self.description.items()
                if not isinstance(earlier, dict) or earlier.get(k) != v
            ]
            raise TreeconvError(
                f"{self.folder} holds a run that differs in {', '.join(other)}; keep this "
                "experiment in another folder"
            )

    def _json(self, name: str) -> Any:
        path = os.path.join(self.folder, name)
        try:
            with open(path, "rb") as file:
                return json.load(file)
        except (FileNotFoundError, NotADirectoryError):
            return None
        except (OSError, ValueError) as error:
            raise TreeconvError(f"cannot read {path}: {error}") from None

    def results(self) -> list[dict[str, Any]] | None:
        """Return the rows of a finished run."""
        rows = self._json(_RESULTS) if self._json(_SETTINGS) else None
        if rows is not None and not (
            rows and isinstance(rows, list) and all(isinstance(row, dict) for row in rows)
        ):
            raise TreeconvError(f"{os.path.join(self.folder, _RESULTS)} holds no results")
        return rows

    def begin(self) -> None:
        try:
            os.makedirs(self.folder, exist_ok=True)
        except OSError as error:
            raise TreeconvError(f"cannot write {self.folder}: {error.strerror}") from None
        write_text(
            json.dumps(self.description, indent=2) + "\n", os.path.join(self.folder, _SETTINGS)
        )

    def keep(
        self, role: str, engine: Engine, gold: Sequence[Sentence], parses: Sequence[Sentence]
    ) -> None:
        """Save a model with its output and the gold sentences. `role` names the first two."""
        engine.save(os.path.join(self.folder, f"{role}.model"))
        for name, sentences in ("gold", gold), (role, parses):
            format = registry.lookup(
                registry.written_as(sentences[0].format, isinstance(sentences[0], Tree))
            )
            if not (format.holds_gaps or all(getattr(s, "is_continuous", True) for s in sentences)):
                format = registry.lookup(registry.DEFAULT_FOR_PHRASES)
            path = os.path.join(self.folder, name + registry.extension_for(format.name, ""))
            write_all([sentence.copy() for sentence in sentences], path, format.name, Notes())

    def finish(self, rows: list[dict[str, Any]]) -> None:
        write_text(json.dumps(rows, indent=2) + "\n", os.path.join(self.folder, _RESULTS))
