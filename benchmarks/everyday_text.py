"""Text unlike the treebank's, many short documents, and parses that the UD validator accepts."""

import json
import re
import subprocess
import sys
from pathlib import Path

from measuring import SCRIPTS, TREECONV, Command, arguments, fastest, publish, run, workplace
from models import PRESETS, ask, trained

import treeconv

GUM, FRENCH = "gum/{}.conllu", "sequoia/fr_sequoia-ud-{}.conllu"
DOCUMENTS = 100_000
_PYTHON = """import collections, json, sys, treeconv
model, texts = treeconv.load(sys.argv[1]), json.load(open(sys.argv[2]))
many, jobs = sys.argv[3] == "many", int(sys.argv[4])
parse, given = (model.parse_documents, texts) if many else (model.parse_text, "\\n\\n".join(texts))
collections.deque(parse(given, jobs=jobs), 0)"""


def texts_of(treebank: Path) -> list[str]:
    return re.findall(r"^# text = (.*)", treebank.read_text("utf-8"), re.MULTILINE)


def inner_periods(model: treeconv.Model, texts: list[str], seen: str) -> tuple[int, int]:
    """Return how many periods inside the sentences follow a word that has none in the text `seen`,
    and at how many of those the model ends a sentence.
    """
    known = {*re.findall(r"([^\W\d_][\w.]*\.) ", seen)}
    ends = {(each.offsets or [(0, 0)])[-1][1] for each in model.parse_text(" ".join(texts))}
    periods, start = [], 0
    for text in texts:
        found = re.finditer(r"(?<![\w.])([^\W\d_][\w.]*\.) ", text)
        periods += [start + each.end(1) for each in found if each[1] not in known]
        start += len(text) + 1
    return len(periods), len(ends.intersection(periods))


def unusual_tokens(corpora: Path, folder: Path) -> None:
    model = treeconv.load(trained(GUM, "fast", corpora, folder))
    seen = "\n".join(texts_of(corpora / GUM.format("train")))
    periods, ended = inner_periods(model, texts_of(corpora / "craft/train.conllu"), seen)
    counts = [("Periods inside CRAFT's sentences end none", periods, periods - ended)]
    tweets = [corpora / f"tweebank/{part}.conllu" for part in ("train", "dev")]
    texts = [text for path in tweets for text in texts_of(path)]
    parses = [*model.parse_documents(texts, notes=treeconv.Notes())]
    for name, pattern in ("mentions", r"@\w+"), ("hashtags", r"#\w*[^\W\d]\w*"):
        whole = re.compile(pattern).fullmatch
        gold = {(i, w) for i, tweet in enumerate(treeconv.read(tweets)) for w in tweet.words}
        gold = {(number, word) for number, word in gold if whole(word)}
        kept = gold & {(each.document, word) for each in parses for word in each.words}
        counts.append((f"Tweebank's {name} stay whole", len(gold), len(kept)))
    rows = [[name, f"{total:,}", f"{right / total:.1%}"] for name, total, right in counts]
    publish("everyday text", rows, ["With a model of GUM", "Cases", "Right"])


def invalid_sentences(parses: Path, language: str) -> int:
    command: Command = [
        SCRIPTS / "udvalidate",
        "--lang",
        language,
        "--level",
        "3",
        "--max-err",
        "0",
    ]
    report = subprocess.run([*command, parses], capture_output=True, text=True, check=False).stderr
    return len({*re.findall(r"Sent (\S+?)(?: Node \S+)?\]: \[L\d SYNTAX", report)})


def validity(corpora: Path, folder: Path) -> None:
    rows, parses = [], folder / "valid.conllu"
    for name, pattern, language in ("GUM", GUM, "en"), ("French Sequoia", FRENCH, "fr"):
        gold = corpora / pattern.format("dev")
        for preset in PRESETS:
            model, invalid, scores = trained(pattern, preset, corpora, folder), [], []
            for flags in [], ["--valid"]:
                run([*TREECONV, "parse", model, gold, "--retag", *flags, "-o", parses])
                invalid.append(invalid_sentences(parses, language))
                scores.append(f"{ask('eval', gold, parses, '--preset', 'ud')['las']:.2f}")
            rows.append([name, preset, ask("stats", gold)["sentences"], *invalid, *scores])
    headers = ["Sentences", "Invalid", "With `--valid`", "LAS", "With `--valid`"]
    publish("valid", rows, ["Treebank", "Preset", *headers])


def documents(corpora: Path, folder: Path, rounds: int) -> None:
    model, texts = trained(GUM, "fast", corpora, folder), texts_of(corpora / GUM.format("train"))
    short = [text for text in texts if len(text) <= 140]
    texts = (short * (DOCUMENTS // len(short) + 1))[:DOCUMENTS]
    (listed := folder / "texts.json").write_text(json.dumps(texts))
    (long := folder / "long.txt").write_text("\n\n".join(texts), "utf-8")
    lines = (json.dumps({"id": id, "text": text}) + "\n" for id, text in enumerate(texts))
    (records := folder / "records.jsonl").write_text("".join(lines))
    commands: dict[str, list[Command]] = {
        f"Python, `jobs={jobs}`": [
            [sys.executable, "-c", _PYTHON, model, listed, way, str(jobs)]
            for way in ("one", "many")
        ]
        for jobs in (1, 2)
    }
    for format in "conllu", "jsonl":
        commands[f"`parse --to {format}`"] = [
            [*TREECONV, "parse", model, path, "--from", way, "--to", format]
            for path, way in ((long, "raw"), (records, "documents"))
        ]
    words, rows = sum(map(len, treeconv.load(model).parse_text(long))), []
    for name, pair in commands.items():
        one, many = fastest(pair, rounds)
        speeds = (f"{words / cost.seconds:,.0f}" for cost in (one, many))
        rows.append([name, *speeds, f"{one.seconds / many.seconds:.0%}"])
    publish("documents", rows, ["Words/s", "One long text", f"{DOCUMENTS:,} documents", "Ratio"])


def main() -> None:
    options = arguments(__doc__).parse_args()
    with workplace(options.keep) as folder:
        unusual_tokens(options.corpora, folder)
        validity(options.corpora, folder)
        documents(options.corpora, folder, options.rounds)


if __name__ == "__main__":
    main()
