"""Set up the network beside a linear model, and train it."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from random import Random

from treeconv.parsers.corpus import Corpus
from treeconv.parsers.guide import Guide
from treeconv.parsers.lexicon import Example
from treeconv.parsers.network import Network
from treeconv.parsers.network_teacher import NetworkTeacher
from treeconv.parsers.parts import Description, Tables, make_classifiers, make_labeller
from treeconv.parsers.stages import shuffled_batches
from treeconv.parsers.systems.base import System
from treeconv.parsers.templates import built_in
from treeconv.parsers.threads import thread_pool
from treeconv.parsers.workspace import Workspace

INPUTS = ("w", "p", "cp", "sm", "shape", "suffix3", "prefix3")
# Sizes of embeddings, hidden layers and the readouts' tables; smaller for under 10,000 words.
SIZES, SMALL_SIZES = (64, 48, 2048), (32, 16, 256)
RATE, EMBEDDING_RATE, DROPOUT, BATCH_WORDS = 0.004, 0.05, 0.15, 400
SHARE = 1.0


class NetworkTraining:
    """Adds the network to `description`. It sees the examples `passes` times in each epoch."""

    def __init__(
        self,
        description: Description,
        tables: Tables,
        corpus: Corpus,
        examples: list[Example],
        system: System,
        passes: int,
        epochs: int,
        seed: int,
    ) -> None:
        size, hidden, rows = SIZES if corpus.words >= 10_000 else SMALL_SIZES
        actions = description["parser"]["actions"]
        readouts = {"moves": (built_in("read-moves"), sum(map(len, actions)), hidden, rows)}
        for name in {"relations", "spines"} & description["classifiers"].keys():
            classes = description["classifiers"][name]["classes"]
            readouts[name] = built_in(f"read-{name}"), classes, hidden, rows
        shape = {"inputs": INPUTS, "size": size, "hidden": hidden, "layers": 2}
        own: Description = shape | {"readouts": readouts, "vocabulary": []}
        self.work = work = Workspace(seed % 2**64)
        counts = Network(**own).count(corpus.examples, corpus.lexicon, work)
        own["vocabulary"] = sorted(key for key, times in counts.items() if times > 1)
        description["network"], description["shares"] = own, dict.fromkeys(readouts, SHARE)
        self.network = network = Network(**own)
        network.parameters.start_learning(work, DROPOUT, EMBEDDING_RATE)
        table = corpus.spine_inventory()[2] if corpus.spines else []
        labeller = make_labeller(
            description["labeller"], make_classifiers(description, tables, network), table
        )
        guide = Guide(system, actions, None, None, network.readouts["moves"])
        self.examples, self.passes, self.random = examples, passes, Random(seed)
        sentences = len(examples) * passes * epochs
        self.teacher = NetworkTeacher(
            guide, corpus.lexicon, work, network, labeller, RATE, sentences, BATCH_WORDS
        )

    @contextmanager
    def epoch(self, noise: float) -> Iterator[None]:
        """Train on a second thread while the caller trains the linear model. They share nothing."""
        train = partial(self.teacher.train, noise=noise, dropout=0)
        with thread_pool(1, train, [self.work]) as submit:
            batches = [*map(submit, shuffled_batches(self.examples, self.passes, self.random))]
            yield
            for batch in batches:
                batch.result()

    def tables(self) -> Tables:
        return {"network": self.network.parameters.to_bytes()}
