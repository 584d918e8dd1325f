from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import remod
from remod.cli import main
from remod.cli.ending import showing_result
from remod.results import headline
from remod.results.report import charts
from remod.results.report.sections.hours import hardest_week
from remod.results.report.sections.opening import sentences
from remod.results.report.subject import read_subject
from tests.results.made_up import made_up_run


@pytest.fixture(scope="module")
def figures(short_path):
    return remod.figures(short_path)


def test_stacks_lose_nothing_by_grouping(figures, short_path):
    def height(name):
        return sum(np.array(trace.y) for trace in figures[name].data if trace.type == "bar")

    costs = short_path.costs.groupby("year")["bn_eur"].sum().to_numpy()
    assert height("cost_by_area") == pytest.approx(costs, abs=1e-3)
    assert height("cost_by_category") == pytest.approx(costs, abs=1e-3)
    co2 = list(short_path.summary["co2_mt"].values())
    assert height("co2_by_sector") == pytest.approx(co2, abs=1e-3)
    assert height("heating_systems") == pytest.approx(height("refurbishment"), abs=1e-3)


@pytest.mark.parametrize("carrier", ["electricity", "heat"])
def test_hourly_supply_meets_use(figures, carrier):
    stacked = [np.array(t.y) for t in figures[f"hourly_{carrier}"].data if t.stackgroup]
    assert np.nanmax(np.abs(sum(stacked))) < 0.01


def test_hours_open_on_the_hardest_week(figures, short_path):
    hours = short_path.hourly[2020].set_index("time")["residual_load:electricity"]
    end = hours.rolling(168).mean().idxmax()
    assert figures["hourly_electricity"].layout.xaxis.range[1] == f"{end:%Y-%m-%d %H:%M}"
    assert hardest_week(pd.Series([1.0, 2.0])) == 0


def test_axes_have_units_and_figures_their_caveats(figures):
    for name, figure in figures.items():
        assert figure.layout.title.subtitle.text == "Not feasible; Synthetic weather"
        for axis in (figure.layout.xaxis, figure.layout.yaxis):
            assert name == "sankey" or axis.title.text or axis.type in ("category", "date"), name


def test_one_colour_per_technology(figures):
    colours = {}
    for trace in (trace for figure in figures.values() for trace in figure.data):
        if trace.type in ("bar", "scatter"):
            colour = trace.marker.color if trace.type == "bar" else trace.line.color
            assert colours.setdefault(trace.name, colour) == colour, trace.name


def test_legends_are_short_and_never_of_one_entry(figures):
    for name, figure in figures.items():
        entries = [t for t in figure.data if t.name and t.showlegend is not False]
        assert len(entries) <= 14, name
        assert len(entries) != 1 or not figure.layout.showlegend, name


def test_years_begin_with_the_first_and_costs_share_their_axis(figures):
    assert charts.year_axis(pd.Index(range(2019, 2051)))["tickvals"] == [2019, 2030, 2040, 2050]
    ranges = [figures[f"cost_by_{side}"].layout.yaxis.range for side in ("category", "area")]
    assert ranges[0][0] == ranges[1][0] <= 0


def test_the_opening_is_five_sentences(single_year):
    said = list(sentences(read_subject([single_year])))
    assert [sentence.count(". ") for sentence in said] == [0] * 5
    assert f"{single_year.total_cost_bn_eur:.1f} bn EUR in 2050" in said[2]
    assert "one year of synthetic weather" in said[4]


def test_a_limit_that_is_kept_within_its_tolerance_says_so():
    run = made_up_run(co2={2050: 99.08})
    run.summary["co2_limit_mt"]["2050"] = 99.0
    assert list(headline.totals(run))[1].detail == "limit 99.0 Mt, kept within 0.1 Mt"


def test_small_series_are_grouped_but_never_what_is_unserved():
    table = pd.DataFrame({"pv": [100.0], "a": [0.5], "b": [0.7], "unserved": [0.01], "none": [0.0]})
    assert charts.grouped(table).iloc[0].to_dict() == {"pv": 100, "unserved": 0.01, "other": 1.2}


def test_figures_of_a_chosen_year(short_path):
    assert remod.figures(short_path, year=2015)["sankey"].layout.title.text.endswith("2015")
    with pytest.raises(remod.InputError, match="2015 to 2020"):
        remod.figures(short_path, year=2030)


