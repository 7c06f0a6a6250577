"""Measuring each axis's ticks once for each size and view.

matplotlib places and measures them about 16 times for a figure that is laid out and saved twice, and has no
setting against that. A version without these private methods is only slower.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

_METHODS = ("_update_ticks", "_get_ticklabel_bboxes")


def remember_ticks(figure: "Figure") -> None:
    """For a figure that is finished: from now on, only its layout and resolution may change."""
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        for name in _METHODS:
            if hasattr(axis, name):
                setattr(axis, name, _remembered(getattr(axis, name), axis, figure))


def _remembered(method: Callable[..., Any], axis: "Axis", figure: "Figure") -> Callable[..., Any]:
    last: list[Any] = [None, None]

    def answer(*given: Any, **named: Any) -> Any:
        asked = given, named, axis.axes.bbox.bounds, axis.axes.viewLim.bounds, figure.dpi
        if asked != last[0]:
            last[:] = asked, method(*given, **named)
        return last[1]

    return answer
