"""The map, measured as it is drawn."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from remod.results.report import schematic
from remod.results.report.content import Chart
from remod.results.report.sections.regions import regions
from remod.results.report.subject import read_subject


def drawings(run):
    charts = (item for item in regions(read_subject([run])) if isinstance(item, Chart) and item)
    return {chart.key: list(chart.drawings.values())[-1].traces for chart in charts}


def outlines(trace):
    points = trace["x"] + 1j * trace["y"]
    parts = np.split(points, np.flatnonzero(np.isnan(points)))
    return [part[~np.isnan(part)] for part in parts[:-1]]


def area(outline):
    return abs((outline[:-1].conj() * outline[1:]).imag.sum()) / 2


@pytest.fixture(scope="module")
def drawn(regional):
    return drawings(regional)


def test_wedges_are_as_large_as_their_capacity(drawn):
    named = {trace.get("name"): trace for trace in drawn["map_electricity"]}
    north, centre = outlines(named["Onshore wind"])
    [south] = outlines(named["Solar PV"])
    assert [area(centre), area(south)] == pytest.approx(area(north) * np.array([0.2, 1.5]), 0.03)
    assert north.imag.mean() > centre.imag.mean() > south.imag.mean()


def test_parallel_corridors_lie_apart_and_point_along_the_flow(drawn, regional):
    traces = drawn["map_electricity"]
    bands = [band for t in traces if t.get("name", "").startswith("Full") for band in outlines(t)]
    _, first, second = sorted(bands, key=lambda band: band.imag.mean())
    assert np.abs(first[:, None] - second).min() > 2
    assert sorted([area(first) / area(second), area(second) / area(first)])[1] == pytest.approx(
        2, 0.05
    )
    hours = regional.hourly[2050]
    assert hours["corridor:old"].sum() > 0 > hours["corridor:new"].sum()  # both from the north
    [arrows] = (outlines(t) for t in traces if t.get("fillcolor") == "#1d2733")
    for arrow in sorted(arrows, key=lambda arrow: arrow.imag.mean())[-2:]:
        assert arrow[0].imag == arrow.imag.min()


def test_capacity_and_congestion_by_corridor(drawn, regional):
    existing, added = (dict(zip(t["y"], t["x"], strict=True)) for t in drawn["corridor_capacity"])
    assert (existing, added) == (
        {"old": 10, "new": 0, "lower": 3},
        {"old": 0, "new": 5, "lower": 2},
    )
    [bars] = drawn["congestion"]
    is_full = regional.hourly[2050]["corridor:lower"].abs() >= 0.999 * 5
    assert bars["x"][bars["y"].index("lower")] == is_full.sum()


def test_without_corridors_or_coordinates(regional):
    summary = regional.summary | {"regions": {name: {} for name in regional.summary["regions"]}}
    stock = regional.stock.query("technology != 'line'")
    found = drawings(replace(regional, summary=summary, stock=stock, flows=pd.DataFrame()))
    assert {"map_electricity", "curtailment"} <= set(found)
    assert not {"congestion", "corridor_capacity"} & set(found)


def test_forty_regions_keep_apart_even_where_they_coincide():
    degrees = np.random.default_rng(0).integers(0, 6, (40, 2))
    given = {str(i): {"latitude": a, "longitude": b} for i, (a, b) in enumerate(degrees)}
    points = np.array(list(schematic.places(given, [], 900).values()))
    assert np.sort(np.abs(points[:, None] - points), axis=1)[:, 1].min() > 70


def test_a_corridor_goes_round_a_region_in_its_way():
    [route] = schematic.routes({"a": 0j, "b": 100j, "c": 200j}, [("a", "c")], 30).values()
    assert np.abs(route - 100j).min() > 30
