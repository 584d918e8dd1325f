"""Lets MkDocs build the pages as they are written to be read in the repository."""

import html
import re
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[1]
OUTER_PAGES = {"README.md": "index.md", "CONTRIBUTING.md": "contributing.md"}
LINK = re.compile(r"\[([^\[\]]*)\]\((?!\w+:|#)([^)#]+)(#[^)]*)?\)")
FORMULA = re.compile(r'(?<=class="arithmatex">)\\([(\[])(.*?)\\[)\]](?=</)', re.DOTALL)


def on_files(files: Files, config: MkDocsConfig) -> None:
    for name, page in OUTER_PAGES.items():
        text = (ROOT / name).read_text(encoding="utf-8")
        files.append(File.generated(config, page, content=text))


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    """A link to a source file becomes its path, as the site does not hold it."""
    folder = ROOT if page.file.src_uri in OUTER_PAGES.values() else ROOT / "docs"

    def relinked(link: re.Match[str]) -> str:
        words, target, anchor = link.groups("")
        path = (folder / target).resolve().relative_to(ROOT.resolve()).as_posix()
        if path in OUTER_PAGES or path.startswith("docs/"):
            return f"[{words}]({OUTER_PAGES.get(path, path.removeprefix('docs/'))}{anchor})"
        return f"`{path}`" if words.strip("`/") in path else f"{words} (`{path}`)"

    return LINK.sub(relinked, markdown)


def on_page_content(content: str, **_: Any) -> str:
    """Formulas become MathML, which needs no script. Bars that a table escaped become plain."""

    def drawn(formula: re.Match[str]) -> str:
        display = "block" if formula[1] == "[" else "inline"
        return convert(html.unescape(formula[2]), display=display)

    return FORMULA.sub(drawn, content).replace(r"\|", "|")
