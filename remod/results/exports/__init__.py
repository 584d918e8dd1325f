"""A run in the formats of other tools."""

import os
from pathlib import Path

from remod.errors import InputError, suggest
from remod.files.atomic import write_atomically, write_csv
from remod.results.comparison import RunSource, as_run
from remod.results.exports.iamc import common_table, iamc_table
from remod.results.exports.netcdf import netcdf_bytes
from remod.results.exports.workbook import workbook_bytes
from remod.results.run import TABLES

__all__ = ["export"]

EXPORTS = {
    "iamc": "iamc.csv",
    "iamc-common": "iamc_common.csv",
    "xlsx": "results.xlsx",
    "netcdf": "results.nc",
}


def export(
    run: RunSource,
    format: str,
    out: str | os.PathLike[str] | None = None,
    *,
    region: str = "National",
) -> Path:
    """Write a run as `iamc`, `iamc-common`, `xlsx` or `netcdf`.

    `out` is a file or a folder, by default the run's. `region` is the nation's name in the first
    two.
    """
    if (format := format.lower()) not in EXPORTS:
        raise InputError(f"--format: found '{format}'; {suggest(format, EXPORTS)}")
    run, default = as_run(run), Path(EXPORTS[format])
    path = Path(out or run.folder or "")
    if path.is_dir() or not path.suffix:
        path /= default
    if path.suffix.lower() != default.suffix:
        raise InputError(
            f"{path}: for {format}, name a folder or a file ending in {default.suffix}"
        )
    tabulate = {"iamc": iamc_table, "iamc-common": common_table}.get(format)
    if path.stem.lower() in TABLES and tabulate and path.with_name("summary.json").exists():
        raise InputError(f"{path}: is one of a run's own tables; name another file")
    if tabulate:
        write_csv(tabulate(run, region), path)
    else:
        write_atomically(path, workbook_bytes(run) if format == "xlsx" else netcdf_bytes(run))
    return path
