"""The recommended scheme in plan and in long section."""

import itertools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from hydro_models.plant.geometry import Geometry, Part, Place
from mcda.style import COLOURS, MUTED, literal, new_figure
from studies.design.report.figures import legend_below
from studies.design.report.labels import capital, in_words
from studies.report.numbers import show

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Projection = Callable[[Place], tuple[float, float]]

_M_PER_KM = 1e3
_WATER = COLOURS[4]
_CONDUIT_COLOURS = (COLOURS[0], COLOURS[1], COLOURS[2], COLOURS[3], COLOURS[5], COLOURS[7])
#: Marker, fill and size of what stands at a point. The first kind found there gives the mark.
_MARKS = {
    "powerhouse": ("s", "black", 8),
    "reservoir": ("o", _WATER, 16),
    "intake": ("v", _WATER, 10),
    "outfall": (">", _WATER, 9),
}
_OTHER_MARK = ("D", MUTED, 6)
_ABOVE = {"xytext": (0, 14), "ha": "center", "va": "bottom"}
#: A station and its outfall all but coincide, and the water comes to them from above.
_LABEL_PLACES = {
    "powerhouse": {"xytext": (4, -10), "ha": "right", "va": "top"},
    "outfall": {"xytext": (9, 0), "ha": "left", "va": "center"},
}
#: The width of a reservoir in the long section, as a share of the scheme's length.
_POOL_WIDTH = 0.05


def plan(geometry: Geometry) -> "Figure":
    """The scheme from above. Without coordinates it is a diagram, to scale only along the waterway."""
    figure, axes = new_figure(size=(9.0, 4.6 if geometry.to_scale else 2.8))
    _draw(axes, geometry, lambda place: (place.x_m / _M_PER_KM, place.y_m / _M_PER_KM), lambda part: "")
    axes.margins(0.15, 0.25)
    if geometry.to_scale:
        axes.set(xlabel="East (km)", ylabel="North (km)")
        axes.set_aspect("equal", adjustable="datalim")
    else:
        axes.set(xlabel="Distance along the waterway (km)", yticks=[])
        axes.spines["left"].set_visible(False)
    legend_below(figure, axes)
    return figure


def long_section(geometry: Geometry) -> "Figure":
    """Levels along the water's way."""
    figure, axes = new_figure(size=(9.0, 4.6))
    width = _POOL_WIDTH * max(place.chainage_m for place in geometry.points.values()) / _M_PER_KM or 0.01
    for part in geometry.parts:
        x = geometry.points[part.start].chainage_m / _M_PER_KM
        if part.built and part.kind == "reservoir":
            axes.fill_between([x - width, x], part.bottom_m, part.top_m, color=_WATER, linewidth=0)
        elif part.built and part.kind == "dam":
            axes.plot(
                [x, x],
                [part.bottom_m, part.top_m],
                color="black",
                linewidth=3,
                solid_capstyle="butt",
                zorder=5,
            )
    _draw(
        axes,
        geometry,
        lambda place: (place.chainage_m / _M_PER_KM, place.elevation_m),
        _level,
        unmarked="reservoir",
    )
    axes.margins(0.15, 0.18)
    axes.set(xlabel="Distance along the waterway (km)", ylabel="Elevation (m)")
    legend_below(figure, axes)
    return figure


def _level(part: Part) -> str:
    if part.kind == "reservoir":
        return f" {show(part.bottom_m)}–{show(part.top_m)} m"
    return f" {show(part.top_m)} m" if part.kind in ("intake", "outfall", "dam") else ""


def _draw(
    axes: Any, geometry: Geometry, project: Projection, detail: Callable[[Part], str], unmarked: str = ""
) -> None:
    def line(start: str, end: str) -> Any:
        return zip(project(geometry.points[start]), project(geometry.points[end]), strict=True)

    for number, ends in enumerate(geometry.rivers):
        axes.plot(
            *line(*ends), ":", color=_WATER, linewidth=1.5, label=None if number else "River (schematic)"
        )
    conduits = [part for part in geometry.parts if part.start != part.end]
    styles = itertools.cycle(itertools.product(("-", "-."), _CONDUIT_COLOURS))
    for part, (dashes, colour) in zip(conduits, styles, strict=False):
        length = f"{show(part.length_m / _M_PER_KM, 3)} km" if part.built else "not built"
        style = (
            {"ls": dashes, "color": colour, "lw": 2.5}
            if part.built
            else {"ls": "--", "color": MUTED, "lw": 1}
        )
        axes.plot(*line(part.start, part.end), **style, label=f"{_name(part)}, {length}")
    standing: dict[str, list[Part]] = {}
    for part in geometry.parts:
        if part.start == part.end:
            standing.setdefault(part.start, []).append(part)
    for point, parts in standing.items():
        _mark(axes, project(geometry.points[point]), parts, detail, unmarked)


def _mark(
    axes: Any,
    place: tuple[float, float],
    parts: list[Part],
    detail: Callable[[Part], str],
    unmarked: str,
) -> None:
    kind = next((kind for kind in _MARKS if any(part.kind == kind for part in parts)), "other")
    marker, fill, size = _MARKS.get(kind, _OTHER_MARK)
    is_built = any(part.built for part in parts)
    if kind != unmarked:
        axes.plot(
            *place,
            marker,
            ms=size,
            mfc=fill if is_built else "white",
            mec="black" if is_built else MUTED,
            zorder=4,
        )
    axes.annotate(
        "\n".join(_name(part) + (detail(part) if part.built else " (not built)") for part in parts),
        place,
        **_LABEL_PLACES.get(kind, _ABOVE),
        textcoords="offset points",
        fontsize=9,
        bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 1},
    )


def _name(part: Part) -> str:
    return literal(capital(in_words(part.name)))
