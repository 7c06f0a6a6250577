"""Everything that a design run prints and writes."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from studies.core.blocks import Chapter, TableBlock
from studies.core.context import Context
from studies.core.outcome import Outcome
from studies.decision.certainty.analysis import Certainty, analyse
from studies.decision.front import criteria_table, leaders
from studies.decision.scales import scales_result
from studies.decision.uncertainty import uncertain_values
from studies.decision.weights.chapters import weight_chapters
from studies.kinds.design.marginal import Marginal
from studies.kinds.design.report import chapters, operation, room, sentences, tables
from studies.kinds.design.report.brief import brief
from studies.kinds.design.report.view import DesignView
from studies.kinds.design.site_flow import describe_site_flows, site_flows
from studies.kinds.design.solve import Solution
from studies.kinds.design.starts import START_CSV
from studies.write.drawing import drawn_ahead

_TERMINAL_ROWS = 5


def present(run: Solution, context: Context) -> Outcome:
    """Put a run into words and tables. Chapters and sheets are made only if the context has a folder."""
    view, weighting = DesignView(run), run.inputs.weighting
    notices = [*run.inputs.notices, *(run.model.surrogate.notices if run.model.surrogate else ())]
    is_written = context.out is not None
    findings = drawn_ahead(_findings(view) if is_written else (), [*run.inputs.study.notes, *notices])
    context.warn(*sentences.cautions(view))
    summary, result, certainty = sentences.opening(view) + room.findings(view), _result(view), None
    if len(run.front) > 1:
        uncertain = uncertain_values(run.inputs.study.criteria, run.front)
        labels = {name: view.labels[name].label for name in view.criteria}
        certainty = analyse(
            run.ranking, weighting, seed=context.seed, front=True, uncertain=uncertain, labels=labels
        )
        context.warn(*certainty.warnings)
        summary += [weighting.headline(run.ranking), sentences.closeness(view)]
        result |= certainty.result
    if run.marginal is not None:
        summary += sentences.marginal_findings(view, run.marginal)
    if run.verification is not None:
        summary += [
            *run.verification.summary,
            "Prices and profits count this energy capacity as the energy sold.",
        ]
        result["system"] = run.verification.result
    summary += describe_site_flows(view.natural_m3s)[:1]
    return Outcome(
        kind="design",
        title=run.inputs.study.title,
        summary=summary,
        result=result,
        sections=[*findings, *_grounds(view, certainty)] if is_written else (),
        sheets=_sheets(view, certainty) if is_written else {},
        csv=_csv(view),
        brief=brief(view, certainty.findings if certainty else None) if is_written else None,
        ranking=run.ranking if certainty else None,
        quantities=[view.labels[name] for name in (*run.variables, *view.metrics)],
        terminal=_terminal(view),
        notices=notices,
    )


def _csv(view: DesignView) -> dict[str, pd.DataFrame]:
    run, days = view.run, view.dated_days
    files = {
        "front.csv": run.front,
        "references.csv": run.references if len(run.references) else None,
        START_CSV: run.inputs.starts,
        "cash-flow.csv": view.cash_flow,
        "daily.csv": None if days is None else days.rename_axis("date"),
        "months.csv": None if days is None else operation.months(days),
        "duration.csv": None if view.days is None else operation.duration(view, view.days),
    }
    return {name: table for name, table in files.items() if table is not None}


def _result(view: DesignView) -> dict[str, Any]:
    run, record = view.run, view.inputs.site.rivers.record
    result = {
        "criteria": scales_result(run.ranking),
        "weights": run.ranking.weights,
        "evaluations": run.evaluations,
        "simulated_days": run.winner.simulated_days,
        "evaluation_seconds": run.evaluation_seconds,
        "currency": view.inputs.currency,
        "price_year": view.inputs.site.prices.year,
        "variables": run.variables,
        "winner": _records(run.front.iloc[:1])[0],
        "costs": view.result.costs.iloc[0],
        "investment_range": view.investment_range,
        "turbines": view.turbines.to_dict("records"),
        "limits_broken": run.limits_broken,
        "no_size_pays": view.no_size_pays,
        "lowest_cost": run.losses and run.losses.cheapest.to_dict("records")[0],
        "site_flow": site_flows(view.natural_m3s).to_dict("index"),
        "closed_form_diameters_m": view.local_diameters_m,
        "references": _records(run.references),
        "room_choices": room.record(view),
        "front_size": len(run.front),
        "non_dominated": len(run.search.designs),
        "record": record
        and {
            "water_years": record.years,
            "years_left_out": record.years_left_out,
            "filled_days": record.filled_days,
            "mean_m3s": record.flows.mean(),
            "summary": record.summary,
        },
        "weighting": view.inputs.weighting.result,
    }
    if len(run.references):
        result["comparison"] = _records(view.comparison.filter(regex=r"^(npv|investment)_change"))
    return result | ({} if run.marginal is None else {"marginal": _marginal(run.marginal)})


def _records(designs: pd.DataFrame) -> list[dict[Any, Any]]:
    return designs.rename_axis("name").reset_index().to_dict("records")


def _marginal(marginal: Marginal) -> dict[str, Any]:
    return {
        "curve": marginal.curve.to_dict("records"),
        "at_optimum": marginal.at_optimum,
        "implied": marginal.implied,
        "zero_profit_price": marginal.zero_profit_price,
        "last_profitable": marginal.last_profitable,
    }


def _terminal(view: DesignView) -> list[TableBlock]:
    blocks = (
        [leaders(view.run.ranking, view.quantities, _TERMINAL_ROWS, "design")]
        if len(view.run.front) > 1
        else []
    )
    if len(view.run.references):
        blocks.append(tables.comparison(view))
    else:
        blocks.append(tables.designs(view, [view.name], f"The {view.role} design"))
    return [*blocks, tables.cheapest(view)] if view.no_size_pays else blocks


def _findings(view: DesignView) -> Iterator[Chapter]:
    run = view.run
    yield chapters.recommendation(view)
    if len(run.front) > 1:
        yield chapters.front(view)
        yield chapters.explorer(view)
    if run.marginal is not None:
        yield chapters.marginal_costs(view, run.marginal)
    yield chapters.plant(view)
    if view.days is not None:
        yield chapters.running(view, view.days)
    yield chapters.money(view)
    if run.verification is not None:
        yield run.verification.chapter


def _grounds(view: DesignView, certainty: Certainty | None) -> list[Chapter]:
    found = []
    if certainty is not None:
        found += [*certainty.chapters(), *weight_chapters(view.inputs.weighting, view.run.ranking)]
    return [*found, chapters.details(view), chapters.basis(view)]


def _sheets(view: DesignView, certainty: Certainty | None) -> dict[str, pd.DataFrame]:
    run = view.run
    sheets = {
        "Front": run.front,
        "Scores": run.ranking.table,
        "Criteria": criteria_table(run.ranking, view.quantities),
    }
    if len(run.references):
        sheets["References"] = run.references
    if run.marginal is not None:
        sheets["Marginal costs"] = run.marginal.curve
    if run.verification is not None:
        sheets["System check"] = run.verification.table
    sheets |= {"Costs": tables.costs(view), "Quantities": tables.quantities(view)}
    sheets |= {"Turbines": view.turbines, "Cash flow": view.cash_flow}
    if (days := view.dated_days) is not None:
        sheets |= {"Years": operation.years(view, days), "Months": operation.months(days)}
    if view.days is not None:
        sheets["Duration"] = operation.duration(view, view.days)
    if certainty is not None:
        sheets |= {**certainty.sheets, **view.inputs.weighting.sheets}
    return sheets | {
        "Convergence": run.search.history.reset_index(),
        "Inputs": tables.study_keys(view),
        "Unit prices": view.inputs.site.prices.table(),
    }
