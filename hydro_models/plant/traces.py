"""The kernel's daily traces as a labelled table."""

import numpy as np
import pandas as pd

from hydro_models.constants import GL_PER_M3S_DAY
from hydro_models.plant.kernel.days import Traces
from hydro_models.plant.network import Network


def trace_table(traces: Traces, network: Network, dates: pd.DatetimeIndex) -> pd.DataFrame:
    """Days by columns. `spill_m3s` is all that goes down the river besides the environmental flow."""
    columns = {
        "power_mw": traces.waterways["power"].sum(axis=1),
        "demand_mw": traces.delivery["demand"],
        "delivered_mw": traces.delivery["served"],
    }
    for source, pool in zip(network.sources, traces.pools.T, strict=True):
        environmental = np.minimum(pool["duty"], pool["inflow"])
        columns |= {
            f"{source.name}: storage_gl": pool["storage"] * GL_PER_M3S_DAY,
            f"{source.name}: level_m": pool["level"],
            f"{source.name}: inflow_m3s": pool["inflow"],
            f"{source.name}: environmental_m3s": environmental,
            f"{source.name}: evaporation_m3s": pool["evaporated"],
            f"{source.name}: spill_m3s": pool["river"] - environmental,
        }
    for way, seen in zip(network.waterways, traces.waterways.T, strict=True):
        columns[f"{way.name}: flow_m3s"] = seen["flow"]
        if way.station is not None:
            columns |= {
                f"{way.name}: power_mw": seen["power"],
                f"{way.name}: net_head_m": seen["net_head"],
                f"{way.name}: units": seen["units"],
            }
    return pd.DataFrame(columns, index=dates)
