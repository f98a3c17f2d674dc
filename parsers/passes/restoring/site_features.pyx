"""Feature templates for restoring, which describe an insertion site or a link.

A template names fields of `SiteFeatures`, as in `filler_path`, `left.word`, or `left` for that
node's category.
"""

from libc.string cimport memset

from treeconv.parsers.core.layout import ATTRIBUTES
from treeconv.parsers.features.language import atom_at
from treeconv.parsers.features.models import built_in

# A saved restorer names the feature at position 20 * i + k as the k-th attribute of register i. A
# token of another size would thus make every released model read other features, and raise no
# error.
SAVED_TOKEN_SIZE = 20
if len(ATTRIBUTES) != SAVED_TOKEN_SIZE:
    raise ImportError("Token has changed its size, so saved restorers' templates must migrate")


def site_feature_names():
    """Return the names of the numbers in `SiteFeatures`, in order."""
    cdef SiteFeatures blank
    memset(&blank, 0, sizeof(SiteFeatures))
    cdef dict fields = blank
    names = []
    for field, value in fields.items():
        inner = [*value][1:] if isinstance(value, dict) and field != "spare" else ()
        names += [field, *[f"{field}.{attribute}" for attribute in inner]]
    return names


def templates(str name):
    """Return the templates of a built-in file, translated into the parser's feature language.

    That language addresses tokens, so it treats `SiteFeatures` as an array of tokens.
    """
    names = site_feature_names()
    return "\n".join([
        " ".join([atom_at(names.index(atom)) for atom in line.split()])
        for line in built_in(name).split("\n")
    ])
