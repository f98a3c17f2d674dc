"""The network with all that trains it: its tasks, their losses, and the optimizer."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import torch
from msgspec.structs import replace
from torch import Tensor, nn

from treeconv.parsers.core.random_state import RandomState
from treeconv.parsers.core.records import Tables
from treeconv.parsers.features.examples import Example
from treeconv.parsers.features.models import with_source
from treeconv.parsers.model.description import ModelSpec
from treeconv.parsers.passes.classifier import Choices
from treeconv.parsers.passes.description import ClassifierSpec, PassData, Stage
from treeconv.parsers.scorers.description import (
    NETWORK_TABLES,
    NEURAL,
    NetworkSpec,
    NeuralSpec,
    ReadoutSpec,
)
from treeconv.parsers.scorers.neural.devices import allocating, has_bfloat16
from treeconv.parsers.scorers.neural.inputs import folded
from treeconv.parsers.scorers.neural.network import Dropout, Network
from treeconv.parsers.scorers.neural.quantized.encoder import can_be_quantized
from treeconv.parsers.scorers.neural.storing import network_tables
from treeconv.parsers.search.guide import Guide
from treeconv.parsers.training.neural.instances import (
    OracleRecorder,
    RecordingClassifier,
    TrainingInstances,
)
from treeconv.parsers.training.neural.readouts import Readout, Sites, load_table, table
from treeconv.parsers.training.neural.spans import Spans
from treeconv.parsers.training.passes import pass_for, plans_for

if TYPE_CHECKING:
    from treeconv.parsers.scorers.neural.encoder import Encoder

MOVES = "moves"
_READOUT_SIZE, _READOUT_ROWS = 192, 1024
_MAX_ALPHABET = 8000
_SMALL_ENCODER = 384  # the width that `encoder_rate` is for; wider ones need less
_DECAY = 0.05  # of the weights
_WITH_FUSED_KERNELS = ("cpu", "cuda")  # mps has none
_PREDICTED_TAG_RATE = 0.3  # see Example.load


class Shape(NamedTuple):
    hidden: int
    layers: int
    dropout: Dropout
    rate: float
    encoder_rate: float = 0


class TrainedNetwork(NamedTuple):
    """The network of a model from which training goes on."""

    spec: NeuralSpec
    network: Network
    readouts: bytes | memoryview


def _described(
    words: Sequence[Sequence[str]], shape: Shape, encoder: "Encoder | None", heads: NetworkSpec
) -> NeuralSpec:
    """Describe a new network.

    Words and characters that occur once get no embedding, so that training meets unknown ones.
    """
    counts = Counter(word for sentence in words for word in sentence)
    characters = Counter(character for word in counts.elements() for character in word)
    alphabet = "".join(
        character for character, seen in characters.most_common(_MAX_ALPHABET) if seen > 1
    )
    lower = Counter(map(folded, counts.elements()))
    vocabulary = tuple(word for word, seen in lower.most_common() if seen > 1)
    spec = NeuralSpec(encoder.spec if encoder else None, alphabet, vocabulary, shape.layers, heads)
    return spec if encoder and not can_be_quantized(encoder.spec) else replace(spec, quantized=True)


class Learner(nn.Module):
    """The network with its losses and its optimizer.

    It learns the moves and the passes of the model `base`, and may go on from the network `old`.
    """

    def __init__(
        self,
        base: ModelSpec,
        pass_data: PassData,
        shape: Shape,
        encoder: "Encoder | None",
        device: torch.device,
        old: TrainedNetwork | None = None,
    ) -> None:
        super().__init__()
        self.device = device
        self.words = [pass_data.lexicon.words(example.tree) for example in pass_data.examples]
        specs, classifiers = self._set_up_recorder(base, pass_data, old)
        heads = NetworkSpec((), (), 16, shape.hidden, 0, specs, rounded=True)
        self.spec = _described(self.words, shape, encoder, heads)
        if old:
            alphabet = "".join(dict.fromkeys(old.spec.alphabet + self.spec.alphabet))
            vocabulary = tuple(dict.fromkeys(old.spec.vocabulary + self.spec.vocabulary))
            self.spec = replace(self.spec, alphabet=alphabet, vocabulary=vocabulary)
        self.network = Network(self.spec, encoder)
        self.network.dropout = shape.dropout
        self.readouts = [Readout(heads, i, classifier) for i, classifier in enumerate(classifiers)]
        if old:
            weights = self.network.state_dict()
            for name, tensor in old.network.state_dict().items():
                weights[name][: len(tensor)] = tensor  # new words and characters come last
            load_table(self.readouts, old.spec.heads, old.readouts)
        self.registered = nn.ModuleList(self.readouts)
        self.spans = Spans(pass_data, self.network.width) if pass_data.phrases else None
        self.to(device).train()
        self.optimizer = self._optimizer(shape, encoder)

    def _set_up_recorder(
        self, base: ModelSpec, pass_data: PassData, old: TrainedNetwork | None
    ) -> tuple[tuple[ReadoutSpec, ...], list[ClassifierSpec | None]]:
        """Set up the recording of training instances.

        Return the readouts, and the classifier that each serves.
        """

        def add_readout(name: str, templates: str, columns: int) -> TrainingInstances:
            if name in known:
                readout = replace(known[name], columns=columns)
            else:
                text = with_source(templates, pass_data.has_source)
                readout = ReadoutSpec(name, text, columns, _READOUT_SIZE, _READOUT_ROWS)
            specs.append(readout)
            self.instance_sets.append(TrainingInstances(readout))
            return self.instance_sets[-1]

        known = {readout.name: readout for readout in old.spec.heads.readouts} if old else {}
        specs: list[ReadoutSpec] = []
        served: list[ClassifierSpec | None] = [None]
        self.instance_sets: list[TrainingInstances] = []
        guide, passes = Guide(pass_data.system, base.parser.actions), []
        add_readout(MOVES, "neural-moves", guide.columns)
        plans = zip(plans_for(pass_data), base.passes, strict=True)
        # The passes for words come last, since they replace the tags that the others are to see.
        for plan, spec in sorted(plans, key=lambda pair: pair[1].stage == Stage.WORDS):
            classifiers, templates = {}, {task.name: task.neural for task in plan.tasks}
            for classifier in spec.classifiers:
                name = classifier.name
                choices, instances = (
                    Choices(classifier.classes, classifier.choices, classifier.parts),
                    None,
                )
                if (name in known) if old else templates[name]:
                    instances = add_readout(name, templates.get(name) or "", choices.columns)
                    served.append(classifier)
                always = spec.stage == Stage.WORDS
                classifiers[name] = RecordingClassifier(choices, instances, always)
            if any(task.neural for task in plan.tasks):
                passes.append(pass_for(plan._replace(spec=spec), pass_data, classifiers))
        self.recorder = OracleRecorder(guide, pass_data.lexicon, self.instance_sets, passes)
        return tuple(specs), served

    def _optimizer(self, shape: Shape, encoder: "Encoder | None") -> torch.optim.AdamW:
        """Return the optimizer.

        An encoder's embeddings are frozen, as most never occur in a treebank.
        """
        pretrained = set()
        if encoder:
            encoder.model.get_input_embeddings().requires_grad_(False)
            pretrained = {*encoder.model.parameters()}
        learnt = [parameter for parameter in self.parameters() if parameter.requires_grad]
        scale = min(_SMALL_ENCODER / encoder.width, 1) ** 1.6 if encoder else 0
        self.rates = shape.rate, shape.encoder_rate * scale
        groups = [
            {"params": [parameter for parameter in learnt if parameter not in pretrained]},
            {"params": [parameter for parameter in learnt if parameter in pretrained]},
        ]
        fused = self.device.type in _WITH_FUSED_KERNELS
        return torch.optim.AdamW(groups, betas=(0.9, 0.95), weight_decay=_DECAY, fused=fused)

    def loss(self, examples: list[Example], random_state: RandomState) -> Tensor:
        """Return the arc, action and span losses, averaged over the batch's words."""
        output = self.network([self.words[example.number] for example in examples])
        length, device = output.arcs.shape[1], self.device
        heads = [
            [-1, *example.target[1:], *[-1] * (length - len(example.target))]
            for example in examples
        ]
        wanted = torch.tensor(heads, device=device).flatten()
        guessed = [[*each.lacks_head, *[False] * length][:length] for each in examples]
        given = wanted.masked_fill(torch.tensor(guessed, dtype=torch.bool).flatten().to(device), -1)
        loss = nn.functional.nll_loss(
            output.arcs.flatten(0, 1), given, ignore_index=-1, reduction="sum"
        )
        present = (wanted >= 0).index_fill(0, torch.arange(0, len(wanted), length).to(wanted), True)
        dropped = self.network.dropped(output.vectors)
        vectors = dropped.flatten(0, 1)[present]
        self.recorder.write(examples, random_state, _PREDICTED_TAG_RATE)
        for readout, instances in zip(self.readouts, self.instance_sets, strict=True):
            if sites := Sites.taken(instances, device):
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
                loss = self.loss(examples, RandomState(seed))
            self.optimizer.zero_grad()
            torch.autograd.backward(loss)
            foreach = self.device.type in _WITH_FUSED_KERNELS
            if not nn.utils.clip_grad_norm_(self.parameters(), 1, foreach=foreach).isfinite():
                return False
            self.optimizer.step()
        return True

    def tables(self) -> Tables:
        tables = network_tables(self.network, bool(self.spec.quantized))
        return tables | {NETWORK_TABLES[NEURAL]: table(self.readouts)}

    def state(self) -> dict[str, Tensor]:
        """Return the trained parameters and the optimizer's state, for resuming."""
        state = {}
        for name, parameter in self.named_parameters():
            if parameter.requires_grad:
                state[f"{name}/value"] = parameter.data
                state |= {
                    f"{name}/{k}": v for k, v in self.optimizer.state.get(parameter, {}).items()
                }
        return state

    def restore(self, state: dict[str, Tensor]) -> None:
        parameters = dict(self.named_parameters())
        for key, value in state.items():
            name, part = key.split("/")
            if part == "value":
                parameters[name].data.copy_(value)
            else:
                self.optimizer.state[parameters[name]][part] = value.to(self.device, copy=True)