def test_a_run_without_hours_or_folder(single_year, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = remod.report(replace(single_year, hourly={}, folder=None)).read_text("utf-8")
    assert "kept no hourly results" in page
    assert "<h2>Heat and transport" not in page


def test_of_many_shortfalls_the_first_screen_names_the_worst(tmp_path):
    run, amounts = made_up_run(), "2047 by 9 Mt, 2048 by 1.2e+04 Mt, 2049 by 30 Mt, 2050 by 0.5 Mt"
    run.summary.update(feasible=False, shortfalls=[f"it fails in {amounts}"])
    page = remod.report(run, out=tmp_path).read_text("utf-8")
    assert "It fails in 4 years, most in 2048 by 1.2e+04 Mt." in page
    assert amounts in page


def test_a_run_with_empty_tables_and_no_limit(tmp_path):
    assert "no limit" in remod.report(made_up_run(), out=tmp_path).read_text("utf-8")


def test_the_page_stays_small_with_many_years_of_hours(short_path, tmp_path):
    run = replace(short_path, hourly=dict.fromkeys(range(2015, 2021), short_path.hourly[2020]))
    assert remod.report(run, out=tmp_path / "a.html").stat().st_size < 15e6


def test_a_report_never_replaces_a_table(single_year):
    with pytest.raises(remod.InputError, match=r"\.html"):
        remod.report(single_year, out=single_year.folder / "plan.csv")


def test_the_command_compares_into_the_working_directory(single_year, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match="0"):
        main(["report", str(single_year.folder), str(single_year.folder)])
    assert "2 runs compared" in (tmp_path / "report.html").read_text("utf-8")


def test_a_run_ends_with_its_figures_and_its_report(single_year, tmp_path, capsys):
    with showing_result(replace(single_year, folder=tmp_path)):
        shown = capsys.readouterr().out
    assert f"{single_year.total_cost_bn_eur:.1f} bn EUR" in shown
    assert "SYNTHETIC" in shown
    assert str(tmp_path / "report.html") in shown


def test_hours_are_drawn_without_bottleneck(single_year):
    """It is no dependency, and turns numpy's numbers into Python's."""
    with pd.option_context("compute.use_bottleneck", False):
        names = {trace.name for trace in remod.figures(single_year)["hourly_electricity"].data}
    assert {"Storage", "Storage, taking", "Solar PV"} <= names


@pytest.mark.parametrize("years", [[2050], [2049, 2050]])
def test_net_zero_shows_what_is_emitted_and_removed(years):
    run = made_up_run(
        co2=dict.fromkeys(years, -1e-4),
        emissions=[(y, *row) for y in years for row in (("ccgt", 25.0), ("beccs", -25.0001))],
        technologies=[(name, "power_plant", "power", "", "GW_el") for name in ("ccgt", "beccs")],
    )
    run.summary["co2_limit_mt"]["2050"] = -0.0
    co2 = list(headline.totals(run))[1]
    assert (co2.value, co2.detail) == ("0.0", "limit 0.0 Mt; 25.0 emitted, 25.0 removed")
    figures = remod.figures(run)

    def shown(name):
        traces = figures[name].data
        pairs = [(t.name, t.y[-1]) for t in traces]
        return dict(pairs if len(years) > 1 else zip(traces[0].y, traces[0].x, strict=True))

    expected = {"Limit": 0, "Net emissions": 0, "Emitted": 25, "Removed": -25.0001}
    assert shown("co2") == pytest.approx(expected)
    assert shown("co2_by_sector") == pytest.approx({"Power supply": 25, "CO₂ removed": -25.0001})


@pytest.mark.parametrize(
    ("years", "expected"),
    [
        ([2032], ("Total cost 2032", "121.0", "bn EUR", "")),
        ([2030, 2032], ("Total cost 2030 + 2032", "100.0", "bn EUR", "discounted to 2030 at 10 %")),
        ([2031, 2032], ("Total cost 2031-2032", "100.0", "bn EUR", "discounted to 2030 at 10 %")),
    ],
)
def test_the_cost_of_some_years_is_their_own_or_names_its_base(years, expected):
    run = made_up_run(co2=dict.fromkeys(years, 0.0), total_cost=100)
    run.summary["discount_rate"] = 0.1
    run.summary["weather"]["sequence"] = dict.fromkeys(["2030", "2031", "2032"], 2011)
    assert next(headline.totals(run)) == expected
