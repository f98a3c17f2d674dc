"""Keep the coreference brackets in MISC true when words come, go or move.

As CorefUD and GUM write them, `Entity=(e1-person-2` opens a mention, and `Entity=e1)` closes it.
The comment `# global.Entity` names the attributes. Of those, `head` and `minspan` count the
mention's own words from 1.
"""

import re
from dataclasses import dataclass

from treeconv.notes import Notes
from treeconv.trees.conllu_lines import HEAD, ID, Line, misc_value, set_misc_value

_BRACKET = re.compile(r"\((?P<opens>[^()]+)(?P<alone>\))?|(?P<closes>[^()]+)\)")
_PART = re.compile(r"\[([0-9]+)/[0-9]+\]\Z")  # of a discontinuous mention
_RELATIONS = ("Bridge", "SplitAnte")  # `e1<e2` stands where a mention of e2 opens


class MentionError(Exception):
    """The edit cannot keep a mention true."""


@dataclass(eq=False)
class _Mention:
    """A mention, or a part of one. `span` has positions among the words and empty nodes."""

    id: str
    attributes: list[str]
    span: list[int]
    opens: bool = True  # within this sentence
    closes: bool = True

    @property
    def entity(self) -> str:
        return _PART.sub("", self.id)


def _mentions_in(nodes: list[Line]) -> list[_Mention]:
    mentions: list[_Mention] = []
    unclosed: list[_Mention] = []
    for position, node in enumerate(nodes):
        for mention in unclosed:
            mention.span.append(position)
        for bracket in _BRACKET.finditer(misc_value(node, "Entity") or ""):
            if bracket["opens"]:
                id, *attributes = bracket["opens"].split("-")
                mentions.append(_Mention(id, attributes, [position], closes=bool(bracket["alone"])))
                unclosed += [] if bracket["alone"] else mentions[-1:]
                continue
            opened = [mention for mention in unclosed if mention.id == bracket["closes"]]
            if opened:
                opened[-1].closes = True
                unclosed.remove(opened[-1])
            else:
                mentions.insert(0, _Mention(bracket["closes"], [], [*range(position + 1)], False))
    return mentions


def _whole_mentions(mentions: list[_Mention]) -> list[list[_Mention]]:
    """Group the parts of each discontinuous mention."""
    wholes: list[list[_Mention]] = []
    latest: dict[str, list[_Mention]] = {}
    for mention in mentions:
        part = _PART.search(mention.id)
        if part and part[1] != "1" and mention.entity in latest:
            latest[mention.entity].append(mention)
            continue
        wholes.append([mention])
        if part:
            latest[mention.entity] = wholes[-1]
    return wholes


def _recounted(value: str, span: list[int], kept: list[int], nodes: list[Line]) -> str:
    """Return the places in `value` as places in `kept`. If none is left, the highest word is."""
    places = value.split(",")
    if not all(place.isdecimal() and 0 < int(place) <= len(span) for place in places):
        return value
    positions = [span[int(place) - 1] for place in places if span[int(place) - 1] in kept]
    inside = {nodes[position][ID] for position in kept}
    highest = [position for position in kept if nodes[position][HEAD] not in {*inside, "_"}]
    return ",".join(str(kept.index(at) + 1) for at in sorted(positions) or (highest or kept)[:1])


def _brackets_at(position: int, mentions: list[_Mention]) -> str:
    """Return the value of Entity for a node, with its brackets in the order that UD asks for."""
    opening, alone = [], []
    closing: list[str] = []
    for mention in sorted(mentions, key=lambda each: (each.span[0], -len(each.span))):
        opens = mention.opens and mention.span[0] == position
        closes = mention.closes and mention.span[-1] == position
        text = "-".join([mention.id, *mention.attributes])
        if opens and closes:
            alone.append(f"({text})")
        elif opens:
            opening.append(f"({text}")
        elif closes:
            closing.insert(0, f"{mention.id})")
    return "".join(closing + opening + alone if opening else alone + closing)


def _move_relations(nodes: list[Line], old_starts: dict[_Mention, int], kept: set[_Mention]) -> int:
    """Let each relation follow its mention's opening. Returns how many have lost theirs."""
    lost = 0
    for name in _RELATIONS:
        by_position: dict[int, list[str]] = {}
        for position, node in enumerate(nodes):
            for relation in filter(None, (misc_value(node, name) or "").split(",")):
                entity = relation.partition("<")[2].partition(":")[0]
                its = [m for m, at in old_starts.items() if at == position and m.entity == entity]
                starts = [m.span[0] for m in its if m in kept] if its else [position]
                for start in starts[:1]:
                    by_position.setdefault(start, []).append(relation)
                lost += not starts
        for position, node in enumerate(nodes):
            relations = ",".join(dict.fromkeys(by_position.get(position, ())))
            set_misc_value(node, name, relations or None)
    return lost


