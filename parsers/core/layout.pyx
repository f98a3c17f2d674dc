"""The positions of the structs' fields by name, and the engine's limits, for Python code."""

from libc.string cimport memset

from treeconv.parsers.core cimport state
from treeconv.parsers.core.focus cimport Registers, Values
from treeconv.parsers.core.source_relations cimport SourceRelation
from treeconv.parsers.core.source_tree cimport SourceAttributes, SourceSteps
from treeconv.parsers.core.state cimport Slot
from treeconv.parsers.core.tokens cimport Token

ctypedef fused Struct:
    Token
    Slot
    Registers
    Values
    SourceAttributes
    SourceSteps
    SourceRelation


cdef dict positions(Struct* blank):
    """Return the position of each field of a struct, by name.

    An array field `prefix` gives the names prefix1, prefix2 and so on.
    """
    memset(blank, 0, sizeof(Struct))
    cdef dict fields = blank[0]
    names = []
    for name, value in fields.items():
        is_array = isinstance(value, list)
        names += [f"{name}{i + 1}" for i in range(len(value))] if is_array else [name]
    return {name: position for position, name in enumerate(names)}


cdef Token token
cdef Slot slot
cdef Registers registers
cdef Values values
cdef SourceAttributes source_attributes
cdef SourceSteps source_steps
cdef SourceRelation source_relation

ATTRIBUTES = positions(&token)
SLOT_FIELDS = positions(&slot)
REGISTERS = positions(&registers)
VALUES = positions(&values)
SOURCE_ATTRIBUTES = positions(&source_attributes)
SOURCE_STEPS = positions(&source_steps)
SOURCE_RELATIONS = positions(&source_relation)

MAX_LENGTH = state.MAX_LENGTH
MAX_LABEL = state.MAX_LABEL
