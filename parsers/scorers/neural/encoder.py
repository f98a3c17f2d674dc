"""A pretrained encoder of `transformers`: fetching one, rebuilding it from data, and running it."""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from functools import reduce
from itertools import accumulate
from operator import add
from typing import Any

import torch
import transformers
from torch import Tensor, nn

from treeconv.errors import TreeconvError
from treeconv.parsers.scorers.description import EncoderSpec
from treeconv.parsers.scorers.neural.pieces import Splitter

# Only these are ever built: the configurations of some others name things to download.
FAMILIES = (
    *("bert", "roberta", "xlm-roberta", "camembert", "deberta", "deberta-v2", "electra"),
    *("distilbert", "mpnet"),
)
_MAX_WINDOW = 512
_RESERVED = 4  # positions: two for the first and last token, and two that RoBERTa skips
_AT_ONCE = 8192  # tokens
_ROUNDED = 4  # lengths are multiples, as PyTorch compiles a kernel for each shape that it meets
# The fused attention is half as fast on a CPU, for sentences.
_OPTIONS = {"attn_implementation": "eager", "dtype": torch.float32}


@contextmanager
def _quietly() -> Iterator[None]:
    logging: Any = transformers.utils.logging  # it has no types
    level, bars = logging.get_verbosity(), logging.is_progress_bar_enabled()
    logging.set_verbosity(logging.CRITICAL)
    logging.disable_progress_bar()
    try:
        yield
    finally:
        logging.set_verbosity(level)
        if bars:
            logging.enable_progress_bar()


def _is_used(name: str) -> bool:
    return not name.startswith("pooler.")


def _checked(loaded: tuple[Any, Mapping[str, Any]]) -> Any:
    """Return a loaded model, or raise if weights are missing, which `transformers` would initialize
    at random.
    """
    model, report = loaded
    if missing := sorted(filter(_is_used, report["missing_keys"])):
        raise ValueError(f"weights are missing, such as {missing[0]}")
    if getattr(model, "pooler", None) is not None:
        model.pooler = None
    return model


def _family(config: Mapping[str, Any]) -> str:
    if (family := config.get("model_type")) not in FAMILIES or config.get("is_decoder"):
        raise ValueError(f"its type is {family}, and not one of the encoders {', '.join(FAMILIES)}")
    return str(family)


def _plain(config: Mapping[str, Any]) -> dict[str, Any]:
    """Return the configuration without entries that name code or files, and without the slow
    attention dropout.
    """
    unwanted = ("_", "auto_map", "attn_", "experts_", "custom_", "quantization", "transformers_")
    kept = {key: value for key, value in config.items() if not key.startswith(unwanted)}
    dropouts = {"attention_probs_dropout_prob", "attention_dropout"} & kept.keys()
    return kept | dict.fromkeys(dropouts, 0.0)


def _built(config: Mapping[str, Any], source: str | None, **options: Any) -> Any:
    described = transformers.CONFIG_MAPPING[_family(config)].from_dict(_plain(config))
    kind: Any = transformers.MODEL_MAPPING[type(described)]
    options |= _OPTIONS | {"output_loading_info": True}
    return _checked(kind.from_pretrained(source, config=described, **options))


