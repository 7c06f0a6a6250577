"""Turn sized designs into the records that the kernel runs."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hydro_models.arrays import Floats, Integers
from hydro_models.constants import GL_PER_M3S_DAY, SECONDS_PER_DAY
from hydro_models.economics import ratio
from hydro_models.plant.components import Intake, Pool, Reservoir, Source
from hydro_models.plant.demand import Demand
from hydro_models.plant.fields import MONTHS, Number, each, stacked
from hydro_models.plant.frames import pool_frames, pool_index, waterway_frames
from hydro_models.plant.inflows import Inflows, natural_means_m3s
from hydro_models.plant.kernel import records
from hydro_models.plant.kernel.records import Records, blank_records
from hydro_models.plant.network import Waterway
from hydro_models.plant.outages import outage_tables
from hydro_models.plant.part_days import must_run_all_day, starts_per_day
from hydro_models.plant.sediment import unsilted_share
from hydro_models.plant.sizing import Sizing
from hydro_models.plant.station_packing import PackedStation

#: Fields of a record, each with the designs on its last axis.
Lanes = dict[str, Floats]

_STATION_LANES = (
    "cells_per_flow least_flow mw_per_m3s rated_head least_head_share off_speed_loss full_efficiency "
    "generator_limit greatest_drive per_band"
)


class Cells(NamedTuple):
    """The stations' curves for a share of the designs."""

    designs: slice
    table: Records
    #: The choice of units in each cell.
    chosen: Integers
    #: By the place of a station: its first cell, as stages by designs, and the cells in each band of head.
    first: dict[int, Integers]
    per_band: dict[int, int]
    #: For each station that is yet to be tabulated, what does so from one of the designs up to another.
    fillers: list[Callable[[tuple[int, int]], None]]


class Packing:
    """The kernel's view of a batch: what its designs have in common, and what each has of its own."""

    def __init__(self, sizing: Sizing, inflows: Inflows) -> None:
        self.sizing = sizing
        network, ways = sizing.network, sizing.network.waterways
        self.stations = {place: PackedStation(sizing, way) for place, way in enumerate(ways) if way.stations}
        tables = outage_tables(
            sizing, {ways[place]: station.sets for place, station in self.stations.items()}
        )
        self.outage_rows = np.concatenate(tables, axis=1).view(records.OUTAGE_ROW)
        self.first_outage_rows = np.cumsum([0, *(table.shape[1] for table in tables[:-1])])
        self.pools, self.level_rows = pool_frames(sizing)
        self.waterways, self.lines = waterway_frames(sizing, self.stations, inflows)

        own = [
            each(source.inflow_share * mean, sizing.size)
            for source, mean in zip(network.sources, inflows.means_m3s, strict=True)
        ]
        natural = natural_means_m3s(network, own, sizing.size)
        worth = sizing.mw_per_m3s(same_day=True)
        outlets = _outlet_capacities(sizing)
        lanes, months = zip(
            *(
                _pool_lanes(source, natural[source], worth[source], outlets[source])
                for source in network.sources
            ),
            strict=True,
        )
        self.pool_lanes, self.pool_months = (
            _stacked(lanes, sizing.size),
            _stacked(months, MONTHS, sizing.size),
        )
        stored_worth, live = sizing.mw_per_m3s(), self.pool_lanes["live_storage"]
        rates = stacked([stored_worth[source] for source in network.sources], sizing.size)
        shares = ratio(live, sum(live * rates), otherwise=0)
        self.pool_lanes |= {"stored_mw_per_m3s": rates, "share_of_store": shares}
        self.pools["has_outlet"][:-1] = self.pool_lanes["outlet_capacity"].any(axis=1)
        #: The water that each source can hold from hour to hour.
        self.pondage = [
            each(source.pondage_m3 / SECONDS_PER_DAY, sizing.size) if isinstance(source, Intake) else live
            for source, live in zip(network.sources, self.pool_lanes["live_storage"], strict=True)
        ]
        self.waterway_lanes = _stacked(
            [
                _waterway_lanes(
                    sizing, way, self.stations.get(place), self.pondage[pool_index(sizing, way.source)]
                )
                for place, way in enumerate(ways)
            ],
            sizing.size,
        )

    @property
    def cells_per_design(self) -> int:
        """The most cells that one design needs."""
        return sum(len(s.stages) * s.bands * int(s.cell_counts.max()) for s in self.stations.values())

    @property
    def is_several(self) -> bool:
        """Whether the scheme has more than one reservoir or intake, or more than one waterway."""
        return len(self.sizing.network.sources) > 1 or len(self.waterways) > 1

    @property
    def has_outages(self) -> bool:
        """Whether any unit can be down."""
        return any(station.sets.outage_rate.any() for station in self.stations.values())

    def intake_below(self, place: int) -> int | None:
        """The place of the intake that a waterway feeds, if it feeds one."""
        end = int(self.waterways["ends_in"][place])
        return end if end < len(self.pools) - 1 and not self.pools["stores"][end] else None

    def movable(self, first: int, last: int) -> Floats:
        """The water that the stations from one place to another can move from hour to hour, by designs."""
        own: Floats = self.waterway_lanes["pondage"][first]
        end = self.intake_below(last)
        # An intake below must be able to even out what it gets.
        return own if end is None else np.asarray(np.minimum(own, self.pondage[end]))

    def blank_cells(self, designs: slice, demand: Demand) -> Cells:
        """Room for the cells of these designs. `demand` is that of the whole batch."""
        edges, used = {}, 0
        for place, station in self.stations.items():
            edges[place] = used + station.first_cells(designs)
            used = int(edges[place][-1, -1, -1])
        table, chosen = blank_records(used, records.CELL, zeroed=False), np.empty(used, dtype=np.int64)
        cells = Cells(designs, table, chosen, {}, {}, [])
        for place, station in self.stations.items():
            way, own = self.sizing.network.waterways[place], edges[place]
            ponds = self.movable(place, place) * starts_per_day(way) * ~must_run_all_day(way, place, demand)
            cells.first[place], cells.per_band[place] = own[:, 0, :-1], int(own[0, 0, -1] - own[0, 0, 0])
            cells.fillers.append(station.tabulation(designs, table, chosen, own, ponds[designs]))
        return cells


