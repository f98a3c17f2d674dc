"""Turn sentences into a corpus: drop unusable ones, hold out dev data, and encode
phrase structure.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import chain
from operator import or_
from typing import TypeVar, cast

from msgspec.structs import replace

from treeconv.encoding.codec import Decoder, Encoder
from treeconv.encoding.rule_sets import named_rules, rules_for
from treeconv.encoding.streams import only_dependencies, only_phrases
from treeconv.errors import InputError, TreeconvError
from treeconv.formats.brackets.dialects.catalogue import INHERITED_DIALECTS
from treeconv.formats.io.reading import OnError
from treeconv.formats.registry import DEFAULT_FOR_DEPENDENCIES, DEFAULT_FOR_PHRASES
from treeconv.heads.finder import HeadRules
from treeconv.heads.samples import look_ahead
from treeconv.names import WHOLE_BOS
from treeconv.notes import Notes
from treeconv.parsers.core.layout import MAX_LENGTH
from treeconv.parsers.features.normalizing import normalize_forms
from treeconv.parsers.model.description import PhraseSpec
from treeconv.parsers.model.inputs import ANNOTATIONS, annotated, copy_for_parsing, keep_annotations
from treeconv.parsers.training.corpus import Corpus
from treeconv.parsers.training.settings import Settings, TrainingConfig, resolve_config
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.packing import packed, unpacked
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence
from treeconv.trees.unfinished import is_partial, is_unparsed

_T = TypeVar("_T")
_MAX_HELD_OUT = 1000
_COLUMNS = {"lemmas": "LEMMA", "features": "FEATS"}
_OF_TAGGER = "UPOS", "XPOS", "FEATS"  # columns in which `_` is learnt as a value
_ENOUGH_FOR_ALL_COLUMNS = 20  # sentences


def hold_out(sentences: list[_T]) -> tuple[list[_T], list[_T]]:
    """Return the training sentences, and an evenly spread tenth of at most about 1,000 for dev."""
    step = max(min(10, len(sentences)), len(sentences) // _MAX_HELD_OUT, 2)
    return [s for i, s in enumerate(sentences, 1) if i % step], sentences[step - 1 :: step]


class WeightedTreebank(list[Sentence]):
    """The sentences of several treebanks, each of which counts as often as its weight says."""

    def __init__(self, treebanks: Sequence[Iterable[Sentence]], weights: Sequence[int]) -> None:
        self._weights: dict[int, int] = {}
        for treebank, weight in zip(treebanks, weights, strict=True):
            for sentence in treebank:
                self.append(sentence)
                self._weights[id(sentence)] = weight

    def weight_of(self, sentence: Sentence) -> int:
        return self._weights[id(sentence)]


def usable(
    sentences: Iterable[Sentence], notes: Notes, on_error: OnError, takes_partial: bool = True
) -> Iterator[Sentence]:
    """Yield the sentences that can be trained on."""
    for sentence in sentences:
        faults = sentence._faults(takes_partial) if isinstance(sentence, DependencyTree) else []
        if not (takes_partial or faults) and is_partial(sentence):
            faults = [
                sentence._error("only a parser's own treebank may have an unfinished phrase (?)")
            ]
        if faults and on_error is None:
            raise faults[0]
        if faults and on_error:
            on_error(faults[0])
        elif is_unparsed(sentence):
            notes.count("sentences left out of training, as their file gives them no tree")
        elif 0 < len(sentence) <= MAX_LENGTH:
            yield sentence
        else:
            notes.count(f"sentences left out of training: no words, or more than {MAX_LENGTH}")


def _describe_phrases(trees: list[Tree], rules: HeadRules, scheme: str) -> PhraseSpec:
    kept = ("wrapper", "version", "base")
    root_styles = Counter(
        (tree.root.category, tuple(item for item in tree._meta.items() if item[0] in kept))
        for tree in trees
    )
    root, usual = root_styles.most_common(1)[0][0]
    meta = dict(usual)
    seen = {name for tree in trees for name in tree._meta.get("dialect", "").split(",")}
    if styles := [name for name in INHERITED_DIALECTS if name in seen]:
        meta["dialect"] = ",".join(styles)
    if trees[0].format in (DEFAULT_FOR_PHRASES, None):
        meta["bos"] = WHOLE_BOS
    continuous = all(tree.is_continuous for tree in trees)
    return PhraseSpec(root, tuple(meta.items()), continuous, rules.text, scheme)


def _head_rules(trees: list[Tree], settings: Settings) -> HeadRules:
    if not (rules := settings.starting_model and settings.starting_model.engine.head_rules()):
        # Not the sample that the trees carry, which may hold the dev set.
        rules = rules_for(look_ahead(trees)[0], settings.heads)
        if settings.heads == "auto" and rules.name == "penn":
            rules = named_rules("penn-parsing")
    return HeadRules(rules.text, rules.name, for_parser=True)


def _taught_copies(parses: Iterable[DependencyTree], columns: int) -> list[DependencyTree]:
    """Return a teacher's parses with these `columns`, and without the memory that they borrow."""
    copies, found = [], 0
    for parse in parses:
        copy = cast(DependencyTree, unpacked(*packed(keep_annotations(parse.copy(), columns))))
        copies.append(normalize_forms(copy))
        found |= annotated(copy)
    for name in _OF_TAGGER if len(copies) >= _ENOUGH_FOR_ALL_COLUMNS else ():
        if (columns & ~found) >> ANNOTATIONS.index(name) & 1:
            remedy = "give --without features, or " if name == "FEATS" else ""
            raise TreeconvError(
                f"the treebank has {name}, which the teacher's parses lack; {remedy}train the "
                "teacher on this treebank"
            )
    return copies