class Encoder(nn.Module):
    """A pretrained encoder.

    A word's vector is the mean over its subwords of a learnt mix of the layers.
    """

    def __init__(self, spec: EncoderSpec, tokenizer: str, model: Any) -> None:
        super().__init__()
        self.spec, self.tokenizer, self.splitter = spec, tokenizer, Splitter(spec, tokenizer)
        self.model, self.width = model, int(model.config.hidden_size)
        self.mix = nn.Parameter(torch.zeros(model.config.num_hidden_layers))
        self.splitter.check_fits(model.get_input_embeddings().num_embeddings)
        if not 0 < spec.window <= _window(model.config):
            raise ValueError("impossible window")

    def forward(self, sentences: Sequence[Sequence[str]]) -> Tensor:
        """Return a matrix with one row for each word of all the sentences."""
        each = [*map(self.splitter.windows, sentences)]
        windows = [window for split in each for window in split.tokens]
        length = min(-(-max(map(len, windows)) // _ROUNDED) * _ROUNDED, self.spec.window + 2)
        step = max(_AT_ONCE // length, 1)
        read = [self._read(windows[i : i + step], length) for i in range(0, len(windows), step)]
        firsts = accumulate((len(split.tokens) for split in each), initial=0)
        places = [
            (first + window) * length + position
            for split, first in zip(each, firsts, strict=False)
            for window, position in split.places
        ]
        starts = [*accumulate((size for split in each for size in split.sizes), initial=0)][:-1]
        rows, offsets = (
            torch.tensor(indices, device=self.mix.device) for indices in (places, starts)
        )
        return nn.functional.embedding_bag(rows, torch.cat(read).float(), offsets, mode="mean")

    def _read(self, windows: list[list[int]], length: int) -> Tensor:
        padding = self.model.config.pad_token_id or 0
        rows = [[*window, *[padding] * (length - len(window))] for window in windows]
        tokens = torch.tensor(rows, device=self.mix.device)
        sizes = torch.tensor([*map(len, windows)], device=tokens.device)
        mask = (torch.arange(length, device=tokens.device) < sizes[:, None]).long()
        # The first DeBERTa masks with a number that mixed precision cannot hold.
        is_exact = self.model.config.model_type == "deberta"
        with torch.autocast(tokens.device.type, enabled=False) if is_exact else nullcontext():
            result = self.model(tokens, attention_mask=mask, output_hidden_states=True)
        layers = zip(self.mix.softmax(0), result.hidden_states[-len(self.mix) :], strict=True)
        mixed: Tensor = reduce(add, (share * layer for share, layer in layers))
        return mixed.flatten(0, 1)


def _window(config: Any) -> int:
    return int(min(config.max_position_embeddings, _MAX_WINDOW)) - _RESERVED


def rebuild_encoder(spec: EncoderSpec, tokenizer: str, weights: Mapping[str, Tensor]) -> Encoder:
    """Rebuild an encoder from a model file alone. `weights` are those of its `model`."""
    with _quietly():
        return Encoder(spec, tokenizer, _built(json.loads(spec.config), None, state_dict=weights))


def download_encoder(source: str | os.PathLike[str]) -> Encoder:
    """Load an encoder from a folder, or download it from the Hugging Face hub.

    None of its code is run.
    """
    name = os.path.expanduser(source)
    is_folder = os.path.isdir(name)
    if not is_folder and (os.path.exists(name) or os.path.isabs(name) or name.startswith(".")):
        raise TreeconvError(f"the encoder {name}: no such folder")
    try:
        with _quietly():
            return _load_pretrained(
                name, os.path.basename(os.path.abspath(name)) if is_folder else name
            )
    except MemoryError:
        raise
    except Exception as error:  # the libraries raise all kinds, some of them plain
        cause = " ".join(str(error).split("\n")[0].split()) or type(error).__name__
        if not is_folder and isinstance(error, OSError):
            cause = f"it is no folder, and the Hugging Face hub does not give it ({cause})"
        raise TreeconvError(f"the encoder {name} cannot be used: {cause}") from None


def _load_pretrained(source: str, name: str) -> Encoder:
    config, _ = transformers.PreTrainedConfig.get_config_dict(source)
    if not config:
        raise ValueError("it has no config.json")
    model = _built(config, source)
    tokenizer = transformers.AutoTokenizer.from_pretrained(source, trust_remote_code=False)
    if not hasattr(tokenizer, "backend_tokenizer"):
        raise ValueError("its tokenizer is Python code, which a model file cannot hold")
    if len(tokenizer) <= len(tokenizer.all_special_ids) + 1:  # made up, for want of files
        raise ValueError("it has no tokenizer.json or vocabulary")
    first = tokenizer.bos_token_id if tokenizer.cls_token_id is None else tokenizer.cls_token_id
    last = tokenizer.eos_token_id if tokenizer.sep_token_id is None else tokenizer.sep_token_id
    if first is None or last is None:
        raise ValueError("its tokenizer has no tokens to begin and end a text")
    unknown = last if tokenizer.unk_token_id is None else tokenizer.unk_token_id
    described = json.dumps(_plain(model.config.to_dict()), sort_keys=True, default=str)
    spec = EncoderSpec(name, described, first, last, unknown, _window(model.config))
    return Encoder(spec, tokenizer.backend_tokenizer.to_str(), model)
