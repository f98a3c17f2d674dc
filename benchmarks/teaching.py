"""What `fast` and `accurate` gain from a teacher, when the treebank is small."""

from operator import eq
from pathlib import Path
from typing import NamedTuple

from measuring import TREECONV, Command, arguments, fastest, publish, run, workplace
from models import TASKS, TOKENIZED, Result, ask, main_score, scored, size_of, train, words_alone
from neural import ENCODERS

import treeconv

HELD_OUT = 500  # sentences from the end of the training file, on which epochs are chosen


class Setting(NamedTuple):
    sentences: int  # of the treebank; the words of the others are the unlabelled text
    teacher: Command  # the flags of its training
    students: tuple[str, ...]


SETTINGS = {
    "CRAFT dependencies": Setting(
        2000, ["--preset", "neural", "--encoder", ENCODERS["MiniLM"]], ("fast", "accurate")
    ),
    "CRAFT phrase structure": Setting(2000, ["--preset", "accurate"], ("fast",)),
    "Alpino": Setting(1500, ["--preset", "accurate"], ("fast",)),
}


class Experiment:
    """A small treebank, its unlabelled text and its teacher, in a folder of their own."""

    def __init__(self, task: str, corpora: Path, folder: Path) -> None:
        self.setting, self.whole = SETTINGS[task], corpora / TASKS[task].format("train")
        self.dev, suffix = corpora / TASKS[task].format("dev"), self.whole.suffix
        self.folder = folder / f"teaching-{self.whole.parent.name}{suffix}"
        treebank, held_out, rest = (self.folder / f"{name}{suffix}" for name in "abc")
        if not rest.exists():
            self.folder.mkdir(exist_ok=True)
            sentences = [*treeconv.read(self.whole)]
            treeconv.write(sentences[: self.setting.sentences], treebank)
            treeconv.write(sentences[-HELD_OUT:], held_out)
            treeconv.write(sentences[self.setting.sentences :], rest)
        self.data: Command = [treebank, "--dev", held_out]
        self.text, self.parses = words_alone(rest, self.folder), self.folder / f"parses{suffix}"
        self.teacher = self.result("teacher", self.setting.teacher)

    def result(self, name: str, flags: Command) -> Result:
        return scored(train(self.folder / f"{name}.model", [*self.data, *flags]), self.dev)

    def student(self, preset: str) -> Result:
        """Return a taught model. The first keeps the teacher's parses for the others."""
        flags: Command = ["--unlabelled", self.parses]
        if preset == self.setting.students[0]:
            flags = ["--teacher", self.teacher.model, "--unlabelled", self.text]
            flags = [*flags, "--keep-parses", self.parses]
        return self.result(f"taught-{preset}", ["--preset", preset, *flags])


def lemmas_of(sentence: treeconv.Sentence) -> list[str]:
    assert isinstance(sentence, treeconv.DependencyTree)
    return [word.lemma for word in sentence.nodes]


def lemma_accuracy(model: Path, dev: Path) -> str:
    """Return the share of right lemmas from words alone, for a treebank in CoNLL-U."""
    if dev.suffix != ".conllu":
        return ""
    parsed = model.with_suffix(".lemmas.conllu")
    run([*TREECONV, "parse", model, words_alone(dev, model.parent), *TOKENIZED, "-o", parsed])
    gold, predicted = (
        [lemma for sentence in treeconv.read(path) for lemma in lemmas_of(sentence)]
        for path in (dev, parsed)
    )
    return f"{100 * sum(map(eq, gold, predicted)) / len(gold):.2f}"


def rows_of(task: str, experiment: Experiment, rounds: int) -> list[list[str]]:
    results = {f"The teacher: {experiment.setting.teacher[1]}": experiment.teacher}
    for preset in experiment.setting.students:
        results[preset] = experiment.result(preset, ["--preset", preset])
        results[f"{preset}, taught"] = experiment.student(preset)
    rows = []
    for name, result in results.items():
        source = experiment.dev if "neural" in name else experiment.whole
        text = words_alone(source, experiment.folder)
        (cost,) = fastest([[*TREECONV, "parse", result.model, text, *TOKENIZED]], rounds)
        speed = f"{ask('stats', source)['words'] / cost.seconds:,.0f}"
        scores = main_score(result.alone), f"{result.alone['tag_accuracy']:.2f}"
        lemmas = lemma_accuracy(result.model, experiment.dev)
        rows.append([task, name, *scores, lemmas, speed, size_of(result.model)])
    return rows


def main() -> None:
    options, rows = arguments(__doc__).parse_args(), []
    with workplace(options.keep) as folder:
        for task in SETTINGS:
            rows += rows_of(task, Experiment(task, options.corpora, folder), options.rounds)
    headers = ["Task", "Model", "Words alone", "Tags", "Lemmas", "Words/s", "Size"]
    publish("teaching", rows, headers)


if __name__ == "__main__":
    main()
