"""Settings of the hourly profiles and of stress events. The defaults describe Germany."""

import re
from datetime import date
from typing import Any, Self
from zoneinfo import ZoneInfo

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator


class _Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _complete_subsections(cls, given: Any) -> Any:
        """Setting one key of a subsection keeps the defaults of the others."""
        if not isinstance(given, dict):
            return given
        completed = dict(given)
        for name, field in cls.model_fields.items():
            if isinstance(field.default, _Section) and isinstance(given.get(name), dict):
                completed[name] = _overlay(field.default, given[name])
        return completed


def _overlay(default: Any, given: Any) -> Any:
    if not (isinstance(default, _Section) and isinstance(given, dict)):
        return given
    values = dict(default)
    return values | {key: _overlay(values.get(key), value) for key, value in given.items()}


class Building(_Section):
    """All buildings of one refurbishment level, lumped into one."""

    balance_temperature: float = Field(
        ge=0, le=30, description="Outdoor °C at which a building without sun needs no heating."
    )
    time_constant: float = Field(
        ge=0, le=500, description="Hours by which the building's mass follows the weather."
    )
    solar_gain: float = Field(
        ge=0, le=200, description="K of heating saved per kW/m2 of global irradiance."
    )
    night_setback: float = Field(
        ge=0, le=15, description="K by which the heating demand falls from 22:00 to 05:00."
    )
    reference_degrees: float = Field(
        gt=0,
        description="Mean heating demand in K in the year that the yearly space heat refers to "
        "(2015). The profile is divided by it.",
    )


class Buildings(_Section):
    """The building stock, for the space heat profiles."""

    unrenovated: Building = Field(
        default=Building(
            balance_temperature=16.5,
            time_constant=30,
            solar_gain=4,
            night_setback=7.5,
            reference_degrees=6.6898,
        ),
        description="Buildings in their original state.",
    )
    refurbished: Building = Field(
        default=Building(
            balance_temperature=15.5,
            time_constant=50,
            solar_gain=6,
            night_setback=5.5,
            reference_degrees=5.7411,
        ),
        description="Fully refurbished buildings.",
    )
    efficient: Building = Field(
        default=Building(
            balance_temperature=14.5,
            time_constant=70,
            solar_gain=8,
            night_setback=4,
            reference_degrees=4.9148,
        ),
        description="Highly efficient buildings.",
    )
    direct_share: float = Field(
        default=0.4,
        ge=0,
        le=1,
        description="Share of the weather that acts at once (windows, ventilation) and not "
        "through the building's mass.",
    )
    temperature_spread: float = Field(
        default=4, gt=0, le=10, description="Standard deviation in K of the balance temperatures."
    )
    time_spread: float = Field(
        default=1.0,
        ge=0,
        le=12,
        description="Standard deviation in hours of the occupants' habits.",
    )


class Collectors(_Section):
    """Solar thermal collectors. The share that does not face sideways faces the equator."""

    tilt: float = Field(default=45, ge=0, le=90, description="Degrees from the horizontal.")
    east_share: float = Field(default=0.3, ge=0, le=1, description="Share turned 45° to the east.")
    west_share: float = Field(default=0.3, ge=0, le=1, description="Share turned 45° to the west.")
    albedo: float = Field(
        default=0.2, ge=0, le=1, description="Share of light that the ground reflects."
    )

    @model_validator(mode="after")
    def _shares_fit(self) -> Self:
        if (total := self.east_share + self.west_share) > 1:
            raise ValueError(f"east_share and west_share add up to {total:g}; at most 1 would do")
        return self


class Tour(_Section):
    """One kind of round trip from the charger and back."""

    per_weekday: float = Field(ge=0, le=5, description="Tours per vehicle, Monday to Friday.")
    per_saturday: float = Field(ge=0, le=5, description="Tours per vehicle on a Saturday.")
    per_sunday: float = Field(ge=0, le=5, description="Tours per vehicle on a Sunday.")
    departure: float = Field(ge=0, le=24, description="Mean hour of leaving, on the local clock.")
    departure_spread: float = Field(
        ge=0.25, le=12, description="Standard deviation of the departure, in hours."
    )
    duration: float = Field(ge=0.25, le=48, description="Mean hours away from the charger.")
    duration_spread: float = Field(
        ge=0.25, le=24, description="Standard deviation of the duration, in hours."
    )
    energy: float = Field(
        gt=0,
        le=5000,
        description="Mean kWh per tour. It weights the tours and sets how long charging takes, "
        "not the yearly demand.",
    )


class Driving(_Section):
    """How a fleet is driven and charged."""

    long_tour: Tour = Field(description="Commuting for cars, long-distance haulage for trucks.")
    short_tour: Tour = Field(description="Errands and leisure for cars, day shifts for trucks.")
    charging_power: float = Field(ge=1, le=5000, description="kW of one charger.")

    @model_validator(mode="after")
    def _is_driven(self) -> Self:
        tours = (self.long_tour, self.short_tour)
        if not any(t.per_weekday or t.per_saturday or t.per_sunday for t in tours):
            raise ValueError("no tour on any day; give one a number per day above 0")
        return self


class Neighbours(_Section):
    """The neighbours' feed-in per installed capacity, where the weather has no such column."""

    pv: float = Field(default=0.41, ge=0, le=1, description="Weight of the country's own `pv`.")
    wind: float = Field(default=0.446, ge=0, le=1, description="Weight of its own `wind_onshore`.")
    wind_exponent: float = Field(
        default=0.553,
        gt=0,
        le=2,
        description="Power to which `wind_onshore` is raised; below 1, as a larger area has "
        "fewer calms and storms.",
    )


