"""Turn a state and a focus into hashed features.

Each atom is hashed once, with a factor of its own; a template's feature is the sum of its atoms.
"""

cimport cython
from libc.stdint cimport int16_t
from libc.string cimport memcpy

from treeconv.parsers.core.focus cimport Registers
from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.core.state cimport NONE, Slot, slots
from treeconv.parsers.core.tokens cimport attributes_of

from treeconv.parsers.features.language import LEFT, compile_templates

SOURCES = ("token", "slot", "value")  # in the order of the header's enum
cdef int REGISTERS = sizeof(Registers) // sizeof(int), TO_THE_LEFT = LEFT


@cython.final
cdef class Features:
    """Compiled feature templates. `extract` fills `values` with one hashed feature for each."""

    def __init__(self, str text):
        cdef vector[Atom] planned
        cdef vector[vector[int]] parts
        cdef uint64_t factor
        addresses, atoms, templates, self.vectors = compile_templates(text)
        for step, address in addresses:
            self.links.push_back(Link(step, address))
        for number, atom in enumerate(atoms):
            factor = <uint64_t>mix(number, 1) << 32 | mix(number, 2) | 1
            planned.push_back(Atom(SOURCES.index(atom.source), atom.field, atom.address, factor))
            self.attributes |= (atom.source == "token") << atom.field
        self.text, self.count, parts = text, len(templates), sorted(templates, key=len)
        self.hasher.plan(planned, parts, sizeof(Token) // sizeof(uint32_t))
        self.words.resize(REGISTERS + len(addresses))
        self.values.resize(self.hasher.output_size())

    cdef void extract(self, const Token* tokens, const State* state,
                      const Focus* focus) noexcept nogil:
        cdef int* words = self.words.data()
        cdef int* found = words + REGISTERS
        cdef const Slot* slot_of = slots(state)
        cdef const Link* links = self.links.data()
        cdef int i, at, count = self.links.size()
        memcpy(words, &focus.node, sizeof(Registers))
        for i in range(count):
            at = words[links[i].address]
            if links[i].step >= 0:
                found[i] = (<const int16_t*>&slot_of[at])[links[i].step]
            elif links[i].step == TO_THE_LEFT:
                found[i] = at - 1 if at > 0 else NONE
            else:
                found[i] = at + 1 if 0 < at < state.n else NONE
        self.hasher.run(
            Fields(attributes_of(tokens), <uint16_t*>slot_of, <uint32_t*>&focus.value, words),
            self.values.data(),
        )
