"""Every setting of a scenario, except the parameters that kinds of technology declare."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    NonNegativeFloat,
    PlainValidator,
    PositiveFloat,
    model_validator,
)

from remod.errors import suggest
from remod.profiles.settings import ClimateMeans, ProfileSettings, WeatherEvent
from remod.scenario.lp_settings import LpSettings
from remod.scenario.values import FIRST_YEAR, LAST_YEAR, read_number, read_yearly, read_years

FORMAT_VERSION = 1
MAX_YEARS = 150
MAX_TECHNOLOGIES = 2000
MAX_SERIES = 100
MAX_REGIONS, MAX_CORRIDORS = 40, 200
# The nine groups of the thesis's table 4.1, in its order.
HEAT_GROUPS = (
    "heat_pump",
    "heat_pump_rod",
    "chp",
    "chp_rod",
    "heat_grid_chp",
    "heat_grid_heat_pump",
    "heat_grid_rod",
    "fuel_rod",
    "hybrid_rod",
)


def _yearly(low: float, high: float = math.inf) -> PlainValidator:
    return PlainValidator(lambda given: read_yearly(given, low, high))


def _switch(given: Any) -> Any:
    def one(value: Any) -> Any:
        if isinstance(value, str):
            raise ValueError(f"found {value!r}; true, false or a number from 0 to 1 would do")
        return value if isinstance(value, bool) else read_number(value, 0, 1)

    if isinstance(given, Mapping):
        return {year: one(value) for year, value in read_years(given).items()}
    return one(given)


def _strategy(given: Any, *, per_group: bool = True) -> Any:
    if not isinstance(given, Mapping):
        if str(given).lower() not in ("heat", "power"):
            raise ValueError(f"found {given!r}; heat or power would do")
        return given.lower()
    if per_group and not all(str(key).isdecimal() and int(key) > 9 for key in given):
        named = {str(number): group for number, group in enumerate(HEAT_GROUPS, 1)}
        groups = {named.get(str(key), str(key)): value for key, value in given.items()}
        for group in groups.keys() - {*HEAT_GROUPS, "default"}:
            raise ValueError(f"there is no group '{group}'; {suggest(group, HEAT_GROUPS)}")
        return {group: _strategy(value, per_group=False) for group, value in groups.items()}
    return {year: _strategy(value, per_group=False) for year, value in read_years(given).items()}


def _sequence(given: Any) -> Any:
    def year(value: Any) -> int:
        if not (isinstance(value, int) and value > 1):
            raise ValueError(
                f"found {value!r}; fixed, random, last, a year or {{year: weather year}} would do"
            )
        return value

    if isinstance(given, Mapping):
        return {key: year(value) for key, value in read_years(given).items()}
    return given.lower() if str(given).lower() in ("fixed", "random", "last") else year(given)


Share = Annotated[Any, _yearly(0, 1)]
Amount = Annotated[Any, _yearly(0)]
Signed = Annotated[Any, _yearly(-math.inf)]
Switch = Annotated[Any, PlainValidator(_switch)]
Year = Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR)]
Reduction = Annotated[float, PlainValidator(lambda given: read_number(given, 0, 2))]
Fraction = Annotated[float, PlainValidator(lambda given: read_number(given, 0, 1))]
Rate = Annotated[float, PlainValidator(lambda given: read_number(given, -0.1, 0.5))]


def _field(default: Any, description: str, **limits: Any) -> Any:
    return Field(default, description=description, **limits)


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Years(Section):
    """The span of the pathway."""

    first: Year = Field(description="First year that is simulated and costed.")
    last: Year = Field(description="Last such year.")
    stock: Year | None = _field(None, "Year of the initial stock; by default `first`.")
    planned_from: Year | None = _field(
        None, "First year that is optimised; earlier ones replace like for like."
    )

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        start = self.stock or self.first
        if self.first > self.last:
            raise ValueError(f"first ({self.first}) is after last ({self.last})")
        if start > self.first:
            raise ValueError(f"first ({self.first}) is before the year of the stock ({start})")
        if self.last - start >= MAX_YEARS:
            raise ValueError(f"spans {self.last - start + 1} years; the limit is {MAX_YEARS}")
        return self


class Economics(Section):
    """Rates as fractions per year. Costs are in real terms."""

    interest_rate: Rate = _field(0.07, "Nominal, for the annuities.")
    inflation: Rate = _field(0.017, "Turns nominal rates into real ones.")
    discount_rate: Rate = _field(0.0, "Real; discounts each year's cost to the first year.")
    price_year: Year | None = _field(None, "Of the euros in all prices; it only labels results.")
    tail_years: int = _field(
        0, "Years for which the last year's system runs on, in all weather.", ge=0, le=MAX_YEARS
    )
    energy_price_change: Rate | None = _field(
        None, "Nominal, on top of fuel prices and costs per MWh; by default inflation."
    )
    replacements_within: int = _field(
        0,
        "Years whose replacements join a purchase, as in eq. 3.5. That pays for them twice.",
        ge=0,
        le=MAX_YEARS,
    )


class Co2Sector(Section):
    """A part of the system whose CO2 is reported, and may be limited."""

    covers: tuple[str, ...] = _field(
        (), "Areas, technologies and fuels with a substitute; by default the area of its name."
    )
    limit_mt: Signed | None = _field(None, "In each planned year, whatever its weather.")


class Co2Storage(Section):
    """Takes all CO2 that is captured and not used."""

    price: Amount | None = _field(None, "EUR per tonne, with its transport; by default nothing.")
    rate_mt: Amount | None = _field(None, "The most in a year.")
    total_mt: float | None = _field(None, "The most in all years, those of a tail too.", ge=0)


class Co2(Section):
    """Limits and price of the net CO2. Limits may be negative; the strictest holds."""

    reduction: Reduction | None = _field(
        None, "Share below `reference_mt` in the last year; above 1, CO2 is removed on balance."
    )
    reference_mt: float | None = _field(None, "Emissions of 1990.", gt=0)
    start_year: Year | None = _field(None, "From here the limit falls in a straight line.")
    start_mt: float | None = _field(None, "The limit in `start_year`.")
    limit_mt: Signed | None = _field(None, "A limit for each planned year, given directly.")
    mean_over_years: int = _field(
        1, "The limit holds in the mean of so many consecutive years.", ge=1, le=MAX_YEARS
    )
    budget_mt: float | None = _field(None, "A limit on the sum over all years.")
    sectors: dict[str, Co2Sector] = {}
    storage: Co2Storage = Co2Storage()
    price: Amount = _field(0.0, "EUR per tonne emitted.")
    penalty: Literal["linear", "quartic"] = _field(
        "linear", "On excess CO2; `quartic` is the thesis's eq. 3.14."
    )
    penalty_price: float = _field(
        2000.0, "EUR per tonne of excess at first; raised while the best plan overshoots.", gt=0
    )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.reduction is not None and self.reference_mt is None:
            raise ValueError("reduction needs reference_mt, the emissions that it refers to")
        if (self.start_year is None) != (self.start_mt is None):
            raise ValueError("start_year and start_mt go together")
        return self


class WeatherSettings(Section):
    """Which weather each year of the pathway has."""

    file: str | None = _field(None, "A weather file; with none, the weather is synthetic.")
    sequence: Annotated[Any, PlainValidator(_sequence)] = _field(
        "fixed", "`fixed`, `random`, `last`, one weather year, or `{year: weather year}`."
    )
    fixed_sequence: dict[Year, int] = _field(
        {}, "What `fixed` means if the file has just these years; otherwise it is seeded."
    )
    calibration_year: Year | None = _field(None, "Always runs on its own weather, if there is any.")
    robustness: Literal["none", "worst", "mean"] = _field(
        "none",
        "Plan for all weather years at once: the CO2 limit holds in each (`worst`) or in their "
        "`mean`. The back-up suffices in each.",
    )
    hours_short: float | None = _field(
        None,
        "A standard of adequacy: the most hours a year with demand unserved, in the mean of all "
        "weather years. With none, all demand is served in the weather that is planned on.",
        ge=0,
        le=100,
    )
    events: tuple[WeatherEvent, ...] = _field((), "Stress events.")
    seed: int = _field(0, "Of synthetic weather and of a seeded fixed sequence.", ge=0)
    synthetic_years: int = _field(5, "How many years to generate.", ge=1, le=200)
    climate: ClimateMeans | None = _field(None, "Of synthetic years; by default Germany's.")


class SeriesFile(Section):
    """An hourly series of your own, for rules and profiles. A file's name alone will do."""

    file: str = Field(description="One year, which repeats, or all years of the weather.")
    column: str | None = _field(None, "By default the one of the series' name, or the only one.")
    timezone: str | None = _field(None, "Of times that state none; by default UTC.")


