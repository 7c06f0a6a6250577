"""Everything that a design run prints and writes."""

from typing import Any

import pandas as pd

from studies.context import Context
from studies.design.marginal import Marginal
from studies.design.report import chapters, sentences, tables
from studies.design.report.shown import Shown
from studies.design.solve import DesignRun
from studies.output.outcome import Outcome
from studies.ranking.certainty import Certainty, analyse
from studies.ranking.tables import scales_result
from studies.ranking.uncertainty import uncertain_values
from studies.report.blocks import Chapter, TableBlock

_TERMINAL_ROWS = 5


def present(run: DesignRun, context: Context) -> Outcome:
    """Put a run into words and tables. Chapters and sheets are made only if the context has a folder."""
    shown, weighting = Shown(run), run.brief.weighting
    context.warn(*sentences.cautions(shown))
    summary, result, certainty = sentences.opening(shown), _result(shown), None
    if len(run.front) > 1:
        uncertain = uncertain_values(run.brief.study.criteria, run.front)
        labels = {name: shown.labels.phrase(name) for name in shown.criteria}
        certainty = analyse(
            run.ranking, weighting, seed=context.seed, front=True, uncertain=uncertain, labels=labels
        )
        context.warn(*certainty.warnings)
        summary += [weighting.headline(run.ranking), sentences.closeness(shown)]
        result |= certainty.result
    if run.marginal is not None:
        summary += sentences.marginal_findings(shown, run.marginal)
    if run.verification is not None:
        summary += [
            *run.verification.summary,
            "Prices and profits count this energy capacity as the energy sold.",
        ]
        result["system"] = run.verification.result
    is_written = context.out is not None
    return Outcome(
        kind="design",
        title=run.brief.study.title,
        summary=summary,
        result=result,
        sections=_chapters(shown, certainty) if is_written else (),
        sheets=_sheets(shown, certainty) if is_written else {},
        csv={"front.csv": run.front} | ({"references.csv": run.references} if len(run.references) else {}),
        terminal=_terminal(shown),
        notices=[*run.brief.notices, *(run.model.surrogate.notices if run.model.surrogate else ())],
    )


def _result(shown: Shown) -> dict[str, Any]:
    run, record = shown.run, shown.brief.site.rivers.record
    result = {
        "criteria": scales_result(run.ranking),
        "weights": run.ranking.weights,
        "evaluations": run.evaluations,
        "simulated_days": run.winner.simulated_days,
        "evaluation_seconds": run.evaluation_seconds,
        "currency": shown.brief.currency,
        "price_year": shown.brief.site.prices.year,
        "variables": run.variables,
        "winner": _records(run.front.iloc[:1])[0],
        "costs": shown.result.costs.iloc[0],
        "closed_form_diameters_m": shown.local_diameters_m,
        "references": _records(run.references),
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
        "weighting": shown.brief.weighting.result,
    }
    if len(run.references):
        result["comparison"] = _records(shown.comparison.filter(regex=r"^(npv|investment)_change"))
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


def _terminal(shown: Shown) -> list[TableBlock]:
    blocks = [tables.leaders(shown, _TERMINAL_ROWS)] if len(shown.run.front) > 1 else []
    if len(shown.run.references):
        return [*blocks, tables.comparison(shown)]
    return [*blocks, tables.designs(shown, [shown.name], "The recommended design")]


def _chapters(shown: Shown, certainty: Certainty | None) -> list[Chapter]:
    run = shown.run
    found = [chapters.recommendation(shown)]
    if certainty is not None:
        found += [chapters.front(shown), chapters.explorer(shown)]
    if run.marginal is not None:
        found.append(chapters.marginal_costs(shown, run.marginal))
    found.append(chapters.plant(shown))
    if run.verification is not None:
        found.append(run.verification.chapter)
    if certainty is not None:
        found += [*chapters.certainty(certainty), *shown.brief.weighting.chapters(run.ranking)]
    return [*found, chapters.details(shown), chapters.basis(shown)]


def _sheets(shown: Shown, certainty: Certainty | None) -> dict[str, pd.DataFrame]:
    run = shown.run
    sheets = {"Front": run.front, "Scores": run.ranking.table, "Criteria": tables.criteria(shown)}
    if len(run.references):
        sheets["References"] = run.references
    if run.marginal is not None:
        sheets["Marginal costs"] = run.marginal.curve
    if run.verification is not None:
        sheets["System check"] = run.verification.table
    sheets |= {"Costs": tables.costs(shown), "Quantities": tables.quantities(shown)}
    if shown.days is not None:
        sheets["Years"] = tables.years(shown, shown.days)
    if certainty is not None:
        sheets |= {**certainty.sheets, **shown.brief.weighting.sheets}
    return sheets | {
        "Convergence": run.search.history.reset_index(),
        "Inputs": tables.inputs(shown),
        "Unit prices": shown.brief.site.prices.table(),
    }
