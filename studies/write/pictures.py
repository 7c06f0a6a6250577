"""Figures as PNG and SVG."""

import base64
import io
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from mcda.phrases import listing
from studies.core.blocks import Block, Chapter, Details, FigureBlock
from studies.write.ticks import remember_ticks

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from matplotlib.transforms import Bbox

_DPI = 150
#: Letters that are not fitted to the pixels are drawn sooner, and are as wide in the PNG as in the SVG.
_SETTINGS: Any = {"svg.hashsalt": "hydro-mcda", "text.hinting": "no_hinting"}
_LABEL_INCHES = 0.18
_NOT_REAL = ("illustrative", "synthetic", "assumed", "stand-in")


@dataclass(frozen=True)
class Picture:
    """One figure in both formats."""

    png: bytes
    svg: bytes

    @property
    def data_url(self) -> str:
        """The smaller of the two, to embed in a page."""
        kind, content = ("svg+xml", self.svg) if len(self.svg) <= len(self.png) else ("png", self.png)
        return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def data_label(notices: Iterable[str]) -> str:
    """A line for pictures, which travel without their report, if the notices say that data are not real."""
    said = " ".join(notices).lower()
    kinds = [kind for kind in _NOT_REAL if kind in said]
    return f"Rests partly on {listing(kinds, quote=False)} data. See the report's notes." if kinds else ""


def figures_of(chapters: Iterable[Chapter]) -> Iterator[FigureBlock]:
    """Every figure of these chapters, folded ones included."""
    for chapter in chapters:
        yield from _figures(chapter.blocks)


def _figures(blocks: Iterable[Block]) -> Iterator[FigureBlock]:
    for block in blocks:
        if isinstance(block, Details):
            yield from _figures(block.blocks)
        elif isinstance(block, FigureBlock):
            yield block


def draw(figure: "Figure", label: str) -> Picture:
    """A figure in both formats, with the label under it."""
    import matplotlib

    png, svg = io.BytesIO(), io.BytesIO()
    with warnings.catch_warnings(), matplotlib.rc_context(_SETTINGS):
        warnings.filterwarnings("ignore", message="Glyph .* missing from font")
        # One layout serves both formats. At the PNG's resolution, its text is measured only once.
        figure.set_dpi(_DPI)
        remember_ticks(figure)
        if layout := figure.get_layout_engine():
            layout.execute(figure)
        figure.set_layout_engine(None)
        frame = _with_label(figure, label) if label else None
        figure.savefig(png, format="png", dpi=_DPI, bbox_inches=frame, pil_kwargs={"compress_level": 3})
        figure.savefig(
            svg, format="svg", dpi=_DPI, bbox_inches=frame, metadata={"Date": None, "Creator": None}
        )
    return Picture(png.getvalue(), svg.getvalue())


def _with_label(figure: "Figure", label: str) -> "Bbox":
    """Write the label below a figure that is laid out already, and give the frame that takes both in."""
    from matplotlib.transforms import Bbox

    width, height = figure.get_size_inches()
    # A legend would follow the frame's edge down onto the label.
    for legend in figure.legends:
        legend.set_bbox_to_anchor((0, 0, 1, 1), transform=figure.transFigure)
    figure.text(0.005, -0.75 * _LABEL_INCHES / height, label, fontsize=7, color="#55636e")
    return Bbox([[0, -_LABEL_INCHES], [width, height]])
