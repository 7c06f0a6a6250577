"""Figures as PNG and SVG."""

import base64
import io
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from studies.report.blocks import Block, Chapter, Details, FigureBlock

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DPI = 150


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


def draw_pictures(chapters: Iterable[Chapter]) -> dict[str, Picture]:
    """Draw every figure of these chapters, by its name."""
    pictures: dict[str, Picture] = {}
    for block in (block for chapter in chapters for block in _figures(chapter.blocks)):
        if block.name in pictures:
            raise RuntimeError(f"Two figures are named {block.name!r}.")
        pictures[block.name] = _draw(block.figure)
    return pictures


def _figures(blocks: Iterable[Block]) -> Iterator[FigureBlock]:
    for block in blocks:
        if isinstance(block, Details):
            yield from _figures(block.blocks)
        elif isinstance(block, FigureBlock):
            yield block


def _draw(figure: "Figure") -> Picture:
    import matplotlib

    png, svg = io.BytesIO(), io.BytesIO()
    with warnings.catch_warnings(), matplotlib.rc_context({"svg.hashsalt": "hydro-mcda"}):
        warnings.filterwarnings("ignore", message="Glyph .* missing from font")
        figure.savefig(png, format="png", dpi=_DPI)
        figure.set_layout_engine("none")
        figure.savefig(svg, format="svg", dpi=_DPI, metadata={"Date": None, "Creator": None})
    return Picture(png.getvalue(), svg.getvalue())
