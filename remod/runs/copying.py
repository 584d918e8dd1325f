"""An editable copy of a bundled scenario."""

from pathlib import Path

from remod.errors import InputError, suggest
from remod.files.atomic import write_atomically
from remod.files.documents import read_yaml
from remod.scenario.layers import bundled_files
from remod.scenario.loading import StrPath


def init(folder: StrPath, source: str = "germany", *, force: bool = False) -> Path:
    """Copy a bundled scenario with its tables, and those it extends. Returns its scenario.yaml."""
    folder, source, bundled = Path(folder), source.lower(), bundled_files()
    if source not in bundled:
        raise InputError(f"there is no bundled scenario '{source}'; {suggest(source, bundled)}")
    files: dict[str, str] = {}
    name, target = source, "scenario.yaml"
    while name:
        path = bundled[name]
        content, text = read_yaml(path), path.read_text(encoding="utf-8")
        assert isinstance(content, dict)
        tables = filter(None, (content.get("country"), *content.get("tables", ())))
        files |= {table: (path.parent / table).read_text("utf-8") for table in tables}
        # A country is scaled from the bundled `germany`, so edits to a copy of that would be lost.
        parent = "" if "country" in content else content.get("extends", "")
        files[target] = f"name: {name}\n" + text.replace(
            f"extends: {parent}\n", f"extends: {parent}.yaml\n"
        )
        name, target = parent, f"{parent}.yaml"
    if not force and (present := [name for name in files if (folder / name).exists()]):
        raise InputError(f"{folder}: has {', '.join(present)} already; --force overwrites")
    for name, text in files.items():
        write_atomically(folder / name, text.encode())
    return folder / "scenario.yaml"
