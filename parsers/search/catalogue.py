"""Make a search from its description."""

from treeconv.parsers.search.beam import Beam
from treeconv.parsers.search.description import SearchSpec
from treeconv.parsers.search.greedy import Search
from treeconv.parsers.search.guide import Guide


def make_search(spec: SearchSpec, guide: Guide, width: int | None = None) -> Search:
    """`width` takes the place of the model's own."""
    if spec.kind == "selectional":
        from treeconv.parsers.search.selectional import Selectional

        return Selectional(guide, width or spec.width)
    if (width or spec.width) == 1:
        return Search(guide)
    if width in (None, spec.width):
        own_tags = None if width else spec.own_tags
        return Beam(guide, spec.width, spec.kind != "beam", spec.reach, own_tags)
    return make_beam(spec, guide, width or spec.width)


def make_beam(spec: SearchSpec, guide: Guide, width: int) -> Beam:
    """A full beam, whatever the model's own search."""
    return Beam(guide, width, local=spec.kind != "beam")
