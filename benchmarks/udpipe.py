"""UDPipe as a process: `train TREEBANK MODEL SENTENCES PARSER [TOKENIZER TAGGER]`, where the last
three are options; `parse MODEL IN OPTIONS` for tagged CoNLL-U; or `raw MODEL IN` for running text.
"""

import sys
from pathlib import Path

from ufal import udpipe


def train(
    treebank: str,
    model: str,
    count: str,
    parser: str,
    tokenizer: str = "none",
    tagger: str = "none",
) -> None:
    reader = udpipe.InputFormat.newConlluInputFormat()
    reader.setText(Path(treebank).read_text("utf-8"))
    sentences, error = udpipe.Sentences(), udpipe.ProcessingError()
    while len(sentences) < int(count) and reader.nextSentence(sentence := udpipe.Sentence()):
        sentences.push_back(sentence)
    data = udpipe.Trainer.train(
        "morphodita_parsito", sentences, udpipe.Sentences(), tokenizer, tagger, parser, error
    )
    if error.occurred():
        sys.exit(error.message)
    Path(model).write_bytes(data)


def _process(model: str, source: str, *steps: str) -> None:
    loaded, error = udpipe.Model.load(model), udpipe.ProcessingError()
    pipeline = udpipe.Pipeline(loaded, *steps, "conllu")
    sys.stdout.write(pipeline.process(Path(source).read_text("utf-8"), error))
    if error.occurred():
        sys.exit(error.message)


if __name__ == "__main__":
    job, *arguments = sys.argv[1:]
    if job == "train":
        train(*arguments)
    elif job == "raw":
        _process(*arguments, "tokenize", udpipe.Pipeline.DEFAULT, udpipe.Pipeline.DEFAULT)
    else:
        _process(arguments[0], arguments[1], "conllu", udpipe.Pipeline.NONE, arguments[2])
