"""Scores from running text, and speed against UDPipe's whole pipeline in the same run."""

import re
import subprocess
import textwrap
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from measuring import SCRIPTS, TREECONV, Command, arguments, fastest, publish, run, workplace
from models import PRESETS, ask, trained
from parsing import BRIEFLY, UDPIPE

FRENCH, CRAFT = "sequoia/fr_sequoia-ud-{}.conllu", "craft/{}.conllu"
TREEBANKS = {
    "French Sequoia": FRENCH,
    "CRAFT": CRAFT,
    "Turkish IMST": "turkish/tr_imst-ud-{}.conllu",
    "Tamil TTB": "tamil/ta_ttb-ud-{}.conllu",
}
# Of these there is only the dev split, which is cross-validated.
SMALL_TREEBANKS = {
    "Chinese GSDSimp": "chinese/zh_gsdsimp-ud-dev.conllu",
    "Thai TUD": "thai/th_tud-ud-dev.conllu",
}
FOLDS = 5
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


def scores_of(tests: list[tuple[Path, Path]], folder: Path) -> list[str]:
    """Return the pooled scores of models on their test files: from text, and from gold words."""
    pooled = {name: folder / f"pooled-{name}.conllu" for name in ("gold", "raw", "words")}
    for path in pooled.values():
        path.write_bytes(b"")
    for model, gold in tests:
        raw = parsed(model, text_of(gold, folder / "dev.txt"), folder / "raw.conllu")
        run([*TREECONV, "parse", model, gold, "--retag", "-o", words := folder / "words.conllu"])
        for path, part in zip(pooled.values(), (gold, raw, words), strict=True):
            path.write_bytes(path.read_bytes() + part.read_bytes())
    from_words = official_scores(pooled["gold"], pooled["words"])[-1]
    return [*official_scores(pooled["gold"], pooled["raw"]), from_words]


def folds_of(treebank: Path, preset: str, folder: Path) -> Iterator[tuple[Path, Path]]:
    """Yield each fold's test file, behind a model that has held its own dev set out of the rest."""
    sentences = [f"{block}\n\n" for block in treebank.read_text("utf-8").strip().split("\n\n")]
    for fold in range(FOLDS):
        start, end = (len(sentences) * number // FOLDS for number in (fold, fold + 1))
        train, test, model = (
            folder / f"{treebank.stem}-{fold}.{name}"
            for name in ("rest", "fold", f"{preset}.model")
        )
        train.write_text("".join(sentences[:start] + sentences[end:]), "utf-8")
        test.write_text("".join(sentences[start:end]), "utf-8")
        if not model.exists():
            run([*TREECONV, "train", train, "--preset", preset, "-o", model])
        yield model, test


def accuracy(corpora: Path, folder: Path) -> None:
    rows, brackets = [], []
    for (name, pattern), preset in product(TREEBANKS.items(), PRESETS):
        test = trained(pattern, preset, corpora, folder), corpora / pattern.format("dev")
        rows.append([name, preset, *scores_of([test], folder)])
    for (name, path), preset in product(SMALL_TREEBANKS.items(), PRESETS):
        rows.append([name, preset, *scores_of([*folds_of(corpora / path, preset, folder)], folder)])
    text = text_of(corpora / CRAFT.format("dev"), folder / "dev.txt")
    for preset in PRESETS:
        result = parsed(trained("craft/{}.mrg", preset, corpora, folder), text, folder / "raw.mrg")
        scores = ask("eval", corpora / "craft/dev.mrg", result)
        brackets.append([preset, *(f"{scores[k]:.2f}" for k in ("words_f1", "sentences_f1", "f1"))])
    publish("raw text", rows, ["Treebank", "Preset", *METRICS, "LAS, gold words"])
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
