"""Scores from running text, and speed against UDPipe's whole pipeline in the same run."""

import re
import subprocess
import textwrap
from pathlib import Path

from measuring import SCRIPTS, TREECONV, Command, arguments, fastest, publish, run, workplace
from parsing import BRIEFLY, PRESETS, UDPIPE, ask, trained

FRENCH, CRAFT = "sequoia/fr_sequoia-ud-{}.conllu", "craft/{}.conllu"
METRICS = ("Words", "Sentences", "UPOS", "UFeats", "Lemmas", "LAS")
COPIES = 4  # of the text that is timed
HUGE = 100_000_000  # bytes


def text_of(treebank: Path, target: Path, copies: int = 1) -> Path:
    """Write a treebank's running text, in its paragraphs and wrapped at 80 columns."""
    paragraphs = re.split(r"^# new(?:par|doc).*", treebank.read_text("utf-8"), flags=re.MULTILINE)
    texts = (
        " ".join(re.findall(r"^# text = (.*)", paragraph, re.MULTILINE)) for paragraph in paragraphs
    )
    wrapper = textwrap.TextWrapper(80, break_long_words=False, break_on_hyphens=False)
    target.write_text("".join(f"{wrapper.fill(text)}\n\n" for text in texts) * copies, "utf-8")
    return target


def official_scores(gold: Path, parsed: Path) -> list[str]:
    table = subprocess.check_output([SCRIPTS / "udeval", "-v", gold, parsed], text=True)
    rows = {cells[0].strip(): cells for line in table.splitlines() if (cells := line.split("|"))}
    return [rows[metric][3].strip() for metric in METRICS]


def parsed(model: Path, text: Path, target: Path) -> Path:
    run([*TREECONV, "parse", model, text, "--from", "raw", "-o", target])
    return target


def accuracy(corpora: Path, folder: Path) -> None:
    rows, brackets = [], []
    for name, pattern in (("French Sequoia", FRENCH), ("CRAFT", CRAFT)):
        gold = corpora / pattern.format("dev")
        text = text_of(gold, folder / "dev.txt")
        for preset in PRESETS:
            result = parsed(trained(pattern, preset, corpora, folder), text, folder / "raw.conllu")
            rows.append([name, preset, *official_scores(gold, result)])
    for preset in PRESETS:
        result = parsed(trained("craft/{}.mrg", preset, corpora, folder), text, folder / "raw.mrg")
        scores = ask("eval", corpora / "craft/dev.mrg", result)
        brackets.append([preset, *(f"{scores[k]:.2f}" for k in ("words_f1", "sentences_f1", "f1"))])
    publish("raw text", rows, ["Treebank", "Preset", *METRICS])
    publish("raw text, brackets", brackets, ["Preset", "Words", "Sentences", "F1"])


def speed(corpora: Path, folder: Path, rounds: int) -> None:
    treebank = corpora / FRENCH.format("train")
    if not (peer := folder / "udpipe-whole.model").exists():
        run([*UDPIPE, "train", treebank, peer, "100000", BRIEFLY, "epochs=3", "iterations=2"])
    text = text_of(treebank, folder / "train.txt", COPIES)
    ours: list[Command] = [
        [*TREECONV, "parse", trained(FRENCH, preset, corpora, folder), "--from", "raw"]
        for preset in PRESETS
    ]
    costs = fastest([*([*command, text] for command in ours), [*UDPIPE, "raw", peer, text]], rounds)
    words = COPIES * ask("stats", treebank)["words"]
    rows = [
        [name, f"{words / cost.seconds:,.0f}", f"{costs[-1].seconds / cost.seconds:.1f}"]
        for name, cost in zip([*PRESETS, "UDPipe"], costs, strict=True)
    ]
    line = " ".join(text.read_text("utf-8").split()).encode() + b" "
    with open(folder / "huge.txt", "wb") as huge:
        huge.writelines([line] * (times := HUGE // len(line) + 1))
    costs.append(run([*ours[0], folder / "huge.txt"]))
    rows.append(["fast, 100 MB in one line", f"{times * words / costs[-1].seconds:,.0f}", ""])
    for row, cost in zip(rows, costs, strict=True):
        row.append(f"{cost.megabytes:.0f} MB")
    publish("raw text, speed", rows, ["French Sequoia", "Words/s", "Times UDPipe", "Memory"])


def main() -> None:
    options = arguments(__doc__).parse_args()
    with workplace(options.keep) as folder:
        accuracy(options.corpora, folder)
        speed(options.corpora, folder, options.rounds)


if __name__ == "__main__":
    main()
