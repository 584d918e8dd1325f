"""A year's energy balance, from sources to the sectors that use it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from remod.results import views
from remod.results.headline import number
from remod.results.report.content import Chart, Drawing, Item
from remod.results.report.palette import Palette, family, label
from remod.results.report.sankey import LOSSES, Links, Node, sankey, without_loops
from remod.results.report.subject import Subject
from remod.results.run import Run

# Of all energy that enters the system.
SMALLEST_SHARE = 0.003
AMBIENT = Node("Ambient heat", "hybrid_heat_pump", "source")
_LOST = {"grid_losses", "corridor_losses", "surplus", "storage"}
_CONVERTERS = {"power": "Power plants", "synthetic_fuels": "Synthesis", "biomass": "Refining"}
_USES = {"space_heat": "Buildings", "process_heat": "Industry"}


def _use(area: str) -> Node:
    area = "process_heat" if area == "industry" else area
    return LOSSES if area in _LOST else Node(_USES.get(area, label(area)), area, "sink")


def _carrier(name: str, heat: list[str]) -> Node:
    """Heat is followed no further than to the sector that uses it."""
    if name in heat:
        return _use("space_heat" if name == "heat" else "process_heat")
    if name.endswith(("biomass", "wood")) or name == "biogas":
        return Node(label("biomass"), "biomass", "source")
    if name == "waste":
        return Node(label(name), "municipal_waste", "source")
    if name in ("hard_coal", "lignite"):
        return Node(label("coal"), "coal", "source")
    return Node(label(name), name, "carrier")


def _technology_links(name: str, area: str, flows: Mapping[Node, float]) -> Links:
    made = {node: twh for node, twh in flows.items() if twh > 1e-9 and node.role != "source"}
    used = {node: -twh for node, twh in flows.items() if twh < -1e-9 and node.role != "sink"}
    if not used:
        name = "solar_thermal" if "solar_thermal" in name else family(name)
        return {(Node(label(name), name, "source"), node): twh for node, twh in made.items()}
    gained = sum(made.values()) - sum(used.values())
    if all(node.role == "sink" for node in made):
        user = next(iter(made), _use(area))
        links = {(node, user): twh for node, twh in used.items()}
        return links | ({(AMBIENT, user): gained} if gained > 0 else {})
    if area != "power" and any(node.colour == views.ELECTRICITY for node in made):
        plant = Node("Cogeneration", "ccgt_lmt", "converter")
    else:
        colour = "ccgt" if area == "power" else area  # the area's yellow would pass for the sun's
        plant = Node(_CONVERTERS.get(area, label(area)), colour, "converter")
    links = {(node, plant): twh for node, twh in used.items()}
    links |= {(plant, node): twh for node, twh in made.items()}
    return links | {(AMBIENT, plant) if gained > 0 else (plant, LOSSES): abs(gained)}


def yearly_links(run: Run) -> dict[int, Links]:
    """Every carrier and converter gives what it gets."""
    area, heat = views.area_of(run), views.heat_carriers(run)
    carriers = {name: _carrier(name, heat) for name in run.energy["carrier"].unique()}
    flows: dict[tuple[int, str], dict[Node, float]] = defaultdict(lambda: defaultdict(float))
    links: dict[int, Links] = defaultdict(lambda: defaultdict(float))
    for year, carrier, name, twh in run.energy[["year", "carrier", "technology", "twh"]].to_numpy():
        if name == carrier or name not in carriers:
            flows[year, name][carriers[carrier]] += twh
        elif twh > 0 and carriers[carrier].role != "source":  # one fuel in place of another
            links[year][carriers[name], carriers[carrier]] += twh
    for (year, name), by_carrier in flows.items():
        for ends, twh in _technology_links(name, area(name), by_carrier).items():
            links[year][ends] += twh
    return links


def _diagram(links: Links, palette: Palette) -> Drawing:
    least = SMALLEST_SHARE * sum(twh for (node, _), twh in links.items() if node.role == "source")
    drawn = {
        (source, target): twh
        for (source, target), twh in links.items()
        if twh > least and (source.role, target) != ("converter", LOSSES)
    }
    # A plant or carrier whose products are all too small to draw would pass for a use.
    giving = {source for source, _ in drawn}
    shown = without_loops({e: x for e, x in drawn.items() if e[1] in giving or e[1].role == "sink"})

    def caption(node: Node) -> str:
        """With the flows that are too small to draw."""
        if node == LOSSES:
            lost = sum(twh for (_, end), twh in shown.items() if end == LOSSES)
            return f"Other losses {number(lost, 2)}"
        sums = (
            sum(twh for ends, twh in flows.items() if ends[side] == node)
            for flows in (links, shown)
            for side in (0, 1)
        )
        return f"{node.label} {number(max(sums), 2)}"

    drawing = sankey(shown, caption, palette)
    if drawing.traces:
        rows = [(a.label, b.label, round(twh, 2)) for (a, b), twh in links.items() if twh > 0.005]
        drawing.layout["meta"]["rows"] = [("From", "To", "TWh"), *rows]
    return drawing


def energy_flows(subject: Subject) -> Iterator[Item]:
    links = yearly_links(subject.run)
    drawings = {year: _diagram(links[year], subject.palette) for year in subject.years}
    note = (
        "What a plant takes in beyond what it gives is lost there; sectors count with the losses "
        "of their own boilers and engines. Synthesis includes electrolysis. Flows below "
        f"{100 * SMALLEST_SHARE:g} % of supply are not drawn."
    )
    yield Chart("sankey", "From sources to uses in TWh", drawings, note, wide=True)
