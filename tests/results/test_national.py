"""Readers of a run with regions see the nation."""

import shutil
from dataclasses import replace

import pandas as pd
import pytest

import remod
from remod.cli.ending import showing_result
from remod.results.explanation import costliest_limits, in_best_place
from remod.results.national import national
from remod.results.starts import starts_table

STOCK = {"wind_onshore": 120, "pv": 150, "line": 5 * 400 + 2 * 200}


def test_regions_are_summed_and_corridors_count_by_length(regional):
    whole = national(regional)
    stock = whole.stock.set_index("technology")
    assert stock["stock"][list(STOCK)].to_dict() == pytest.approx(STOCK)
    assert stock["unit"]["line"] == "GW km"
    assert whole.costs["bn_eur"].sum() == pytest.approx(regional.total_cost_bn_eur)
    assert whole.energy.groupby("carrier")["twh"].sum().abs().max() < 1e-6
    power = whole.energy.query("carrier == 'electricity'").set_index("technology")["twh"]
    assert "exchange" not in power
    assert power["corridor_losses"] == pytest.approx(-regional.flows["lost_twh"].sum())


def test_one_node_beside_regions(single_year, regional, tmp_path):
    found = remod.compare(single_year, regional).stock.set_index("technology")
    before = single_year.stock.set_index("technology")["stock"]
    assert found["difference"]["pv"] == pytest.approx(150 - before["pv"])
    assert found.loc["line", ["stock", "reference", "unit"]].tolist() == [2400, 0, "GW km"]
    assert "GW km" in remod.report(single_year, regional, out=tmp_path).read_text("utf-8")


def test_starts_differ_in_national_stock(regional):
    first = replace(regional, summary=regional.summary | {"stopped_by": "convergence"})
    second = replace(first, stock=first.stock.assign(stock=2 * first.stock["stock"]))
    table = starts_table({1: first, 2: second})
    assert table[["stock:wind_onshore", "stock:line"]].iloc[1].tolist() == [240, 4800]


def test_the_terminal_names_corridors_and_curtailment(regional, capsys):
    with showing_result(regional):
        said = " ".join(capsys.readouterr().out.split())
    twh = -regional.hourly[2050].sum(numeric_only=True) / 1000
    curtailed, most = twh["electricity:curtailment"], twh["south/electricity:curtailment"]
    assert "Wind and solar 270 GW" in said
    assert "Regions 3 with 3 corridors (2,400 GW km added)" in said
    assert f"Curtailment {curtailed:.1f} TWh ({most:.1f} of them in south)" in said


def test_break_even_is_that_of_the_best_place_with_room():
    columns = ["year", "region", "status", "addition", "break_even_price"]
    rows = [
        (2030, "sea", "held back", 0, 500),
        (2030, "a", "built", 1, 101),
        (2030, "b", "held back", 2, 120),
        (2030, "c", "held back", 3, 110),
        (2031, "sea", "held back", 0, 500),
        (2031, "a", "not built", 0, 90),
        (2031, "b", "not built", 0, 80),
    ]
    table = pd.DataFrame(rows, columns=columns).assign(
        technology="pv", purchase_price=100, limit="total", limit_cost_bn_eur=10.0
    )
    assert in_best_place(table)["region"].tolist() == ["b", "a"]
    assert costliest_limits(table)[["years", "saved"]].iloc[0].tolist() == pytest.approx([1, 0.5])


@pytest.fixture
def copied(regional, tmp_path):
    return shutil.copytree(regional.folder, tmp_path / "run")


def test_flows_come_back_from_a_spreadsheet(regional, copied):
    noted = regional.flows.assign(remarks="checked")
    noted.to_csv(copied / "flows.csv", sep=";", decimal=",", index=False, encoding="utf-8-sig")
    pd.testing.assert_frame_equal(remod.load_run(copied).flows, regional.flows)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("flows.csv", "length_km", "length", "no column 'length_km'"),
        ("flows.csv", ",south,", ",sout,", "did you mean 'south'"),
        ("stock.csv", ",lower,", ",01-Feb,", "stock.csv, column 'region': found '01-Feb'"),
    ],
)
def test_what_a_spreadsheet_has_spoilt_is_named(copied, file, old, new, message):
    (copied / file).write_text((copied / file).read_text().replace(old, new))
    with pytest.raises(remod.InputError, match=message):
        remod.load_run(copied)
