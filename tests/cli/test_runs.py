"""Exit codes and messages."""

import json
import logging
import shlex
import signal
import subprocess
import sys

import pytest

import remod
from remod.cli import main
from remod.cli.options import parse_overrides, seconds
from remod.cli.progress import progress_display
from remod.profiles.generator import generate_weather
from remod.profiles.weather import write_weather
from remod.runs.optimization import Status

SMALL = "power-only --set weather.synthetic_years=1"


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    # `main` points the log at the terminal, which other tests must not inherit.
    monkeypatch.setattr(logging.getLogger("remod"), "handlers", [])

    def command(line):
        with pytest.raises(SystemExit) as stop:
            main(shlex.split(line))
        return stop.value.code, *capsys.readouterr()

    return command


def test_init_edit_optimize_and_simulate(command, tmp_path):
    assert command("init mine --from power-only")[0] == 0
    path = tmp_path / "mine/scenario.yaml"
    path.write_text(path.read_text().replace("reduction: 0.95", "reduction: 0.5"))
    code, out, err = command("optimize mine --out run --max-evaluations 400")
    assert code == 0
    assert "synthetic" in out.lower()
    assert "of 400 evaluations, best " in err
    assert "\x1b" not in err
    assert json.loads((tmp_path / "run/summary.json").read_text())["co2_limit_mt"] == {"2050": 200}
    assert command("check run --plan run")[0] == 0
    code, _, err = command("simulate mine --plan run/plan.csv --out run")
    assert code == 2
    assert "--force" in err


def test_a_failing_report_exits_with_4_and_keeps_the_results(command, monkeypatch):
    monkeypatch.setattr(remod, "report", lambda run, **_: 1 / 0)
    code, out, err = command(f"optimize {SMALL} --out run --max-evaluations 400")
    assert code == 4
    assert "no report (ZeroDivisionError" in err
    assert f"{remod.load_run('run').total_cost_bn_eur:.1f} bn EUR" in out


def test_an_unreachable_limit_exits_with_3(command):
    few = " ".join(f"--set technologies.{n}.total=10" for n in ("pv", "wind_onshore"))
    code, _, err = command(f"optimize {SMALL} {few} --out run --max-evaluations 100")
    run = remod.load_run("run")
    assert (code, run.feasible) == (3, False)
    assert f"in 2050 by {run.summary['co2_mt']['2050'] - 20:.4g} Mt" in err


@pytest.fixture(scope="module")
def weather_lines(tmp_path_factory):
    path = tmp_path_factory.mktemp("weather") / "w.csv"
    write_weather(generate_weather([2011], 0), path)
    return path.read_text().splitlines()


def with_nan(lines):
    time, _, rest = lines[9].split(",", 2)
    return [*lines[:9], f"{time},NaN,{rest}", *lines[10:]]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda lines: lines[:-24], "2011 has 8736 of 8760 hours"),
        (lambda lines: [lines[0].replace(",load", ",lod"), *lines[1:]], "no column 'load'"),
        (with_nan, "line 10 (2011-01-01T08:00Z), column 'pv'"),
    ],
)
def test_bad_weather_exits_with_2(command, tmp_path, weather_lines, change, message):
    (tmp_path / "w.csv").write_text("\n".join(change(weather_lines)))
    code, _, err = command("optimize power-only --weather w.csv --out run")
    assert code == 2
    assert message in err
    assert not (tmp_path / "run").exists()


@pytest.mark.parametrize(
    ("line", "messages"),
    [
        (
            "check power-only --set co2.reducton=1 --set carriers.methane.price=-1 "
            "--set 'technologies.pv.total=5 MW'",
            ["co2.reducton", "methane.price", "'MW'"],
        ),
        ("check power-only --set co2.price --set co2.price={", ["KEY=VALUE", "not valid YAML"]),
        (f"simulate {SMALL} --plan plan.csv --out run", ["line 3: pv is in 'MW'", "at most 85"]),
        (f"simulate {SMALL} --hourly 2020 --out run", ["2020 is not in the scenario"]),
        (f"simulate {SMALL} --out plan.csv", ["cannot be used as a folder"]),
        ("optimize power-only --time-limit soon --out run", ["--time-limit"]),
        ("resume run", ["has no checkpoint"]),
        ("init run --from germny", ["did you mean 'germany'"]),
    ],
)
def test_bad_input_exits_with_2(command, tmp_path, line, messages):
    plan = "year,technology,addition,unit\n2050,wind_offshore,90,GW\n2050,pv,1,MW"
    (tmp_path / "plan.csv").write_text(plan)
    code, out, err = command(line)
    assert (code, out) == (2, "")
    for message, fault in zip(messages, err.splitlines(), strict=True):
        assert fault.startswith("error: ")
        assert message in fault
    assert not (tmp_path / "run").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_a_signal_exits_with_128_more_and_resumes(command, tmp_path):
    line = f"optimize {SMALL} --out run --set search.method=pso --max-evaluations 100000000"
    arguments = [sys.executable, "-m", "remod", *line.split()]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as process:
        assert "evaluations" in process.stderr.readline()
        process.send_signal(signal.SIGTERM)
        assert "`remod resume run` goes on" in process.stderr.read()
    assert process.returncode == 128 + signal.SIGTERM
    assert (tmp_path / "run/plan.csv").exists()
    assert command("resume run --max-evaluations 1500")[0] == 0


@pytest.mark.parametrize(
    ("text", "expected"), [("90", 90), ("1.5m", 90), ("2h 30min", 9000), ("01:30:00", 5400)]
)
def test_durations(text, expected):
    assert seconds(text) == expected


def test_values_of_set():
    found = parse_overrides(["a=1", "b={2030:5,2050: 1e3}", "c = null", "d=x=y:z", "a={times:2}"])
    assert found == {"b": {2030: 5, 2050: 1000}, "c": None, "d": "x=y:z", "a": {"times": 2}}
    assert list(found)[-1] == "a"


def test_a_terminal_gets_a_bar(monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "80")
    with progress_display() as show:
        show(Status("warm start", 10, 100, 12345.678, 101.5, False, 3725))
    assert "best 12,345.68 bn EUR, CO2 excess 101.50 Mt, at most 1:02:05" in capsys.readouterr().err