def _stacked(parts: Sequence[Mapping[str, Number]], *shape: int) -> Lanes:
    return {name: stacked([part[name] for part in parts], *shape) for name in parts[0]}


def _outlet_capacities(sizing: Sizing) -> dict[Source, Number]:
    """A reservoir with no waterway releases down the river, up to what the waterways below can use."""
    network = sizing.network
    usable: dict[Pool | None, Number] = {}
    outlets: dict[Source, Number] = {}
    for source in reversed(network.sources):
        ways = [sizing.waterways[way] for way in network.leaving(source)]
        own = sum((way.flow_m3s * way.built for way in ways), start=0.0)
        below = usable.get(network.below(source), 0.0)
        usable[source] = np.maximum(own, below)
        outlets[source] = np.where(own > 0, 0.0, below if isinstance(source, Reservoir) else 0.0)
    return outlets


def _pool_lanes(
    source: Source, natural_m3s: Floats, worth: Number, outlet_m3s: Number
) -> tuple[dict[str, Number], dict[str, Number]]:
    """What a pool has for each design, and for each month and design."""
    size = len(natural_m3s)
    lanes: dict[str, Number] = {
        "inflow_share": source.inflow_share,
        "mw_per_m3s": worth,
        "outlet_capacity": outlet_m3s,
        "level": source.highest_m,
        "dead_storage": 0.0,
        "live_storage": 0.0,
        "unsilted": 1.0,
    }
    monthly: dict[str, Number] = dict.fromkeys(("duty", "guide", "release", "live_storage"), 0.0)
    monthly["withdrawal"] = source.by_month("withdrawal_m3s")
    if source.environmental_flow is not None:
        monthly["duty"] = source.environmental_flow.by_month_m3s(natural_m3s).T
    if isinstance(source, Reservoir):
        unsilted = lanes["unsilted"] = unsilted_share(source, natural_m3s)
        lanes["dead_storage"] = source.table.volume_at(source.lowest_m) / GL_PER_M3S_DAY
        live = lanes["live_storage"] = source.live_storage_gl * unsilted / GL_PER_M3S_DAY
        usable = np.broadcast_to(
            np.maximum(live - source.by_month("flood_room_gl") / GL_PER_M3S_DAY, 0.0), (MONTHS, size)
        )
        shaped = np.outer(source.guide_shape, each(source.guide_storage_gl * unsilted, size)) / GL_PER_M3S_DAY
        # The turbines make next month's room for floods, which would else be spilled on its first day.
        monthly["guide"] = np.minimum(shaped, np.minimum(usable, np.roll(usable, -1, axis=0)))
        monthly["live_storage"], monthly["release"] = usable, source.by_month("release_m3s")
    return lanes, monthly


def _waterway_lanes(
    sizing: Sizing, way: Waterway, station: PackedStation | None, pondage: Floats
) -> dict[str, Number]:
    """Stations on one pool share its pondage as they share its flow."""
    sized = sizing.waterways[way]
    beside = [sizing.waterways[other] for other in sizing.network.leaving(way.source) if other.stations]
    drawn_m3s = sum((other.flow_m3s * other.built for other in beside), start=0.0)
    lanes: dict[str, Number] = {
        **dict.fromkeys(_STATION_LANES.split(), 0.0),
        "full_flow": sized.flow_m3s * sized.built,
        "loss": sized.loss_coefficient,
        "ceiling": sized.ceiling_m,
        "tailwater": sized.tailwater_m,
        "lowest_tailwater": sized.lowest_tailwater_m,
        "gross_head": sized.gross_head_m,
        "pondage": 0.0,
    }
    if station is not None:
        lanes |= station.lanes
        lanes["pondage"] = pondage * (sized.flow_m3s * sized.built / np.maximum(drawn_m3s, 1e-30))
    return lanes | {"most_flow": lanes["full_flow"]}
