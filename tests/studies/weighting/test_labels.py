import pytest

from studies.weighting.labels import labels_for


@pytest.mark.parametrize(
    "expected",
    [
        {"flooded_area_km2": "flooded area", "head_m": "head", "npv": "NPV", "Power Cap.": "Power Cap."},
        {"zone_a": "zone a", "dry_days": "dry days", "cost_per_kwh": "cost per kwh", "_": "_"},
        {"output_mw": "output mw", "output_gwh": "output gwh"},
        {"cost": "cost", "cost_musd": "cost musd"},
    ],
)
def test_names_become_words_but_keep_their_meaning_and_stay_apart(expected):
    assert labels_for(expected) == expected
