import os
import signal
from pathlib import Path

import numpy as np
import pytest
import windheat
from distributed import Client, LocalCluster, WorkerPlugin
from windheat._cluster import _pieces

FILES = ["summary.json", "samples.parquet", "bands.parquet", "shard.bin", "scenario.toml"]


class Meddler(WorkerPlugin):
    """Takes the scenario's files away at the first task, and kills a worker in its second range."""

    def __init__(self, folder):
        self.folder, self.ranges = folder, 0

    def transition(self, key, start, finish, **_):
        if finish != "executing" or "run_samples" not in str(key):
            return
        Path(self.folder, "day.csv").unlink(missing_ok=True)
        self.ranges += 1
        if self.ranges == 2:
            try:
                Path(self.folder, "killed").touch(exist_ok=False)
            except FileExistsError:
                return
            os.kill(os.getpid(), signal.SIGKILL)


@pytest.fixture(scope="module")
def client():
    options = {"processes": True, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, **options)
    with cluster, Client(cluster) as client:
        yield client


def test_workers_give_the_bytes_of_one_machine_without_its_files_and_though_one_dies(cli, client):
    overrides = {"time.duration": "10d", "load.city.demand_mw": np.linspace(1300, 1500, 240)}
    arguments = {"samples": 150, "first": 7, "seed": 5, "out": "a"}
    windheat.montecarlo("s3.toml", overrides, **arguments)
    expected = [Path("a", name).read_bytes() for name in FILES]
    Path("a/summary.json").unlink()
    client.register_plugin(Meddler(Path.cwd()), name="meddler")
    result = windheat.montecarlo("s3.toml", overrides, client=client, **arguments)
    client.unregister_worker_plugin("meddler")
    assert Path("killed").exists() and not Path("day.csv").exists()
    assert [Path("a", name).read_bytes() for name in FILES] == expected
    assert result["samples"]["sample"].to_pylist() == list(range(7, 157))


def test_one_sample_needs_no_merge_and_logs_are_refused(cli, client):
    there, here = (windheat.montecarlo("s2.toml", samples=1, client=at) for at in (client, None))
    assert dict(there) == dict(here)
    with pytest.raises(windheat.InputError, match="leave out log"):
        windheat.montecarlo("s2.toml", samples=1, log="system", client=client)


def test_a_sweep_and_a_sizing_are_those_of_one_machine(cli, client):
    overrides = {
        "dispatch.strategy": "situation",
        "economics.discount_rate": 0.05,
        "battery.EES.investment": {"cost_per_mwh": 9e4, "lifetime_y": 15, "max_mwh": 500},
    }
    vary = {"battery.EES.investment.size_mwh": [0, 90]}
    for study, arguments in [(windheat.size, {}), (windheat.sweep, {"vary": vary, "samples": 3})]:
        there, here = (study("s2.toml", overrides, client=at, **arguments) for at in (client, None))
        assert dict(there) == dict(here) and there.summary == here.summary


def test_a_cluster_without_workers_yet_is_given_many_tasks():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=0, **options) as cluster, Client(cluster) as empty:
        pieces = _pieces(empty, (10_000, 0, 0), steps=24, scenarios=1)
    assert len(pieces) >= 200 and sum(samples for samples, _, _ in pieces) == 10_000
