"""The commands that look at a scenario without running it."""

from pathlib import Path
from typing import Annotated

import typer

import remod
from remod.cli import options


def check(
    scenario: options.ScenarioName = "germany",
    weather: options.WeatherFile = None,
    overrides: options.Overrides = None,
    plan: Annotated[Path | None, typer.Option(help="Check this plan against it too.")] = None,
    allow_plugins: options.AllowPlugins = False,
) -> None:
    """Check a scenario with its rules and weather, and report every fault."""
    from remod.pathway.model import Model
    from remod.pathway.plan_table import read_plan
    from remod.results.headline import counted
    from remod.runs.inputs import as_plan_source

    model = Model(options.read_scenario(scenario, weather, overrides, allow_plugins))
    model.series  # noqa: B018 (building the profiles checks them)
    if plan is not None:
        read_plan(model, as_plan_source(plan))
    used = model.climate.weather
    count = len(model.warnings)
    verdict = f"it runs, but see the {count} warning{'s' * (count > 1)}" if count else "no faults"
    layout = model.scenario.layout
    technologies = {layout.split(name)[0] for name in model.inventory.names}
    places = f"{counted(len(layout.regions), 'region')}, {counted(len(layout.links), 'corridor')}, "
    print(
        f"{model.scenario.settings.name}: {verdict}. {model.years[0]} to {model.years[-1]}, "
        f"{places * bool(layout.regions)}{len(technologies)} technologies, "
        f"{len(model.rules)} rules."
    )
    print(f"Weather: {'SYNTHETIC: ' * used.synthetic}{used.origin}")
    for note in used.notes:
        print(f"note: {note}")


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR")],
    source: Annotated[
        str, typer.Option("--from", metavar="NAME", help="A bundled scenario.")
    ] = "germany",
    force: options.Force = False,
) -> None:
    """Make an editable copy of a bundled scenario."""
    path = remod.init(folder, source, force=force)
    print(f"Wrote {path}. Edit it, then: remod optimize {path} --out run")


def rules(
    scenario: options.ScenarioName = "germany",
    weather: options.WeatherFile = None,
    overrides: options.Overrides = None,
    allow_plugins: options.AllowPlugins = False,
) -> None:
    """Show a scenario's rules in the order in which they act each hour."""
    from remod.operation.rules import BUILT_IN_RULES
    from remod.operation.sequence import resolve_sequence

    steps = resolve_sequence(options.read_scenario(scenario, weather, overrides, allow_plugins))
    for number, step in enumerate(steps, 1):
        arguments = ", ".join(f"{name}={value}" for name, value in step.arguments.items())
        origin = "" if step.origin == "built in" else f"  [{step.origin}]"
        print(f"{number:>2} {step.rule.name}{f'({arguments})' if arguments else ''}{origin}")
        if step.rule.summary:
            print(f"     {step.rule.summary}")
    print("What is left of a surplus is curtailed, and of a deficit unserved.")
    if others := sorted(BUILT_IN_RULES.keys() - {step.rule.name for step in steps}):
        print(f"Built in, but not in use: {', '.join(others)}")


COMMANDS = (check, init, rules)
