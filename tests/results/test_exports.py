import subprocess
import sys
import warnings
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

import remod
from remod.cli import main
from remod.results.exports.common_names import definitions
from tests.results.made_up import FORMULA, SCRIPT, made_up_run


def imported(name):
    """Other libraries' warnings on import are not ours to mend."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return pytest.importorskip(name)


@pytest.mark.filterwarnings("ignore::Warning:pyam")
def test_pyam_reads_the_iamc_table_and_its_sums_hold(short_path, tmp_path, monkeypatch):
    # The user's cache of pyam's units may name files of an environment that is gone.
    monkeypatch.setenv("IAM_UNITS_CACHE", str(tmp_path / "units"))
    pyam = imported("pyam")
    data = pyam.IamDataFrame(remod.export(short_path, "iamc", tmp_path, region="Germany"))
    assert data.region == ["Germany"]
    assert data.scenario == ["germany (synthetic weather, not feasible)"]
    co2 = data.filter(variable="Emissions|CO2|Energy").timeseries().iloc[0]
    assert co2.tolist() == pytest.approx(list(short_path.summary["co2_mt"].values()))
    for variable in ("Emissions|CO2|Energy", "System Cost", "Energy Supply|Electricity"):
        assert data.check_aggregate(variable) is None
    pv = data.filter(variable="Capacity|power|pv", year=2015).convert_unit("GW", "MW")
    stock = short_path.stock.set_index(["year", "technology"])["stock"]
    assert pv.data["value"].item() == pytest.approx(1000 * stock[2015, "pv"])


def test_the_shared_names_hold_what_they_say(short_path, tmp_path):
    table = pd.read_csv(remod.export(short_path, "iamc", tmp_path), index_col=["Variable", "Unit"])
    found, stock = table["2015"], short_path.stock.query("year == 2015").set_index("technology")
    assert found["Capacity|Electricity|Solar", "GW"] == pytest.approx(stock["stock"]["pv"])
    assert found["Stock|Space Heating", "million"] == pytest.approx(25, abs=0.01)
    drives = [
        found[f"Stock|Transportation|LDV|{x}", "million"] for x in ("BEV", "FCEV", "ICE", "PHEV")
    ]
    assert sum(drives) == pytest.approx(found["Stock|Transportation|LDV", "million"])
    power = short_path.energy.query("year == 2015 and carrier == 'electricity'")
    traded = power[power["technology"].str.startswith("electricity_")]["twh"].sum()
    assert found["Trade|Secondary Energy|Electricity|Volume", "TWh/yr"] == pytest.approx(-traded)


def test_the_shared_names_and_units_are_ariadnes(shared_data):
    theirs = pd.read_csv(shared_data / "present/peers_ariadne_all.csv.gz")[["variable", "unit"]]
    ours = definitions()[["variable", "unit"]]
    assert set(map(tuple, ours.to_numpy())) <= set(map(tuple, theirs.to_numpy()))


def test_the_workbook_holds_the_tables(single_year, tmp_path):
    sheets = pd.read_excel(remod.export(single_year, "XLSX", tmp_path), sheet_name=None)
    for name in ("plan", "stock", "energy", "costs"):
        pd.testing.assert_frame_equal(sheets[name], getattr(single_year, name), check_dtype=False)
    summary = sheets["summary"].set_index("key")["value"]
    assert summary["total_cost_bn_eur"] == pytest.approx(single_year.total_cost_bn_eur)
    assert summary["synthetic_weather"]


def test_names_stay_text_in_the_workbook(oddly_named, tmp_path):
    run = replace(oddly_named, summary=oddly_named.summary | {"scenario": "=A1\x07"})
    book = openpyxl.load_workbook(remod.export(run, "xlsx", tmp_path))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {FORMULA, SCRIPT, "=A1"} <= {cell.value for cell in cells}
    assert not [cell for cell in cells if cell.data_type == "f"]


def test_xarray_reads_the_netcdf_file_with_units(short_path, tmp_path):
    xarray = imported("xarray")
    imported("netCDF4")
    data = xarray.load_dataset(remod.export(short_path, "netcdf", tmp_path / "a.nc"))
    assert all(variable.attrs["units"] for variable in data.values())
    assert data.attrs["synthetic_weather"] == "true"
    assert abs(data["energy"].sum("technology")).max() < 1e-6
    assert data["emissions"].sum("technology").values == pytest.approx(data["co2_mt"].values)
    hourly = data["hourly_electricity"].sel(electricity_of="pv", time="2020")
    yearly = data["energy"].sel(year=2020, carrier="electricity", technology="pv")
    assert (hourly.attrs["units"], yearly.attrs["units"], hourly.size) == ("GW", "TWh", 8760)
    assert hourly.sum().item() / 1000 == pytest.approx(yearly.item())


def test_regions_add_up_to_the_nation_in_the_iamc_table(regional, tmp_path):
    path = remod.export(regional, "iamc", tmp_path, region="Land")
    found = pd.read_csv(path, index_col=["Region", "Variable"])["2050"].sort_index()
    assert found.index.is_unique
    nation, parts = found["Land"], found.drop("Land").groupby("Variable").sum()
    shared = parts.index.intersection(nation.index)
    assert parts[shared].to_dict() == pytest.approx(nation[shared].to_dict())
    assert {"System Cost", "Secondary Energy|Electricity"} <= set(shared)
    assert found["north", "Capacity|Electricity|Wind"] == 100
    assert found["north>centre", "Corridor Capacity|Electricity"] == 15
    supply, received, use = (
        found["south", f"{name}|Electricity"]
        for name in ("Energy Supply", "Net Receipts", "Energy Use")
    )
    assert supply + received == pytest.approx(use)
    with pytest.raises(remod.InputError, match="one of the run's regions"):
        remod.export(regional, "iamc", tmp_path, region="north")


def test_regions_and_flows_in_the_workbook(regional, tmp_path):
    sheets = pd.read_excel(remod.export(regional, "xlsx", tmp_path), sheet_name=None)
    pd.testing.assert_frame_equal(sheets["flows"], regional.flows, check_dtype=False)
    assert sheets["regions"].iloc[0].tolist() == ["north", 54, 10]


def test_regions_and_corridors_in_netcdf(regional, tmp_path):
    xarray = imported("xarray")
    imported("netCDF4")
    data = xarray.load_dataset(remod.export(regional, "netcdf", tmp_path)).sel(year=2050)
    assert data["costs"].sum().item() == pytest.approx(regional.total_cost_bn_eur)
    north = data.sel(region="north", technology="wind_onshore", electricity_of="wind_onshore")
    assert (north["stock_gw_el"], north["latitude"]) == (100, 54)
    twh = north["hourly_electricity_by_region"].sum().item() / 1000
    assert twh == pytest.approx(north["energy"].sum().item(), rel=1e-5)
    new = data.sel(corridor="new")
    assert (new["corridor_from"], new["corridor_capacity"]) == ("centre", 5)
    back = -new["hourly_corridor"].clip(max=0).sum().item() / 1000
    assert new["corridor_flow"].sel(direction="backward").item() == pytest.approx(back)


def test_odd_names_and_no_hours_in_netcdf(oddly_named, tmp_path):
    xarray = imported("xarray")
    imported("netCDF4")
    data = xarray.load_dataset(remod.export(replace(oddly_named, hourly={}), "netcdf", tmp_path))
    assert {FORMULA, SCRIPT} <= set(data["technology"].values)


def test_the_command_writes_into_the_run(single_year, capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["export", str(single_year.folder), "--format", "iamc"])
    assert capsys.readouterr().out.strip() == str(single_year.folder / "iamc.csv")
    assert pd.read_csv(single_year.folder / "iamc.csv")["2050"].notna().all()


@pytest.mark.parametrize(
    ("format", "name", "message"),
    [("xls", "", "did you mean 'xlsx'"), ("xlsx", "a.csv", r"\.xlsx"), ("iamc", "plan.csv", "own")],
)
def test_refusals(single_year, format, name, message):
    with pytest.raises(remod.InputError, match=message):
        remod.export(single_year, format, single_year.folder / name)


def test_money_carries_its_price_year(tmp_path):
    scenario = remod.load_scenario("power-only", {"economics.price_year": 2020})
    run = remod.simulate(scenario)
    run.summary["co2_shadow_price_eur_t"] = {"2050": 65.0}
    units = pd.read_csv(remod.export(run, "iamc", tmp_path), index_col="Variable")["Unit"]
    assert units["Price|Carbon"] == "EUR2020/t CO2"
    assert units["System Cost"] == "billion EUR2020/yr"
    assert "Emissions|CO2" not in units


def test_names_and_units_of_the_common_definitions(tmp_path):
    made = {"lignite_plant": 100, "hard_coal_plant": 150, "mine": 250, "electricity_import": 7}
    run = made_up_run(
        co2={2050: 12.0},
        energy=[(2050, "electricity", name, twh) for name, twh in made.items()],
        stock=[(2050, "pv", 300.0, "GW_el")],
        technologies=[("pv", "variable_renewable", "power", "", "GW_el")],
    )
    table = pd.read_csv(remod.export(run, "iamc-common", tmp_path), index_col=["Variable", "Unit"])
    assert table["2050"].to_dict() == pytest.approx(
        {
            ("Emissions|CO2|Energy", "Mt CO2/yr"): 12,
            ("Secondary Energy|Electricity", "EJ/yr"): 1.8,
            ("Secondary Energy|Electricity|Coal", "EJ/yr"): 0.9,
            ("Capacity|Electricity|Solar|PV", "GW"): 300,
        }
    )


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
@pytest.mark.parametrize("format", ["xlsx", "netcdf"])
def test_a_full_temporary_folder_is_named(short_path, tmp_path, format):
    if format == "netcdf":
        imported("xarray")
        imported("netCDF4")
    command = [sys.executable, "-B", "-m", "remod", "export", short_path.folder, "--format", format]
    limited = ["sh", "-c", 'ulimit -f 8; exec "$@"', "sh", *command, "--out", tmp_path]
    done = subprocess.run(limited, capture_output=True, text=True)
    [line] = done.stderr.splitlines()
    assert (done.returncode, "cannot be made in the temporary folder" in line) == (2, True)
