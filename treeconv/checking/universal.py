"""Test a sentence against the rules of Universal Dependencies v2 that hold in every language."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from treeconv.checking.findings import SURE, Finding, in_context, location_of
from treeconv.names import UNIVERSAL_TAGS
from treeconv.trees import enhanced_arcs, spacing
from treeconv.trees.conllu_lines import (
    DEPREL,
    DEPS,
    FEATS,
    FORM,
    HEAD,
    ID,
    LEMMA,
    UPOS,
    Line,
    is_empty_node,
    is_word,
    lines_of,
    misc_value,
    tokens_among,
)
from treeconv.trees.dependencies import DependencyTree


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


RELATIONS = _names(
    "acl advcl advmod amod appos aux case cc ccomp clf compound conj cop csubj dep det discourse "
    "dislocated expl fixed flat goeswith iobj list mark nmod nsubj nummod obj obl orphan parataxis "
    "punct reparandum root vocative xcomp"
)
_TAGS_OF_RELATIONS = {
    "advmod": _names("ADV ADJ CCONJ DET PART SYM"),
    "aux": _names("AUX"),
    "case": UNIVERSAL_TAGS - _names("PROPN ADJ PRON DET NUM AUX"),
    "cc": UNIVERSAL_TAGS - _names("NOUN PROPN ADJ PRON DET NUM VERB AUX INTJ"),
    "cop": _names("AUX PRON DET SYM"),
    "det": _names("DET PRON"),
    "expl": _names("PRON DET PART"),
    "fixed": UNIVERSAL_TAGS - _names("PROPN"),
    "goeswith": _names("X"),
    "mark": UNIVERSAL_TAGS - _names("NOUN PROPN ADJ PRON DET NUM AUX INTJ"),
    "nummod": _names("NUM NOUN SYM"),
    "punct": _names("PUNCT"),
}
_OF_ANY_FUNCTION_WORD = _names("goeswith fixed reparandum conj cc punct")
_DEPENDENTS_OF_FUNCTION_WORDS = {
    **dict.fromkeys(("aux", "cop"), _OF_ANY_FUNCTION_WORD),
    **dict.fromkeys(("case", "mark", "clf"), _OF_ANY_FUNCTION_WORD | _names("advmod obl")),
    "cc": _OF_ANY_FUNCTION_WORD - _names("cc"),
    "det": _OF_ANY_FUNCTION_WORD
    | _names("det case advmod obl clf flat compound discourse parataxis"),
    "fixed": _OF_ANY_FUNCTION_WORD - _names("cc fixed"),
    "goeswith": _names(""),
    "punct": _names("punct"),
}
_HEAD_FIRST = _names("appos conj fixed flat goeswith")
_OF_NOMINALS = _names("nsubj obj iobj obl vocative dislocated expl nmod")
_RELATION = re.compile(r"[a-z]+(?::[a-z]+)?")
_FEATURE = re.compile(
    r"[A-Z][A-Za-z0-9]*(?:\[[a-z0-9]+\])?=[A-Z0-9][A-Za-z0-9]*(?:,[A-Z0-9][A-Za-z0-9]*)*"
)

_Fault = tuple[int, str]  # a word's ID, or 0 for the whole sentence, and what is wrong


def is_universal(sentences: Iterable[DependencyTree]) -> bool:
    """Return whether nearly all relations are those of UD v2, so that the others are slips."""
    counts = Counter(label.partition(":")[0] for tree in sentences for label in tree.labels)
    others = [count for label, count in counts.items() if label not in RELATIONS]
    is_few = sum(others) <= max(counts.total() // 10, counts.total() > 2)
    return bool(counts) and is_few and sum(count > 2 for count in others) < 3


class _Sentence:
    """A sentence whose heads form a tree. The lists are by ID, with the root at 0."""

    def __init__(self, tree: DependencyTree) -> None:
        self.tree, self.lines = tree, lines_of(tree)
        self.words = [["0", *"_" * 9], *filter(is_word, self.lines)]
        self.heads = [0, *(int(word[HEAD]) for word in self.words[1:])]
        self.relations = [word[DEPREL].partition(":")[0] for word in self.words]
        self.dependents: list[list[int]] = [[] for _ in self.words]
        for number, head in enumerate(self.heads[1:], 1):
            self.dependents[head].append(number)
        self.has_crossing_arcs = tree._nonprojective_arcs() > 0

    def dominates(self, ancestor: int, number: int) -> bool:
        while number not in (0, ancestor):
            number = self.heads[number]
        return number == ancestor

    def is_projective(self, number: int) -> bool:
        start, end = sorted((number, head := self.heads[number]))
        between = range(start + 1, end) if self.has_crossing_arcs else ()
        return all(self.dominates(head, other) for other in between)

    def faults(self) -> Iterator[_Fault]:
        has_tags = any(word[UPOS] != "_" for word in self.words)
        for number, word in enumerate(self.words[1:], 1):
            causes = [*self._value_faults(word, has_tags), *self._arc_faults(number)]
            causes += self._tag_faults(number) if word[UPOS] in UNIVERSAL_TAGS else ()
            causes += self._dependent_faults(number) if self.dependents[number] else ()
            yield from ((number, cause) for cause in causes)
        yield from self._text_faults()
        yield from self._enhanced_faults()

    def _value_faults(self, word: Line, has_tags: bool) -> Iterator[str]:
        if has_tags and word[UPOS] not in UNIVERSAL_TAGS:
            yield f"{word[UPOS]} is no universal tag"
        if word[DEPREL].partition(":")[0] not in RELATIONS or not _RELATION.fullmatch(word[DEPREL]):
            yield f"{word[DEPREL]} is no universal relation"
        if word[FEATS] != "_":
            features = word[FEATS].split("|")
            if malformed := [feature for feature in features if not _FEATURE.fullmatch(feature)]:
                yield f"the feature {malformed[0]} is not spelled as Name=Value"
            elif len({feature.partition("=")[0] for feature in features}) < len(features):
                yield f"a feature is given twice in {word[FEATS]}"
            elif features != sorted(features, key=str.lower):
                yield f"the features {word[FEATS]} are not in alphabetical order"

    def _arc_faults(self, number: int) -> Iterator[str]:
        head, relation, word = self.heads[number], self.relations[number], self.words[number]
        if (head == 0) != (relation == "root"):
            yield "the relation root is for the word whose head is 0, and only for that"
        if relation in _HEAD_FIRST and head > number:
            yield f"the head of {relation} must stand before its dependent"
        if relation == "goeswith":
            if head < number and any(
                self.relations[n] != relation for n in range(head + 1, number)
            ):
                yield "the parts of a word that goeswith joins must be neighbours"
            if word[LEMMA] != "_" or word[FEATS] != "_":
                yield "only the first part of a word that goeswith joins has a lemma and features"
        if relation == "obl" and self.words[head][UPOS] in ("NOUN", "PROPN", "PRON"):
            sisters = {self.relations[sister] for sister in self.dependents[head]}
            if self.relations[head] in _OF_NOMINALS and not sisters & {"cop", "nsubj", "csubj"}:
                yield "a nominal that is no predicate takes nmod, not obl"
        if relation == "punct" and self.has_crossing_arcs:
            if not self.is_projective(number):
                yield "the arc of a punctuation mark must be projective"
            if any(self._is_crossed_by(other, number) for other in range(1, len(self.words))):
                yield "a punctuation mark must not make another arc non-projective"

    def _is_crossed_by(self, number: int, mark: int) -> bool:
        start, end = sorted((number, self.heads[number]))
        return (
            start < mark < end
            and not start <= self.heads[mark] <= end
            and not self.dominates(self.heads[number], mark)
        )

    def _tag_faults(self, number: int) -> Iterator[str]:
        word, relation = self.words[number], self.relations[number]
        external = re.search(r"\bExtPos=(\w+)", word[FEATS])
        tag = external[1] if external else word[UPOS]
        below = {self.relations[dependent] for dependent in self.dependents[number]}
        # Before ExtPos was introduced, the head of a fixed expression had no way to give its role.
        is_part = not external and not below.isdisjoint(("fixed", "goeswith"))
        if tag not in _TAGS_OF_RELATIONS.get(relation, (tag,)) and not is_part:
            yield f"a word with the relation {relation} cannot be tagged {tag}"
        if tag == "PUNCT" and relation not in ("punct", "root"):
            yield f"a word tagged PUNCT has the relation punct, not {relation}"

    def _dependent_faults(self, number: int) -> Iterator[str]:
        dependents, relation = self.dependents[number], self.relations[number]
        subjects = [
            word
            for word in (self.words[n] for n in dependents if self.relations[n].endswith("subj"))
            if not word[DEPREL].endswith(":outer") and misc_value(word, "Subject") != "Outer"
        ]
        if len(subjects) > 1:
            yield f"a word has one subject at most, not {' and '.join(w[FORM] for w in subjects)}"
        if (
            len(objects := [self.words[n][FORM] for n in dependents if self.relations[n] == "obj"])
            > 1
        ):
            yield f"a word has one object at most, not {' and '.join(objects)}"
        allowed = _DEPENDENTS_OF_FUNCTION_WORDS.get(relation)
        for dependent in dependents if allowed is not None else ():
            its_relation, word = self.relations[dependent], self.words[dependent]
            if its_relation in (allowed or ()) or its_relation not in RELATIONS:
                continue
            is_negation = its_relation == "advmod" and "Polarity=Neg" in word[FEATS]
            is_of_possessive = relation == "det" and "Poss=Yes" in self.words[number][FEATS]
            if not (
                (is_negation and relation != "punct")
                or (is_of_possessive and its_relation in ("acl", "appos", "nmod"))
                or (its_relation == "punct" and not self.is_projective(number))
            ):
                yield f"its relation {relation} rules out the {its_relation} {word[FORM]}"

    def _text_faults(self) -> Iterator[_Fault]:
        comments, tokens = self.tree._lines(0), tokens_among(self.lines)
        if not spacing.TEXT_COMMENT.search(comments):
            return
        gaps, is_marked_tight = spacing.spacing_of(comments, tokens)
        if gaps is None:
            yield 0, "`# text` does not consist of the sentence's tokens"
        for token, gap, is_tight in zip(tokens[:-1], gaps or (), is_marked_tight, strict=False):
            if bool(gap) == is_tight:
                yield int(token[ID].partition("-")[0]), "SpaceAfter does not agree with `# text`"

    def _enhanced_faults(self) -> Iterator[_Fault]:
        nodes = [line for line in self.lines if is_word(line) or is_empty_node(line)]
        if any(node[DEPS] != "_" for node in nodes):
            reached = enhanced_arcs.reachable(nodes)
            for node in [node for node in nodes if node[ID] not in reached][:1]:
                number = int(node[ID].partition(".")[0])
                yield number, f"no path of enhanced arcs leads from the root to node {node[ID]}"


def universal_findings(tree: DependencyTree) -> Iterator[Finding]:
    """Yield the breaches of UD's rules in a sentence whose heads form a tree."""
    for number, cause in _Sentence(tree).faults():
        evidence = in_context(tree.words, number - 1, number) if number else ""
        line = tree._word_lines()[number - 1] if number else 0
        yield Finding(SURE, "UD", cause, evidence, *location_of(tree, line))
