"""Turn a state and a focus into hashed features.

Each atom is hashed once, with a factor of its own; a template's feature is the sum of its atoms.
"""

cimport cython
from libc.stdint cimport int16_t
from libc.string cimport memcpy

from treeconv.parsers.core.focus cimport Registers
from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.core.state cimport NONE, Slot, slots
from treeconv.parsers.core.tokens cimport Token, attributes_of
from treeconv.parsers.features.source_features cimport (
    AddressPair,
    SourceAtom,
    SourceTerm,
    add_source_features,
    source_step,
)

from treeconv.parsers.features.language import FIRST_SOURCE_STEP, LEFT, compile_templates

HASHER_KINDS = ("token", "slot", "value")  # in the order of the header's enum
cdef int REGISTERS = sizeof(Registers) // sizeof(int), TO_THE_LEFT = LEFT
cdef int IN_SOURCE = FIRST_SOURCE_STEP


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
        hashed, of_source, pairs = {}, {}, {}  # the places of the atoms in their two lists
        for number, atom in enumerate(atoms):
            factor = <uint64_t>mix(number, 1) << 32 | mix(number, 2) | 1
            if atom.kind not in HASHER_KINDS:
                of_source[number] = self.plan_source_atom(atom, factor, pairs)
                continue
            hashed[number] = planned.size()
            planned.push_back(Atom(HASHER_KINDS.index(atom.kind), atom.field, atom.address, factor))
            self.attributes |= (atom.kind == "token") << atom.field
        templates = sorted(templates, key=lambda numbers: len(hashed.keys() & numbers))
        for feature, numbers in enumerate(templates):
            for number in sorted(of_source.keys() & numbers):
                self.of_source.terms.push_back(SourceTerm(feature, of_source[number]))
        parts = [[hashed[n] for n in numbers if n in hashed] for numbers in templates]
        self.text, self.count = text, len(templates)
        self.hasher.plan(planned, parts, sizeof(Token) // sizeof(uint32_t))
        self.words.resize(REGISTERS + len(addresses))
        self.values.resize(self.hasher.output_size())

    cdef int plan_source_atom(self, atom, uint64_t factor, dict pairs) except -1:
        """Add an atom that reads the source tree, and return its place among those."""
        cdef AddressPair pair
        cdef int address = atom.address
        if atom.kind == "pair":
            pair.first, pair.second = key = atom.address, atom.second_address
            if key not in pairs:
                pairs[key] = self.of_source.pairs.size()
                self.of_source.pairs.push_back(pair)
            address = pairs[key]
        self.of_source.atoms.push_back(
            SourceAtom(atom.kind == "pair", atom.field, address, factor, 0)
        )
        return self.of_source.atoms.size() - 1

    cdef void extract(self, Analysis analysis, const State* state,
                      const Focus* focus) noexcept nogil:
        cdef int* words = self.words.data()
        cdef int* found = words + REGISTERS
        cdef const Slot* slot_of = slots(state)
        cdef const Link* links = self.links.data()
        cdef int i, at, count = self.links.size()
        cdef const uint32_t* tokens = attributes_of(analysis.tokens)
        memcpy(words, &focus.node, sizeof(Registers))
        for i in range(count):
            at = words[links[i].address]
            if links[i].step >= 0:
                found[i] = (<const int16_t*>&slot_of[at])[links[i].step]
            elif links[i].step == TO_THE_LEFT:
                found[i] = at - 1 if at > 0 else NONE
            elif links[i].step > IN_SOURCE:
                found[i] = at + 1 if 0 < at < state.n else NONE
            elif analysis.source.words:
                found[i] = source_step(&analysis.source, at, IN_SOURCE - links[i].step, state.n)
            else:
                found[i] = NONE
        self.hasher.run(
            Fields(tokens, <uint16_t*>slot_of, <uint32_t*>&focus.value, words), self.values.data()
        )
        if analysis.source.words:
            add_source_features(&self.of_source, &analysis.source, words, self.values.data())
