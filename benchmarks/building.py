"""The time to build a wheel, and to parse one sentence, beside those of an earlier release."""

import subprocess
import sys
import time
from pathlib import Path

from measuring import PAGE, arguments, fastest, publish, workplace

REPOSITORY = PAGE.parent.parent
TRAINING_SENTENCES = 2000


def build_and_install(commit: str, folder: Path) -> float:
    """Build a commit's wheel, install it in `folder`, and return the seconds of the build."""
    source, wheels = folder / "source", folder / "wheels"
    source.mkdir(parents=True)
    archive = subprocess.check_output(["git", "archive", commit], cwd=REPOSITORY)
    subprocess.run(["tar", "-x"], input=archive, cwd=source, check=True)
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    pip, started = folder / "bin/pip", time.perf_counter()
    subprocess.run([pip, "wheel", "-q", "--no-deps", "-w", wheels, source], check=True)
    seconds = time.perf_counter() - started
    subprocess.run([pip, "install", "-q", *wheels.glob("*.whl")], check=True)
    return seconds


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("release", help="the commit of the earlier release")
    parser.set_defaults(rounds=40)
    options = parser.parse_args()
    sentences = (options.corpora / "craft/train.conllu").read_text("utf-8").split("\n\n")
    with workplace(options.keep) as folder:
        homes = {options.release: folder / "release", "HEAD": folder / "now"}
        builds = [build_and_install(commit, home) for commit, home in homes.items()]
        programs = [home / "bin/treeconv" for home in homes.values()]
        treebank, sentence, model = (folder / name for name in ("train", "one", "model"))
        treebank.write_text("\n\n".join([*sentences[:TRAINING_SENTENCES], ""]), "utf-8")
        sentence.write_text(f"{sentences[TRAINING_SENTENCES]}\n\n", "utf-8")
        subprocess.run([programs[0], "train", treebank, "-o", model], check=True)
        costs = fastest([[each, "parse", model, sentence] for each in programs], options.rounds)
    starts = [cost.seconds for cost in costs]
    rows = [
        ["`pip wheel`", *(f"{each:.0f} s" for each in builds), f"{builds[0] / builds[1]:.2f}"],
        ["`parse`", *(f"{1000 * each:.0f} ms" for each in starts), f"{starts[0] / starts[1]:.2f}"],
    ]
    publish("building", rows, ["Job", "Release", "Now", "Times faster"])


if __name__ == "__main__":
    main()
