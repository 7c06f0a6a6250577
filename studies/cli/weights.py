"""`hydro-mcda weights`: weights and agreement from experts' answers."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from studies.cli.common import Decimal, Encoding, Json, Out, Sheet, finish
from studies.cli.loading import loading_libraries

Form = Annotated[
    Literal["ranking", "pairs", "points", "saaty"] | None,
    typer.Option(
        "--form", help="The form of the experts' answers. Rankings and pairs are recognised without it."
    ),
]
Rule = Annotated[
    Literal["reciprocal", "sum", "centroid"],
    typer.Option("--rule", help="How places become weights: 1/place, rank sum or rank-order centroid."),
]


def _check_diagonal(value: float) -> float:
    if value not in (0, 0.5, 1):
        raise typer.BadParameter("choose 0, 0.5 or 1.")
    return value


Diagonal = Annotated[
    float,
    typer.Option(
        "--diagonal", metavar="0|0.5|1", callback=_check_diagonal, help="What a pair table's diagonal counts."
    ),
]


def command(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="The tables of one panel, or a workshop's folder.")
    ],
    form: Form = None,
    rule: Rule = "reciprocal",
    diagonal: Diagonal = 0.5,
    earlier: Annotated[
        list[Path] | None,
        typer.Option(
            "--earlier", metavar="FILE", help="An earlier Delphi round. Repeat for each, oldest first."
        ),
    ] = None,
    out: Out = None,
    as_json: Json = False,
    sheet: Sheet = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
) -> None:
    """Turn experts' answers into weights, and say how far they agree."""
    with loading_libraries():
        from studies.context import Context
        from studies.output.files import require_writable
        from studies.studyfile.schema import TableSource
        from studies.weighting.schema import LevelSection
        from studies.weighting.standalone import weigh_panel

    def source(path: Path) -> TableSource:
        return TableSource(file=path.as_posix(), sheet=sheet, encoding=encoding, decimal=decimal)

    if out is not None:
        require_writable(out)
    section = LevelSection(
        experts=tuple(map(source, files)),
        earlier_rounds=tuple((source(path),) for path in earlier or ()),
        form=form,
        rule=rule,
        diagonal=diagonal,
    )
    context = Context(out=out)
    finish(weigh_panel(section, context, with_report=out is not None), context, out=out, as_json=as_json)
