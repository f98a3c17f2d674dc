"""Tiny encoders with random weights, each with its family's kind of tokenizer."""

from importlib.util import find_spec

import pytest
from helpers import FIXTURES

import treeconv

needs_neural = pytest.mark.skipif(
    not (find_spec("torch") and find_spec("transformers")),
    reason="the extra `neural` is not installed; `make neural` does that",
)
TOKENIZERS = {
    **dict.fromkeys(("bert", "electra", "distilbert", "mpnet"), "wordpiece"),
    **dict.fromkeys(("roberta", "deberta"), "bytes"),
    **dict.fromkeys(("xlm-roberta", "camembert", "deberta-v2"), "unigram"),
}
WINDOW = 24  # positions; many of the fixtures' sentences have more tokens
SPECIAL = {"cls": "<s>", "pad": "<pad>", "sep": "</s>", "unk": "<unk>", "mask": "<mask>"}


def tokenizer(kind):
    from tokenizers import Tokenizer, models, normalizers, pre_tokenizers, trainers

    options = {"special_tokens": [*SPECIAL.values()], "show_progress": False}
    if kind == "wordpiece":
        splitter = Tokenizer(models.WordPiece(unk_token="<unk>"))
        splitter.normalizer = normalizers.BertNormalizer()
        splitter.pre_tokenizer = pre_tokenizers.BertPreTokenizer()
        trainer = trainers.WordPieceTrainer(vocab_size=120, **options)
    elif kind == "bytes":
        splitter = Tokenizer(models.BPE())
        splitter.pre_tokenizer = pre_tokenizers.ByteLevel(add_prefix_space=False)
        alphabet = pre_tokenizers.ByteLevel.alphabet()
        trainer = trainers.BpeTrainer(vocab_size=330, initial_alphabet=alphabet, **options)
    else:
        splitter = Tokenizer(models.Unigram())
        splitter.normalizer, splitter.pre_tokenizer = normalizers.NFKC(), pre_tokenizers.Metaspace()
        trainer = trainers.UnigramTrainer(vocab_size=80, unk_token="<unk>", **options)
    texts = [" ".join(tree.words) for tree in treeconv.read(FIXTURES / "english.mrg")]
    splitter.train_from_iterator(texts, trainer)
    splitter.enable_truncation(3)  # as some folders have it, which must not cut words
    return splitter


def write(family, folder):
    """As a masked language model, which is how encoders are published."""
    import torch
    import transformers

    tokens = {f"{name}_token": token for name, token in SPECIAL.items()}
    splitter = tokenizer(TOKENIZERS[family])
    transformers.PreTrainedTokenizerFast(tokenizer_object=splitter, **tokens).save_pretrained(
        folder
    )
    sizes = {"hidden_size": 16, "num_hidden_layers": 2, "num_attention_heads": 2}
    sizes |= {"hidden_dim" if family == "distilbert" else "intermediate_size": 32}
    sizes |= {"embedding_size": 8} if family == "electra" else {}
    if family.startswith("deberta"):
        sizes |= {"relative_attention": True, "pos_att_type": ["p2c", "c2p"]}
    config = transformers.AutoConfig.for_model(
        family,
        vocab_size=splitter.get_vocab_size(),
        max_position_embeddings=WINDOW,
        pad_token_id=1,
        **sizes,
    )
    torch.manual_seed(1)
    transformers.AutoModelForMaskedLM.from_config(config).save_pretrained(folder)
    return folder
