"""The network with all that trains it: its tasks, their losses, and the optimizer."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import torch
from torch import Tensor, nn

from treeconv.parsers.core.noise import Noise
from treeconv.parsers.core.records import Tables
from treeconv.parsers.features.examples import Example
from treeconv.parsers.features.models import built_in
from treeconv.parsers.model.description import ModelSpec
from treeconv.parsers.passes.catalogue import PASSES
from treeconv.parsers.passes.classifier import Choices
from treeconv.parsers.passes.description import ClassifierSpec, Material, Stage
from treeconv.parsers.scorers.description import (
    NETWORK_TABLES,
    NEURAL,
    NetworkSpec,
    NeuralSpec,
    ReadoutSpec,
)
from treeconv.parsers.scorers.neural.devices import allocating, has_bfloat16
from treeconv.parsers.scorers.neural.network import Dropout, Network, folded
from treeconv.parsers.scorers.neural.storing import network_tables
from treeconv.parsers.search.guide import Guide
from treeconv.parsers.training.neural.lessons import Lessons, Notebook, NotingClassifier
from treeconv.parsers.training.neural.readouts import Readout, Sites, table
from treeconv.parsers.training.neural.spans import Spans
from treeconv.parsers.training.passes import pass_for

if TYPE_CHECKING:
    from treeconv.parsers.scorers.neural.encoder import Encoder

MOVES = "moves"
_READOUT_SIZE, _READOUT_ROWS = 192, 1024
_MAX_ALPHABET = 8000
_SMALL_ENCODER = 384  # the width that `encoder_rate` is for; wider ones need less
_DECAY = 0.05  # of the weights
_WITH_FUSED_KERNELS = ("cpu", "cuda")  # mps has none
_GUESSED = 0.3  # see Example.load


class Shape(NamedTuple):
    hidden: int
    layers: int
    dropout: Dropout
    rate: float
    encoder_rate: float = 0


def _described(
    words: Sequence[Sequence[str]], shape: Shape, encoder: "Encoder | None", heads: NetworkSpec
) -> NeuralSpec:
    """What occurs once has no embedding, so that training meets unknown words and characters."""
    counts = Counter(word for own in words for word in own)
    characters = Counter(character for word in counts.elements() for character in word)
    alphabet = "".join(own for own, seen in characters.most_common(_MAX_ALPHABET) if seen > 1)
    lower = Counter(map(folded, counts.elements()))
    vocabulary = tuple(word for word, seen in lower.most_common() if seen > 1)
    return NeuralSpec(encoder.spec if encoder else None, alphabet, vocabulary, shape.layers, heads)


class Learner(nn.Module):
    """It learns the moves of `base`, and the decisions of its passes."""

    def __init__(
        self,
        base: ModelSpec,
        material: Material,
        shape: Shape,
        encoder: "Encoder | None",
        device: torch.device,
    ) -> None:
        super().__init__()
        self.device = device
        self.words = [material.lexicon.words(own.tree) for own in material.examples]
        specs, classifiers = self._plan_lessons(base, material)
        heads = NetworkSpec((), (), 16, shape.hidden, 0, specs, rounded=True)
        self.spec = _described(self.words, shape, encoder, heads)
        self.network = Network(self.spec, encoder)
        self.network.dropout = shape.dropout
        self.readouts = [Readout(heads, i, own) for i, own in enumerate(classifiers)]
        self.registered = nn.ModuleList(self.readouts)
        self.spans = Spans(material, self.network.width) if material.phrases else None
        self.to(device).train()
        self.optimizer = self._optimizer(shape, encoder)

    def _plan_lessons(
        self, base: ModelSpec, material: Material
    ) -> tuple[tuple[ReadoutSpec, ...], list[ClassifierSpec | None]]:
        """Returns the readouts, and the classifier that each one serves."""

        def add_readout(name: str, templates: str, columns: int) -> Notebook:
            own = ReadoutSpec(name, built_in(templates), columns, _READOUT_SIZE, _READOUT_ROWS)
            specs.append(own)
            self.notebooks.append(Notebook(own))
            return self.notebooks[-1]

        specs: list[ReadoutSpec] = []
        served: list[ClassifierSpec | None] = [None]
        self.notebooks: list[Notebook] = []
        guide, passes = Guide(material.system, base.parser.actions), []
        add_readout(MOVES, "neural-moves", guide.columns)
        plans = zip(filter(None, (own.plan(material) for own in PASSES)), base.passes, strict=True)
        # The passes for words come last, since they replace the tags that the others are to see.
        for plan, spec in sorted(plans, key=lambda pair: pair[1].stage == Stage.WORDS):
            classifiers = {}
            for task, own in zip(plan.tasks, spec.classifiers, strict=True):
                choices, notebook = Choices(own.classes, own.choices, own.parts), None
                if task.neural:
                    notebook = add_readout(task.name, task.neural, choices.columns)
                    served.append(own)
                always = spec.stage == Stage.WORDS
                classifiers[task.name] = NotingClassifier(choices, notebook, always)
            if any(task.neural for task in plan.tasks):
                passes.append(pass_for(plan._replace(spec=spec), material, classifiers))
        self.lessons = Lessons(guide, material.lexicon, self.notebooks, passes)
        return tuple(specs), served

    def _optimizer(self, shape: Shape, encoder: "Encoder | None") -> torch.optim.AdamW:
        """An encoder's embeddings stay as they are: most of them never occur in a treebank."""
        pretrained = set()
        if encoder:
            encoder.model.get_input_embeddings().requires_grad_(False)
            pretrained = {*encoder.model.parameters()}
        learnt = [own for own in self.parameters() if own.requires_grad]
        scale = min(_SMALL_ENCODER / encoder.width, 1) ** 1.6 if encoder else 0
        self.rates = shape.rate, shape.encoder_rate * scale
        groups = [
            {"params": [own for own in learnt if own not in pretrained]},
            {"params": [own for own in learnt if own in pretrained]},
        ]
        fused = self.device.type in _WITH_FUSED_KERNELS
        return torch.optim.AdamW(groups, betas=(0.9, 0.95), weight_decay=_DECAY, fused=fused)

    def loss(self, examples: list[Example], noise: Noise) -> Tensor:
        """For each word."""
        output = self.network([self.words[own.number] for own in examples])
        length, device = output.arcs.shape[1], self.device
        heads = [[-1, *own.target[1:], *[-1] * (length - len(own.target))] for own in examples]
        wanted = torch.tensor(heads, device=device).flatten()
        loss = nn.functional.nll_loss(
            output.arcs.flatten(0, 1), wanted, ignore_index=-1, reduction="sum"
        )
        present = (wanted >= 0).index_fill(0, torch.arange(0, len(wanted), length).to(wanted), True)
        dropped = self.network.dropped(output.vectors)
        vectors = dropped.flatten(0, 1)[present]
        self.lessons.write(examples, noise, _GUESSED)
        for readout, notebook in zip(self.readouts, self.notebooks, strict=True):
            if sites := Sites.taken(notebook, device):
                loss = loss + readout(vectors, sites)
        if self.spans:
            loss = loss + self.spans(dropped, examples)
        return loss / len(vectors)

    def step(self, examples: list[Example], seed: int, share: float) -> bool:
        """Learn from a batch, and return True; False if its gradient is not finite and so unused.

        `share` is that of the full rates. All that is left to chance follows from `seed`.
        """
        torch.manual_seed(seed)
        for group, rate in zip(self.optimizer.param_groups, self.rates, strict=True):
            group["lr"] = share * rate
        with allocating():
            with torch.autocast(self.device.type, torch.bfloat16, has_bfloat16(self.device)):
                loss = self.loss(examples, Noise(seed))
            self.optimizer.zero_grad()
            torch.autograd.backward(loss)
            foreach = self.device.type in _WITH_FUSED_KERNELS
            if not nn.utils.clip_grad_norm_(self.parameters(), 1, foreach=foreach).isfinite():
                return False
            self.optimizer.step()
        return True

    def tables(self) -> Tables:
        return network_tables(self.network) | {NETWORK_TABLES[NEURAL]: table(self.readouts)}

    def state(self) -> dict[str, Tensor]:
        """All that changes in training."""
        state = {}
        for name, own in self.named_parameters():
            if own.requires_grad:
                state[f"{name}/value"] = own.data
                state |= {f"{name}/{k}": v for k, v in self.optimizer.state.get(own, {}).items()}
        return state

    def restore(self, state: dict[str, Tensor]) -> None:
        parameters = dict(self.named_parameters())
        for key, value in state.items():
            name, part = key.split("/")
            if part == "value":
                parameters[name].data.copy_(value)
            else:
                self.optimizer.state[parameters[name]][part] = value.to(self.device, copy=True)
