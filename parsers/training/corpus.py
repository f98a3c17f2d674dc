"""A training treebank as numbered examples, with the inventories that number them."""

import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from msgspec import UNSET
from msgspec.structs import replace

from treeconv.notes import Notes
from treeconv.parsers.features.examples import Example
from treeconv.parsers.features.lexicon import Lexicon
from treeconv.parsers.features.tag_classes import describe_lexicon, extended_lexicon
from treeconv.parsers.model.description import ModelSpec
from treeconv.parsers.model.given import relation_numbers
from treeconv.parsers.passes.phrase_labels import SpineLabel, by_frequency
from treeconv.parsers.search.guide import Guide
from treeconv.parsers.systems import graphs
from treeconv.parsers.systems.base import System
from treeconv.parsers.training.oracle import Oracle
from treeconv.parsers.training.unknown_values import mark_unknown_values
from treeconv.trees.dependencies import DependencyTree

_STRAY_ROOTS = 200  # one sentence in this many may have several roots in a treebank of single ones
_SAMPLE = 2000  # sentences


def _has_dotless_i(sentences: Sequence[DependencyTree]) -> bool:
    """Return whether the treebank is spelled as Turkish is, and not merely has such a name."""
    text = "".join(word for sentence in sentences[:_SAMPLE] for word in sentence.words)
    return 10 * text.count("ı") > text.count("i")


