"""Runs the sh and python blocks of each page, in order, in an empty folder.

A block with `title="name"` is saved under that name instead, and one that follows the line
`<!-- not run: reason -->` is skipped.
"""

import os
import re
import runpy
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from validation import wording

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(
    r"(?P<skip><!-- not run: .+ -->\s*?)?^(?P<indent> *)```(?P<language>\w*)(?P<options>.*)\n"
    r"(?P<code>(?s:.*?))^(?P=indent)```$",
    re.MULTILINE,
)


def program(page):
    """One Python program, so that a page's python blocks share their names."""
    text, lines, runs = page.read_text(encoding="utf-8"), [], False
    for block in BLOCK.finditer(text):
        code = textwrap.dedent(block["code"])
        place = f"{page.name}, block at line {text.count(chr(10), 0, block.start('code'))}"
        if block["skip"]:
            continue
        if title := re.search(r'title="(.+?)"', block["options"]):
            lines.append(f"save({title[1]!r}, {code!r})")
        elif block["language"] in ("sh", "python"):
            lines.append(f"{block['language']}({code!r}, {place!r})")
            runs = True
    return PRELUDE + "\n".join(lines) if runs else None


PRELUDE = r"""
import linecache, pathlib, shlex, subprocess, sys
names = {"__name__": "__main__"}

def save(name, text):
    pathlib.Path(name).parent.mkdir(parents=True, exist_ok=True)
    pathlib.Path(name).write_text(text, encoding="utf-8")

def sh(code, place):
    # Plain remod commands run in this process, as each would take seconds to start its own.
    lines = [shlex.split(line, comments=True) for line in code.replace("\\\n", "").splitlines()]
    if all(words[0] == "remod" for words in lines) and not set("$|>&") & set(code):
        statuses = map(remod, lines)
    else:
        statuses = [subprocess.run(["sh", "-exc", code]).returncode]
    if status := next(filter(None, statuses), 0):
        sys.exit(f"{place}: exit code {status}")

def remod(words):
    from remod.cli import main
    try:
        main(words[1:])
    except SystemExit as ending:
        return ending.code

def python(code, place):
    linecache.cache[place] = (len(code), None, code.splitlines(True), place)
    exec(compile(code, place, "exec"), names)

"""


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def needs_lp(page):
    blocks = BLOCK.finditer(page.read_text(encoding="utf-8"))
    return any(re.search(r"remod lp |remod\.lp\b", b["code"]) for b in blocks if not b["skip"])


@pytest.mark.skipif(sys.platform == "win32", reason="the pages are written for a POSIX shell")
@pytest.mark.parametrize("page", list(filter(program, PAGES)), ids=name_of)
def test_the_blocks_run(page, tmp_path):
    if needs_lp(page):
        pytest.importorskip("pypsa")
    (work := tmp_path / "work").mkdir()
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        [sys.executable, "-c", program(page)],
        cwd=work,
        env=os.environ | {"PATH": path},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, f"{done.stdout[-2000:]}\n{done.stderr[-4000:]}"


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    text = BLOCK.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)[^)]*\)", re.sub(r"`.*?`", "", text))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_reference_is_current():
    made = runpy.run_path(str(ROOT / "docs/make_reference.py"))["reference"]()
    is_current = (ROOT / "docs/reference.md").read_text(encoding="utf-8") == made
    assert is_current, "run `make reference`"


def test_the_validation_page_is_current():
    assert wording.PAGE.read_text(encoding="utf-8") == wording.filled(), "run `make reference`"


def test_the_types_that_editors_see_are_current():
    made = runpy.run_path(str(ROOT / "docs/make_lookup_types.py"))
    assert made["TARGET"].read_text(encoding="utf-8") == made["stub"](), "run `make reference`"
