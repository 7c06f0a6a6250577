"""What users stored with a release opens in every later one. The files beside this one are never edited."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from studies.kinds.running import load_study
from tests.studies.web.workshop.room import Room

FORMAT_1 = Path(__file__).parent / "format_1"
ON_THE_WORKSHOP = """
format = 1
kind = "ranking"
variants = "variants.csv"
criteria = {{ cost = "min", energy = "max", flooded_area = "min" }}
weights = {{ workshop = ".", round = {number} }}
"""


@pytest.fixture
def workshop(tmp_path):
    with closing(sqlite3.connect(tmp_path / "workshop.sqlite")) as database:
        database.executescript((FORMAT_1 / "workshop.sql").read_text("utf-8"))
    return tmp_path


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("fljotsdalur", "design"),
        ("cascade", "design"),
        ("skagafjordur", "ranking"),
        ("hydro-or-thermal", "ranking"),
        ("chirkey", "regime"),
        ("island", "system"),
    ],
)
@pytest.mark.parametrize("version", [1, 2])
def test_study_files_load(name, kind, version):
    study = load_study(FORMAT_1.with_name(f"format_{version}") / "studies" / f"{name}.toml")
    assert (study.format, study.kind) == (version, kind)


def test_a_portfolio_study_loads():
    study = load_study(FORMAT_1.with_name("format_2") / "studies/basin.toml")
    assert (study.format, study.kind) == (2, "portfolio")


def test_each_format_keeps_its_defaults():
    old = load_study(FORMAT_1 / "studies/fljotsdalur.toml")
    new = load_study(FORMAT_1.with_name("format_2") / "studies/run-of-river.toml")
    found = [
        (each.prices.book, each.components["station"].turbine_limits, each.record.seasons)
        for each in (old, new)
    ]
    assert found == [("first", "ranges", "northern"), ("second", "specific speed", "record")]


# Places 1, 2, 3 and 1, 3, 2 by the 1/place rule; then pair tables with row sums 2.5, 1.5, 0.5 and 2.5, 1, 1.
@pytest.mark.parametrize(("number", "weights"), [(1, [6 / 11, 5 / 22, 5 / 22]), (2, [5 / 9, 5 / 18, 3 / 18])])
def test_a_workshop_gives_its_weights(cli, workshop, number, weights):
    (workshop / "variants.csv").write_text("name,cost,energy,flooded_area\nA,355,1259,44\nB,237,655,12.5\n")
    (workshop / "study.toml").write_text(ON_THE_WORKSHOP.format(number=number))
    found = cli("run", workshop / "study.toml", "--json").json
    assert list(found["weights"].values()) == pytest.approx(weights)


def test_a_workshop_is_served_again(workshop):
    with Room(workshop) as room:
        assert (room.round.number, room.round.form, len(room.round.counted)) == (2, "pairs", 2)
        assert room.expert_id("Expert B") == 2
