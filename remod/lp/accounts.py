"""One solved year as tables: energy, stock, costs, emissions, and what each technology earns."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from remod.components.framework.constants import ELECTRICITY, HYDROGEN, MILLIONS_PER_BILLION
from remod.lp.assembly import Twin
from remod.lp.parts import CO2, INTERNAL, Asset, Size
from remod.pathway.vintages import Values

THOUSANDS_PER_BILLION = 1e6
# GW, GWh or TWh below which an interior point's result is zero.
DUST = 1e-4
EARNINGS = (
    *("place", "technology", "stock", "added", "unit", "supply_twh", "curtailed_twh"),
    *("market_value_eur_mwh", "value_factor", "margin_bn_eur", "fixed_cost_bn_eur"),
    *("profit_bn_eur", "at_limit"),
)


class Accounts:
    def __init__(self, twin: Twin) -> None:
        self.twin, self.programme = twin, twin.programme
        self.weights = twin.programme.timeline.weights
        self.flows = [(b, twin.programme.booked(b)) for b in twin.programme.bookings]
        reference = twin.regions[0].whole.reference
        self.market, self.now = reference.model.market, reference.position

    def twh(self, power: Values) -> float:
        return float(self.weights @ power) / 1000

    def by_step(self) -> dict[tuple[str, str], Values]:
        """GW by carrier and name, over all places."""
        flows: dict[tuple[str, str], Any] = defaultdict(float)
        for booking, power in self.flows:
            if booking.bus.carrier not in (INTERNAL, CO2):
                flows[booking.bus.carrier, booking.name] += power
        return dict(sorted(flows.items()))

    def energy(self) -> dict[tuple[str, str], float]:
        return {key: self.twh(power) for key, power in self.by_step().items()}

    def hourly(self) -> pd.DataFrame:
        columns = {
            f"{carrier}:{name}": power
            for (carrier, name), power in self.by_step().items()
            if carrier in (ELECTRICITY, HYDROGEN)
        }
        for store in self.programme.assets:
            if store.component == "Store":
                quantity, sign = ("charge_gap", -1) if store.name.endswith(":gap") else ("level", 1)
                key = f"{quantity}:{store.technology}"
                columns[key] = columns.get(key, 0.0) + sign * self.programme.solved(store)
        return self.programme.timeline.table(self.programme.year, columns)

    def bought_twh(self) -> dict[str, float]:
        whole = self.twin.regions[0].whole
        return {
            fuel: self.twh(self.programme.solved(whole.assets[offer.bought_as, fuel]))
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

    def stock(self) -> dict[str, float]:
        stock: dict[str, float] = defaultdict(float)
        for region in self.twin.regions:
            sizing, sizes = region.whole.sizing, self._sizes(region.whole.region)
            names, planned = sizing.reference.model.inventory.names, sizing.planned_stock()
            chosen = planned.copy()
            for name in {size.technology for size in sizes}:
                chosen[names.index(name)] = sum(s.stock for s in sizes if s.technology == name)
            chosen += sizing.followers() @ np.maximum(chosen - planned, 0)
            for name, amount in zip(names, chosen, strict=True):
                stock[name] += amount
        return stock

    def _sizes(self, region: str) -> list[Size]:
        places = {region, *(site.place for site in self.twin.sites if site.region == region)}
        return [size for size in self.programme.sizes.values() if size.place in places]

    def costs(self) -> dict[tuple[str, str], float]:
        """Billion EUR by technology and category."""
        costs: dict[tuple[str, str], float] = defaultdict(float)
        for size in self.programme.sizes.values():
            for category, cost in size.costs().items():
                costs[size.technology, category] += cost
        for region in self.twin.regions:
            sizing = region.whole.sizing
            sized = {size.technology for size in self._sizes(region.whole.region)}
            names = sizing.reference.model.inventory.names
            for name, (capital, upkeep) in zip(names, sizing.planned_costs().T, strict=True):
                costs[name, "capital"] += capital * (name not in sized)
                costs[name, "upkeep"] += upkeep * (name not in sized)
            for key, cost in region.replayed_costs.items():
                costs[key] += cost
        for asset in self.programme.assets:
            if asset.cost.any():
                category = "fuel" if "e_sum_min" in asset.attributes else "operation"
                spent = self._spent(asset)
                costs[asset.technology, category] += spent
        billions = {key: cost / THOUSANDS_PER_BILLION for key, cost in costs.items()}
        millions = sum(self.emissions().values()) * self.market.co2_price[self.now]
        return billions | {(CO2, CO2): millions / MILLIONS_PER_BILLION}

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

    def earnings(self) -> pd.DataFrame:
        """At the programme's prices, where a fuel's includes that of CO2 and of its scarcity."""
        margins: dict[tuple[str, str], float] = defaultdict(float)
        supplied: dict[tuple[str, str], Any] = defaultdict(float)
        curtailed: dict[tuple[str, str], float] = defaultdict(float)
        sold: dict[tuple[str, str], float] = defaultdict(float)
        for asset in self.programme.assets:
            spent = self._spent(asset)
            margins[asset.technology, asset.place] += self._arbitrage(asset) - spent
        for booking, power in self.flows:
            if booking.asset:
                key = (booking.asset.technology, booking.asset.place)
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
            name: unit
            for region in self.twin.regions
            for inventory in [region.whole.reference.model.inventory]
            for name, unit in zip(inventory.names, inventory.units, strict=True)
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
                    units[main.technology],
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
    if size.stock + sum(rival.stock for rival in size.rivals) >= size.high * (1 - 1e-4):
        return "most"
    if size.low > 0 and size.stock <= size.low * (1 + 1e-4):
        return "least"
    return "existing" if size.existing > 0 else ""
