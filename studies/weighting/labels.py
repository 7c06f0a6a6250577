"""Criteria's names as they stand in a sentence or a figure."""

from collections import Counter
from collections.abc import Iterable

from studies.tables.names import is_unit

_DERIVED = {"npv": "NPV", "irr": "IRR", "break_even_price": "break-even price"}


def labels_for(names: Iterable[str]) -> dict[str, str]:
    """Each name in words: "flooded area" for flooded_area_km2. Names that would then be alike keep more."""
    labels = {name: name for name in names}
    for wording in (_spaced, _without_unit):
        tried = {name: _DERIVED.get(name) or wording(name) for name in labels}
        uses = Counter(tried.values())
        labels |= {name: label for name, label in tried.items() if label and uses[label] == 1}
    return labels


def _spaced(name: str) -> str:
    return " ".join(name.replace("_", " ").split())


def _without_unit(name: str) -> str:
    words, _, ending = name.rpartition("_")
    # One letter more often counts (zone_a) than measures, and a unit after "per" is part of the meaning.
    is_measure = is_unit(ending) and (len(ending) > 1 or ending == "m")
    is_bare = len(words) > 2 and not words.endswith("_per") and not is_unit(words.rpartition("_")[2])
    # These are units too, but seldom when they end a name: fish_days, view_points, start_year.
    is_noun = ending.casefold().removesuffix("s") in ("day", "hour", "year", "point", "co2")
    return _spaced(words if is_measure and is_bare and not is_noun else name)
