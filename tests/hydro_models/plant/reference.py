"""A storage plant in plain Python, written for clarity and sharing no code with the kernel."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

GL_PER_DAY = 0.0864
DAYS_IN_MONTH = [31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]


@dataclass
class PlainPlant:
    levels: list
    areas: list
    volumes: list
    minimum: float
    full: float
    guide: float
    tailwater: float
    loss: float
    design_flow: float
    units: int
    shares: list
    efficiencies: list
    environmental: list
    evaporation_mm: list
    demand_mw: list
    #: Whether the number of units is chosen as the manual says: for each 1 % of a unit's flow, at full level.
    in_steps: bool = False

    def volume(self, level):
        return np.interp(level, self.levels, self.volumes) - np.interp(
            self.minimum, self.levels, self.volumes
        )

    def best(self, offered, gross_head):
        """Power, flow and units."""
        every = range(1, self.units + 1)
        if not self.in_steps:
            return self.best_of(every, offered, gross_head)
        step = self.design_flow / self.units / 100
        middle = (int(min(offered, self.design_flow) / step + 1e-9) + 0.5) * step
        units = self.best_of(every, middle, self.full - self.tailwater)[2]
        return self.best_of([units] if units else [], offered, gross_head)

    def best_of(self, numbers, offered, gross_head):
        options = [(0.0, 0.0, 0)]
        unit_flow = self.design_flow / self.units
        for running in numbers:
            flow = min(offered, running * unit_flow)
            share = flow / running / unit_flow
            if share >= self.shares[0]:
                efficiency = np.interp(share, self.shares, self.efficiencies)
                options.append(
                    (9.81e-3 * efficiency * flow * (gross_head - self.loss * flow**2), flow, running)
                )
        return max(options, key=lambda option: option[0])

    def firm_flow(self, demand, gross_head):
        low, high = 0.0, self.design_flow
        for _ in range(42):
            middle = (low + high) / 2
            low, high = (low, middle) if self.best(middle, gross_head)[0] >= demand else (middle, high)
        return high if demand > 0 else 0.0

    def run(self, flows, fill):
        storage, days = fill * self.volume(self.full), []
        for date, inflow in flows.items():
            month = date.month - 1
            level = np.interp(storage, [self.volume(level) for level in self.levels], self.levels)
            environmental = min(self.environmental[month], inflow)
            storage += (inflow - environmental) * GL_PER_DAY
            depth_m = self.evaporation_mm[month] / 1000 / DAYS_IN_MONTH[month]
            storage -= min(depth_m * np.interp(level, self.levels, self.areas), storage)
            head, demand = level - self.tailwater, self.demand_mw[month]
            asked = max(self.firm_flow(demand, head), (storage - self.volume(self.guide)) / GL_PER_DAY)
            power, flow, units = self.best(min(asked, storage / GL_PER_DAY), head)
            storage -= flow * GL_PER_DAY
            spill = max(storage - self.volume(self.full), 0)
            storage -= spill
            days.append((power, demand, flow, units, storage, spill / GL_PER_DAY, environmental))
        columns = ["power", "demand", "flow", "units", "storage", "spill", "environmental"]
        return pd.DataFrame(days, index=flows.index, columns=columns)