class Operation(Section):
    """How the system is run. A switch may also be `{year: value}`."""

    ramping: Switch = _field(False, "Start-up behaviour; a number scales its times and fuel.")
    controlled_charging_share: Share = _field(0.0, "Share of vehicles that charge in surpluses.")
    v2g_depth: Share = _field(0.0, "Share of their batteries that may feed the grid.")
    v2g_on_whole_fleet: bool = _field(False, "All vehicles feed the grid, not only that share.")
    heat_strategy: Annotated[Any, PlainValidator(_strategy)] = _field(
        "heat",
        "`heat` or `power`; or by year; or by group, with `default` for the others: "
        + ", ".join(f"`{group}`" for group in HEAT_GROUPS)
        + ".",
    )
    forecast_hours: int = _field(24, "How far rules can see ahead.", ge=1, le=336)
    safety_factor: Annotated[Any, _yearly(0.5, 2)] = _field(1.0, "On the expected load (eq. 4.3).")
    long_period_hours: int = _field(12, "From which a deficit or surplus is long.", ge=1, le=336)
    grid_efficiency: Annotated[Any, _yearly(0.5, 1)] = _field(1.0, "Of central generation.")
    spare_margin: Share = _field(0.0, "Firm thermal capacity above its peak.")
    storage_carry_over: Switch = _field(True, "Power and heat stores keep their level at New Year.")
    hydrogen_carry_over: Switch = _field(True, "Hydrogen stores do.")
    cyclic_year: bool = _field(
        False, "A lone year with no tail is run twice, so that stores begin it as they end it."
    )
    hydrogen_final_draw_down: bool = _field(
        True, "The search may let them end the last year lower than they began it."
    )
    hydrogen_blend_share: Share = _field(0.0, "Most hydrogen in the hour's gas use, by energy.")
    dispatch_co2_price: Amount | None = _field(
        None,
        "EUR/t. With it, plants and imports run by their cost, not by CO2 per kWh. It is no cost "
        "of the plan.",
    )
    cost_spread: float = _field(
        0.15, "Share by which a fleet's best and worst unit then lie off its cost.", ge=0.001, le=1
    )


