"""Turn an SVG drawing into PNG or PDF, with the extra `figures`."""

from treeconv.errors import TreeconvError

_SCALE = 3  # pixels for each point, which is enough for print
_MOST_PIXELS = 100_000_000


def image_of(svg: str, style: str, area: float) -> bytes:
    """Return a drawing, which covers `area` square points, as "png" or "pdf"."""
    try:
        import vl_convert
    except ImportError:
        raise TreeconvError(
            f"{style.upper()} needs an extra: pip install 'treeconv[figures]'"
        ) from None
    if style == "pdf":
        return vl_convert.svg_to_pdf(svg)
    return vl_convert.svg_to_png(svg, min(_SCALE, (_MOST_PIXELS / max(area, 1)) ** 0.5))
