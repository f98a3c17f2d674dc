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

from treeconv.parsers.features.language import compile_templates

cdef int REGISTERS = sizeof(Registers) // sizeof(int)


cdef inline uint32_t hashed(uint64_t value, const Lookup* lookup) noexcept nogil:
    return (value + 0x9E3779B9U) * lookup.factor >> 32


@cython.final
cdef class Features:
    def __init__(self, str text):
        cdef Lookup lookup
        self.text = text
        addresses, atoms, templates, self.vectors = compile_templates(text)
        for step, address in addresses:
            self.steps.push_back(step)
            self.steps.push_back(address)
        place = {}
        for source in ("token", "slot", "value"):
            for number, atom in enumerate(atoms):
                if atom.source != source:
                    continue
                place[number] = len(place)
                lookup.field, lookup.address = atom.field, atom.address
                lookup.factor = <uint64_t>mix(number, 1) << 32 | mix(number, 2) | 1
                if source == "token":
                    self.from_tokens.push_back(lookup)
                    self.attributes |= 1 << atom.field
                elif source == "slot":
                    self.from_slots.push_back(lookup)
                else:
                    self.from_values.push_back(lookup)
        self.count = len(templates)
        for template in sorted(templates, key=len):
            self.sized[len(template)] += 1
            for number in template:
                self.parts.push_back(place[number])
        self.atoms.resize(len(atoms))
        self.words.resize(REGISTERS + len(addresses))
        self.values.resize(self.count)

    cdef void extract(self, const Token* tokens, const State* state,
                      const Focus* focus) noexcept nogil:
        cdef int* node = self.words.data()
        cdef uint32_t* atom = self.atoms.data()
        cdef const Slot* w = slots(state)
        cdef const int* steps = self.steps.data()
        cdef const Lookup* lookup
        cdef int i, at, step, k = 0
        memcpy(node, &focus.node, sizeof(Registers))
        for i in range(<int>self.steps.size() // 2):
            step, at = steps[2 * i], node[steps[2 * i + 1]]
            if step >= 0:
                node[REGISTERS + i] = (<const int16_t*>&w[at])[step]
            elif step == -1:
                node[REGISTERS + i] = at - 1 if at > 0 else NONE
            else:
                node[REGISTERS + i] = at + 1 if 0 < at < state.n else NONE
        lookup = self.from_tokens.data()
        for i in range(<int>self.from_tokens.size()):
            at = node[lookup[i].address]
            atom[k] = hashed(attributes_of(&tokens[at])[lookup[i].field], &lookup[i])
            k += 1
        lookup = self.from_slots.data()
        for i in range(<int>self.from_slots.size()):
            at = node[lookup[i].address]
            atom[k] = hashed((<const uint16_t*>&w[at])[lookup[i].field], &lookup[i])
            k += 1
        lookup = self.from_values.data()
        for i in range(<int>self.from_values.size()):
            atom[k] = hashed((<const uint32_t*>&focus.value)[lookup[i].field], &lookup[i])
            k += 1
        cdef uint32_t* out = self.values.data()
        cdef const uint16_t* p = self.parts.data()
        out[0] = 0
        out += self.sized[0]
        for i in range(self.sized[1]):
            out[i] = atom[p[i]]
        out, p = out + self.sized[1], p + self.sized[1]
        for i in range(self.sized[2]):
            out[i] = atom[p[2 * i]] + atom[p[2 * i + 1]]
        out, p = out + self.sized[2], p + 2 * self.sized[2]
        for i in range(self.sized[3]):
            out[i] = atom[p[3 * i]] + atom[p[3 * i + 1]] + atom[p[3 * i + 2]]
        out, p = out + self.sized[3], p + 3 * self.sized[3]
        for i in range(self.sized[4]):
            out[i] = atom[p[0]] + atom[p[1]] + atom[p[2]] + atom[p[3]]
            p += 4
        out += self.sized[4]
        for i in range(self.sized[5]):
            out[i] = atom[p[0]] + atom[p[1]] + atom[p[2]] + atom[p[3]] + atom[p[4]]
            p += 5
