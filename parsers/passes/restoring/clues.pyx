"""Templates over what is known of a site or a link.

They name a field of `Clues`, as in `filler_path`, `left.word`, or `left` for its category.
"""

from libc.string cimport memset

from treeconv.parsers.features.language import atom_at
from treeconv.parsers.features.models import built_in


def templates(str name):
    """One of our files, in the language of features, which takes the clues for a row of tokens."""
    cdef Clues blank
    memset(&blank, 0, sizeof(Clues))
    cdef dict fields = blank
    names = []
    for field, value in fields.items():
        inner = [*value][1:] if isinstance(value, dict) and field != "spare" else ()
        names += [field, *[f"{field}.{own}" for own in inner]]
    return "\n".join([
        " ".join([atom_at(names.index(atom)) for atom in line.split()])
        for line in built_in(name).split("\n")
    ])
