"""Builds and solves in PyPSA the run in a folder, and leaves its cost and time in pypsa.json there.

python benches/peers/year_pypsa.py FOLDER
"""

import json
import sys
import time
from pathlib import Path

from pypsa_model import HIGHS, Case

if __name__ == "__main__":
    case = Case(Path(sys.argv[1]))
    start = time.perf_counter()
    network = case.network()
    network.optimize(**HIGHS)
    seconds = time.perf_counter() - start
    Path(sys.argv[1], "pypsa.json").write_text(
        json.dumps({"seconds": seconds, "total_cost": case.total_cost(network)})
    )
