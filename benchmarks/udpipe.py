"""UDPipe as a process: `train TREEBANK MODEL SENTENCES OPTIONS` or `parse MODEL IN OPTIONS`."""

import sys
from pathlib import Path

from ufal import udpipe


def train(treebank: str, model: str, count: str, options: str) -> None:
    reader = udpipe.InputFormat.newConlluInputFormat()
    reader.setText(Path(treebank).read_text("utf-8"))
    sentences, error = udpipe.Sentences(), udpipe.ProcessingError()
    while len(sentences) < int(count) and reader.nextSentence(sentence := udpipe.Sentence()):
        sentences.push_back(sentence)
    data = udpipe.Trainer.train(
        "morphodita_parsito", sentences, udpipe.Sentences(), "none", "none", options, error
    )
    if error.occurred():
        sys.exit(error.message)
    Path(model).write_bytes(data)


def parse(model: str, source: str, options: str) -> None:
    loaded, error = udpipe.Model.load(model), udpipe.ProcessingError()
    pipeline = udpipe.Pipeline(loaded, "conllu", udpipe.Pipeline.NONE, options, "conllu")
    sys.stdout.write(pipeline.process(Path(source).read_text("utf-8"), error))
    if error.occurred():
        sys.exit(error.message)


if __name__ == "__main__":
    if sys.argv[1] == "train":
        train(*sys.argv[2:])
    else:
        parse(*sys.argv[2:])
