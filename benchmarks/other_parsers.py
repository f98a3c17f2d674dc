"""UDPipe and spaCy as phrase-structure parsers: encode, train, parse, decode, score."""

import subprocess
import sys
from itertools import islice
from pathlib import Path

from measuring import TREECONV, Command, arguments, publish, run, workplace

import treeconv

SENTENCES = 2000
UDPIPE: Command = [sys.executable, Path(__file__).with_name("udpipe.py")]
SPACY: Command = [sys.executable, "-m", "spacy"]
UDPIPE_OPTIONS = (
    "iterations=3;transition_system=swap;transition_oracle=static_lazy;structured_interval=0;"
    "hidden_layer=100;embedding_upostag=0;embedding_xpostag=20"
)


def with_udpipe(train: Path, dev: Path, folder: Path) -> list[treeconv.Sentence]:
    model, parsed = folder / "encoded.udpipe", folder / "udpipe.conllu"
    if not model.exists():
        run([*UDPIPE, "train", train, model, str(SENTENCES), UDPIPE_OPTIONS])
    # Only the words go in: MISC and the comments hold parts of the gold trees.
    rows = (line.split("\t") for line in dev.read_text("utf-8").split("\n") if line[:1] != "#")
    words = "\n".join("\t".join([*row[:6], *"____"]) if row[0] else "" for row in rows)
    (folder / "words.conllu").write_text(words, "utf-8")
    parsed.write_bytes(
        subprocess.check_output([*UDPIPE, "parse", model, folder / "words.conllu", ""])
    )
    return list(treeconv.read(parsed))


def with_spacy(train: Path, dev: Path, folder: Path) -> list[treeconv.Sentence]:
    import spacy
    from spacy.tokens import Doc

    if not (model := folder / "spacy/model-last").exists():
        run([*SPACY, "convert", train, folder, "--converter", "conllu"])
        config, data = folder / "spacy.cfg", folder / f"{train.stem}.spacy"
        run([*SPACY, "init", "config", config, "--lang", "nl", "--pipeline", "parser", "--force"])
        settings = {
            "paths.train": data,
            "paths.dev": data,
            "training.max_epochs": 8,
            "training.eval_frequency": 100_000,
            "components.parser.min_action_freq": 3,
        }
        flags = [f"--{name}={value}" for name, value in settings.items()]
        run([*SPACY, "train", config, "--output", model.parent, *flags])
    nlp = spacy.load(model)
    parsed: list[treeconv.Sentence] = []
    for sentence in treeconv.read(dev):
        starts: list[bool | int | None] = [i == 0 for i in range(len(sentence))]
        doc = nlp(Doc(nlp.vocab, sentence.words, sent_starts=starts))
        heads = [0 if word.head == word else word.head.i + 1 for word in doc]
        labels = [word.dep_ for word in doc]
        parsed.append(treeconv.DependencyTree(sentence.words, sentence.tags, heads, labels))
    return parsed


def main() -> None:
    options = arguments(__doc__).parse_args()
    gold = options.corpora / "alpino/dev.export"
    part = list(islice(treeconv.read(options.corpora / "alpino/train.export"), SENTENCES))
    rows = []
    with workplace(options.keep) as folder:
        train, dev = folder / "train.conllu", folder / "dev.conllu"
        treeconv.write(treeconv.encode(part, scheme="ordered"), train)
        run([*TREECONV, "encode", gold, "--scheme", "ordered", "-o", dev])
        for name, parser in (
            ("UDPipe, gold tags", with_udpipe),
            ("spaCy, words alone", with_spacy),
        ):
            notes = treeconv.Notes()
            scores = treeconv.evaluate(
                gold, treeconv.decode(parser(train, dev, folder), notes=notes)
            )
            figures = (f"{scores[key]:.2f}" for key in ("f1", "disc_f1", "function_f1"))
            rows.append([name, *figures, sum(notes.counts.values())])
    publish("other parsers", rows, ["Parser", "F1", "Disc. F1", "F1 with functions", "Repairs"])


if __name__ == "__main__":
    main()