def _attribute_names(declaration: str) -> list[str]:
    return declaration.partition("=")[2].strip().split("-")[1:]


def entity_across(nodes: list[Line], position: int) -> str | None:
    """Return an entity that has a mention with nodes both before this position and from it on."""
    for parts in _whole_mentions(_mentions_in(nodes)):
        if parts[0].span[0] < position <= parts[-1].span[-1]:
            return parts[0].entity
    return None


def follow_rearrangement(
    old_nodes: list[Line], nodes: list[Line], pieces: dict[str, list[str]], declaration: str
) -> None:
    """Move the brackets to the ends of their mentions, after nodes have been added or moved.

    A new node belongs to the mentions that it stands inside. `pieces` has, by a node's ID, the IDs
    of the new nodes that belong to all its mentions.
    """
    mentions, names = _mentions_in(old_nodes), _attribute_names(declaration)
    positions = {node[ID]: position for position, node in enumerate(nodes)}
    old_ids = [node[ID] for node in old_nodes]
    old_positions = {positions[id] for id in old_ids}
    old_starts = {mention: positions[old_ids[mention.span[0]]] for mention in mentions}
    touched: set[int] = set()
    for parts in _whole_mentions(mentions):
        old_span = [positions[old_ids[place]] for part in parts for place in part.span]
        ends = {positions[old_ids[part.span[end]]] for part in parts for end in (0, -1)}
        for part in parts:
            ids = (old_ids[place] for place in part.span)
            members = {positions[id] for old in ids for id in (old, *pieces.get(old, ()))}
            start, end = min(members) * part.opens, max(members) if part.closes else len(nodes) - 1
            part.span = [*range(start, end + 1)]
            if old_positions.intersection(part.span) - members:
                raise MentionError(f"a mention of {part.entity} would be torn apart")
        span = [position for part in parts for position in part.span]
        if span != sorted(span):
            raise MentionError(f"the parts of a mention of {parts[0].entity} would change places")
        for part in parts if span != old_span else ():
            touched |= {*ends, part.span[0], part.span[-1]}
            for place, (name, value) in enumerate(zip(names, part.attributes, strict=False)):
                if name in ("head", "minspan"):
                    part.attributes[place] = _recounted(value, old_span, span, nodes)
    for position in touched:
        set_misc_value(nodes[position], "Entity", _brackets_at(position, mentions) or None)
    if touched:
        _move_relations(nodes, old_starts, {*mentions})


def follow_removal(nodes: list[Line], gone: set[str], declaration: str, notes: Notes) -> None:
    """Move the brackets off the nodes whose IDs are in `gone`. `declaration` is the comment."""
    mentions = _mentions_in(nodes)
    names = _attribute_names(declaration)
    old_starts = {mention: mention.span[0] for mention in mentions}
    touched: set[int] = set()
    spans: dict[tuple[int, ...], list[list[_Mention]]] = {}
    shrunk = []
    for parts in _whole_mentions(mentions):
        span = [position for part in parts for position in part.span]
        kept = [position for position in span if nodes[position][ID] not in gone]
        if kept == span:
            spans.setdefault(tuple(kept), []).append(parts)
        else:
            shrunk.append((parts, span, kept))
    for parts, span, kept in sorted(shrunk, key=lambda each: len(each[1])):
        for part in parts:
            touched |= {part.span[0], part.span[-1]}
            part.span = [position for position in part.span if position in kept]
            if not part.span and (kept or not (part.opens and part.closes)):
                raise MentionError(f"a mention of {part.entity} would lose a part of itself")
            touched |= {*part.span[:1], *part.span[-1:]}
            for place, (name, value) in enumerate(zip(names, part.attributes, strict=False)):
                if name in ("head", "minspan") and kept:
                    part.attributes[place] = _recounted(value, span, kept, nodes)
        is_within_sentence = all(part.opens and part.closes for part in parts)
        if kept and not (is_within_sentence and tuple(kept) in spans):
            spans.setdefault(tuple(kept), []).append(parts)
        else:
            notes.count("coreference mentions removed, with no words left but another mention's")
    remaining = {part for wholes in spans.values() for parts in wholes for part in parts}
    in_order = [mention for mention in mentions if mention in remaining]
    for position in touched:
        set_misc_value(nodes[position], "Entity", _brackets_at(position, in_order) or None)
    if shrunk:
        lost = _move_relations(nodes, old_starts, remaining)
        notes.count("bridging and split-antecedent links removed with their mentions", lost)