class Fuel(Section):
    """A fuel whose balance closes once a year: what is not made is bought."""

    price: Amount = Field(description="EUR/MWh.")
    emission_factor: Annotated[Any, _yearly(0, 2)] = _field(0.0, "t CO2 per MWh bought.")
    biogenic_co2: Annotated[Any, _yearly(0, 2)] = _field(
        0.0, "t per MWh that count as no emission, but can be captured."
    )
    potential: Amount | None = _field(None, "Most TWh a year.")
    substitute: str | None = _field(None, "The fuel that is used beyond the potential.")
    bought_as: str = _field("purchase", "The name of the purchase in the results.")


class Position(Section):
    """Where a rule goes."""

    before: str | None = _field(None, "The rule that it precedes.")
    after: str | None = _field(None, "The rule that it follows.")

    @model_validator(mode="after")
    def _one(self) -> Self:
        if (self.before is None) == (self.after is None):
            raise ValueError("name either `before` or `after`")
        return self


class Rules(Section):
    """Changes to the sequence of rules, made in this order."""

    sequence: tuple[str, ...] | None = _field(None, "A whole sequence instead of the default.")
    replace: dict[str, str] = _field({}, "`{old: new}`.")
    insert: dict[str, Position] = _field({}, "Adds a rule, or moves one that is there.")
    remove: tuple[str, ...] = _field((), "Rules to leave out.")
    settings: dict[str, dict[str, Any]] = _field(
        {}, "`{rule: {argument: value}}`; a tunable number that is set here is not tuned."
    )


