"""What a system study says: its opening sentences and its chapters."""

from hydro_models.system.capacity import PLATEAU_SHARE, EnergyCapacity
from studies.report.blocks import Block, Bullets, Chapter, Details, FigureBlock, KeyFigures, TableBlock, Text
from studies.report.numbers import show
from studies.system import figures, tables
from studies.system.appraisals import RESOLUTION
from studies.system.findings import FORESIGHT, HYDRO_FIRST, SIMULATED, Findings

_CURVE_HEADS = {
    "power_mw": "Power (MW)",
    "storage_gl": "Live storage (GL)",
    "capacity_mw": "Capacity (MW)",
    "energy_capacity_gwh": "Energy capacity (GWh)",
    "production_gwh": "Own production (GWh)",
    "alone_gwh": "Judged alone (GWh)",
    "max_load_gwh": "L* (GWh)",
    "held_by_minimum": "Held by a minimum",
}


def summary(findings: Findings) -> list[str]:
    """The answer, in a few sentences."""
    sentences = [_project_sentence(findings.project)] if findings.project else []
    if len(findings.curve) > 1:
        sentences.append(_curve_sentence(findings))
    if findings.operation.load_gwh == 0:
        return [*sentences, "The system can carry no firm load at a profit."]
    return [*sentences, _load_sentence(findings), _foresight_sentence(findings)]


def _project_sentence(project: EnergyCapacity) -> str:
    sentence = f"The project's energy capacity is {show(project.gwh)} GWh a year."
    alone = project.with_project.alone_gwh
    if alone is None:
        return sentence
    sentence += (
        f" It generates {show(project.with_project.production_gwh)} GWh itself, and judged alone it could "
        f"carry {show(alone)} GWh"
    )
    if alone == 0:
        return sentence + "."
    gain = project.gwh / alone - 1
    return (
        sentence + f": in the system it is worth {100 * abs(gain):.1f} % {'more' if gain >= 0 else 'less'}."
    )


def _curve_sentence(findings: Findings) -> str:
    size = max(findings.curve) if findings.plateau is None else findings.plateau
    point = f"{size:g} {findings.unit} for {findings.part}, where it is {show(findings.curve[size].gwh)} GWh"
    if findings.plateau is None:
        return f"Energy capacity still rises at {point}. Extend the curve to find its plateau."
    return f"Energy capacity levels off at {point}: more adds under {100 * PLATEAU_SHARE:g} %."


def _load_sentence(findings: Findings) -> str:
    operation = findings.operation
    sentence = (
        f"The system's maximum firm load is {show(operation.load_gwh)} GWh a year, for a net income of "
        f"{show(operation.net_income)} million {findings.currency}. "
    )
    if not findings.whole.held_by_minimum:
        return sentence + "More load would cost more than it earns."
    low = operation.low_points[0]
    return sentence + (
        f"More would pay, but would take a reservoir below its minimum; the tightest is {low.reservoir} on "
        f"{low.date:%Y-%m-%d}, in the scenario from {low.scenario}."
    )


def _foresight_sentence(findings: Findings) -> str:
    income = findings.accounts.sum()
    gap = max(1 - income[SIMULATED] / income[FORESIGHT], 0.0) if income[FORESIGHT] > 0 else 0.0
    costs = [show(round(findings.reserve_cost(way), 6), 3) for way in (SIMULATED, FORESIGHT, HYDRO_FIRST)]
    return (
        f"That income is {100 * gap:.1f} % below what perfect foresight would earn. Thermal energy, "
        f"purchases and shortage cost {costs[0]} million a year, against {costs[1]} with perfect foresight "
        f"and {costs[2]} with no water values."
    )


def curve_block(findings: Findings) -> TableBlock:
    """The curve as a table to read."""
    return TableBlock(
        tables.curve_table(findings).rename(columns=_CURVE_HEADS), f"By size of {findings.part}"
    )


def chapters(findings: Findings) -> list[Chapter]:
    """The report. A chapter on something that the system lacks is left out."""
    operation = findings.operation
    made = [_capacity(findings)] if findings.curve else []
    made.append(_maximum_load(findings))
    if operation.low_points:
        made.append(_water(findings))
    made.append(_supply(findings))
    if any(line.capacity_mw for line in operation.network.system.lines):
        made.append(_lines(findings))
    if findings.inputs.notices:
        figures.label_synthetic(made)
    balance = (
        f"Water balances at every site to {operation.water_balance_error:.0e} of the inflow, and power in "
        f"every area to {operation.power_balance_error:.0e} of the load."
    )
    return [
        *made,
        Chapter("Inputs and checks", [Bullets([*findings.inputs.summary, balance])], printed=False),
    ]


