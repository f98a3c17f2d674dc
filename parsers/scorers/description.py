"""The parts of a model file that describe its scorers. Their weights are in the tables that they
name.
"""

from typing import TypeAlias

from msgspec import UNSET, UnsetType, field

from treeconv.parsers.core.records import Record

# The first reads tags too, and the second the words alone. The third has no layers of its own: its
# readouts get the vectors of the neural network.
NETWORK_TABLES = ("network", "word network", "neural readouts")
NEURAL = 2
# The neural preset's weights, its encoder's tokenizer, and its readouts.
NEURAL_TABLES = ("neural network", "encoder's tokenizer", NETWORK_TABLES[NEURAL])


class _Term(Record, frozen=True, kw_only=True):
    """The base class of the descriptions of scorers."""

    weight: float = 1.0  # in the sum of a decision's scorers
    # The weight where the model's tagger gave the tags.
    predicted_tags_weight: float | None = field(default=None, name="own_tags_weight")


class LinearSpec(_Term, frozen=True, tag="linear"):
    """Describes a linear model over hashed features."""

    templates: str
    table: str
    bits: int  # of a feature's hash that choose its row
    step: int  # what one unit of a weight adds to a score
    # Set if it had at most 8 columns when it was first trained, and has more now.
    has_dense_rows: bool | UnsetType = UNSET


class GroupSpec(Record, frozen=True):
    """The stored instances whose first feature is `key`; the key 0 serves all others."""

    key: int
    columns: tuple[int, ...]
    sizes: tuple[int, ...]  # how many instances each of those has
    instances: str  # a table of uint32, feature by feature
    numbers: str  # a table of float32: what the learner knows about them


class _Classic(_Term, frozen=True):
    templates: str
    feature_weights: tuple[float, ...]
    groups: tuple[GroupSpec, ...]


class SvmSpec(_Classic, frozen=True, tag="svm"):
    degree: int = 2
    coef0: float = 0.0


class MblSpec(_Classic, frozen=True, tag="mbl"):
    """Describes a memory-based learner."""

    k: int = 5
    by_distance: bool = True
    mvdm: int = 0  # how often a value must be seen for that metric; 0 for overlap


class RecurrentSpec(_Term, frozen=True, tag="recurrent"):
    """A scorer that reads one of the networks.

    `normalized` scores are log probabilities, which a search can add up over several moves.
    """

    readout: str
    normalized: bool = False
    network: int = 0  # its place in NETWORK_TABLES


class ArcSpec(_Term, frozen=True, tag="arcs"):
    """A scorer that uses the neural network's score of the arc that a move builds, or of those that
    it `forgoes`.
    """

    forgoes: bool = False


ScorerSpec: TypeAlias = LinearSpec | SvmSpec | MblSpec | RecurrentSpec | ArcSpec


class CascadeSpec(Record, frozen=True):
    """The cheap first stage of a cascade.

    Its choice stands if it is `lead` nats ahead of the second.
    """

    scorer: LinearSpec
    lead: float


class ReadoutSpec(Record, frozen=True):
    """Describes the classifier that scores one kind of decision from a network's word vectors."""

    name: str
    templates: str
    columns: int
    hidden: int
    rows: int  # embeddings that its features share


class NetworkSpec(Record, frozen=True):
    """The shape of an LSTM that several recurrent scorers share."""

    inputs: tuple[str, ...]  # attributes of a word, as templates name them
    vocabulary: tuple[int, ...]  # those of their values that have an embedding
    size: int  # of an embedding
    hidden: int
    layers: int
    readouts: tuple[ReadoutSpec, ...]
    rounded: bool = False  # whether the LSTM multiplies in 16 bits
    in_bytes: bool | UnsetType = UNSET  # or in 8


class EncoderSpec(Record, frozen=True):
    """A pretrained encoder. Its weights and its tokenizer are in tables."""

    name: str  # for people; nothing is ever fetched by it
    config: str  # the JSON of `transformers`
    first: int  # the tokens around a window
    last: int
    unknown: int  # stands for a word of which the tokenizer leaves nothing
    window: int  # the most tokens between those two


class NeuralSpec(Record, frozen=True):
    """The network of the neural preset."""

    encoder: EncoderSpec | None
    alphabet: str
    vocabulary: tuple[str, ...]  # the words that have an embedding, in lower case
    layers: int
    heads: NetworkSpec  # the readouts; `hidden` is also the size of each direction of the LSTM
    quantized: bool | UnsetType = UNSET  # see neural/quantized/weights.py; else it has 16 bits
