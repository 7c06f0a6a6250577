"""Run a batch through a flow record: on all cores, and from a start that gives no water for free."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numba
import numpy as np

from hydro_models.arrays import Flags, Floats, Integers
from hydro_models.plant.blocks import Totals, by_design, copied, fill, in_lanes, joined, lay, totals_of
from hydro_models.plant.demand import Demand
from hydro_models.plant.fields import MONTHS, each
from hydro_models.plant.inflows import Inflows
from hydro_models.plant.kernel import records
from hydro_models.plant.kernel.days import Blocks, Calendar, Lookups, Traces, run_days
from hydro_models.plant.kernel.lanes import LANES
from hydro_models.plant.packing import Cells, Packing
from hydro_models.plant.revenue import priced_power
from hydro_models.plant.scheme import Operation
from hydro_models.plant.tariff import DayPrices
from hydro_models.plant.threads import do_in_halves

#: The warm-up covers this share of the record, within these years. More costs more than it saves.
_WARM_UP_SHARE = 0.15
_WARM_UP_YEARS = (3, 6)
#: Storage has come full circle if it ends within this share of the record's inflow from where it began.
_CIRCLE_TOLERANCE = 1e-4
_MOST_REPEATS = 8
#: Storage used up beyond this share of the record's inflow shows in the reliability.
_TELLING_SHARE = 0.01
#: For each thread, a share of the batch has up to so many blocks, and about 70 MB of cells.
_MOST_BLOCKS = 12
_MOST_CELLS = 1_000_000
_FEWEST_DESIGNS = 8


def _blank_traces(packing: Packing, traced_days: int = 0, priced_days: int = 0) -> Traces:
    return Traces(
        np.zeros((traced_days, len(packing.pools) - 1), dtype=records.POOL_TRACE),
        np.zeros((traced_days, len(packing.waterways)), dtype=records.WATERWAY_TRACE),
        np.zeros(traced_days, dtype=records.DELIVERY_TRACE),
        np.empty((priced_days, len(packing.waterways)), dtype=records.STATION_DAY),
    )


@dataclass(frozen=True)
class Simulation:
    """A batch on one record."""

    packing: Packing
    inflows: Inflows
    operation: Operation
    threads: int | None = None
    prices: DayPrices | None = None
    #: Whether to count the days of shortage and no more. Units that are down then hold back no water.
    water_only: bool = False

    def run(self, demand: Demand) -> Totals:
        """The totals of every design."""
        return joined([self._run_share(cells, demand) for cells in self.shares(demand)])

    def shares(self, demand: Demand) -> Iterator[Cells]:
        """The batch in shares that fit in memory. The first run of each must be of all its designs."""
        fitting = max(_MOST_CELLS // self.packing.cells_per_design, _FEWEST_DESIGNS)
        most, size = min(fitting, LANES * _MOST_BLOCKS) * self._threads, self.packing.sizing.size
        most -= most % LANES if most > LANES else 0
        for first in range(0, size, most):
            yield self.packing.blank_cells(slice(first, min(first + most, size)), demand)

    def run_some(self, cells: Cells, places: Integers, demand: Demand) -> Totals:
        """The totals of the designs at these places of their share. `demand` is theirs alone.

        Unless the initial fill is given, each reservoir starts with what it holds on the last day. A warm-up
        on the record's last years mostly finds that; other designs are run again from where they ended.
        """
        designs = places + cells.designs.start
        full = self.packing.pool_lanes["live_storage"][:, designs]
        if self.operation.initial_fill is not None:
            share = each(self.operation.initial_fill, self.packing.sizing.size)[designs]
            return self._run_once(cells, places, demand, full * share)
        totals = self._run_once(
            cells, places, demand, None if self.packing.sizing.network.reservoirs else full
        )
        for repeat in range(_MOST_REPEATS):
            again = np.flatnonzero(self.unsettled(totals, designs))
            if not again.size:
                break
            start = totals.pools["storage"][:-1, again]
            if repeat == 1:
                # A reservoir still filling or draining after two passes is approached from the other end.
                change = start - totals.start[:, again]
                start = np.select([change > 0, change < 0], [full[:, again], 0.0], start)
            rerun = self._run_once(cells, places[again], demand.of(again), start)
            for older, newer in zip(totals.arrays(), rerun.arrays(), strict=True):
                older[:, again] = newer
        return totals

    def unsettled(self, totals: Totals, designs: Integers | slice) -> Flags:
        """The designs whose reservoirs end, on average, far from where they began.

        A unit runs for whole days, so storage cannot be asked to return closer than its least daily flow.
        """
        reservoirs = max(len(self.packing.sizing.network.reservoirs), 1)
        gap = sum(np.abs(totals.pools["storage"][:-1] - totals.start)) / reservoirs
        least_flow = self.packing.waterway_lanes["least_flow"][:, designs].max(axis=0)
        return np.asarray(gap > np.maximum(_CIRCLE_TOLERANCE * totals.pools["total_natural"][-1], least_flow))

    def lives_on_its_start(self, totals: Totals) -> bool:
        """Whether any design uses up enough of its first day's storage to flatter its delivery."""
        used = (totals.start - totals.pools["storage"][:-1]).sum(axis=0)
        return bool((used > _TELLING_SHARE * totals.pools["total_natural"][-1]).any())

    def trace(self, demand: Demand, design: int) -> tuple[Traces, Integers]:
        """Every day of one design, and the choice of units in each of its cells."""
        cells = self.packing.blank_cells(slice(design, design + 1), demand)
        traces, start = _blank_traces(self.packing, self.inflows.days), self._run_share(cells, demand).start
        self._run_once(cells, np.arange(1), demand.of(np.array([design])), start, traces)
        return traces, cells.chosen

    @property
    def _threads(self) -> int:
        return self.threads or int(numba.get_num_threads())

    def _run_share(self, cells: Cells, demand: Demand) -> Totals:
        designs = np.arange(cells.designs.start, cells.designs.stop)
        return self.run_some(cells, designs - designs[0], demand.of(designs))

    def _run_once(
        self,
        cells: Cells,
        places: Integers,
        demand: Demand,
        start: Floats | None,
        traces: Traces | None = None,
    ) -> Totals:
        """One pass over the record. Without a `start`, a warm-up guesses it."""
        packing, inflows, count, months = self.packing, self.inflows, len(places), len(self.inflows.months)
        blocks = lay(packing, cells, places, demand, -(-months // MONTHS))
        blocks.delivery["has_outages"] = packing.has_outages and not self.water_only
        trial = None if start is not None else self._warm_up_blocks(blocks)
        blocks.delivery["keeps_totals"] = not self.water_only
        storage = blocks.pools["storage"]
        if start is not None:
            fill(storage[:, :-1], start, in_lanes(count))
        starts = storage.copy() if trial is None else trial.pools["storage"]
        lookups = Lookups(packing.level_rows, cells.table, packing.outage_rows, packing.lines)
        calendar = Calendar(inflows.daily_m3s, inflows.calendar_days, inflows.month_starts, inflows.months)
        untraced, priced, fillers = _blank_traces(packing), np.zeros((1, count)), cells.fillers.copy()
        cells.fillers.clear()
        # The days that a tariff needs are kept only while their block runs, so it is not cut in two.
        halfway = 0 if self.prices else months // 2 if trial is None else self._warm_up_month // 2

        def run_months(run: Blocks, block: int, periods: tuple[int, int], kept: Traces) -> None:
            # Compiled code divides by zero in silence, and so must the same code as plain Python.
            with np.errstate(all="ignore"):
                run_days(run, block, lookups, calendar, periods, kept, packing.is_several or None)

        def first_half(block: int) -> None:
            for filler in fillers:
                filler((block * LANES, min((block + 1) * LANES, count)))
            if trial is not None:
                run_months(trial, block, (self._warm_up_month, months), untraced)
                storage[block] = starts[block]
            run_months(blocks, block, (0, halfway), traces or untraced)

        def second_half(block: int) -> None:
            kept = traces or (_blank_traces(packing, 0, inflows.days) if self.prices else untraced)
            run_months(blocks, block, (halfway, months), kept)
            if self.prices:
                own = slice(block * LANES, (block + 1) * LANES)
                designs = places[own] + cells.designs.start
                priced[0, own] = priced_power(packing, designs, cells, kept.station_days, self.prices)

        do_in_halves(first_half, second_half, len(storage), self._threads)
        return totals_of(blocks, by_design(starts[:, :-1], count), priced)

    @cached_property
    def _warm_up_month(self) -> int:
        """The month of the record in which the warm-up begins."""
        months, (least, most) = len(self.inflows.months), _WARM_UP_YEARS
        return max(months - int(min(max(months / MONTHS * _WARM_UP_SHARE, least), most)) * MONTHS, 0)

    def _warm_up_blocks(self, blocks: Blocks) -> Blocks:
        """The same designs at their guide levels, to be run through the record's last years."""
        trial = Blocks(*map(copied, blocks._replace(other_demands=blocks.other_demands[:, :0])))
        # Keeping score changes storage only where stations cover each other's outages.
        trial.delivery["has_demand"] = trial.delivery["shares_demand"]
        trial.pools["storage"] = trial.pools["months"]["guide"][
            :, :, self.inflows.months[self._warm_up_month]
        ]
        return trial


@dataclass(frozen=True)
class Run:
    """A finished simulation, as metrics and warnings read it."""

    simulation: Simulation
    totals: Totals
    #: The share of its generation that did not come from using up the first day's storage.
    earned_share: Floats

    def short_share(self, short_days: str) -> Floats:
        """Sources by designs: the share of days on which a duty failed. What is not built has none."""
        sizing = self.simulation.packing.sizing
        built = np.stack([sizing.built[source] for source in sizing.network.sources])
        return np.asarray(self.totals.pools[short_days][:-1] * built / self.simulation.inflows.days)
