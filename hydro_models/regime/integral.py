"""The integral characteristic E = V1 l_eta + V2 l_m of a unit, and its optimal zones."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import ndimage

from hydro_models.errors import ModelError
from hydro_models.regime.station import Characteristic, OperatingPoints, Station
from hydro_models.regime.surface import EDGE, Floats

MAP_HEADS = 81
MAP_POWERS = 251
ZONE_COLUMNS = [
    "peak_e", "head_m", "power_mw", "l_eta", "l_m",
    "head_from_m", "head_to_m", "power_from_mw", "power_to_mw",
]  # fmt: skip


def check_v2(v2: float) -> None:
    if not 0 <= v2 <= 1:
        raise ModelError(f"V2 is {v2:g}. Give a weight from 0 (least water) to 1 (gentlest running).")


def integral_index(l_eta: Floats, l_m: Floats, v2: float) -> Floats:
    """E of Shchavelev and Fedorov (1988), with V1 = 1 - V2."""
    check_v2(v2)
    return (1 - v2) * l_eta + v2 * l_m


@dataclass(frozen=True)
class IntegralCharacteristic:
    """E and what lies behind it, with a row per head and a column per power."""

    head_m: Floats
    power_mw: Floats
    points: OperatingPoints
    e: Floats

    def optimal_zones(self, *, depth: float = 0.02, within: float = 0.1) -> pd.DataFrame:
        """The hills of E in the allowed area, best first, each with its peak and its extent.

        A zone is the connected area within `depth` of a peak, provided that it holds no higher point:
        ripples on one hill make one zone. Peaks more than `within` below the highest are left out.
        """
        e = np.where(self.points.allowed, self.e, -np.inf)
        peaks = self.points.allowed & (e == ndimage.maximum_filter(e, size=3)) & (e >= e.max() - within)
        seen = np.zeros(e.shape, bool)
        zones = []
        for row, column in sorted(zip(*np.nonzero(peaks), strict=True), key=lambda place: -e[place]):
            if seen[row, column]:
                continue
            labels, _ = ndimage.label(e >= e[row, column] - depth - EDGE, structure=np.ones((3, 3), bool))
            zone = labels == labels[row, column]
            if not (zone & seen).any():
                heads, powers = self.head_m[zone.any(axis=1)], self.power_mw[zone.any(axis=0)]
                scores = self.points.l_eta[row, column], self.points.l_m[row, column]
                peak = e[row, column], self.head_m[row], self.power_mw[column]
                zones.append((*peak, *scores, heads[0], heads[-1], powers[0], powers[-1]))
            seen |= zone
        return pd.DataFrame(zones, columns=ZONE_COLUMNS, dtype=float)


def integral_characteristic(station: Station, kind: Characteristic, v2: float) -> IntegralCharacteristic:
    """Map one kind of unit over its measured envelope, on the station's scales."""
    head = np.unique(np.linspace(*kind.head_range_m, MAP_HEADS))
    power = np.linspace(0, kind.top_power_mw, MAP_POWERS)
    points = station.at(kind, head[:, None], power)
    return IntegralCharacteristic(head, power, points, integral_index(points.l_eta, points.l_m, v2))
