"""A training treebank as numbered examples, with the inventories that number them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from treeconv.notes import Notes
from treeconv.parsers import graphs
from treeconv.parsers.guide import Guide
from treeconv.parsers.lexicon import BRACKETS, Example, Lexicon
from treeconv.parsers.systems.base import System
from treeconv.parsers.tag_classes import describe_lexicon
from treeconv.parsers.teachers import Teacher
from treeconv.parsers.workspace import Workspace
from treeconv.trees.dependencies import DependencyTree

_MAX_MARKS = 31


class SpineLabel(NamedTuple):
    function: str
    edges: list[str]
    categories: list[str]
    level: int  # -1 where the word belongs to the root

    @classmethod
    def of(cls, label: str) -> "SpineLabel":
        function, *paths, level = label.split("/")
        edges, categories = ([] if path == "_" else path.split("|") for path in paths)
        return cls(function, edges, categories, -1 if level == "^" else int(level))


def _by_frequency(counts: Counter[str]) -> dict[str, int]:
    return {name: number for number, (name, _) in enumerate(counts.most_common())}


class Corpus:
    """For phrase structure, the sentences have `spine` labels and one root each."""

    def __init__(self, sentences: Sequence[DependencyTree], phrases: bool) -> None:
        self.examples = [Example(sentence) for sentence in sentences]
        self.words = sum(map(len, sentences))
        self.single_root = sum(s.heads.count(0) > 1 for s in sentences) <= len(sentences) // 200
        counts = Counter(label for sentence in sentences for label in sentence.labels)
        numbers = _by_frequency(counts)
        self.labels = list(numbers)
        self.label_counts = list(map(counts.__getitem__, numbers))
        self.spines = [SpineLabel.of(label) for label in self.labels] if phrases else []
        roles = [f"{s.function} {s.categories[-1:]}" for s in self.spines] or self.labels
        seen: Counter[tuple[tuple[str, str, str], str]] = Counter()
        has_lemmas = False
        all_tags = []
        for example in self.examples:
            _, _, lemmas, upos, xpos, feats, *_ = zip(*example.tree.rows, strict=True)
            labels = [numbers[label] for label in example.tree.labels]
            example.labels = [0, *labels]
            example.heads = example.target = [0, *(head or 0 for head in example.tree.heads)]
            has_lemmas = has_lemmas or set(lemmas) != {"_"}
            all_tags.append(list(zip(upos, xpos, feats, strict=True)))
            seen.update(zip(all_tags[-1], map(roles.__getitem__, labels), strict=True))
        self.lexicon_description, class_of = describe_lexicon(seen, has_lemmas)
        self.lexicon = Lexicon(**self.lexicon_description, brackets=BRACKETS)
        for example, tags in zip(self.examples, all_tags, strict=True):
            example.classes = [0, *map(class_of.__getitem__, tags)]
        self.has_tags = any(tags[:2] != ("_", "_") for tags in class_of)
        self.coarse_names: list[str] = []

    def set_coarse(self, names: Iterable[Sequence[str]]) -> None:
        """Give each word its label for the transition system. Label 0 stands for the rare ones."""
        names = list(names)
        numbers = _by_frequency(Counter(name for sentence in names for name in sentence))
        self.coarse_names = [next(iter(numbers)), *numbers]
        for example, sentence in zip(self.examples, names, strict=True):
            example.coarse = [0, *(numbers[name] + 1 for name in sentence)]

    def coarse_labels(self, scheme: str) -> Iterable[Sequence[str]]:
        """For dependencies the labels. For phrases, what the scheme's labels are mainly about:
        the dependent's own phrase (spine), or the phrase that it joins (ordered).
        """
        for example in self.examples:
            if not self.spines:
                yield example.tree.labels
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
            yield names

    def spare_labels(self) -> tuple[int, int]:
        """The commonest coarse labels of roots and of other words."""
        roots: Counter[int] = Counter()
        others: Counter[int] = Counter()
        for example in self.examples[:1000]:
            for head, label in zip(example.heads[1:], example.coarse[1:], strict=True):
                (others if head else roots)[label] += 1
        return roots.most_common(1)[0][0], (others or roots).most_common(1)[0][0]

    def spine_inventory(self) -> tuple[list[str], list[str], list[list[int]]]:
        """Categories, functions, and each label in their numbers, as SpineLabeller takes them."""
        category_counts: Counter[str] = Counter()
        function_counts: Counter[str] = Counter()
        for spine, times in zip(self.spines, self.label_counts, strict=True):
            for category in spine.categories:
                category_counts[category] += times
            for function in (spine.function, *spine.edges):
                function_counts[function] += times
        categories = _by_frequency(category_counts) or {"X": 0}
        functions = _by_frequency(function_counts)
        table = [
            [
                *(spine.level, functions[spine.function], len(spine.categories)),
                *(categories[category] for category in spine.categories),
                *(functions[edge] for edge in spine.edges),
            ]
            for spine in self.spines
        ]
        return list(categories), list(functions), table

    def add_enhanced(self, notes: Notes) -> list[str]:
        """Give the examples their further arcs from DEPS; return those arcs' labels, if any."""
        names = {"": 0}
        for example in self.examples:
            arcs = graphs.enhanced_arcs([row[8] for row in example.tree.rows])
            basic = list(zip(example.heads[1:], range(1, len(example.heads)), strict=True))
            further = [arc for arc in arcs if arc not in basic]
            extra = graphs.planar_extras(graphs.lifted(example.heads), further)
            notes.count(
                "DEPS arcs left out of training: crossing or cyclic", len(further) - len(extra)
            )
            example.extra = [word for arc in extra for word in arc]
            labels = (names.setdefault(arcs.get(arc, ""), len(names)) for arc in basic + extra)
            example.enhanced = [0, *labels]
        return list(names) if len(names) > 1 else []

    def fit(self, system: System, name: str, notes: Notes) -> "Fit":
        """Make the examples derivable: as they are, else with their crossing arcs lifted."""
        guide = Guide(system, [[0] for _ in system.kinds], None, None)
        teacher = Teacher(guide, self.lexicon, Workspace())
        fit = Fit([], {}, [])
        tag_keys = self.lexicon.tag_keys()
        lifts: list[list[int | None]] = []
        for example in self.examples:
            if not teacher.derive(example, fit.moves):
                example.target = graphs.lifted(example.heads)
                if not teacher.derive(example, fit.moves):
                    example.extra = []
                    if not teacher.derive(example, fit.moves):
                        continue
            fit.examples.append(example)
            classes = example.classes
            lifts.append([
                tag_keys[classes[head]] if head != target else None
                for head, target in zip(example.heads, example.target, strict=True)
            ])  # fmt: skip
        raised = sum(any(mark is not None for mark in marks) for marks in lifts)
        left_out = len(self.examples) - len(fit.examples)
        notes.count(
            f"trees that {name} cannot derive, trained with their crossing arcs lifted", raised
        )
        notes.count(f"trees that {name} cannot derive even so, left out of its training", left_out)
        counts = Counter(mark for marks in lifts for mark in marks if mark is not None)
        fit.marks.extend(mark for mark, _ in counts.most_common(_MAX_MARKS))
        numbers: dict[int | None, int] = {mark: i for i, mark in enumerate(fit.marks, 1)}
        for example, marks in zip(fit.examples, lifts, strict=True):
            example.marks = [numbers.get(mark, 0) for mark in marks]
        return fit


class Fit(NamedTuple):
    examples: list[Example]
    moves: dict[tuple[int, int], int]  # how often the oracle chose each kind with each label
    marks: list[int]

    def actions(self, system: System, columns: int | None) -> list[list[int]]:
        """The labels of each kind of move: the commonest that fit into `columns`, or all."""
        used = {kind for kind, _ in self.moves}
        actions: list[list[int]] = [
            [0] if kind in used or name not in system.optional else []
            for kind, name in enumerate(system.kinds)
        ]
        labelled = sorted((pair for pair in self.moves if pair[1]), key=lambda p: -self.moves[p])
        room = None if columns is None else max(columns - sum(map(len, actions)), 0)
        for kind, label in labelled[:room]:
            actions[kind].append(label)
        if room is None:
            return [labels[1:] or labels for labels in actions]
        return actions
