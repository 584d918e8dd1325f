"""Arguments that several commands share."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from remod.errors import InputError

if TYPE_CHECKING:
    from remod.scenario.loading import Scenario

ScenarioName = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A YAML file, or the name of a bundled scenario.")
]
WeatherFile = Annotated[
    Path | None, typer.Option("--weather", help="A weather file; with none it is synthetic.")
]
Overrides = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a setting; may be repeated."),
]
AllowPlugins = Annotated[
    bool,
    typer.Option(
        "--allow-plugins",
        envvar="REMOD_ALLOW_PLUGINS",
        help="Run the Python files that the scenario names.",
    ),
]
Out = Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder for the results.")]
Force = Annotated[bool, typer.Option("--force", help="Overwrite what is there.")]
Jobs = Annotated[
    int | None, typer.Option(min=1, help="Cores to use; by default all that are allowed.")
]
MaxEvaluations = Annotated[int | None, typer.Option(min=1, help="End the search after so many.")]
TimeLimit = Annotated[
    str | None, typer.Option(metavar="TIME", help="End the search after, say, 90s, 10m or 2h30m.")
]
StartFrom = Annotated[
    Path | None, typer.Option(metavar="PLAN", help="An earlier plan.csv or run folder.")
]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Of a Dask cluster to use.")]

# In a shell, {2030:500} is typed to save the quotes; YAML wants a space.
_COLON_WITHOUT_SPACE = re.compile(r"((?<=[{,]) ?\w{2,}:)(?=[-\w.{])")
_SECONDS = {"d": 86400, "h": 3600, "m": 60, "min": 60, "s": 1}
_PART = r"(\d+\.?\d*)(d|h|min|m|s)"


def seconds(duration: str | None) -> float | None:
    if duration is None:
        return None
    text = "".join(duration.lower().split())
    text += "s" * bool(re.fullmatch(r"\d+\.?\d*", text))
    if clock := re.fullmatch(r"(\d+):(\d\d):(\d\d)", text):
        text = "{}h{}m{}s".format(*clock.groups())
    total = sum(float(number) * _SECONDS[unit] for number, unit in re.findall(_PART, text))
    if not (re.fullmatch(f"({_PART})+", text) and total > 0):
        raise InputError(f"--time-limit: found '{duration}'; 90s, 10m, 2h30m or 01:30:00 would do")
    return total


def parse_overrides(assignments: list[str] | None) -> dict[str, Any]:
    from remod.files.documents import parse_yaml

    overrides: dict[str, Any] = {}
    faults: list[str] = []
    for assignment in assignments or ():
        key, _, value = map(str.strip, assignment.partition("="))
        # The last one wins, also over those between the two.
        overrides.pop(key, None)
        try:
            if not (key and value):
                raise InputError(f"--set {assignment}: write KEY=VALUE, as in co2.reduction=0.85")
            if value.startswith("{"):
                value = _COLON_WITHOUT_SPACE.sub(r"\1 ", value)
            overrides[key] = parse_yaml(value, f"--set {key}")
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    return overrides


def read_scenario(
    name: str, weather: Path | None, assignments: list[str] | None, allow_plugins: bool
) -> "Scenario":
    from remod.scenario.loading import load_scenario

    overrides = parse_overrides(assignments)
    return load_scenario(name, overrides, weather=weather, allow_plugins=allow_plugins)
