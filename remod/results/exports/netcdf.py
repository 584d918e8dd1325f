"""One NetCDF dataset, each variable with its unit."""

import re
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from typing import Any

import pandas as pd

from remod.errors import InputError
from remod.results import views
from remod.results.exports.units import YEARLY, bare, facts, yearly_table
from remod.results.run import Run
from remod.results.scratch import netcdf_content

# Name, unit, description, and values indexed by their dimensions.
Variable = tuple[str, str, str, "pd.Series[float]"]
_BY_ENDING = {"gwh": "GWh", "gw": "GW", "hours": "h"}
_NOT_FLOWS = {"level": "GWh", "charge_gap": "GWh", "residual_load": "GW"}
_SIGNS = "supply positive, use negative"


def _identifier(name: str) -> str:
    return re.sub(r"\W+", "_", name.replace("%", "percent"), flags=re.ASCII).strip("_").lower()


def _values(table: pd.DataFrame, *dimensions: str, value: str) -> "pd.Series[float]":
    return table.set_index(["year", *dimensions])[value]


def _yearly(run: Run) -> Iterator[Variable]:
    for key, values in yearly_table(run).items():
        yield str(key), YEARLY[str(key)], "from the summary", values
    yield "energy", "TWh", _SIGNS, _values(run.energy, "carrier", "technology", value="twh")
    costs = _values(run.costs, "technology", "category", value="bn_eur")
    yield "costs", "1e9 EUR", "undiscounted", costs
    yield "emissions", "Mt", "CO2", _values(run.emissions, "technology", value="co2_mt")
    for table, value in ((run.stock, "stock"), (run.plan, "addition")):
        for unit, rows in table.groupby("unit", sort=False):
            name, units = _identifier(f"{value}_{unit}"), bare(str(unit)).replace("million", "1e6")
            values = _values(rows, "technology", value=value)
            yield name, units or "1", f"{value} in {unit}", values
    for quantity, rows in run.operation.groupby("quantity"):
        units = _BY_ENDING.get(str(quantity).rpartition("_")[2], "1")
        values = _values(rows, "technology", value="value")
        yield _identifier(f"operation_{quantity}"), units, str(quantity), values


def _hourly(run: Run, xarray: Any) -> dict[str, Any]:
    """A variable per carrier, each over the technologies that it has."""
    if not run.hourly:
        return {}
    table = pd.concat(run.hourly[year] for year in sorted(run.hourly)).set_index("time")
    times, variables = pd.DatetimeIndex(table.index).tz_localize(None), {}
    for prefix in dict.fromkeys(name.partition(":")[0] for name in table.columns):
        part, name = views.hourly_columns(table, prefix), _identifier(prefix)
        variables[f"hourly_{name}"] = xarray.DataArray(
            part.to_numpy(),
            coords={"time": times.to_numpy(), f"{name}_of": list(part.columns)},
            attrs={
                "units": _NOT_FLOWS.get(prefix, "GW"),
                "long_name": prefix if prefix in _NOT_FLOWS else f"{prefix}, {_SIGNS}",
            },
        )
    return variables


def netcdf_bytes(run: Run) -> bytes:
    if not (find_spec("xarray") and find_spec("netCDF4")):
        raise InputError("netcdf needs xarray and netCDF4: install remod with the extra [export]")
    import xarray

    arrays = [
        values.astype(float).to_xarray().rename(name).assign_attrs(units=units, long_name=text)
        for name, units, text, values in _yearly(run)
        if len(values)
    ]
    dataset = xarray.merge(arrays, join="outer", compat="no_conflicts")
    dataset = dataset.assign(_hourly(run, xarray))
    described = run.technologies.set_index("technology").reindex(dataset["technology"].values)
    for column in ("kind", "area", "sector"):
        dataset.coords[column] = ("technology", described[column].fillna("").to_numpy(str))
    # NetCDF has no booleans.
    dataset.attrs = {k: str(v).lower() if isinstance(v, bool) else v for k, v in facts(run).items()}
    encoding = {name: {"zlib": True, "complevel": 1} for name in dataset.data_vars}
    write = partial(dataset.to_netcdf, engine="netcdf4", encoding=encoding)
    return netcdf_content("results.nc", write)
