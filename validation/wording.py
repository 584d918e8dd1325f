"""Fills page.md with the figures of the last run, so that a change of wording needs none."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

TEMPLATE, FIGURES = (Path(__file__).with_name(name) for name in ("page.md", "figures.json"))
PAGE = Path(__file__).parents[1] / "docs" / "validation.md"


def keep(figures: Mapping[str, Any]) -> None:
    words = {name: str(value) for name, value in figures.items()}
    text = json.dumps(words, indent=0, ensure_ascii=False, sort_keys=True)
    FIGURES.write_text(text + "\n", encoding="utf-8")


def kept() -> dict[str, Any]:
    return dict(json.loads(FIGURES.read_text(encoding="utf-8")))


def filled(figures: Mapping[str, Any] | None = None) -> str:
    figures = figures or kept()
    return TEMPLATE.read_text(encoding="utf-8").format(**figures)


if __name__ == "__main__":
    PAGE.write_text(filled(), encoding="utf-8")