def _capacity(findings: Findings) -> Chapter:
    base = next(iter(findings.curve.values())).without.max_load_gwh
    blocks: list[Block] = []
    if project := findings.project:
        key_figures = [("Energy capacity", project.gwh)]
        if project.with_project.alone_gwh is not None:
            key_figures.append(("Own production", project.with_project.production_gwh))
            key_figures.append(("Judged alone", project.with_project.alone_gwh))
        blocks.append(KeyFigures([(label, f"{show(gwh)} GWh") for label, gwh in key_figures]))
    blocks.append(
        Text(
            "Energy capacity is the firm load that can be added: the system's maximum load L* at each size, "
            f"less the {show(base)} GWh of the system {'without the project' if project else 'as written'}. "
            f"Differences under {show(RESOLUTION * base, 2)} GWh are within the scatter of the method."
        )
    )
    if share := findings.inputs.system.market.secondary_share:
        blocks.append(
            Text(f"Firm load brings {100 * share:g} % of secondary load with it, which is not counted.")
        )
    if len(findings.curve) > 1:
        caption = "Water values and the maximum load are found anew for every point."
        blocks.append(FigureBlock("energy-capacity", figures.capacity_curve(findings), caption))
        return Chapter("Energy capacity", [*blocks, Details("The curve as a table", [curve_block(findings)])])
    return Chapter("Energy capacity", [*blocks, curve_block(findings)])


def _maximum_load(findings: Findings) -> Chapter:
    blocks: list[Block] = []
    if findings.whole.max_load_gwh > 0:
        caption = "Net income of the system as written, at the loads tried."
        blocks.append(FigureBlock("income-by-load", figures.income_by_load(findings), caption))
    explanation = (
        "Perfect foresight is a linear program that knows all the inflow in advance. It has the simulation's "
        "heads and end storage, and may use the water below the minimum. Hydro first uses no water values, "
        "and runs reserves only when water or turbines give out. Firm sales are the same for all three, so "
        "the costs tell more than the ratio of incomes."
    )
    caveat = (
        "No simulated decision knows the inflow to come. But the rules of operation are drawn from the same "
        f"{findings.inputs.inflows.years} years that are simulated, their worst drought included. L* is safe "
        "in those years, and leaves no margin for a worse one."
    )
    accounts = TableBlock(
        tables.accounts_table(findings).round(3), "Accounts at L*, as the mean of all scenarios"
    )
    return Chapter("Maximum load and income", [*blocks, Text(caveat), Text(explanation), accounts])


def _water(findings: Findings) -> Chapter:
    operation = findings.operation
    caption = (
        f"What one more stored kWh is worth at L*, after {operation.values.cycles} yearly cycles. A reserve "
        "runs when water is worth more than its price. All run below the alert curve, which is the storage "
        "that the record's worst drought needs. Where the map is blank, storage would spill or is out of "
        "reach."
    )
    bands = "Storage through the year at L*."
    if len(operation.low_points) > figures.MOST_DRAWN:
        bands += f" The {figures.MOST_DRAWN} largest reservoirs are shown."
    return Chapter(
        "Water values and storage",
        [
            FigureBlock("water-values", figures.water_value_map(findings), caption),
            FigureBlock("storage", figures.storage_bands(operation), bands),
            Details(
                "Each reservoir's yearly release, and its lowest point in any scenario",
                [TableBlock(tables.reservoir_table(operation))],
            ),
        ],
    )


def _supply(findings: Findings) -> Chapter:
    operation = findings.operation
    blocks: list[Block] = [
        Details("Areas in the mean year", [TableBlock(tables.area_table(operation).round(5))]),
        Details(
            "Stations and units in the mean year", [TableBlock(tables.station_table(operation).round(3))]
        ),
    ]
    if operation.load_gwh > 0:
        blocks.insert(
            0, FigureBlock("supply", figures.supply(operation), "How firm and secondary load is met.")
        )
    return Chapter("Supply", blocks)


def _lines(findings: Findings) -> Chapter:
    operation = findings.operation
    caption = f"A line limits the dispatch in {100 * operation.congested.mean():.1f} % of the steps."
    direction = "Flow is positive from the first area to the second"
    return Chapter(
        "Line loading",
        [
            FigureBlock("line-loading", figures.line_loading(operation), caption),
            Details("Each line's flow", [TableBlock(tables.line_table(operation).round(2), direction)]),
        ],
    )
