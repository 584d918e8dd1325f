"""Remakes docs/report.png, the first screen of a report. Needs Chromium on the PATH.

remod optimize germany --out run && python docs/make_picture.py run
"""

import argparse
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

import remod


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", help="the folder of a run on synthetic weather")
    run = remod.load_run(parser.parse_args().run)
    if not run.summary["weather"]["synthetic"]:
        parser.error("the picture shows what a new user gets: a run on synthetic weather")
    with TemporaryDirectory() as folder, sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 1000})
        page.goto(remod.report(run, out=Path(folder, "report.html")).as_uri())
        page.wait_for_selector("body[data-drawn]", timeout=120_000)
        bottom = page.evaluate("document.querySelector('section').getBoundingClientRect().bottom")
        clip = {"x": 0, "y": 0, "width": 1280, "height": bottom + 16}
        page.screenshot(path=Path(__file__).with_name("report.png"), clip=clip)


if __name__ == "__main__":
    main()
