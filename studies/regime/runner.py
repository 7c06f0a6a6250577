"""Checking and running a regime study."""

from typing import Any

import numpy as np
import pandas as pd

from studies.context import Context
from studies.output.outcome import Outcome
from studies.regime import wording
from studies.regime.analysis import Analysis, analyse
from studies.regime.chapters import chapters, curve_table, zones_table
from studies.regime.inputs import read_inputs
from studies.regime.schema import RegimeStudy
from studies.regime.sharing_table import printable_page, table_lines
from studies.regime.smoothness import smoothness_tables


def check(study: RegimeStudy, context: Context) -> list[str]:
    """Read and validate every input, and say what was understood."""
    inputs = read_inputs(study, context)
    inputs.dispatcher(banded=True)
    table_lines(inputs)
    return [*wording.understood(inputs), *inputs.labels_with_log]


def run(study: RegimeStudy, context: Context) -> Outcome:
    """Dispatch the year for every V2, and gather the report, tables and files."""
    inputs = read_inputs(study, context)
    analysis = analyse(inputs, context)
    unmet = {"unmet": analysis.unmet} if len(analysis.unmet) else {}
    files = {
        "loss-curve": analysis.curve,
        "load-sharing": analysis.table.rows,
        "dispatch": _dispatch(analysis),
        **unmet,
        **smoothness_tables(analysis),
    }
    label = {"data": " ".join(inputs.labels)} if inputs.labels else {}
    return Outcome(
        kind="regime",
        title=study.title,
        summary=wording.summary(analysis),
        result=_result(analysis),
        sections=chapters(analysis),
        sheets={
            "Loss curve": analysis.curve,
            "Load sharing": analysis.table.rows,
            "Units": analysis.units,
            "Optimal zones": analysis.optimal_zones,
            **({"Unmet loads": analysis.unmet} if unmet else {}),
            **({"Log fit": analysis.revealed.curve} if analysis.revealed else {}),
        },
        csv={f"{name}.csv": table.assign(**label) for name, table in files.items()},
        terminal=[curve_table(analysis), zones_table(analysis)],
        notices=inputs.labels_with_log,
        files={"load-sharing.html": printable_page(analysis.table, inputs)},
    )


def _dispatch(analysis: Analysis) -> pd.DataFrame:
    """Every period at the study's own V2. The units' cells are empty where the load is not met."""
    schedule, load = analysis.schedule, analysis.inputs.load
    running = schedule.running
    results = {
        "loss_mw": running.loss_mw.sum(axis=1),
        "exposure_mw": running.exposure_mw.sum(axis=1),
        "worst_vibration": running.vibration.max(axis=1),
    }
    return pd.DataFrame(
        {
            "load_mw": load.power_mw,
            "head_m": load.head_m,
            **dict(zip(analysis.table.unit_columns, schedule.power_mw.T, strict=True)),
            **{name: np.where(schedule.met, values, np.nan) for name, values in results.items()},
        },
        index=load.times.rename("time"),
    )


def _result(analysis: Analysis) -> dict[str, Any]:
    inputs, found = analysis.inputs, analysis.revealed
    worst, best = wording.efficiency_scale(inputs)
    scales = {name: scale._asdict() for name, scale in inputs.plant.station.index_scales.items()}
    hours, energy_gwh = wording.unmet_totals(analysis)
    reasons = analysis.unmet["reason"].value_counts() * inputs.load.interval_h
    inverse = None
    if found and inputs.log:
        inverse = {
            "v2": found.v2,
            "interval": found.interval,
            "matched_share": found.matched_share,
            "saving_mwh": found.saving_mwh,
            "saving_gwh_per_year": wording.yearly_saving_gwh(found, inputs.log),
        }
    return {
        "v2": inputs.study.v2,
        "step_mw": inputs.step_mw,
        "head_band_m": inputs.head_band_m,
        "banding_error": analysis.banding_error if inputs.head_band_m else None,
        "scales": {"efficiency": {"best": best, "worst": worst}, **scales},
        "vibration_zones": inputs.plant.zones,
        "chosen": analysis.chosen,
        "units": analysis.units.to_dict("index"),
        "loss_curve": analysis.curve.reset_index().to_dict("records"),
        "optimal_zones": analysis.optimal_zones.to_dict("records"),
        "unmet": {"hours": hours, "energy_gwh": energy_gwh, "hours_by_reason": reasons},
        "inverse": inverse,
    }
