"""`size` on the utility's tank and heat pump over eight years, against a sweep of both."""

import json
import sys
from pathlib import Path

import pandas as pd
from planning import folder, written
from timing import WINDHEAT, measure

YEARS = "--years=2014..2021"
CANDIDATES = [
    "economics.discount_rate = 0.05",
    "tank.accumulator.investment = { cost_per_mwh = 1500, lifetime_y = 30, max_mwh = 1500 }",
    "[electric_boiler.heat-pump.investment]",
    "cost_per_mw = 1_500_000",
    "lifetime_y = 20",
    "upkeep_share = 0.01",
    "max_mw = 6",
]
KEYS = {
    "accumulator": "tank.accumulator.investment.size_mwh",
    "heat-pump": "electric_boiler.heat-pump.investment.size_mw",
}
SHARES = [0.4, 0.7, 0.9, 1.03, 1.15, 1.4, 2]


def against_a_sweep(utility: Path) -> None:
    with folder() as here:
        file = written(here, [f"extends = '{utility}'", *CANDIDATES])
        search = measure(WINDHEAT, "size", file, YEARS, "--out", here / "size", "--json")
        best = json.loads(search.printed)
        print(f"\n{best['sizes']}: {best['yearly_cost']:,.0f} a year", end="")
        print(f", in {best['runs']} runs and {search.cpu_s:.0f} CPU-s", flush=True)
        grid = [
            f"--vary={key}=" + ",".join(f"{share * best['sizes'][name]:.4g}" for share in SHARES)
            for name, key in KEYS.items()
        ]
        sweep = measure(WINDHEAT, "sweep", file, YEARS, *grid, "--out", here / "sweep")
        costs = pd.read_parquet(here / "sweep/sweep.parquet").groupby("variant").yearly_cost.mean()
    excess = costs.min() / best["yearly_cost"] - 1
    print(f"the best of {len(costs)} in a sweep: {excess:+.3%}, in {sweep.cpu_s:.0f} CPU-s")
    if excess < -1e-3:
        sys.exit("the sweep has found a better plant than `size`")
