"""Small systems of regions, with flat loads."""

import yaml

import remod

# With no interest, 1,000 EUR/kW over 10 years are 100 a year.
BASE = {
    "years": {"first": 2040, "last": 2040},
    "economics": {"interest_rate": 0, "inflation": 0},
    "weather": {"synthetic_years": 1},
    "search": {"tolerance": 0.0001},
    "carriers": {"methane": {"price": 20, "emission_factor": 0.2}},
    "technologies": {
        "load": {"kind": "demand", "demand": 8.76},
        "river": {"kind": "baseload_plant", "full_load_hours": 8760, "installed_capacity": 0},
        "ccgt": {"kind": "thermal_plant", "efficiency": 50, "installed_capacity": 0},
        "line": {"kind": "corridor", "service_life": 10},
    },
}


def load(tmp_path, settings, overrides=None, **keywords):
    (tmp_path / "base.yaml").write_text(yaml.safe_dump(BASE))
    text = yaml.safe_dump({"extends": "base.yaml", **settings}, sort_keys=False)
    (tmp_path / "case.yaml").write_text(text)
    return remod.load_scenario(tmp_path / "case.yaml", overrides, **keywords)


def region(load=0, river=0, ccgt=0):
    """In GW."""
    stocks = {"river": {"installed_capacity": river}, "ccgt": {"installed_capacity": ccgt}}
    return {"technologies": {"load": {"demand": 8.76 * load}, **stocks}}


def lines(technology="line", **given):
    """Such as `ab=(GW, km)`."""
    return {
        name: {"between": [*name[:2]], "technology": technology, "existing_gw": gw, "length_km": km}
        for name, (gw, km) in given.items()
    }


def sent(run):
    """Mean GW, by the letters of sender and receiver."""
    return {row["from"] + row["to"]: row.twh / 8.76 for _, row in run.flows.iterrows() if row.twh}


def gw(run, technology, carrier="electricity"):
    rows = run.energy.query("carrier == @carrier and technology == @technology and abs(twh) > 1e-7")
    return dict(zip(rows["region"], rows["twh"] / 8.76, strict=True))
