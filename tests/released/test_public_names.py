"""Programs written against a release keep working. public_names.json is only ever added to."""

import importlib
import inspect
import json
import re
from pathlib import Path

import pytest
import typer.main

from studies.cli.app import app

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "public_names.json").read_text("utf-8"))


def parameters(thing):
    """The parameters in order; `*` marks the keyword-only ones and `=` the optional ones."""
    if not callable(thing) or (inspect.isclass(thing) and issubclass(thing, Exception)):
        return []
    return [
        "*" * (each.kind is each.KEYWORD_ONLY)
        + each.name
        + "=" * (each.default is not each.empty or each.kind in (each.VAR_KEYWORD, each.VAR_POSITIONAL))
        for each in inspect.signature(thing).parameters.values()
    ]


def options(command):
    parts = typer.main.get_command(app).commands[command].params
    return [option for part in parts for option in part.opts if option.startswith("--")]


@pytest.mark.parametrize("module", RELEASED["python"])
def test_names_and_parameters_stay(module):
    for name, released in RELEASED["python"][module].items():
        old, new = released.split(), parameters(getattr(importlib.import_module(module), name))
        by_place = [each for each in old if not each.startswith("*")]
        assert new[: len(by_place)] == by_place, name
        assert set(old) <= set(new), name
        assert all(each.endswith("=") for each in set(new) - set(old)), name


@pytest.mark.parametrize("module", RELEASED["python"])
def test_the_manual_lists_just_the_public_names(module):
    manual = (HERE.parents[1] / "docs" / "python-api.md").read_text("utf-8")
    row = re.search(rf"^\| `{re.escape(module)}` \|([^|]*)\|", manual, re.MULTILINE)[1]
    public = set(importlib.import_module(module).__all__)
    assert set(re.findall(r"`(\w+)`", row)) == public == set(RELEASED["python"][module])


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_commands_and_options_stay(command):
    assert set(RELEASED["commands"][command].split()) <= set(options(command))
