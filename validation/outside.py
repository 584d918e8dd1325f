"""Against data that the thesis did not produce: When2Heat, and the CO2 reported since."""

from pathlib import Path

import numpy as np
import pandas as pd

import remod
from validation import figures
from validation.markdown import number, signed, table
from validation.runner import Case, Runs

HEAT_YEARS = range(2011, 2015)
# Germany's inventory submission of 2021 to the UNFCCC, categories 1.A and 1.B, in Mt.
REPORTED_MT = {2015: 749.2, 2016: 752.5, 2017: 733.9, 2018: 704.2, 2019: 662.7}
# Gross generation in TWh after AG Energiebilanzen; recalled, not checked against its table.
COAL_TWH = {
    "lignite_plant": {2015: 154.5, 2016: 149.5, 2017: 148.4, 2018: 145.6, 2019: 114.0},
    "hard_coal_plant": {2015: 117.7, 2016: 112.2, 2017: 92.9, 2018: 82.6, 2019: 57.5},
}
MUST_RUN_2015 = {"lignite_plant": 75, "hard_coal_plant": 43.5}
RECENT, WEATHER_YEARS = (2016, 2017), range(2011, 2018)


def building_heat(weather: Path, when2heat: Path) -> str:
    """The hours of the stock of 2015, as the simulator has them."""
    theirs = pd.read_csv(when2heat, index_col="time", parse_dates=True)["heat_demand"]
    rows = []
    for year in HEAT_YEARS:
        settings = {"weather.sequence": year, "weather.calibration_year": None}
        scenario = remod.load_scenario("thesis-bau", settings, weather=weather)
        ours = -remod.simulate(scenario, hourly=[2015]).hourly[2015]["heat:buildings"].to_numpy()
        hours = theirs.loc[str(year)]
        other = hours[~((hours.index.month == 2) & (hours.index.day == 29))].to_numpy()
        daily = np.corrcoef([heat.reshape(-1, 24).sum(1) for heat in (ours, other)])[0, 1]
        peaks = [heat.max() / heat.mean() for heat in (other, ours)]
        change = f"{signed(100 * (peaks[1] / peaks[0] - 1))} %"
        rows.append([str(year), number(daily, 3), *(number(peak, 2) for peak in peaks), change])
    header = ["Daily correlation:", "Peak over mean, When2Heat:", "remod:", "Difference:"]
    return table(["Weather", *header], rows)


def history_cases(recent_weather: Path) -> list[Case]:
    actual = {"years.last": 2019, "years.planned_from": 2020, "co2.reduction": None}
    actual_coal = {
        f"technologies.{name}.must_run_share": {
            year: MUST_RUN_2015[name] * twh / output[2015] for year, twh in output.items()
        }
        for name, output in COAL_TWH.items()
    }
    return [
        Case(
            f"{label}-{year}",
            "thesis-90",
            actual | more | {"weather.sequence": year},
            is_searched=False,
            weather=recent_weather if year in RECENT else None,
        )
        for label, more in (("history", {}), ("history-coal", actual_coal))
        for year in WEATHER_YEARS
    ]


def reported_co2(runs: Runs) -> str:
    def simulated(label: str, year: int) -> list[float]:
        weathers = [year] if year in WEATHER_YEARS else WEATHER_YEARS
        return [figures.co2(runs[f"{label}-{weather}"], year) for weather in weathers]

    first, rows = simulated("history", 2015)[0], []
    for year, reported in REPORTED_MT.items():
        ours, with_coal = simulated("history", year), simulated("history-coal", year)
        mean = float(np.mean(ours))
        span = f" ({number(min(ours))} to {number(max(ours))})" if len(ours) > 1 else ""
        since = (reported - REPORTED_MT[2015], mean - first, float(np.mean(with_coal)) - first)
        difference = f"{signed(100 * (mean / reported - 1), 1)} %"
        rows.append(
            [str(year), number(reported), number(mean) + span, difference, *map(signed, since)]
        )
    header = ["Reported:", "remod:", "Difference:", "Since 2015, reported:", "remod:"]
    return table(["Year", *header, "With the actual coal power:"], rows)
