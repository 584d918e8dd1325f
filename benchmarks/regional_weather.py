"""Fits the model of regional wind and PV to the German states, and scores it on other months.

    python benchmarks/regional_weather.py DATA [--fit]

DATA holds present/capacity_factors_states_2016.csv.gz (open_MODEX) and present/regions.csv.
The fit sees the odd months, and the scores are those of the even ones. The model is given the
national series, the states' centres and capacities, and their yields over the year.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from remod.profiles.anomalies import EARTH_RADIUS_KM, FITTED, Coefficients, Field, directions
from remod.profiles.regional import MODELLED, WIND, Place, modelled_series
from remod.profiles.weather import is_leap_day

LAGS = (1, 3, 6, 12, 24)
LULL = 0.25  # of a place's own mean, over a day
SOUTH = ("BW", "BY")


class States:
    """The real series, with columns (series, state), and what the model may know of them."""

    def __init__(self, data: Path, without: tuple[str, ...] = ()) -> None:
        path = data / "present" / "capacity_factors_states_2016.csv.gz"
        hours = pd.read_csv(path, index_col=0)
        hours.index = pd.to_datetime(hours.index, utc=True)
        hours = hours[~is_leap_day(hours.index)]
        self.real = pd.concat(
            {
                c: hours.filter(like=c).rename(columns=lambda n, c=c: n[len(c) + 1 :])
                for c in MODELLED
            },
            axis=1,
        )
        table = pd.read_csv(data / "present" / "regions.csv")
        table = table.pivot_table(index="region", columns="quantity", values="value")
        weights = table[[f"capacity_{c}" for c in MODELLED]].set_axis(MODELLED, axis=1).fillna(0)
        weights.loc[list(without)] = 0
        weights /= weights.sum()
        self.national = pd.DataFrame(
            {c: self.real[c] @ weights[c][self.real[c].columns] for c in MODELLED}
        )
        yields = self.real.mean().unstack(0)
        self.places = {
            name: Place(
                row.centroid_lat,
                row.centroid_lon,
                yields.loc[name].dropna().to_dict(),
                weights.loc[name].to_dict(),
            )
            for name, row in table.iterrows()
        }

    def modelled(self, seed: int, coefficients=FITTED, columns=MODELLED) -> pd.DataFrame:
        series = modelled_series(self.national, self.places, [seed], columns, coefficients)
        return pd.DataFrame(
            {(c, name): series[name][c] for c, name in self.real if c in columns}, self.real.index
        )

    def distances(self, frame: pd.DataFrame) -> np.ndarray:
        sites = directions([self.places[name][:2] for _, name in frame])
        return pairs(EARTH_RADIUS_KM * np.linalg.norm(sites[:, None] - sites, axis=-1))

    def figures(self, frame: pd.DataFrame, parity: int) -> dict[str, np.ndarray]:
        """Statistics of every second month, by pair, place or lag."""
        part = frame[frame.index.month % 2 == parity]
        national = self.national.loc[part.index, [c for c, _ in part]].to_numpy()
        # Without the course of the day and the year, which alone correlates any two PV series.
        usual = part.groupby([part.index.month, part.index.hour]).transform("mean")
        weather = (part - usual).to_numpy()
        own = part.to_numpy() - national * (part.mean().to_numpy() / national.mean(axis=0))
        days = (part / frame.mean()).to_numpy().reshape(-1, 24, part.shape[1]).mean(axis=1)
        national_days = (national / national.mean(axis=0)).reshape(len(days), 24, -1).mean(axis=1)
        is_poor = national_days <= np.quantile(national_days, 0.1, axis=0)
        winter = part.index.month.isin([11, 12, 1, 2])
        return {
            "correlation": pairs(np.corrcoef(part.to_numpy().T)),
            "correlation of weather": pairs(np.corrcoef(weather.T)),
            "standard deviation": part.std().to_numpy(),
            "departure from national": own.std(axis=0),
            "its persistence": np.array([np.mean(own[k:] * own[:-k]) / own.var() for k in LAGS]),
            "99th percentile": part.quantile(0.99).to_numpy(),
            "share of days in a lull": (days < LULL).mean(axis=0),
            "level on the poorest tenth of days": (days * is_poor).sum(axis=0)
            / is_poor.sum(axis=0),
            "level in winter": (part[winter].mean() / part.mean()).to_numpy(),
        }

    def expected(self, parity: int, columns, coefficients=FITTED, draws: int = 4) -> dict:
        """The model's figures, in the mean of some draws."""
        all_ = [self.figures(self.modelled(n, coefficients, columns), parity) for n in range(draws)]
        return {key: np.mean([one[key] for one in all_], axis=0) for key in all_[0]}


