"""The `hydro-mcda` command: its subcommands, and how errors reach the user."""

import io
import sys
from collections.abc import Sequence
from importlib import metadata
from typing import Annotated

import typer

from studies.cli import flow, open, rank, stress, study_commands, weights, workshop
from studies.core.progress import on_first_compile

BAD_INPUT = 2

app = typer.Typer(
    help="Decide which hydropower project to build and how to run it.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (study_commands.demo, study_commands.new, study_commands.check, study_commands.run):
    app.command()(command)
for module in (open, rank, weights, flow, stress, workshop):
    app.command(module.__name__.rpartition(".")[2])(module.command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"hydro-mcda {metadata.version('hydro-mcda')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line. Bad input ends it with one message and exit code 2."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write a file or a pipe in its local code page, which lacks most letters.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    try:
        with on_first_compile(lambda text: print(text, file=sys.stderr, flush=True)):
            app(args=arguments, prog_name="hydro-mcda")
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        locked = isinstance(error, PermissionError)
        cure = " Close any program that has it open, and check its permissions." if locked else ""
        _refuse(" ".join([f"{place}{error.strerror or error}.{cure}", *getattr(error, "__notes__", ())]))
    except ValueError as error:
        from hydro_models.errors import ModelError
        from mcda.errors import DecisionError
        from studies.core.errors import InputError

        if not isinstance(error, InputError | DecisionError | ModelError):
            raise
        _refuse(str(error))


def _refuse(message: str) -> None:
    print(f"Error: {message}", file=sys.stderr)
    sys.exit(BAD_INPUT)
