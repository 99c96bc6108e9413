"""windheat under mosaik, with a fleet of electric cars that charge after an hour of lost wind.

windheat example s2
python mosaik_fleet.py s2/s2.toml
"""

import sys
from typing import Any

import mosaik
import mosaik_api_v3
import windheat
from mosaik.starters import PythonStarter

FLEET_MW = 40.0
DEMAND, CURTAILED = "load.cars.demand_mw", "system.wind_curtailed_mw"


class Adapter(mosaik_api_v3.Simulator):
    """One entity, whose attributes are the simulation's keys and state. A tick is a step."""

    def __init__(self, simulation: windheat.Simulation, outputs: list[str]) -> None:
        attrs = [*simulation.keys, *outputs]
        model: Any = {"public": True, "params": [], "attrs": attrs}
        super().__init__({"type": "time-based", "models": {"System": model}})
        self.simulation = simulation

    def create(self, num: int, model: str, **params: Any) -> Any:
        return [{"eid": "system", "type": model}]

    def step(self, time: int, inputs: Any, max_advance: int) -> int:
        arrived = inputs.get("system", {})
        self.simulation.step({key: sum(senders.values()) for key, senders in arrived.items()})
        return time + 1

    def get_data(self, outputs: Any) -> Any:
        return {"system": {key: self.simulation.state[key] for key in outputs["system"]}}


class Fleet(mosaik_api_v3.Simulator):
    """Raises its demand by what was last curtailed, and stops when nothing was."""

    def __init__(self) -> None:
        model: Any = {"public": True, "params": [], "attrs": ["curtailed_mw", "demand_mw"]}
        super().__init__({"type": "time-based", "models": {"Fleet": model}})
        self.demand_mw = 0.0

    def create(self, num: int, model: str, **params: Any) -> Any:
        return [{"eid": "cars", "type": model}]

    def step(self, time: int, inputs: Any, max_advance: int) -> int:
        curtailed_mw = sum(inputs["cars"]["curtailed_mw"].values())
        self.demand_mw = min(self.demand_mw + curtailed_mw, FLEET_MW) if curtailed_mw > 0.1 else 0.0
        return time + 1

    def get_data(self, outputs: Any) -> Any:
        return {"cars": {"demand_mw": self.demand_mw}}


def cosimulate(scenario: str) -> dict[str, float]:
    simulation = windheat.Simulation(scenario, {"load.cars": {"demand_mw": 0}})
    with mosaik.World(time_resolution=3600, skip_greetings=True) as world:
        starter = PythonStarter(Adapter, args=(simulation, [CURTAILED]))
        system = world.start(starter, "windheat").System()
        fleet = world.start(PythonStarter(Fleet), "fleet").Fleet()
        world.connect(fleet, system, ("demand_mw", DEMAND))
        last_step = {"time_shifted": True, "initial_data": {CURTAILED: 0.0}}
        world.connect(system, fleet, (CURTAILED, "curtailed_mw"), **last_step)
        world.run(until=simulation.steps_left, print_progress=False)
    return simulation.totals


if __name__ == "__main__":
    alone, coupled = windheat.run(sys.argv[1]).summary, cosimulate(sys.argv[1])
    print(f"curtailed without the fleet: {alone['wind_curtailed_mwh']:.3f} MWh")
    print(f"curtailed with the fleet: {coupled['wind_curtailed_mwh']:.3f} MWh")