class ProfileSettings(_Section):
    """How weather becomes hourly profiles."""

    latitude: float = Field(
        default=52.4,
        ge=-90,
        le=90,
        description="Degrees north at which the irradiance was measured.",
    )
    longitude: float = Field(
        default=13.1,
        ge=-180,
        le=180,
        description="Degrees east at which the irradiance was measured.",
    )
    timezone: str = Field(
        default="Europe/Berlin", description="IANA zone of the clock people live by."
    )
    temperature_damping: float = Field(
        default=0.8,
        ge=0,
        le=1,
        description="Factor on the temperature's departures from its season, which turns one "
        "station into a national mean; 1 for a temperature that already is one.",
    )
    electric_heating_share: float = Field(
        default=0.075,
        ge=0,
        le=0.5,
        description="Share of the load that heats buildings. It is taken out of the base load "
        "in proportion to the degrees below `heating_threshold`.",
    )
    heating_threshold: float = Field(
        default=15, ge=0, le=30, description="Outdoor °C below which electric heating runs."
    )
    process_load_share: float = Field(
        default=0.108,
        ge=0,
        le=0.5,
        description="Share of the load that is high-temperature process heat. It is taken out "
        "of the base load as a constant.",
    )
    river_peak_day: int | None = Field(
        default=None,
        ge=1,
        le=365,
        description="Day of the year on which `river_flow` is highest; by default Germany's.",
    )
    buildings: Buildings = Field(default=Buildings(), description="The building stock.")
    collectors: Collectors = Field(default=Collectors(), description="Solar thermal collectors.")
    neighbours: Neighbours = Field(
        default=Neighbours(), description="Feed-in of neighbouring countries."
    )
    car: Driving = Field(
        default=Driving(
            long_tour=Tour(
                per_weekday=0.3,
                per_saturday=0.04,
                per_sunday=0.02,
                departure=7.5,
                departure_spread=1.3,
                duration=9,
                duration_spread=2.5,
                energy=11,
            ),
            short_tour=Tour(
                per_weekday=0.5,
                per_saturday=0.65,
                per_sunday=0.6,
                departure=13.5,
                departure_spread=3.8,
                duration=2.5,
                duration_spread=2,
                energy=8.5,
            ),
            charging_power=3.7,
        ),
        description="Cars, charged at home.",
    )
    truck: Driving = Field(
        default=Driving(
            long_tour=Tour(
                per_weekday=0.3,
                per_saturday=0.07,
                per_sunday=0.04,
                departure=12,
                departure_spread=8,
                duration=11,
                duration_spread=4,
                energy=400,
            ),
            short_tour=Tour(
                per_weekday=0.55,
                per_saturday=0.12,
                per_sunday=0.03,
                departure=6.5,
                departure_spread=2,
                duration=10,
                duration_spread=2.5,
                energy=300,
            ),
            charging_power=50,
        ),
        description="Trucks, charged at the depot.",
    )

    @field_validator("timezone")
    @classmethod
    def _is_zone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            raise ValueError(
                f"'{name}' is no time zone; use an IANA name such as Europe/Berlin"
            ) from None
        return name


class ClimateMeans(_Section):
    """A country's usual year. Its place and clock are those of `profiles`."""

    country: str = Field(description="Two letters, for its public holidays.")
    temperature: float = Field(ge=-5, le=22, description="Mean °C.")
    temperature_swing: float = Field(
        ge=4, le=40, description="K between the warmest month and the coldest."
    )
    irradiance: float = Field(ge=500, le=2300, description="kWh/m2 on the horizontal.")
    pv: float = Field(ge=500, le=2300, description="Full-load hours.")
    wind_onshore: float = Field(ge=0, le=6000, description="Full-load hours.")
    wind_offshore: float = Field(ge=0, le=6000, description="Full-load hours.")
    wind_variability: float = Field(default=1, ge=0.3, le=2, description="Relative to Germany's.")

    @field_validator("country")
    @classmethod
    def _has_holidays(cls, code: str) -> str:
        from holidays.registry import COUNTRIES

        if code.upper() not in {entry[1] for entry in COUNTRIES.values()}:
            raise ValueError(f"'{code}' is no country; two letters such as FR would do")
        return code.upper()


class WeatherEvent(_Section):
    """A period of changed weather, such as a dark lull or a cold spell."""

    start: str = Field(description="First day (UTC), as MM-DD.")
    end: str = Field(
        description="Last day, as MM-DD. If it lies before `start`, the event covers the end "
        "and the beginning of the year."
    )
    years: tuple[int, ...] | None = Field(
        default=None,
        min_length=1,
        description="Years of the pathway that have the event; all if not set.",
    )
    wind: float = Field(
        default=1, ge=0, le=5, description="Factor on wind power, also the neighbours'."
    )
    sun: float = Field(
        default=1, ge=0, le=5, description="Factor on PV, also the neighbours', and on solar heat."
    )
    temperature_change: float = Field(
        default=0, ge=-40, le=40, description="K added to the temperature."
    )

    @field_validator("start", "end", mode="before")
    @classmethod
    def _is_day(cls, day: Any) -> str:
        found = re.fullmatch(r"(\d\d?)-(\d\d?)", str(day).strip())
        try:
            return f"{date(2000, *map(int, found.groups() if found else (0, 0))):%m-%d}"
        except ValueError:
            raise ValueError(f"'{day}' is no day; write month and day, such as 10-31") from None

    @field_validator("years", mode="before")
    @classmethod
    def _one_year_is_a_list(cls, years: Any) -> Any:
        return (years,) if isinstance(years, int) else years
