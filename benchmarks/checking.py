"""Plant errors in real treebanks, and measure how many `check` finds and how far down its list."""

import random
import string
from collections.abc import Callable
from pathlib import Path
from statistics import median

from measuring import arguments, publish

import treeconv
from treeconv import DependencyTree, Finding, Node, Notes, Sentence, Tree, Word
from treeconv.trees import editing

TREEBANKS = {
    "CRAFT": "craft/train.mrg",
    "Alpino": "alpino/train.export",
    "GUM trees": "gum/train.ptb",
    "GUM UD": "gum/train.conllu",
}
PLANTED = 50  # errors of one kind, each in a sentence of its own

# Plants one error, and returns whether the sentence has allowed that.
Planter = Callable[[Sentence, random.Random, list[Sentence]], bool]


def phrases(sentence: Sentence) -> list[Node]:
    assert isinstance(sentence, Tree)
    return [node for node in sentence.nodes[:-1] if node.kind == "phrase" and node.words]


def dependents(sentence: Sentence) -> list[Word]:
    assert isinstance(sentence, DependencyTree)
    return [word for word in sentence.nodes if word.head]


def pick(sentence: Sentence, rng: random.Random, field: str) -> tuple[Node | Word, str] | None:
    """Return a random node that has a "tag" or a "label", and the attribute that holds that."""
    if isinstance(sentence, Tree):
        words = [leaf for leaf in sentence.leaves if leaf.kind == "word"]
        nodes = words if field == "tag" else phrases(sentence)
        return (rng.choice(nodes), "category") if nodes else None
    candidates = dependents(sentence)
    return (rng.choice(candidates), "upos" if field == "tag" else "label") if candidates else None


def mistyped(field: str) -> Planter:
    def plant(sentence: Sentence, rng: random.Random, _: list[Sentence]) -> bool:
        if not (picked := pick(sentence, rng, field)) or not (old := getattr(*picked)).isalpha():
            return False
        place = rng.randrange(len(old))
        letter = rng.choice(string.ascii_uppercase if old.isupper() else string.ascii_lowercase)
        setattr(*picked, old[:place] + letter + old[place + rng.randrange(2) :])
        return bool(getattr(*picked) != old)

    return plant


def confused(field: str) -> Planter:
    def plant(sentence: Sentence, rng: random.Random, treebank: list[Sentence]) -> bool:
        picked, other = pick(sentence, rng, field), pick(rng.choice(treebank), rng, field)
        if not (picked and other) or getattr(*picked) == getattr(*other):
            return False
        setattr(*picked, getattr(*other))
        return True

    return plant


def misattached(sentence: Sentence, rng: random.Random, _: list[Sentence]) -> bool:
    """Attach a last child, or any dependent, one level too high."""
    if isinstance(sentence, Tree):
        inner = [node for node in phrases(sentence) if len(node.ancestors) > 1]
        if not (parents := [node for node in inner if len(node.children) > 1]):
            return False
        parent = rng.choice(parents)
        parent.children[-1].reattach(parent.ancestors[0])
    elif words := [word for word in dependents(sentence) if len(word.ancestors) > 1]:
        word = rng.choice(words)
        word.head = word.ancestors[1]
    else:
        return False
    return True


def unindexed(sentence: Sentence, rng: random.Random, _: list[Sentence]) -> bool:
    """Take the index off an antecedent as a text editor would, so that its traces keep theirs."""
    nodes = [node for node in phrases(sentence) if node.index] if isinstance(sentence, Tree) else []
    if nodes:
        editing.store(rng.choice(nodes), {"index": ""}, {}, "phrase")
    return bool(nodes)


PLANTERS = {
    "a mistyped label": mistyped("label"),
    "a mistyped tag": mistyped("tag"),
    "a lost index": unindexed,
    "another label": confused("label"),
    "another tag": confused("tag"),
    "a wrong attachment": misattached,
}


def with_errors(treebank: list[Sentence], plant: Planter) -> tuple[list[Sentence], set[str]]:
    """Return a copy of the treebank with errors, and the ids of the sentences that have them."""
    rng, copy, planted = random.Random(1), [*treebank], set[str]()
    for position in rng.sample(range(len(copy)), len(copy)):
        if len(planted) < PLANTED and plant(sentence := copy[position].copy(), rng, treebank):
            copy[position] = sentence
            planted.add(sentence.id or str(sentence.number))
    return copy, planted


def ranks(findings: list[Finding], planted: set[str], known: set[tuple[str, str]]) -> list[int]:
    """Return for each error that is found the place of its first finding, from 1."""
    found: dict[str, int] = {}
    for rank, finding in enumerate(findings, 1):
        if finding.sentence in planted and (finding.sentence, finding.message) not in known:
            found.setdefault(finding.sentence, rank)
    return [*found.values()]


def measure(name: str, path: Path) -> tuple[list[object], list[list[object]]]:
    treebank = [*treeconv.read(path, notes=Notes())]
    listed, whole = (treeconv.check(treebank, all=each, notes=Notes()) for each in (False, True))
    sure = sum(finding.certainty == "sure" for finding in listed)
    known, rows = {(finding.sentence, finding.message) for finding in whole}, []
    for kind, plant in PLANTERS.items():
        copy, planted = with_errors(treebank, plant)
        if planted:
            row: list[object] = [name, kind]
            for lists_all in False, True:
                found = ranks(treeconv.check(copy, all=lists_all, notes=Notes()), planted, known)
                row += [len(found), f"{median(found):,.0f}" if found else ""]
            rows.append(row)
    counts = len(treebank), sure, len(listed) - sure, len(whole) - sure
    return [name, *(f"{count:,}" for count in counts)], rows


def main() -> None:
    corpora = arguments(__doc__).parse_args().corpora
    results = [measure(name, corpora / path) for name, path in TREEBANKS.items()]
    headers = ["Treebank", "Sentences", "Sure", "Likely", "Likely, with `--all`"]
    publish("check untouched", [untouched for untouched, _ in results], headers)
    headers = [
        "Treebank",
        f"{PLANTED} errors",
        "Found",
        "Median rank",
        "With `--all`",
        "Median rank",
    ]
    publish("check planted", [row for _, rows in results for row in rows], headers)


if __name__ == "__main__":
    main()