def pairs(matrix: np.ndarray) -> np.ndarray:
    return matrix[np.triu_indices(len(matrix), 1)]


def fit(states: States) -> Coefficients:
    """Matches figures of simulated series to the real ones."""

    def misses(coefficients: Coefficients, columns, scales: dict[str, float]) -> np.ndarray:
        real = states.figures(states.real[list(columns)], 1)
        model = states.expected(1, columns, coefficients, draws=2)
        return np.concatenate(
            [s * (model[key] - real[key]) / np.sqrt(len(real[key])) for key, s in scales.items()]
        )

    def best(function, start, low, high) -> list[float]:
        found = least_squares(
            function, start, bounds=(low, high), x_scale=start, diff_step=0.01, ftol=1e-3
        )
        return [float(f"{x:.3g}") for x in found.x]

    scales = {"correlation of weather": 1, "departure from national": 3, "its persistence": 1}
    start, low, high = [600, 1.4, 10, 2, 1], [50, 0.5, 1, 0, 0], [5000, 2, 200, 20, 3]
    wind = best(lambda x: misses(FITTED._replace(wind=Field(*x)), WIND, scales), start, low, high)
    scales |= {"level in winter": 1, "99th percentile": 3, "share of days in a lull": 1}
    *sun, height = best(
        lambda x: misses(Coefficients(FITTED.wind, Field(*x[:-1]), x[-1]), ("pv",), scales),
        *([*start, 1], [*low, 0], [*high, 20]),
    )
    return Coefficients(Field(*wind), Field(*sun), height)


def report(states: States, south_empty: States, coefficients: Coefficients) -> None:
    for columns in (("wind_onshore",), ("wind_offshore",), WIND, ("pv",)):
        frame = states.real[list(columns)]
        real, model = states.figures(frame, 0), states.expected(0, columns, coefficients)
        print(f"\n{' and '.join(columns):40} real  model  rms miss")
        for key in real:
            miss = np.sqrt(np.mean((model[key] - real[key]) ** 2))
            print(f"  {key:37} {real[key].mean():.3f}  {model[key].mean():.3f}  {miss:.3f}")
        for k, found, wanted in zip(
            LAGS, *(x["its persistence"] for x in (model, real)), strict=True
        ):
            print(f"  {f'persistence after {k} h':37} {wanted:.3f}  {found:.3f}")
        distance, key = states.distances(frame), "correlation of weather"
        for low, high in ((0, 200), (200, 400), (400, 800)):
            if (near := (distance >= low) & (distance < high)).any():
                label = f"{key}, {low}-{high} km"
                print(f"  {label:37} {real[key][near].mean():.3f}  {model[key][near].mean():.3f}")
    frame = south_empty.real[["wind_onshore"]]
    real = south_empty.figures(frame, 0)
    model = south_empty.expected(0, ("wind_onshore",), coefficients)
    chosen = frame["wind_onshore"].columns.isin(SOUTH)
    print(f"\n{'the south, if it had no wind fleet':40} real  model")
    for key in real:
        if len(real[key]) == len(chosen):
            print(f"  {key:37} {real[key][chosen].mean():.3f}  {model[key][chosen].mean():.3f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--fit", action="store_true", help="fit anew, and score those coefficients")
    arguments = parser.parse_args()
    everywhere = States(arguments.data)
    chosen = fit(everywhere) if arguments.fit else FITTED
    print(chosen)
    report(everywhere, States(arguments.data, SOUTH), chosen)
