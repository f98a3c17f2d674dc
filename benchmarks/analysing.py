"""Error types beside the Berkeley Parser Analyser's, agreement, and scores of damaged output.

The folder needs error-types/{gold.mrg,parsed.mrg,counts.tsv}, and two files for each language in
agreement/, whose names begin with da- and en-.
"""

import io
import random
import re
from collections.abc import Callable
from pathlib import Path

from measuring import TREECONV, arguments, fastest, publish

import treeconv

# The analyser's names for each type.
TYPES = {
    "NP-internal structure": ["NP Internal Structure"],
    "PP attachment": ["PP Attachment"],
    "wrong label": ["Different label"],
    "unary": ["Unary", "XoverX Unary"],
    "single-word phrase": ["Single Word Phrase"],
    "coordination": ["Co-ordination"],
    "modifier attachment": ["Modifier Attachment"],
    "NP attachment": ["NP Attachment"],
    "clause attachment": ["Clause Attachment"],
    "VP attachment": ["VP Attachment"],
    "other": ["UNSET move", "UNSET add", "UNSET remove"],
}
PUBLISHED = {"Danish": ("da", 95.7), "English": ("en", 92.4)}
LEAF = r"\(([^\s()]+) ([^\s()]+)\)"


def publish_error_types(folder: Path, rounds: int) -> None:
    files = folder / "gold.mrg", folder / "parsed.mrg"
    lines = [line.split("\t") for line in (folder / "counts.tsv").read_text().splitlines()[1:]]
    ours = treeconv.evaluate(*files, preset="collins", errors=True).by_error
    rows = []
    for name, their_names in TYPES.items():
        errors, brackets = (
            sum(int(line[i]) for line in lines if line[2] in their_names) for i in (0, 1)
        )
        found = ours[name]
        rows.append(
            [
                name,
                found["errors"],
                errors,
                f"{found['errors'] / errors - 1:+.0%}",
                found["brackets"],
                brackets,
            ]
        )
    (cost,) = fastest([[*TREECONV, "eval", *files, "--preset", "collins", "--errors"]], rounds)
    rows.append(["Time", f"{cost.seconds:.2f} s", "", "", "", ""])
    headers = ["Type", "Errors", "The analyser's", "Difference", "Brackets", "The analyser's"]
    publish("error types", rows, headers)


def publish_agreement(folder: Path, rounds: int) -> None:
    rows = []
    for language, (code, published) in PUBLISHED.items():
        files = sorted(folder.glob(f"{code}-*"))
        result = treeconv.agree(*files, notes=treeconv.Notes())
        (cost,) = fastest([[*TREECONV, "agree", *files]], rounds)
        rows.append(
            [language, result.sentences, f"{result.alpha:.2f}", published, f"{cost.seconds:.1f} s"]
        )
    publish("agreement", rows, ["Language", "Sentences", "α", "Published", "Time"])


def publish_damage(folder: Path) -> None:
    rng = random.Random(1)

    def once(pattern: str, replacement: str) -> Callable[[str], str]:
        def damaged(line: str) -> str:
            found = rng.choice([*re.finditer(pattern, line)])
            return line[: found.start()] + found.expand(replacement) + line[found.end() :]

        return damaged

    kinds: dict[str, Callable[[str], str]] = {
        "None": str,
        "Prose and code fences": lambda line: f"Here it is (in brackets):\n```\n{line}\n```",
        "The last two brackets missing": lambda line: line[:-2],
        "No tags": lambda line: re.sub(LEAF, r"\2", line),
        "A word changed": once(LEAF, r"(\1 \2s)"),
        "A word dropped": once(LEAF, ""),
        "Any closing bracket missing": once(r"\)", ""),
        "Any closing bracket doubled": once(r"\)", "))"),
    }
    lines, rows = (folder / "parsed.mrg").read_text("utf-8").splitlines(), []
    for name, damage in kinds.items():
        text = io.StringIO("".join(f"{damage(line)}\n" for line in lines))
        scores = treeconv.evaluate(folder / "gold.mrg", text, lenient=True, notes=treeconv.Notes())
        rows.append([name, f"{scores.f1:.2f}", scores.repaired, scores.failed])
    publish("damaged output", rows, ["Damage to each tree", "F1", "Repaired", "Failed"])


def main() -> None:
    options = arguments(__doc__).parse_args()
    publish_error_types(options.corpora / "error-types", options.rounds)
    publish_agreement(options.corpora / "agreement", options.rounds)
    publish_damage(options.corpora / "error-types")


if __name__ == "__main__":
    main()
