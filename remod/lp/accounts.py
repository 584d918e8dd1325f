"""One solved year as tables: energy, stock, costs, emissions, and what each technology earns."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from remod.components.corridors import FLOW
from remod.components.framework.constants import ELECTRICITY, HYDROGEN, MILLIONS_PER_BILLION
from remod.components.framework.places import NATIONAL
from remod.lp.assembly import Twin
from remod.lp.parts import CO2, INTERNAL, Asset, Size
from remod.lp.regions import Route
from remod.lp.sizing import Sizing
from remod.pathway.vintages import Values
from remod.results.regional import parts_by_region

THOUSANDS_PER_BILLION = 1e6
# GW, GWh or TWh below which an interior point's result is zero.
DUST = 1e-4
EARNINGS = (
    *("place", "technology", "stock", "added", "unit", "supply_twh", "curtailed_twh"),
    *("market_value_eur_mwh", "value_factor", "margin_bn_eur", "fixed_cost_bn_eur"),
    *("profit_bn_eur", "at_limit"),
)


class Accounts:
    """Where a key begins with a region, that is `national` unless the scenario has regions."""

    def __init__(self, twin: Twin) -> None:
        self.twin, self.programme = twin, twin.programme
        self.weights = twin.programme.timeline.weights
        self.flows = [(b, twin.programme.booked(b)) for b in twin.programme.bookings]
        self.market, self.now = twin.simulation.model.market, twin.simulation.position
        self.regions = twin.simulation.model.scenario.layout.regions

    def region(self, place: str) -> str:
        return place if self.regions else NATIONAL

    def twh(self, power: Values) -> float:
        return float(self.weights @ power) / 1000

    def by_step(self) -> dict[tuple[str, str, str], Values]:
        """GW by region, carrier and name."""
        flows: dict[tuple[str, str, str], Any] = defaultdict(float)
        for (bus, name, *_, place), power in self.flows:
            if bus.carrier not in (INTERNAL, CO2):
                flows[self.region(bus.place or place), bus.carrier, name] += power
        return dict(sorted(flows.items()))

    def energy(self) -> dict[tuple[str, str, str], float]:
        return {key: self.twh(power) for key, power in self.by_step().items()}

    def supplied(self, carrier: str, name: str) -> float:
        """TWh in all places."""
        return sum((twh for key, twh in self.energy().items() if key[1:] == (carrier, name)), 0.0)

    def sent(self, route: Route) -> Values:
        return self.programme.solved(route.asset) if route.asset else np.zeros(len(self.weights))

    def hourly(self) -> pd.DataFrame:
        """As in the simulator, the nation's columns, and then the regions' that are not zero."""
        series = [
            (region, f"{carrier}:{name}", power)
            for (region, carrier, name), power in self.by_step().items()
            if carrier in (ELECTRICITY, HYDROGEN)
        ]
        for store in self.programme.assets:
            if store.component == "Store":
                quantity, sign = ("charge_gap", -1) if store.name.endswith(":gap") else ("level", 1)
                level = sign * self.programme.solved(store)
                series.append((self.region(store.place), f"{quantity}:{store.technology}", level))
        columns: dict[str, Any] = defaultdict(float)
        for _, key, values in series:
            columns[key] += values
        for route in self.twin.routes:
            sign = 1 if route.start == route.link.start else -1
            columns[f"{FLOW}:{route.link.name}"] += sign * self.sent(route)
        for region, key, values in series:
            if region != NATIONAL and np.round(values, 8).any():
                columns[f"{region}/{key}"] += values
        return self.programme.timeline.table(self.programme.year, columns)

    def bought_twh(self) -> dict[str, float]:
        return {
            fuel: self.twh(self.programme.solved(self.twin.buyer.assets[offer.bought_as, fuel]))
            for fuel, offer in self.market.fuels.items()
        }

    def emissions(self) -> dict[tuple[str], float]:
        """Mt. As in the simulator, a fuel's CO2 is shared out among its users."""
        emitted: dict[tuple[str], float] = defaultdict(float)
        energy = [(booking, self.twh(flow)) for booking, flow in self.flows]
        for fuel, bought in self.bought_twh().items():
            factor = self.market.fuels[fuel].emission_factor[self.now]
            uses = [(b.name, -twh) for b, twh in energy if b.bus.carrier == fuel and twh < 0]
            used = sum(twh for _, twh in uses)
            for name, twh in uses:
                emitted[name,] += twh / used * bought * factor
        for booking, flow in self.flows:
            if booking.bus.carrier == CO2:
                emitted[booking.name,] -= self.twh(flow)
        return emitted

    def _parts(self, sizing: Sizing, grown: Any = 0.0) -> Iterator[tuple[int, str, str, float]]:
        """Each stock's position, technology, regions and part there, once the kept have `grown`."""
        model, outcome = sizing.simulation.model, sizing.simulation.outcome
        stock = outcome.stock.stock.copy()
        stock[0, :, self.now] = stock[0, :, self.now] * sizing.kept + grown
        found = parts_by_region(model, replace(outcome, stock=outcome.stock._replace(stock=stock)))
        return ((k, name, region, part[self.now]) for k, name, region, part in found)

    def stock(self) -> dict[tuple[str, str], float]:
        """By region and technology."""
        stock: dict[tuple[str, str], float] = defaultdict(float)
        for sizing in self.twin.sizings:
            planned, chosen = sizing.planned_stock, sizing.planned_stock.copy()
            for k, sizes in sizing.sizes.items():
                chosen[k] = sum(size.stock - size.inherited for size in sizes)
            chosen += sizing.followers() @ np.maximum(chosen - planned, 0)
            for k, name, region, part in self._parts(sizing, chosen - planned):
                stock[region, name] += part * chosen[k]
        return stock

    def costs(self) -> dict[tuple[str, str, str], float]:
        """Billion EUR by region, technology and category."""
        costs: dict[tuple[str, str, str], float] = defaultdict(float)
        layout = self.twin.buyer.layout
        for size in self.programme.sizes.values():
            parts = {self.region(size.place): 1.0}
            if self.regions and size.place == NATIONAL:
                parts = dict(zip(self.regions, layout.share_of(size.technology), strict=True))
            for region, part in parts.items():
                for category, cost in size.costs().items():
                    costs[region, size.technology, category] += part * cost
        for sizing in self.twin.sizings:
            for k, name, region, part in self._parts(sizing):
                capital, upkeep = sizing.planned_costs[:, k] * part * (k not in sizing.sizes)
                costs[region, name, "capital"] += capital
                costs[region, name, "upkeep"] += upkeep
        for (place, name, category), cost in self.twin.replayed_costs.items():
            costs[self.region(place), name, category] += cost
        for asset in self.programme.assets:
            if asset.cost.any():
                category = "fuel" if "e_sum_min" in asset.attributes else "operation"
                costs[self.region(asset.place), asset.technology, category] += self._spent(asset)
        billions = {key: cost / THOUSANDS_PER_BILLION for key, cost in costs.items()}
        millions = sum(self.emissions().values()) * self.market.co2_price[self.now]
        return billions | {(NATIONAL, CO2, CO2): millions / MILLIONS_PER_BILLION}

    def prices(self) -> dict[str, Values]:
        return {site.place: self.programme.price(site.bus(ELECTRICITY)) for site in self.twin.sites}

    def _spent(self, asset: Asset) -> float:
        return float(self.weights @ (asset.cost * self.programme.solved(asset)))

    def _arbitrage(self, asset: Asset) -> float:
        if asset.component != "Store":
            return 0.0
        network = self.programme.network
        worth = (
            network.stores_t.p[asset.name] * network.buses_t.marginal_price[asset.attributes["bus"]]
        )
        return float(self.weights @ worth)

    def _earner(self, asset: Asset) -> tuple[str, str]:
        """A stock that regions share out earns as one."""
        is_shared = self.regions and (asset.technology, NATIONAL) in self.programme.sizes
        return asset.technology, NATIONAL if is_shared else asset.place

    def earnings(self) -> pd.DataFrame:
        """At the programme's prices, where a fuel's includes that of CO2 and of its scarcity."""
        margins: dict[tuple[str, str], float] = defaultdict(float)
        supplied: dict[tuple[str, str], Any] = defaultdict(float)
        curtailed: dict[tuple[str, str], float] = defaultdict(float)
        sold: dict[tuple[str, str], float] = defaultdict(float)
        for asset in self.programme.assets:
            spent = self._spent(asset)
            margins[self._earner(asset)] += self._arbitrage(asset) - spent
        for booking, power in self.flows:
            if booking.asset:
                key = self._earner(booking.asset)
                worth = power * self.programme.price(booking.bus)
                margins[key] += float(self.weights @ worth)
                is_own = (booking.bus.carrier, booking.name) == (ELECTRICITY, key[0])
                if is_own and self.weights @ power > 0:
                    supplied[key] += self.twh(power)
                    sold[key] += self.twh(worth)
                elif booking.name == "curtailment":
                    curtailed[key] -= self.twh(power)
        owned: dict[tuple[str, str], list[Size]] = defaultdict(list)
        for size in self.programme.sizes.values():
            if size.assets and size.place:
                owned[size.assets[0].technology, size.place].append(size)
        base = {place: np.average(p, weights=self.weights) for place, p in self.prices().items()}
        units = {
            size: sizing.simulation.model.inventory.units[k]
            for sizing in self.twin.sizings
            for k, sizes in sizing.sizes.items()
            for size in sizes
        }
        rows = []
        for key, sizes in owned.items():
            name, place = key
            main = self.programme.sizes.get(key, sizes[0])
            if main.stock <= DUST:
                continue
            fixed = sum(sum(size.costs().values()) for size in sizes) / THOUSANDS_PER_BILLION
            margin = margins[key] / THOUSANDS_PER_BILLION
            value = sold[key] / supplied[key] if supplied[key] > DUST else np.nan
            factor = value / base[place] if base.get(place, 0) > 0 else np.nan
            limit = next(filter(None, map(limit_reached, sizes)), "")
            energy = (supplied[key], curtailed[key], value, factor)
            money = (margin, fixed, margin - fixed)
            rows.append(
                (
                    place,
                    name,
                    main.stock,
                    main.added,
                    units[main],
                    *energy,
                    *money,
                    limit,
                )
            )
        return pd.DataFrame(rows, columns=EARNINGS)


def limit_reached(size: Size) -> str:
    """Why a stock need not earn just its cost; empty if there is no such reason."""
    if not size.is_free:
        return "given"
    in_all = size.stock + sum(rival.stock for rival in size.rivals)
    bounded = ((size.stock, size.low, size.high), (in_all, *size.together))
    if any(stock >= high * (1 - 1e-4) for stock, _, high in bounded):
        return "most"
    if any(low > 0 and stock <= low * (1 + 1e-4) for stock, low, _ in bounded):
        return "least"
    return "existing" if size.existing > 0 else ""