class Corpus:
    """The examples of a training treebank, with its labels and its lexicon.

    For phrase structure, the sentences have `spine` labels and one root each. The inventories
    begin with those of the model `start`. The last `taught` sentences are a teacher's parses.
    """

    def __init__(
        self,
        sentences: Sequence[DependencyTree],
        phrases: bool,
        notes: Notes,
        start: ModelSpec | None = None,
        taught: int = 0,
    ) -> None:
        self.examples = [Example(sentence, i) for i, sentence in enumerate(sentences)]
        self.taught = taught
        mark_unknown_values(self.examples[: len(sentences) - taught], notes)
        several_roots = sum(sentence.heads.count(0) > 1 for sentence in sentences)
        self.single_root = several_roots <= len(sentences) // _STRAY_ROOTS
        self.single_root &= start is None or start.parser.system.single_root
        counts = Counter(label for sentence in sentences for label in sentence.labels)
        numbers = by_frequency(counts, relation_numbers(start) if start else ())
        self.labels = {label: counts[label] for label in numbers}
        self.spines = [SpineLabel.of(label) for label in self.labels] if phrases else []
        roles = [f"{s.function} {s.categories[-1:]}" for s in self.spines] or [*self.labels]
        seen: Counter[tuple[tuple[str, str, str], str]] = Counter()
        has_lemmas = False
        all_tags = []
        shared: dict[tuple[str, str, str], tuple[str, str, str]] = {}  # to save memory
        for example in self.examples:
            _, _, lemmas, upos, xpos, feats, *_ = zip(*example.tree.rows, strict=True)
            labels = [numbers[label] for label in example.tree.labels]
            example.labels = [0, *labels]
            example.heads = example.target = [0, *(head or 0 for head in example.tree.heads)]
            has_lemmas = has_lemmas or set(lemmas) != {"_"}
            all_tags.append(
                [shared.setdefault(tags, tags) for tags in zip(upos, xpos, feats, strict=True)]
            )
            seen.update(zip(all_tags[-1], map(roles.__getitem__, labels), strict=True))
        if start:
            lexicon, class_of = extended_lexicon(start.lexicon, seen, has_lemmas)
        else:
            lexicon, class_of = describe_lexicon(seen, has_lemmas)
            lexicon = replace(lexicon, dotless_i=_has_dotless_i(sentences) or UNSET)
        self.lexicon = Lexicon(lexicon)
        for example, tags in zip(self.examples, all_tags, strict=True):
            example.classes = [0, *map(class_of.__getitem__, tags)]
        self.coarse_names: list[str] = []

    def set_coarse(self, names: Iterable[Sequence[str]]) -> None:
        """Give each word its label for the transition system. Label 0 stands for the rare ones."""
        names = list(names)
        counts = Counter(name for sentence in names for name in sentence)
        numbers = by_frequency(counts, () if self.spines else self.labels)
        self.coarse_names = [next(iter(numbers)), *numbers]
        for example, sentence in zip(self.examples, names, strict=True):
            example.coarse = [0, *(numbers[name] + 1 for name in sentence)]

    def renumber_coarse(self, guide: Guide, derivable: list[Example]) -> None:
        """Give each coarse label the number that a trained guide mostly chooses for its arcs.

        A phrase-structure model does not record what its coarse labels stand for.
        """
        votes: dict[int, Counter[int]] = defaultdict(Counter)
        sample = derivable[:: len(derivable) // _SAMPLE + 1]
        preferred = Oracle(guide, self.lexicon).preferred_labels(sample)
        for example, labels in zip(sample, preferred, strict=True):
            coarse = example.coarse
            for word, label in labels.items():
                votes[coarse[word]][label] += 1
        numbers = {label: counts.most_common(1)[0][0] for label, counts in votes.items()}
        for example in self.examples:
            example.coarse = [numbers.get(label, 0) for label in example.coarse]

    def coarse_labels(self, scheme: str) -> Iterable[Sequence[str]]:
        """Yield each sentence's labels for the transition system.

        Dependencies keep their own. Phrases get the dependent's own phrase (spine), or the phrase
        that it joins (ordered).
        """
        for example in self.examples:
            if not self.spines:
                yield [*map(sys.intern, example.tree.labels)]
                continue
            spines = [self.spines[label] for label in example.labels]
            names = []
            for spine, head in zip(spines[1:], example.heads[1:], strict=True):
                if not head or spine.level < 0:
                    names.append("^")
                elif scheme == "spine":
                    names.append(f"{spine.function} {spine.categories[-1:]}")
                else:
                    names.append(f"{spines[head].categories[spine.level]} {min(spine.level, 1)}")
            yield [*map(sys.intern, names)]

    def add_extra_arcs(self, notes: Notes) -> None:
        """Give the examples those of their arcs in DEPS that a system can add to their trees."""
        for example in self.examples:
            heads = example.heads
            further = [arc for arc in graphs.enhanced_arcs(example.tree) if heads[arc[1]] != arc[0]]
            extra = graphs.planar_extras(graphs.lift_crossing_arcs(heads), further)
            notes.count(
                "DEPS arcs left out of training: crossing or cyclic", len(further) - len(extra)
            )
            example.extra = [word for arc in extra for word in arc]

    def fit(
        self, system: System, name: str, notes: Notes, actions: Sequence[Sequence[int]] = ()
    ) -> "Fit":
        """Make the examples derivable: as they are, else with their crossing arcs lifted.

        With `actions`, only the kinds of move that those have are used.
        """
        if system.traits.extra_arcs:
            self.add_extra_arcs(notes)
        oracle = Oracle(Guide(system, actions or [[0] for _ in system.kinds]), self.lexicon)
        fit = Fit([], {})
        system.learning = not actions
        for example in self.examples:
            if not oracle.derive(example, fit.moves):
                example.target = graphs.lift_crossing_arcs(example.heads)
                if not oracle.derive(example, fit.moves):
                    example.extra = []
                    if not oracle.derive(example, fit.moves):
                        continue
            fit.examples.append(example)
        system.learning = False
        raised = sum(example.heads != example.target for example in fit.examples)
        left_out = len(self.examples) - len(fit.examples)
        notes.count(
            f"trees that {name} cannot derive, trained with their crossing arcs lifted", raised
        )
        notes.count(f"trees that {name} cannot derive even so, left out of its training", left_out)
        return fit


class Fit(NamedTuple):
    """The examples that a transition system can derive, and the counts of the oracle's moves."""

    examples: list[Example]
    moves: dict[tuple[int, int], int]  # how often the oracle chose each kind with each label

    def actions(self, system: System, columns: int | None) -> tuple[tuple[int, ...], ...]:
        """Return the labels of each kind of move: the commonest that fit into `columns`, or all."""
        used = {kind for kind, _ in self.moves}
        actions: list[list[int]] = [
            [0] if kind in used or name not in system.optional else []
            for kind, name in enumerate(system.kinds)
        ]
        labelled = sorted((pair for pair in self.moves if pair[1]), key=lambda p: -self.moves[p])
        free_columns = None if columns is None else max(columns - sum(map(len, actions)), 0)
        for kind, label in labelled[:free_columns]:
            actions[kind].append(label)
        return tuple(
            tuple((kind_labels[1:] or kind_labels) if free_columns is None else kind_labels)
            for kind_labels in actions
        )
