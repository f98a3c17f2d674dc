"""Make a search from its description."""

from treeconv.parsers.search.beam import Beam
from treeconv.parsers.search.description import SearchSpec
from treeconv.parsers.search.greedy import Search
from treeconv.parsers.search.guide import Guide


def make_search(spec: SearchSpec, guide: Guide, width: int | None = None) -> Search:
    """Return the search that `spec` describes. `width` overrides the model's own."""
    if spec.kind == "selectional":
        from treeconv.parsers.search.selectional import Selectional

        return Selectional(guide, width or spec.width)
    if (width or spec.width) == 1:
        return Search(guide)
    if width in (None, spec.width):
        with_predicted_tags = None if width else spec.with_predicted_tags
        pruning = spec.beam_margin, with_predicted_tags, bool(spec.recombines) and not width
        return Beam(guide, spec.width, spec.kind != "beam", *pruning)
    return make_beam(spec, guide, width or spec.width)


def make_beam(spec: SearchSpec, guide: Guide, width: int) -> Beam:
    """Return a beam search without pruning, whatever the model's own search is."""
    return Beam(guide, width, local=spec.kind != "beam")
