"""Templates over what is known of a site or a link.

They name a field of `Clues`, as in `filler_path`, `left.word`, or `left` for its category.
"""

from libc.string cimport memset

from treeconv.parsers.core.layout import ATTRIBUTES
from treeconv.parsers.features.language import atom_at
from treeconv.parsers.features.models import built_in

# A saved restorer names the clue at position 20 * i + k as the k-th attribute of register i. A
# token of another size would thus make every released model read other clues, and raise no error.
SAVED_TOKEN_SIZE = 20
if len(ATTRIBUTES) != SAVED_TOKEN_SIZE:
    raise ImportError("Token has changed its size, so saved restorers' templates must migrate")


def clue_names():
    """Return the names of the numbers in `Clues`, in order."""
    cdef Clues blank
    memset(&blank, 0, sizeof(Clues))
    cdef dict fields = blank
    names = []
    for field, value in fields.items():
        inner = [*value][1:] if isinstance(value, dict) and field != "spare" else ()
        names += [field, *[f"{field}.{own}" for own in inner]]
    return names


def templates(str name):
    """One of our files, in the language of features, which takes the clues for a row of tokens."""
    names = clue_names()
    return "\n".join([
        " ".join([atom_at(names.index(atom)) for atom in line.split()])
        for line in built_in(name).split("\n")
    ])
