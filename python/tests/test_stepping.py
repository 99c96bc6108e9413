import re
import subprocess
import sys
from datetime import datetime, timezone
from pathlib import Path

import numpy as np
import pytest
import windheat


def test_stepping_gives_the_run(cli):
    wind_mw = np.linspace(0, 350, 24)
    run = windheat.run("s3.toml", {"wind.Gr3.actual_mw": wind_mw})
    simulation = windheat.Simulation("s3.toml")
    assert simulation.time == datetime(2021, 1, 14, 16, tzinfo=timezone.utc)
    prices = [simulation.step({"wind.Gr3.actual_mw": mw})["system.power_price"] for mw in wind_mw]
    assert prices == run["system"]["power_price"].to_pylist()
    assert simulation.totals.items() <= run.summary.items()
    with pytest.raises(windheat.InputError, match="all 24 steps are done"):
        simulation.step()
    with pytest.raises(windheat.InputError, match="did you mean `battery.EES.price`"):
        simulation.set("battery.EES.prise", 1)


def test_the_mosaik_example_gives_what_a_plain_loop_does(cli):
    example = Path(__file__).parents[1] / "examples/mosaik_fleet.py"
    printed = subprocess.check_output([sys.executable, example, "s2.toml"], text=True)
    alone, coupled = map(float, re.findall(r"([\d.]+) MWh", printed))
    simulation = windheat.Simulation("s2.toml", {"load.cars": {"demand_mw": 0}})
    demand_mw = 0
    while simulation.steps_left:
        lost_mw = simulation.step({"load.cars.demand_mw": demand_mw})["system.wind_curtailed_mw"]
        demand_mw = min(demand_mw + lost_mw, 40) if lost_mw > 0.1 else 0
    assert coupled == pytest.approx(simulation.totals["wind_curtailed_mwh"], abs=1e-3)
    assert coupled < alone - 10
