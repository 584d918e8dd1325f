"""One NetCDF dataset, each variable with its unit."""

import re
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from typing import Any

import pandas as pd

from remod.components.corridors import DIRECTIONS, FLOW
from remod.components.framework.places import NATIONAL
from remod.errors import InputError
from remod.results import views
from remod.results.exports.units import YEARLY, bare, facts, region_table, yearly_table
from remod.results.national import by_region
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
    return table.set_index(["year", *["region"] * ("region" in table), *dimensions])[value]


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


def _corridors(run: Run, xarray: Any) -> Any:
    """`forward` is from `corridor_from` to `corridor_to`."""
    table = views.corridors(run).set_index(["year", "corridor"])
    about = table.groupby("corridor")[["carrier", "from", "to", "length_km"]].first()
    is_forward = run.flows["from"] == run.flows["corridor"].map(about["from"])
    ways = run.flows.assign(direction=is_forward.map({True: DIRECTIONS[0], False: DIRECTIONS[1]}))
    ways = ways.set_index(["year", "corridor", "direction"])
    arrays = {
        name: values.astype(float).to_xarray().assign_attrs(units=units, long_name=text)
        for name, units, text, values in (
            ("corridor_capacity", "GW", "existing and added", table["capacity_gw"]),
            ("corridor_flow", "TWh", "as sent", ways["twh"]),
            ("corridor_peak", "GW", "as sent", ways["peak_gw"]),
            ("corridor_losses", "TWh", "part of the flow", ways["lost_twh"]),
            ("corridor_congestion", "h", "hours in which it is full", ways["congested_hours"]),
        )
    }
    coordinates = {
        f"corridor_{name}": (
            "corridor",
            about[name].to_numpy(float if name == "length_km" else str),
        )
        for name in about.columns
    }
    return xarray.Dataset(arrays).assign_coords(coordinates)


def _hourly_by_region(run: Run, table: pd.DataFrame, prefix: str, names: list[str]) -> Any:
    """`[time, region, name]`, or None if no region has such columns. Those left out are zero."""
    regions = (*views.regions(run), NATIONAL)
    columns = [f"{region}/{prefix}:{name}" for region in regions for name in names]
    if not table.columns.isin(columns).any():
        return None
    values = table.reindex(columns=columns, fill_value=0.0).to_numpy("float32")
    return values.reshape(len(table), len(regions), len(names))


def _hourly(run: Run, xarray: Any) -> dict[str, Any]:
    """A variable per carrier, each over the technologies that it has."""
    if not run.hourly:
        return {}
    table = pd.concat(run.hourly[year] for year in sorted(run.hourly)).set_index("time")
    times, variables = pd.DatetimeIndex(table.index).tz_localize(None), {}
    of_regions = tuple(f"{region}/" for region in views.regions(run))
    national = (name for name in table.columns if not name.startswith(of_regions))
    for prefix in dict.fromkeys(name.partition(":")[0] for name in national):
        part, name = views.hourly_columns(table, prefix), _identifier(prefix)
        time, names = {"time": times.to_numpy()}, {f"{name}_of": list(part.columns)}
        attrs = {
            "units": _NOT_FLOWS.get(prefix, "GW"),
            "long_name": prefix if prefix in _NOT_FLOWS else f"{prefix}, {_SIGNS}",
        }
        if of_regions and prefix == FLOW:
            names, attrs["long_name"] = {"corridor": list(part.columns)}, "forward positive"
        variables[f"hourly_{name}"] = xarray.DataArray(part.to_numpy(), time | names, attrs=attrs)
        if (values := _hourly_by_region(run, table, prefix, list(part.columns))) is not None:
            coords = time | {"region": [*views.regions(run), NATIONAL]} | names
            variables[f"hourly_{name}_by_region"] = xarray.DataArray(values, coords, attrs=attrs)
    return variables


def netcdf_bytes(run: Run) -> bytes:
    if not (find_spec("xarray") and find_spec("netCDF4")):
        raise InputError("netcdf needs xarray and netCDF4: install remod with the extra [export]")
    import xarray

    arrays = [
        values.astype(float).to_xarray().rename(name).assign_attrs(units=units, long_name=text)
        for name, units, text, values in _yearly(by_region(run))
        if len(values)
    ]
    if views.regions(run) and len(run.flows):
        arrays.append(_corridors(run, xarray))
    dataset = xarray.merge(arrays, join="outer", compat="no_conflicts")
    if regions := views.regions(run):
        places = region_table(run).reindex([*regions, NATIONAL])
        dataset = dataset.reindex(region=places.index.to_numpy(object))
        for column, units in (("latitude", "degrees_north"), ("longitude", "degrees_east")):
            dataset.coords[column] = ("region", places[column].to_numpy(), {"units": units})
    dataset = dataset.assign(_hourly(run, xarray))
    described = run.technologies.set_index("technology").reindex(dataset["technology"].values)
    for column in ("kind", "area", "sector"):
        dataset.coords[column] = ("technology", described[column].fillna("").to_numpy(str))
    # NetCDF has no booleans.
    dataset.attrs = {k: str(v).lower() if isinstance(v, bool) else v for k, v in facts(run).items()}
    encoding = {name: {"zlib": True, "complevel": 1} for name in dataset.data_vars}
    write = partial(dataset.to_netcdf, engine="netcdf4", encoding=encoding)
    return netcdf_content("results.nc", write)
