"""Keep the layout of a sentence in XML that has changed.

Both versions are read as literal text. An element is known by its name and its id, and is spelled
as its old version was: with the same order of attributes, quotation marks and white space. A new
element is spelled like an old one of the same name.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import unescape

from treeconv.formats.layout.restorer import LayoutRestorer

_PIECE = re.compile(
    rb"""(?P<other><!--.*?-->|<\?.*?\?>)|(?P<end></[^>]*>)"""
    rb"""|<(?P<name>[^\s/>!]+)(?P<attributes>(?:\s+[^\s=]+\s*=\s*(?:"[^"]*"|'[^']*'))*)"""
    rb"""(?P<tail>\s*/?>)|(?P<text><!\[CDATA\[.*?\]\]>|[^<]+|<)""",
    re.DOTALL,
)
_ATTRIBUTE = re.compile(rb"""(\s+)([^\s=]+)(\s*=\s*)(["'])(.*?)\4""", re.DOTALL)
_LINE_ENDS_AND_TABS = bytes.maketrans(b"\t\n", b"  ")  # as XML reads them in an attribute
_DEEPEST_INDENTATION = 200

_Key = tuple[bytes, bytes]


@dataclass(eq=False, slots=True)
class _Element:
    """An element, or else a comment, an instruction or stray text, all of which is its name."""

    name: bytes
    gap: bytes  # the white space before it
    tail: bytes = b""  # of its start tag
    # For each attribute: the white space before it, its equals sign, its quote and its value.
    attributes: dict[bytes, tuple[bytes, bytes, bytes, bytes]] = field(default_factory=dict)
    children: "list[_Element]" = field(default_factory=list)
    text: bytes | None = None  # all its content, if that is nothing but text
    closing_gap: bytes = b""
    end_tag: bytes = b""

    def value(self, name: bytes) -> bytes:
        return self.attributes[name][3] if name in self.attributes else b""

    @property
    def key(self) -> _Key:
        return self.name, self.value(b"id") or self.value(b"idref")

    def walk(self) -> "Iterator[_Element]":
        pending = [self]
        while pending:
            yield (element := pending.pop())
            pending += element.children[::-1]


def _parsed(text: bytes) -> _Element | None:
    """Return the one element that is the whole text, or None if it is anything else."""
    top, gap = _Element(b"", b""), b""
    stack, with_markup = [(top, 0)], set()
    for piece in _PIECE.finditer(text):
        parent = stack[-1][0]
        if piece["text"]:
            content = piece["text"]
            if stripped := content.strip():
                parent.children.append(_Element(stripped, gap + content[: content.index(stripped)]))
            gap = content[len(content.rstrip()) :]
            continue
        if piece["end"]:
            if parent is top:
                return None
            parent.closing_gap, parent.end_tag, start = gap, piece["end"], stack.pop()[1]
            if parent.children and parent not in with_markup:
                parent.text, parent.children = text[start : piece.start()], []
        else:
            element = _Element(piece["other"] or piece["name"], gap, piece["tail"] or b"")
            for space, name, equals, quote, value in _ATTRIBUTE.findall(piece["attributes"] or b""):
                element.attributes[name] = space, equals, quote, value
            parent.children.append(element)
            with_markup.add(parent)
            if element.tail and not element.tail.endswith(b"/>"):
                stack.append((element, piece.end()))
        gap = b""
    is_whole = len(stack) == len(top.children) == 1 and top in with_markup
    return top.children[0] if is_whole else None


def _says_the_same(old: bytes, new: bytes) -> bool:
    return old == new or (
        b"<" not in old + new and unescape(old.decode()) == unescape(new.decode())
    )


def _indentation(gap: bytes) -> bytes | None:
    return gap.rpartition(b"\n")[2] if b"\n" in gap else None


def _start_tag(element: _Element, model: _Element) -> bytes:
    """Return an element's start tag without its end, spelled as the model's is."""
    names = [name for name in model.attributes if name in element.attributes]
    is_sorted = [*model.attributes] == sorted(model.attributes)
    previous = None
    for name in element.attributes:
        if name not in model.attributes:
            names.insert(names.index(previous) + 1 if previous else 0, name)
        previous = name
    usual = [*model.attributes.values()][-1:] or [(b" ", b"=", b'"', b"")]
    parts = [b"<", element.name]
    for name in sorted(names) if is_sorted and len(model.attributes) > 3 else names:
        space, equals, quote, old_value = model.attributes.get(name, usual[0])
        value = element.value(name)
        if _says_the_same(*(each.translate(_LINE_ENDS_AND_TABS) for each in (old_value, value))):
            value = old_value
        value = value.replace(quote, b"&apos;" if quote == b"'" else b"&quot;")
        parts += space, name, equals, quote, value, quote
    return b"".join(parts)


class _Speller:
    """Writes a new element and all within it after the models in an old one."""

    def __init__(self, old: _Element, is_same_sentence: bool) -> None:
        self.by_id: dict[_Key, _Element] = {}
        self.by_kind: dict[tuple[bytes, bool], _Element] = {}
        self.root, self.is_same_sentence = old, is_same_sentence
        for element in old.walk():
            self.by_kind.setdefault((element.name, bool(element.children)), element)
            if element.value(b"id") and is_same_sentence:
                self.by_id[element.key] = element
        self.margin = _indentation(old.closing_gap) or b""
        first = _indentation(old.children[0].gap) if old.children else None
        self.step = None if first is None else first.removeprefix(self.margin)

    def spelled(self, new: _Element) -> bytes:
        parts = []
        pending: list[bytes | tuple[_Element, _Element | None, bytes]] = [
            (new, self.root if self.is_same_sentence else None, self.margin)
        ]
        while pending:
            if isinstance(item := pending.pop(), bytes):
                parts.append(item)
            else:
                pending += reversed([*self._parts(*item)])
        return b"".join(parts)

    def _model(self, element: _Element) -> _Element:
        kinds = (element.name, bool(element.children)), (element.name, not element.children)
        return next((self.by_kind[kind] for kind in kinds if kind in self.by_kind), element)

    def _new_line(self, indentation: bytes) -> bytes:
        return b"" if self.step is None else b"\n" + indentation[:_DEEPEST_INDENTATION]

    def _parts(
        self, element: _Element, old: _Element | None, indentation: bytes
    ) -> Iterator[bytes | tuple[_Element, _Element | None, bytes]]:
        """Yield an element's tags and white space, and its children with their old versions."""
        if not element.tail:
            yield element.name
            return
        model = old or self._model(element)
        yield _start_tag(element, model)
        end_tag = model.end_tag or b"</%b>" % element.name
        if element.text is not None:
            is_same = model.text is not None and _says_the_same(
                model.text.strip(), element.text.strip()
            )
            yield b">" + ((is_same and model.text) or element.text) + end_tag
            return
        old_margin = self.margin if model is self.root else _indentation(model.gap)

        def moved(gap: bytes) -> bytes:
            before, line_end, spaces = gap.rpartition(b"\n")
            if old_margin is None or not (line_end and spaces.startswith(old_margin)):
                return gap
            return (before if old else b"") + line_end + indentation + spaces[len(old_margin) :]

        if not element.children:
            is_empty = not model.children and model.text is None
            yield model.tail + moved(model.closing_gap) + model.end_tag if is_empty else b"/>"
            return
        has_model = bool(model.children) and model is not element
        yield model.tail if has_model else b">"
        for child, old_child, is_in_place in self._children(element, old):
            if old_child and is_in_place:
                gap = moved(old_child.gap)
            elif has_model:
                sisters = [each for each in model.children if each.name == child.name]
                gap = moved((sisters or model.children)[-1].gap)
                gap = gap[max(gap.rfind(b"\n"), 0) :]
            else:
                gap = self._new_line(indentation + (self.step or b""))
            yield gap
            yield child, old_child, indentation if b"\n" not in gap else gap.rpartition(b"\n")[2]
        yield (moved(model.closing_gap) if has_model else self._new_line(indentation)) + end_tag

    def _children(
        self, element: _Element, old: _Element | None
    ) -> list[tuple[_Element, _Element | None, bool]]:
        """Return each child, its old version, and whether that had the same parent.

        Writers group children by their names. They get their old order back, if that keeps the
        order within each name.
        """
        old_children = old.children if old else []
        old_places: dict[_Key, list[int]] = {}
        for place, child in reversed([*enumerate(old_children)]):
            old_places.setdefault(child.key, []).append(place)
        children: list[tuple[_Element, _Element | None, bool]] = []
        places, last_places = [], dict[bytes, int]()
        place, keeps_order = -1, True
        for child in element.children:
            if old_places.get(child.key):
                place = old_places[child.key].pop()
                children.append((child, old_children[place], True))
            else:
                children.append((child, self.by_id.get(child.key), False))
                place = last_places.get(child.name, place)
            keeps_order &= place >= last_places.get(child.name, -1)
            last_places[child.name] = place
            places.append(place)
        order = sorted(range(len(children)), key=places.__getitem__)
        return [children[i] for i in order] if keeps_order else children


class MarkupRestorer(LayoutRestorer):
    """Keeps the layout of TIGER-XML and Alpino XML."""

    def _spelled(self, old: bytes, new: bytes, is_same_sentence: bool) -> bytes:
        old_element, new_element = _parsed(old), _parsed(new)
        if old_element is None or new_element is None:
            return new
        return _Speller(old_element, is_same_sentence).spelled(new_element)

    def restored(self, old: bytes, new: bytes) -> bytes:
        return new if old == new else self._spelled(old, new, True)

    def like(self, model: bytes, new: bytes) -> bytes:
        return self._spelled(model, new, False)
