"""Cut one token into parts, by the rules for the places between its characters."""

cimport cython

from treeconv.parsers.conversion import token_contexts as contexts
from treeconv.parsers.conversion.surface_tokens import NO_SPACE, SPACE, characters_of
from treeconv.parsers.conversion.token_contexts import CUT, outcome_in
from treeconv.parsers.passes.tokenizer.description import IN_TOKEN

cdef enum:
    LONGEST = 200  # characters of a token that may be split
    MOST_CACHED = 1 << 14


@cython.final
cdef class TokenCutter:
    """Applies the rules for the contexts of `inside_contexts`.

    At most places no rule names the token's beginning or ending. The outcome then depends only on
    the two characters, and is cached by those.
    """

    def __init__(self, dict rules not None):
        self.rules, self.by_characters = rules, {}
        self.beginnings, self.endings, self.split_by_tag = contexts.named_inside(rules)

    cdef bint depends_on_tag(self, str form) except -1:
        if not self.split_by_tag:
            return False
        return "".join(characters_of(form)[0]).lower() in self.split_by_tag

    cdef list parts_of(self, str form, str tag):
        """Return the parts of a token, each as its form and the gap before it."""
        if not self.rules or not 1 < len(form) <= LONGEST:
            return [(form, "")]
        cdef tuple characters, separators
        characters, separators = characters_of(form)
        cdef list parts = []
        cdef str text = "".join(characters), lower = text.lower(), part = characters[0], gap = ""
        cdef str separator, outcome, cut = CUT, in_token = IN_TOKEN
        cdef int place, offset = 0
        # In lower case, some letters are longer, and sigma depends on its place.
        cdef bint can_slice = len(lower) == len(text) and "Σ" not in text
        for place in range(1, len(characters)):
            separator, offset = separators[place - 1], offset + len(characters[place - 1])
            key = outcome = None
            if can_slice and not (
                lower[:offset] in self.beginnings or lower[offset:] in self.endings
            ):
                key = characters[place - 1], separator, characters[place]
                outcome = self.by_characters.get(key)
            if outcome is None:
                found = contexts.inside_contexts(characters, separator, place, tag)
                outcome = outcome_in(self.rules, found, separator)
                if key is not None and len(self.by_characters) < MOST_CACHED:
                    self.by_characters[key] = outcome
            if outcome == cut or outcome == in_token:
                parts.append((part, gap))
                part = characters[place]
                gap = in_token if outcome == in_token else SPACE if separator else NO_SPACE
            else:
                part += outcome + characters[place]
        parts.append((part, gap))
        return parts
