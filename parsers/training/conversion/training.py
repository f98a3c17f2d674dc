"""Train a converter from two treebanks, which may share all, some or none of their sentences."""

from collections.abc import Iterable, Sequence

from treeconv.encoding.streams import decoded_by_file, only_dependencies, only_phrases
from treeconv.errors import TreeconvError
from treeconv.formats.io.output import Output
from treeconv.formats.io.reading import OnError
from treeconv.notes import Notes, Progress, counted
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.scorers.neural.interface import require_extra
from treeconv.parsers.training.checkpoints import Checkpointer
from treeconv.parsers.training.conversion.pairs import Pair, SourceIndex, distinct_words
from treeconv.parsers.training.conversion.source_parts import train_source_parts
from treeconv.parsers.training.conversion.synthetic import BackTranslation
from treeconv.parsers.training.settings import Settings, resolve_config
from treeconv.parsers.training.train import train_model
from treeconv.parsers.training.treebank import hold_out, usable
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

_FEW_UNPAIRED = 0.05  # for each pair: so few unpaired sentences are not worth synthetic sources
_LEAST_HELD_OUT = 10  # pairs; of fewer, none can be spared
_LEAST_PAIRED_WORDS = 2000  # with fewer, synthetic pairs make better dev data


def usable_treebank(
    sentences: Iterable[Sentence], role: str, notes: Notes, on_error: OnError
) -> list[Sentence]:
    """Return the sentences that training can use, which must be of one kind."""
    kept = [*usable(sentences, notes, on_error, takes_partial=False)]
    if not kept:
        raise TreeconvError(f"the {role} treebank holds no sentence")
    return [*(only_phrases if isinstance(kept[0], Tree) else only_dependencies)(kept)]


def _check_settings(settings: Settings, target: Sentence) -> None:
    """Refuse what cannot work before the models for synthetic pairs are trained."""
    if settings.start is not None:
        raise TreeconvError("--start is for a parser, and --source for a converter")
    if settings.text is not None:
        raise TreeconvError("--text is for the tokenizer, which a converter does not have")
    if resolve_config(settings, isinstance(target, Tree), has_source=True).neural:
        require_extra("the neural preset")


def _dev_pairs(
    dev: Sequence[Sentence], target: Sentence, index: SourceIndex, notes: Notes
) -> list[Pair]:
    [*(only_phrases if isinstance(target, Tree) else only_dependencies)(dev)]
    pairs, unpaired = index.paired(dev)
    if pairs:
        notes.count("dev sentences not used, as the source lacks them", len(unpaired))
    else:
        notes.notice("the source has none of the dev sentences: give their trees as --source too")
    return pairs


def train_converter(
    treebank: Iterable[Sentence],
    dev: Iterable[Sentence] | None,
    source: Iterable[Sentence],
    settings: Settings,
    notes: Notes,
    progress: Progress,
    output: Output | None = None,
    on_error: OnError = None,
    held_out_source: Iterable[Sentence] = (),
) -> Engine:
    """Train a model that converts from the scheme of `source` to that of `treebank`.

    No model learns from the source trees of dev sentences, nor from those in `held_out_source`
    unless the target has them for training.
    """
    resolve_config(settings)
    Checkpointer(output).check_writable()
    targets = usable_treebank(treebank, "target", notes, on_error)
    _check_settings(settings, targets[0])
    sources = usable_treebank(decoded_by_file(source, notes), "source", notes, on_error)
    further = usable(decoded_by_file(held_out_source, notes), notes, on_error, takes_partial=False)
    index = SourceIndex(usable_treebank([*sources, *further], "source", notes, None))
    given_dev = [] if dev is None else usable_treebank(dev, "dev", notes, on_error)
    Checkpointer(output).check_writable()  # all the inputs are known now
    pairs, unpaired = index.paired(targets)
    progress.say(
        f"found {counted(len(pairs), 'pair')} among {counted(len(targets), 'target sentence')} and "
        f"{counted(len(index.sentences), 'source sentence')}"
    )
    dev_pairs = _dev_pairs(given_dev, targets[0], index, notes) if given_dev else []
    needs_synthetic = len(unpaired) > _FEW_UNPAIRED * len(pairs)
    has_few = len(unpaired) > len(pairs) and distinct_words(pairs) < _LEAST_PAIRED_WORDS
    if not dev_pairs and len(pairs) >= _LEAST_HELD_OUT and not has_few:
        pairs, dev_pairs = hold_out(pairs)
        progress.say(f"no dev pairs given: holding out {len(dev_pairs)} of the pairs")
    of_dev = {n for pair in dev_pairs for n in index.matches(pair.target.sentence)}
    sources = [s for n, s in enumerate(sources) if n not in of_dev]
    sources = sources or [pair.source.sentence for pair in pairs]
    if not sources:
        raise TreeconvError("the source treebank holds only the dev sentences")
    synthetic: list[Pair] = []
    if needs_synthetic:
        synthetic = BackTranslation(settings, progress).synthetic_pairs(pairs, unpaired, sources)
        progress.say(f"made {counted(len(synthetic), 'synthetic pair')}")
    notes.count(
        "target sentences not used, as the source lacks them", len(unpaired) - len(synthetic)
    )
    if not dev_pairs and len(synthetic) >= _LEAST_HELD_OUT:
        synthetic, dev_pairs = hold_out(synthetic)
        progress.say(
            f"holding out {len(dev_pairs)} of the synthetic pairs, on which scores are too high"
        )
    if not pairs + synthetic:
        raise TreeconvError("no sentence of the target could be given a source tree")
    parts, training, held_out = train_source_parts(
        pairs + synthetic, dev_pairs, sources, settings.seed
    )
    return train_model(training, held_out, settings, notes, progress, output, None, parts, False)
