"""Checks and runs a system study."""

from typing import Any

from studies.context import Context
from studies.output.outcome import Outcome
from studies.system import tables
from studies.system.findings import FORESIGHT, HYDRO_FIRST, SIMULATED, Findings, find
from studies.system.inputs import read_inputs
from studies.system.schema import SystemStudy


def check(study: SystemStudy, context: Context) -> list[str]:
    """Read and validate every input, and say what was understood."""
    inputs = read_inputs(study, context)
    return [*inputs.summary, *inputs.notices]


def run(study: SystemStudy, context: Context) -> Outcome:
    """Find the maximum load and the project's energy capacity."""
    inputs = read_inputs(study, context)
    findings = find(study, inputs, context)
    # Only now, so that the workers do not load matplotlib and `check` stays quick.
    from studies.system import report

    operation = findings.operation
    curve = {"Energy capacity": tables.curve_table(findings)} if findings.curve else {}
    sheets = {
        **curve,
        "Accounts": tables.accounts_table(findings),
        "Loads tried": findings.whole.trials,
        "Stations": tables.station_table(operation),
        "Reservoirs": tables.reservoir_table(operation),
        "Areas": tables.area_table(operation),
        "Lines": tables.line_table(operation),
    }
    csv = {"operation.csv": tables.step_table(operation)}
    if operation.low_points:
        csv["water_values.csv"] = tables.water_value_table(operation)
    if curve:
        csv["energy_capacity.csv"] = curve["Energy capacity"]
    return Outcome(
        kind="system",
        title=study.title,
        summary=report.summary(findings),
        result=_result(findings),
        sections=report.chapters(findings),
        sheets={name: table for name, table in sheets.items() if len(table)},
        csv=csv,
        terminal=[report.curve_block(findings)] if len(findings.curve) > 1 else [],
        notices=inputs.notices,
    )


def _result(findings: Findings) -> dict[str, Any]:
    operation, project, income = findings.operation, findings.project, findings.accounts.sum()
    ways = {"simulated": SIMULATED, "perfect_foresight": FORESIGHT, "hydro_first": HYDRO_FIRST}
    return {
        "max_load_gwh": operation.load_gwh,
        "held_by_minimum": findings.whole.held_by_minimum,
        "money_unit": f"million {findings.currency} a year",
        "net_income": operation.net_income,
        "perfect_foresight_income": income[FORESIGHT],
        "hydro_first_income": income[HYDRO_FIRST],
        "thermal_and_shortage_cost": {key: findings.reserve_cost(way) for key, way in ways.items()},
        "water_balance_error": operation.water_balance_error,
        "power_balance_error": operation.power_balance_error,
        "congested_share": operation.congested.mean(),
        "scenarios": len(operation.record_years),
        "lowest_storage_gl": {low.reservoir: low.storage_gl for low in operation.low_points},
        "project": project
        and {
            "energy_capacity_gwh": project.gwh,
            "production_gwh": project.with_project.production_gwh,
            "alone_gwh": project.with_project.alone_gwh,
            "max_load_without_gwh": project.without.max_load_gwh,
        },
        "curve": {"part": findings.part, "key": findings.key, "plateau": findings.plateau}
        if findings.curve
        else None,
        "energy_capacity": [
            {
                "value": size,
                "gwh": point.gwh,
                "production_gwh": point.with_project.production_gwh,
                "alone_gwh": point.with_project.alone_gwh,
            }
            for size, point in findings.curve.items()
        ],
    }
