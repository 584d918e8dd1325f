"""The page as a reader meets it, in Chromium without a network."""

import json
import shutil
from contextlib import contextmanager
from dataclasses import replace

import pandas as pd
import pytest

import remod
from tests.results.made_up import FORMULA, SCRIPT

MARKS = ".point path, path.point, .js-line, .js-fill, .hm image"


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("needs Chromium on the PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


@contextmanager
def opened(browser, path, width=1366):
    """Checks that every chart is drawn, and that nothing fails, is fetched or pops up."""
    page, faults = browser.new_page(viewport={"width": width, "height": 768}, offline=True), []
    page.route(lambda url: url != path.as_uri(), lambda route: route.abort())
    page.on("request", lambda r: r.url.startswith(("file:", "blob:")) or faults.append(r.url))
    page.on("console", lambda m: m.type in ("error", "warning") and faults.append(m.text))
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.set_default_timeout(120_000)
    page.goto(path.as_uri())
    page.wait_for_selector("body[data-drawn]")
    script = f"all => all.map(figure => [figure.id, !!figure.querySelector('{MARKS}')])"
    drawn = dict(page.eval_on_selector_all("figure", script))
    assert drawn
    assert [name for name, has_marks in drawn.items() if not has_marks] == []
    yield page
    page.close()
    assert faults == []


def saved(page, chart, form):
    with page.expect_download() as download:
        page.locator(f"#{chart} .{form}").click()
    page.wait_for_timeout(120)  # Chromium drops more than ten downloads a second
    return download.value.path()


def test_a_run(browser, short_path, tmp_path):
    summary = json.loads((short_path.folder / "summary.json").read_text())
    with opened(browser, remod.report(short_path.folder, out=tmp_path)) as page:
        assert page.locator(".badge").all_inner_texts() == ["Not feasible", "Synthetic weather"]
        cost, co2 = (float(b.replace(",", "")) for b in page.locator("dd b").all_inner_texts()[:2])
        assert cost == round(summary["total_cost_bn_eur"], 1)
        assert co2 == round(summary["co2_mt"]["2020"], 1)
        limit = page.locator("dd small").nth(1).inner_text()
        assert limit == f"limit {summary['co2_limit_mt']['2020']:.1f} Mt"
        assert page.locator("dd b").nth(6).bounding_box()["y"] < 800  # the final system

        energy = short_path.energy.set_index(["year", "technology"])["twh"].sort_index()
        for year in (2015, 2020):
            page.select_option("#sankey select", str(year))
            label = f"Onshore wind {energy[year, 'wind_onshore'].item():.0f}"
            page.locator("#sankey .annotation-text", has_text=label).wait_for()

        page.locator("#hourly_electricity").get_by_text("Whole year").click()
        page.locator("#hourly_electricity .xtick", has_text="Jul 2020").wait_for()
        picture = saved(page, "co2", "svg").read_text()
        assert picture.startswith("<svg")
        assert "Synthetic weather" in picture
        tables = {
            name: pd.read_csv(saved(page, name, "csv"), index_col=0)
            for name in page.eval_on_selector_all("figure", "all => all.map(figure => figure.id)")
        }
        assert all(table.count().sum() for table in tables.values())
        emitted = tables["co2"]["Emissions (Mt CO₂ per year)"]
        assert emitted.rename(str).to_dict() == pytest.approx(summary["co2_mt"])
        hours = short_path.hourly[2020].set_index("time")["residual_load:electricity"]
        residual = tables["hourly_electricity"].filter(like="Residual").iloc[:, 0].dropna()
        assert residual.to_numpy() == pytest.approx(hours.to_numpy(), abs=1e-4)
        assert (pd.to_datetime(residual.index) == hours.index).all()


def test_on_a_phone_nothing_is_wider_than_the_screen(browser, short_path, tmp_path):
    with opened(browser, remod.report(short_path.folder, out=tmp_path), width=390) as page:
        assert page.evaluate("document.documentElement.scrollWidth") == 390
        assert page.locator("#generation .nsewdrag").bounding_box()["width"] > 250


def test_names_stay_text(browser, oddly_named, tmp_path):
    with opened(browser, remod.report(oddly_named, out=tmp_path)) as page:
        assert page.inner_text("h1") == FORMULA + SCRIPT
        labels = page.locator("#generation .ytick").all_text_contents()
        assert {SCRIPT, FORMULA, '<a href="x">wind</a>'} <= {label.strip() for label in labels}
        assert f'"\'{FORMULA}"' in saved(page, "generation", "csv").read_text()
        assert page.locator("main a, main script").count() == 0


def test_regions_on_a_phone(browser, regional, tmp_path):
    names = {"north": '<a href="x">n</a>', "south": FORMULA}
    tables = {
        name: getattr(regional, name).replace(names)
        for name in ("plan", "stock", "energy", "costs", "flows")
    }
    regions = {names.get(name, name): at for name, at in regional.summary["regions"].items()}
    run = replace(regional, summary=regional.summary | {"regions": regions}, hourly={}, **tables)
    with opened(browser, remod.report(run, out=tmp_path), width=390) as page:
        assert page.evaluate("document.documentElement.scrollWidth") == 390
        captions = "".join(page.locator("#map_electricity .annotation-text").all_text_contents())
        assert all(name in captions for name in regions)
        assert page.locator("main a").count() == 0


def test_a_comparison(browser, short_path, oddly_named, tmp_path):
    path = remod.report(short_path, short_path, oddly_named, out=tmp_path)
    with opened(browser, path) as page:
        assert "differ in their years" in page.inner_text(".notice")
        assert f"{FORMULA}{SCRIPT} (3)" in page.locator("td").all_inner_texts()
