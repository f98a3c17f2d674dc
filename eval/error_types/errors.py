"""One error of a parse, and the names of the types."""

from collections.abc import Sequence
from typing import NamedTuple

# The type of a wrong attachment, by the class of what is attached.
ATTACHMENTS = {
    "prepositional": "PP attachment",
    "nominal": "NP attachment",
    "verbal": "VP attachment",
    "clausal": "clause attachment",
    "modifying": "modifier attachment",
}
COORDINATION, NP_INTERNAL = "coordination", "NP-internal structure"
WRONG_LABEL, FAILED, OTHER = "wrong label", "failed parse", "other"


class ParseError(NamedTuple):
    """An error, with the nodes or words of both trees that it makes wrong."""

    type: str
    cost: int  # in brackets or arcs
    gold: Sequence[int]
    predicted: Sequence[int]
