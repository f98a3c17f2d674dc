"""Time `rewrite` against `search` for its patterns, and time `diff`, `check` and `--layout`."""

import json
import subprocess
import sys
from pathlib import Path

from measuring import TREECONV, Command, arguments, fastest, publish, repeated, workplace

# For each script, its rules as a pattern and operations.
SCRIPTS = {
    "A rare relabelling": [("@WHADJP|WHPP=phrase", "relabel phrase WHXP")],
    "Strip all function tags": [("/^[A-Z]+-[A-Z]/=n < (__ < __)", "relabel n /-.*//")],
    "Prune all empty elements": [("-NONE-=empty", "prune empty")],
    "Excise NML": [("@NML=inner > @NP", "excise inner inner")],
    "Insert determiners": [("@NP < (NNS=noun !$ DT)", "insert (DT some) $+ noun")],
    "Move adjectives": [("@NP < (JJ=adjective $+ NN=noun)", "move adjective $- noun")],
    "Adjoin above PPs": [("PP=pp > @VP", "adjoinF (ADVP PP@) pp")],
    "Lexicalize PPs and VPs": [
        (r"PP=pp <, (IN < /^([a-z]+)$/#1%word)", "relabel pp /$/_%{word}/"),
        ("VP=vp <, /^VB/=verb", "relabel vp /$/_={verb}/"),
    ],
}
_IGNORING_EXIT_CODE = "import sys; from treeconv.cli import run; sys.exit(run(sys.argv[1:]) > 1)"


def rewriting_rows(treebank: Path, folder: Path, rounds: int) -> list[list[object]]:
    rows: list[list[object]] = []
    for name, rules in SCRIPTS.items():
        script = folder / "script.tsurgeon"
        script.write_text(
            "".join(f"{pattern}\n\n{operations}\n\n" for pattern, operations in rules)
        )
        searches: list[Command] = [
            [*TREECONV, "search", pattern, treebank, *flags]
            for flags in ([], ["--count"])
            for pattern, _ in rules
        ]
        rewrite: Command = [*TREECONV, "rewrite", script, treebank, "-o", folder / "new.mrg"]
        *searching, rewriting = fastest([*searches, rewrite], rounds)
        summary = subprocess.run([*rewrite, "--json"], capture_output=True, check=True).stdout
        edits = json.loads(summary)["edits"]
        listing, counting = searching[: len(rules)], searching[len(rules) :]
        ratios = (
            rewriting.seconds / sum(c.seconds for c in costs) for costs in (listing, counting)
        )
        rows.append([name, f"{edits:,}", f"{rewriting.seconds:.2f}", *(f"{r:.1f}" for r in ratios)])
    return rows


def command_rows(treebank: Path, folder: Path, rounds: int) -> list[list[object]]:
    tenfold, output = repeated(treebank, 10, folder / "tenfold.mrg"), folder / "out.mrg"
    checking = [sys.executable, "-c", _IGNORING_EXIT_CODE]
    commands: dict[str, Command] = {
        "`convert`": [*TREECONV, "convert", treebank, "-o", output],
        "`convert --layout keep`": [*TREECONV, "convert", treebank, "--layout=keep", "-o", output],
        "The same, on ten copies": [*TREECONV, "convert", tenfold, "--layout=keep", "-o", output],
        "`diff`, with nothing changed": [*checking, "diff", treebank, treebank],
        "`diff`, after the last script": [*checking, "diff", treebank, folder / "new.mrg"],
        "`check`": [*checking, "check", treebank],
    }
    costs = fastest([*commands.values()], rounds)
    return [
        [name, f"{cost.seconds:.2f}", f"{cost.megabytes:.0f}"]
        for name, cost in zip(commands, costs, strict=True)
    ]


def main() -> None:
    options = arguments(__doc__).parse_args()
    treebank = options.corpora / "craft/train.mrg"
    with workplace(options.keep) as folder:
        headers = ["Script", "Edits", "Seconds", "Times `search`", "Times `search --count`"]
        publish("rewriting", rewriting_rows(treebank, folder, options.rounds), headers)
        headers = ["Command", "Seconds", "MB"]
        publish("maintaining", command_rows(treebank, folder, options.rounds), headers)


if __name__ == "__main__":
    main()