def _corpus(
    graphs: list[DependencyTree],
    taught: Iterable[DependencyTree],
    settings: Settings,
    phrases: bool,
    notes: Notes,
) -> tuple[Corpus, TrainingConfig]:
    crossing = sum(graph._nonprojective_arcs() > 0 for graph in graphs) / len(graphs)
    has_source = graphs[0]._source_tree is not None
    wanted = ~sum(1 << ANNOTATIONS.index(_COLUMNS[name]) for name in settings.without)
    copies = [normalize_forms(keep_annotations(copy_for_parsing(g), wanted)) for g in graphs]
    start = None
    if model := settings.starting_model:
        start = model.spec
        model.supply_tags(copies, notes)
    copies += _taught_copies(taught, reduce(or_, map(annotated, copies)))
    config = resolve_config(settings, phrases, crossing, sum(map(len, copies)), has_source)
    corpus = Corpus(copies, phrases, notes, start, len(copies) - len(graphs))
    if not (phrases and config.joint):
        corpus.set_coarse(corpus.coarse_labels(config.scheme))
    return corpus, config


def prepare_corpus(
    sentences: list[Sentence],
    dev: list[Sentence],
    settings: Settings,
    notes: Notes,
    taught: Iterable[Sentence] = (),
) -> tuple[Corpus, TrainingConfig, PhraseSpec | None]:
    """Return the corpus, the hyperparameters and, for phrase structure, the style of its trees.

    The first sentence of `dev` is checked for being of the same kind. The parses of a teacher,
    `taught`, follow the sentences. They are read one at a time, as there may be very many.
    """
    start = settings.starting_model
    if start and bool(start.spec.phrases) != isinstance(sentences[0], Tree):
        kinds = ("phrase structure", "dependencies")[:: 1 if start.spec.phrases else -1]
        raise TreeconvError(f"{start.name} parses into {kinds[0]}, but the treebank has {kinds[1]}")
    if not isinstance(sentences[0], Tree):
        graphs = [*only_dependencies(sentences + dev[:1])][: len(sentences)]
        return *_corpus(graphs, only_dependencies(taught), settings, False, notes), None
    if other := next(
        (sentence for sentence in sentences if sentence.format == DEFAULT_FOR_DEPENDENCIES), None
    ):
        cause = (
            "expected phrase structure, but this is conllu; --text takes it for its running text"
        )
        raise InputError(cause, other.file, other.line)
    trees = [*only_phrases(sentences + dev[:1])][: len(sentences)]
    rules = _head_rules(trees, settings)
    # A converter's phrases are headed as their source is, so that the two have the same arcs.
    depths = [tree._source_tree.target_depths() if tree._source_tree else None for tree in trees]
    encode = Encoder(rules, "spine", bare=True).encode
    graphs = [*map(encode, trees, depths)]
    corpus, config = _corpus(graphs, map(encode, only_phrases(taught)), settings, True, notes)
    if config.joint:
        joint = Encoder(rules, config.scheme, bare=True)
        decode = Decoder(Notes(), DEFAULT_FOR_PHRASES, bare=True).decode
        parses = (joint.encode(decode(each.tree)) for each in corpus.examples[len(trees) :])
        corpus.set_coarse(each.labels for each in chain(map(joint.encode, trees, depths), parses))
    phrases = _describe_phrases(trees, rules, settings.scheme or "spine")
    if old := start and start.spec.phrases:
        continuous = phrases.continuous and old.continuous
        phrases = replace(phrases, scheme=old.scheme, continuous=continuous)
    return corpus, config, phrases
