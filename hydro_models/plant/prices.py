"""The unit prices from which components work out their cost."""

from dataclasses import dataclass, field, fields
from typing import Any

import pandas as pd

from hydro_models.plant.fields import Input, Number, about, of_design

DEFAULT_CURRENCY = "USD"
DEFAULT_YEAR = 2010
MILLION = 1e6

_USD_PER_NOK = 0.1725
#: NVE's surcharge for the length of one drive, taken at drives of 5 km.
_DRIVE_FACTOR = 1.08
_NVE = "NVE cost base, second-hand from the code of Gernaat et al. (2017)"
_FROM_NOK = f"NOK x {_USD_PER_NOK} to 2010 USD"


def _price(description: str, default: float, unit: str, source: str = "Assumed") -> dict[str, Any]:
    stock = f"Default: {default:,.0f} {DEFAULT_CURRENCY} ({DEFAULT_YEAR})."
    return {**about(f"{description} {stock}", least=0), "price": default, "unit": unit, "source": source}


def _span(description: str) -> dict[str, Any]:
    return about(f"{description} for which the prices hold (assumed).", least=0, length=2, rising=True)


@dataclass(frozen=True, kw_only=True, eq=False)
class PriceBook(Input):
    """Unit prices in plain currency. A price not given is the default, times `conversion`."""

    currency: str = field(default=DEFAULT_CURRENCY, metadata=about("The currency of every sum in the study."))
    year: int = field(default=DEFAULT_YEAR, metadata=about("The price year of every sum in the study."))
    conversion: float | None = field(
        default=None,
        metadata=about(
            "What one US dollar of 2010 is in the study's currency and year. "
            "Needed if a default price is used in any other money.",
            above=0,
        ),
    )
    land_per_km2: Number | None = field(default=None, metadata=_price("Flooded land.", 200_000, "km²"))
    intake_per_m3s: Number | None = field(
        default=None, metadata=_price("Intake works, by design flow.", 50_000, "m³/s")
    )
    dam_fill_per_m3: Number | None = field(
        default=None, metadata=_price("Embankment, with its foundation and spillway.", 18, "m³")
    )
    dam_concrete_per_m3: Number | None = field(
        default=None, metadata=_price("Concrete dam, with its foundation and spillway.", 180, "m³")
    )
    tunnel_per_m3: Number | None = field(
        default=None,
        metadata=_price(
            "Tunnel excavation.",
            219.99 * _DRIVE_FACTOR * _USD_PER_NOK,
            "m³",
            f"{_NVE}: 219.99 NOK, x {_DRIVE_FACTOR} for 5 km drives; {_FROM_NOK}",
        ),
    )
    tunnel_per_m: Number | None = field(
        default=None,
        metadata=_price(
            "Driving a tunnel or shaft, whatever its section.",
            13_658 * _DRIVE_FACTOR * _USD_PER_NOK,
            "m",
            f"{_NVE}: 13,658 NOK, x {_DRIVE_FACTOR} for 5 km drives; {_FROM_NOK}",
        ),
    )
    shaft_per_m3: Number | None = field(default=None, metadata=_price("Shaft excavation.", 200, "m³"))
    lining_per_m3: Number | None = field(default=None, metadata=_price("Concrete lining.", 400, "m³"))
    canal_per_m3: Number | None = field(default=None, metadata=_price("Canal excavation.", 15, "m³"))
    steel_per_t: Number | None = field(default=None, metadata=_price("Steel pipe, erected.", 4000, "t"))
    powerhouse_per_m3: Number | None = field(
        default=None,
        metadata=_price(
            "The powerhouse's civil works, by rock volume.",
            2250 * _USD_PER_NOK,
            "m³",
            f"NVE cost base, second-hand from the HyPE model: 2,250 NOK; {_FROM_NOK} (its year is assumed)",
        ),
    )
    turbine_at_1_mw: Number | None = field(
        default=None,
        metadata=_price(
            "The machinery of a 1 MW unit; it grows as MW^0.7634.",
            1.1943 * 1.09 * MILLION,
            "unit of 1 MW",
            "IRENA fit, second-hand from the code of Gernaat et al. (2017): "
            "1.1943 million 2005 USD, x 1.09 to 2010",
        ),
    )
    electrical_at_1_mw: Number | None = field(
        default=None,
        metadata=_price(
            "The electrical works of a 1 MW unit; they grow as MW^0.6622.",
            3.9142 * _USD_PER_NOK * MILLION,
            "unit of 1 MW",
            f"{_NVE}: 3.9142 million NOK; {_FROM_NOK}",
        ),
    )
    dam_height_range_m: tuple[float, ...] = field(default=(0, 200), metadata=_span("Dam heights"))
    tunnel_diameter_range_m: tuple[float, ...] = field(default=(2, 12), metadata=_span("Tunnel diameters"))
    pipe_diameter_range_m: tuple[float, ...] = field(
        default=(0.3, 10), metadata=_span("Shaft and penstock diameters")
    )
    unit_power_range_mw: tuple[float, ...] = field(default=(0.1, 400), metadata=_span("Unit sizes"))

    def price(self, name: str) -> Number:
        """The unit price in the study's money: the user's own, or else the converted default."""
        own: Number | None = getattr(self, name)
        if own is not None:
            return own
        if not self._defaults_apply:
            self.refuse(
                f"the default {name} is in {DEFAULT_CURRENCY} of {DEFAULT_YEAR}, but the study is in "
                f"{self.currency} of {self.year}. Give {name}, or give conversion: what one such dollar "
                "is in the study's money."
            )
        return float(_PRICES[name]["price"]) * (self.conversion or 1.0)

    def cost(self, name: str, amount: Number) -> Number:
        """The cost in millions of an amount at the named price."""
        return amount * self.price(name) / MILLION

    @property
    def _defaults_apply(self) -> bool:
        return self.conversion is not None or (self.currency, self.year) == (DEFAULT_CURRENCY, DEFAULT_YEAR)

    def table(self, design: int = 0) -> pd.DataFrame:
        """Each price in force, with its unit and source."""
        converted = "" if self.conversion is None else f"; x {self.conversion:g} to the study's money"
        rows = [
            (
                name,
                of_design(self.price(name), design),
                f"{self.currency} per {entry['unit']}",
                entry["source"] + converted if getattr(self, name) is None else "Given in the study",
            )
            for name, entry in _PRICES.items()
            if self._defaults_apply or getattr(self, name) is not None
        ]
        return pd.DataFrame(rows, columns=["item", "price", "unit", "source"])


_PRICES = {spec.name: spec.metadata for spec in fields(PriceBook) if "price" in spec.metadata}
