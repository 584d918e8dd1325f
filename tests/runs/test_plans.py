"""Plans as users hand them back."""

import numpy as np
import pandas as pd
import pytest

import remod
from remod.pathway.model import Model
from remod.pathway.plan_table import plan_table, read_plan, read_start
from remod.problem.sizes import addition_scales


@pytest.fixture(scope="module")
def model():
    return Model(remod.load_scenario("germany", {"weather.synthetic_years": 1}), compiled=False)


def random_plan(model, seed):
    scales = addition_scales(model.scenario, model.inventory)
    wishes = scales * np.random.default_rng(seed).uniform(-0.3, 1.3, scales.shape)
    return model.plan(np.append(wishes, model.like_for_like().tuned))


@pytest.fixture
def table(model):
    return plan_table(model, random_plan(model, 0))


@pytest.mark.parametrize("seed", range(5))
def test_a_written_plan_reads_back_exactly(model, seed, tmp_path):
    plan = random_plan(model, seed)
    plan_table(model, plan).to_csv(tmp_path / "plan.csv", index=False)
    np.testing.assert_array_equal(read_plan(model, tmp_path / "plan.csv").vector(), plan.vector())


SAVED = {
    "a.csv": lambda table, path: table.to_csv(path, float_format="%.9G"),
    "b.csv": lambda table, path: table.round(4).to_csv(
        path, sep=";", decimal=",", index=False, encoding="utf-8-sig", lineterminator="\r\n"
    ),
    "c.csv": lambda table, path: table.round(2).to_csv(path, index=False),
    "d.xlsx": lambda table, path: table.round(3).sort_values("technology").to_excel(path),
}


@pytest.mark.parametrize("name", SAVED)
def test_a_plan_survives_a_spreadsheet(model, name, tmp_path):
    plan = random_plan(model, 1)
    SAVED[name](plan_table(model, plan), tmp_path / name)
    read = read_plan(model, tmp_path / name)
    decided = ~model.inventory.is_follower
    np.testing.assert_allclose(read.additions[decided], plan.additions[decided], 2e-3, 0.03)


def faults(model, table):
    with pytest.raises(remod.InputError) as error:
        read_plan(model, table)
    return error.value.faults


def test_all_faulty_rows_are_named(model, table, tmp_path):
    rows = table.index[(table["year"] == 2030)]
    table.loc[rows[0], "unit"] = "MW"
    table.loc[rows[1], "addition"] = -1
    table.loc[rows[2], "year"] = 2051
    table.loc[table.index[table["technology"] == "car_bev"][20], "technology"] = "car_bevs"
    pd.concat([table, table.loc[rows[3:4]]]).to_csv(tmp_path / "plan.csv", index=False)
    found = faults(model, tmp_path / "plan.csv")
    assert f"line {rows[0] + 2}: pv is in 'MW'; it must be in GW_el" in found[0]
    expected = ["adds -1", "2015 to 2050 would do", "did you mean 'car_bev'", "given twice"]
    assert [text in fault for text, fault in zip(expected, found[1:5], strict=True)] == [True] * 4
    assert not any("must be replaced" in fault for fault in found)


@pytest.mark.parametrize(
    ("technology", "year", "message"),
    [
        ("pv", 2030, "pv adds 100 GW_el in 2030, but its limits allow at most"),
        ("pv", 2016, "that year is not planned"),
        ("car_bev", 2030, "in 2030 the technologies of cars add"),
    ],
)
def test_an_impossible_plan_is_refused(model, table, technology, year, message):
    table.loc[(table["technology"] == technology) & (table["year"] == year), "addition"] = 100
    assert message in faults(model, table)[0]


def test_missing_columns_rows_and_numbers(model, table, tmp_path):
    assert faults(model, table.drop(columns="addition")) == ("the plan has no column addition",)
    assert faults(model, table[:0]) == ("the plan: has no rows",)
    table.loc[3, "addition"] = np.nan
    table.to_csv(tmp_path / "plan.csv", index=False, na_rep="NaN")
    assert "line 5, column 'addition': found 'NaN'" in faults(model, tmp_path / "plan.csv")[0]


def test_a_start_leaves_out_what_does_not_fit(model):
    rows = [(2030, "PV", 7.0), (2030, "fusion", 1.0), (2070, "pv", 1.0)]
    table = pd.DataFrame(rows, columns=["year", "technology", "addition"])
    wishes = read_start(model, table)[: model.inventory.legacy.size]
    assert wishes[~np.isnan(wishes)].tolist() == [7.0]
    with pytest.raises(remod.InputError, match="nothing in the plan fits"):
        read_start(model, table[1:])
