"""The chapters of a design report, in the order in which a decision maker needs them."""

from dataclasses import replace

import pandas as pd

from mcda import plots
from studies.design.marginal import Marginal
from studies.design.report import drawings, figures, sentences, tables
from studies.design.report.labels import is_share
from studies.design.report.shown import Shown
from studies.ranking.certainty import Certainty
from studies.report.blocks import (
    Block,
    Bullets,
    Chapter,
    Details,
    FigureBlock,
    Heading,
    KeyFigures,
    Notice,
    TableBlock,
    Text,
)
from studies.report.explorer import explorer_chapter

_LEADERS = 10
_LONG_TABLE = 1000


def recommendation(shown: Shown) -> Chapter:
    """The winner's figures, beside the runner-up's."""
    labels, winner = shown.labels, shown.winner
    names = list(shown.run.front.index[:2])
    blocks: list[Block] = [
        KeyFigures([(labels.label(name), labels.amount(name, winner[name])) for name in shown.headlines]),
        *map(Notice, sentences.cautions(shown)),
    ]
    title = "The recommended design" + " and the runner-up" * (len(names) > 1)
    if len(shown.run.references):
        # The table of the references repeats most of this one.
        blocks.append(Details(title, [tables.designs(shown, names)]))
    else:
        blocks.append(tables.designs(shown, names, title))
    if len(shown.run.references):
        blocks += [Heading("Against the reference designs"), tables.comparison(shown)]
        broken = shown.run.references["limits_broken"]
        blocks += [Text(f"“{name}” breaks a limit ({words}).") for name, words in broken.items() if words]
    return Chapter("The recommended design", blocks)


def front(shown: Shown) -> Chapter:
    """The trade-offs, and what each criterion adds to the scores."""
    return Chapter(
        "The trade-offs",
        [
            Text(
                "None of these designs was bettered on one criterion without a loss on another. Together "
                "they form the Pareto front. Each is scored on every criterion, with 1 for the best, and E* "
                "is the sum of these scores times the weights."
            ),
            FigureBlock("front", figures.front(shown), "Each dot is a design. Darker ones score higher."),
            FigureBlock(
                "contributions",
                plots.contributions(
                    shown.run.ranking, labels={name: shown.labels.label(name) for name in shown.criteria}
                ),
                "What each criterion adds to E* of the best designs. One that was best on all would reach 1.",
            ),
            Details(
                "The leading designs, the ends of the front, and the scales",
                [
                    tables.leaders(shown, _LEADERS),
                    tables.extremes(shown),
                    TableBlock(tables.criteria(shown), "The criteria, and how their values became scores"),
                ],
            ),
        ],
    )


def explorer(shown: Shown) -> Chapter:
    """The interactive front."""
    run, labels = shown.run, shown.labels
    names = list(dict.fromkeys([*shown.criteria, *run.variables, *shown.headlines, *shown.metrics]))
    return explorer_chapter(
        run.ranking,
        presets=shown.brief.weighting.presets,
        references=list(run.references.index),
        columns=pd.concat([table[names] for table in (run.front, run.references) if len(table)]),
        units={name: labels.raw_unit(name) for name in names},
        labels={name: labels.phrase(name) for name in names},
        shares=[name for name in names if is_share(name)],
        noun="design",
    )


def certainty(findings: Certainty) -> list[Chapter]:
    """How sure the winner is: first in words, then in figures and tables."""
    first, *others = findings.chapters()
    return [
        replace(first, blocks=[Bullets(findings.summary), *first.blocks]),
        *(replace(each, printed=False) for each in others),
    ]


def marginal_costs(shown: Shown, marginal: Marginal) -> Chapter:
    """What more energy would cost."""
    blocks: list[Block] = [*map(Text, sentences.marginal_findings(shown, marginal))]
    if len(marginal.curve) > 1:
        caption = (
            "Left: the cheapest design for each yearly energy. Right: its slope. A larger plant pays as long "
            "as one more kWh a year costs less than it is worth."
        )
        blocks += [
            FigureBlock("marginal-costs", figures.marginal_costs(shown, marginal), caption),
            Details(
                "The curve as a table", [TableBlock(tables.marginal_curve(shown, marginal), "", _LONG_TABLE)]
            ),
        ]
    return Chapter("The cost of more energy", blocks)


def plant(shown: Shown) -> Chapter:
    """The winner's layout, running and costs."""
    plan = FigureBlock("plan", drawings.plan(shown.geometry), f"{shown.name} in plan.")
    blocks: list[Block] = [
        plan
        if shown.geometry.to_scale
        else Details("The plan: a diagram, as there are no coordinates", [plan]),
        FigureBlock(
            "long-section",
            drawings.long_section(shown.geometry),
            f"{shown.name} in long section, with heights exaggerated. Where the study gives a point no "
            "elevation, it is inferred from the levels and lengths. A dam's level is its crest.",
        ),
    ]
    if shown.days is not None:
        caption = f"{shown.name} through the years of the flow record, with all units in service."
        blocks.append(FigureBlock("operation", figures.operation(shown, shown.days), caption))
    money = f"{shown.brief.currency} of {shown.brief.site.prices.year}"
    blocks.append(FigureBlock("costs", figures.costs(shown), f"The investment in {shown.name}, in {money}."))
    if shown.local_diameters_m:
        caption = (
            "Tunnel diameters by the closed formula of Elíasson and Ludvigsson's example 1, which weighs one "
            "tunnel's cost against its friction and holds all else fixed, beside those of the whole search"
        )
        blocks.append(TableBlock(tables.tunnel_sizes(shown), caption))
    return Chapter("The plant", blocks)


def details(shown: Shown) -> Chapter:
    """Every figure of the winner."""
    return Chapter(
        "All figures of the plant",
        [
            TableBlock(tables.metrics(shown), f"Every metric of {shown.name}", _LONG_TABLE),
            TableBlock(tables.costs(shown), "The investment, item by item", _LONG_TABLE),
            TableBlock(tables.quantities(shown), "Quantities", _LONG_TABLE),
        ],
        printed=False,
    )


def basis(shown: Shown) -> Chapter:
    """What the results rest on: the water, the search and the inputs."""
    site, search = shown.brief.site, shown.run.search
    blocks: list[Block] = [
        Bullets([*site.rivers.summary, *shown.run.winner.describe()]),
        Text(sentences.search_account(shown)),
    ]
    if not search.exhaustive and len(shown.criteria) > 1:
        caption = (
            "The hypervolume measures how much the designs found so far achieve. A flat end means that the "
            "search had settled."
        )
        blocks.append(FigureBlock("convergence", figures.convergence(search.history), caption))
    blocks += [
        TableBlock(tables.inputs(shown), "The inputs, by their keys in the study file", _LONG_TABLE),
        TableBlock(site.prices.table(), "Unit prices"),
    ]
    return Chapter("Inputs and search", blocks, printed=False)