class Region(Section):
    """A place with its own stock, demand, weather and balances. It states only what differs."""

    share: Fraction | None = _field(
        None, "Of all amounts and potentials; by default an equal part of what the others leave."
    )
    shares: dict[str, Fraction] = _field(
        {}, "By technology or area. Regions that give none divide the rest by their `share`."
    )
    latitude: float | None = _field(None, "For its weather, lengths and the map.", ge=-90, le=90)
    longitude: float | None = _field(None, "Likewise.", ge=-180, le=180)
    yields: dict[Literal["pv", "wind_onshore", "wind_offshore"], PositiveFloat] = _field(
        {}, "Full-load hours, of which only the ratios between regions count."
    )
    technologies: dict[str, dict[str, Any]] = _field(
        {}, "`{technology: {parameter: value}}`, in place of the national value or its share."
    )

    @model_validator(mode="after")
    def _located(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("latitude and longitude go together")
        return self


class Corridor(Section):
    """All lines or pipes of one type between two regions. Capacities hold in both directions."""

    between: tuple[str, str] = Field(description="Its two regions.")
    technology: str = Field(
        description="Of kind `corridor`: its carrier, losses, price and limits."
    )
    length_km: float | None = _field(
        None, "By default the distance of its regions, times the technology's `detour`.", gt=0
    )
    existing_gw: float = _field(0.0, "It costs nothing and never retires.", ge=0, le=1e6)
    planned_gw: dict[Year, NonNegativeFloat] = _field(
        {}, "`{year: GW added}`. In planned years they are paid for; earlier ones exist."
    )
    expandable: bool = _field(True, "Whether the search may add more.")


class Search(Section):
    """The optimisation. Command-line options override these."""

    method: Literal["cma", "pso"] = _field("cma", "CMA-ES, or the thesis's particle swarm.")
    warm_start: bool = _field(True, "Begin with linearised steps.")
    warm_start_steps: int = _field(120, "Most such steps.", ge=1, le=10_000)
    steadiness: float = _field(
        0.0,
        "Plans rank as if a change in yearly additions cost this share of its investment.",
        ge=0,
        le=1,
    )
    tolerance: float | None = _field(
        None,
        "Share of the cost; a cycle that gains less is the last. With none it goes on far longer.",
        gt=0,
        le=0.1,
    )
    start: int = _field(1, "1 begins at a middling plan; any other number at a random one.", ge=1)
    outline_years: int = _field(
        1, "Years in a step of the outline that is searched first; 1 for none.", ge=1, le=10
    )
    one_node: dict[str, dict[str, Any]] | None = _field(
        None, "Search regions as one node first, with these `{technology: {parameter: value}}`."
    )
    seed: int = _field(1, "One seed gives one result.", ge=0, lt=2**32)
    max_evaluations: int | None = _field(
        None,
        "By default 18,000 with the warm start and 400,000 without, per sequence of weather.",
        ge=1,
    )
    population: int | None = _field(None, "By default 64, and 208 for the swarm.", ge=4, le=10_000)
    knot_years: int = _field(4, "Years between two variables of one technology.", ge=1)
    step_size: float | None = _field(None, "CMA-ES's first; 1 is a variable's range.", gt=0, le=1)
    covariance: Literal["auto", "full", "diagonal"] = _field(
        "auto", "`auto` is full up to 200 variables."
    )
    restarts: int = _field(2, "Of CMA-ES, after it stalls.", ge=0, le=100)
    window_years: int | None = _field(None, "Foresight in years; by default perfect.", ge=1)
    window_step: int | None = _field(
        None, "Years fixed after each window; by default all of it (myopic).", ge=1
    )
    checkpoint_seconds: float = _field(30.0, "Between two checkpoints.", ge=0)

    @model_validator(mode="after")
    def _window_fits(self) -> Self:
        if self.window_step and self.window_step > (self.window_years or 0):
            raise ValueError("window_step needs a window_years that is at least as long")
        return self


class Settings(Section):
    """A scenario."""

    format_version: Literal[1] = _field(FORMAT_VERSION, "Of the scenario file.")
    name: str = _field("scenario", "Shown in results.", max_length=200, coerce_numbers_to_str=True)
    description: str = _field("", "Free text.", max_length=10_000)
    plugins: tuple[str, ...] = _field((), "Python files with rules and kinds of your own.")
    business_as_usual: str | None = _field(
        None, "A scenario whose own settings, laid over these, give the cost to compare with."
    )
    estimates: tuple[str, ...] = _field(
        (), "Dotted keys of values that are estimates, beside those with that `status` in a table."
    )
    years: Years
    economics: Economics = Economics()
    co2: Co2 = Co2()
    weather: WeatherSettings = WeatherSettings()
    profiles: ProfileSettings = ProfileSettings()
    series: dict[str, SeriesFile] = Field({}, max_length=MAX_SERIES)
    operation: Operation = Operation()
    rules: Rules = Rules()
    search: Search = Search()
    lp: LpSettings = LpSettings()
    regions: dict[str, Region] = Field({}, max_length=MAX_REGIONS)
    corridors: dict[str, Corridor] = Field({}, max_length=MAX_CORRIDORS)
    siting: dict[str, bool] = _field(
        {}, "`{technology: true or false}`: whether the search decides it region by region."
    )
    carriers: dict[str, Fuel] = {}
    technologies: dict[str, dict[str, Any]] = Field(min_length=1, max_length=MAX_TECHNOLOGIES)

    def energy_price_index(self, years: NDArray[np.int64]) -> NDArray[np.float64]:
        """Real prices per MWh over the given ones: r of the thesis's eq. 3.7, year upon year."""
        change, inflation = self.economics.energy_price_change, self.economics.inflation
        yearly = 1.0 if change is None else (1 + change) / (1 + inflation)
        return yearly ** (years - float(self.years.first))
