import gc
import json
import os
import signal
import threading
from datetime import datetime, timedelta, timezone
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import windheat

START = datetime(2021, 1, 1, tzinfo=timezone.utc)


def small(demand_mw, name="town"):
    return {
        "time": {"start": START, "step": timedelta(hours=1), "duration": "3h"},
        "load": {name: {"demand_mw": demand_mw}},
        "generator": {"G": {"max_mw": np.int64(100), "cost": {"p": np.float32(2)}}},
    }


def loads(result):
    return result["system"]["load_mw"].to_pylist()


def test_run_gives_the_tables_and_the_summary_of_the_command(cli):
    printed = cli("run", "s3.toml", "--set", "battery.EES.capacity_mwh=120", "--out", "a", "--json")
    result = windheat.run("s3.toml", {"battery.EES.capacity_mwh": 120})
    assert result.summary == printed
    assert dict(result) == dict(windheat.read("a"))
    assert list(result) == ["heat_networks", "system", "units"]
    assert windheat.run(Path("s3.toml")).summary["total_cost"] == pytest.approx(556_860.87, abs=0.1)
    assert "report.html" in cli("report", "a")
    folder = result.path
    del result
    gc.collect()
    assert not folder.exists()


def test_pandas_and_polars_take_a_table_without_copying(cli):
    table = windheat.run("s2.toml")["system"]
    address = table["load_mw"].chunk(0).buffers()[1].address
    for column in (
        table.to_pandas(split_blocks=True)["load_mw"].to_numpy(),
        pl.from_arrow(table)["load_mw"].to_numpy(allow_copy=False),
    ):
        assert column.ctypes.data == address


@pytest.mark.parametrize(
    "series",
    [
        [10, 20, 30],
        np.array([10, 20, 30]),
        pd.Series([10.0, 20.0, 30.0]),
        pl.Series([10.0, 20.0, 30.0]),
        pa.array([10.0, 20.0, 30.0]),
        {"values": np.array([10e3, 20e3, 30e3]), "unit": "kW"},
        # Half hours in another zone, from an hour before the run.
        pd.Series(
            [99, 99, 5, 15, 20, 20, 25, 35],
            pd.date_range("2021-01-01 00:00", periods=8, freq="30min", tz="Europe/Berlin"),
        ),
    ],
)
def test_a_series_may_be_in_memory(series):
    result = windheat.run(small(series))
    assert loads(result) == [10, 20, 30]
    assert result.summary["total_cost"] == 120


def test_a_series_in_memory_keeps_no_scale_of_the_one_it_replaces(cli):
    heat = {f"DHN1-N{i}": {"demand_mw": np.full(24, 20.0)} for i in range(1, 11)}
    overrides = {f"heat_load.{name}.demand_mw": keys["demand_mw"] for name, keys in heat.items()}
    for result in (
        windheat.run("s1.toml", overrides, out="kept"),
        windheat.run({"extends": "s1.toml", "heat_load": heat}),
        windheat.run("kept/scenario.toml"),
    ):
        networks = result["heat_networks"].to_pandas()
        assert set(networks[networks.network == "DHN1"].demand_mw) == {200}


def test_tables_and_corners_may_be_in_memory():
    units = pd.DataFrame({"name": ["A", "B"], "max_mw": [5, 5], "cost.p": [1, 3]})
    region = {"heat_mw": np.array([0, 10]), "power_mw": np.array([0, 5])}
    heat = {
        "heat_network": {"N": {}},
        "heat_load": {"H": {"network": "N", "demand_mw": 4}},
        "chp": {"C": {"network": "N", "region": region, "cost": {"p": 10}}},
    }
    result = windheat.run(small(20) | heat | {"tables": {"generator": units.set_index("name")}})
    assert result.summary["total_cost"] == pytest.approx(3 * (2 * 10 + 5 * 1 + 13 * 2))


def test_a_name_stays_text():
    name = 'a "b" = {c}.d #e'
    assert loads(windheat.run(small(np.array([1, 2, 3]), name))) == [1, 2, 3]
    assert windheat.run(small(1), {"name": '1"\n[x]'}).summary["name"] == '1"\n[x]'


@pytest.mark.parametrize(
    ("series", "cause"),
    [
        (np.array([1, np.nan, 3]), "load.town.demand_mw"),
        (np.array([1, 2]), "load.town.demand_mw"),
        (np.ones((3, 2)), "load.town.demand_mw"),
        (pd.Series([1, 2, 3], ["00:00", "01:00", "02:00"]), "pandas.to_datetime"),
        (pd.Series([1, 2, 3], pd.date_range("2019", periods=3, freq="h", tz="UTC")), "2019"),
        (None, "cannot hold None"),
        (float("nan"), "load.town.demand_mw"),
    ],
)
def test_a_bad_series_is_refused(series, cause):
    with pytest.raises(windheat.InputError, match=cause):
        windheat.run(small(series))


def test_errors_and_warnings_are_those_of_the_command(cli):
    with pytest.raises(windheat.InputError) as caught:
        windheat.run("s2.toml", {"battery.EES.capacty_mwh": 1})
    assert f"error: {caught.value}\n" == cli(
        "run", "s2.toml", "--set", "battery.EES.capacty_mwh=1", code=2
    )
    with pytest.warns(windheat.ScenarioWarning, match="unserved power on the electric grid"):
        windheat.run(small(120))
    for call, cause in [
        (lambda: windheat.read("."), "no complete result"),
        (lambda: windheat.run("s2.toml", solver="simplex"), "expected `lambda` or `qp`"),
        (lambda: windheat.montecarlo("s2.toml", samples=-1), "samples must be"),
        (lambda: windheat.sweep("s2.toml", vary={"time.duration": "2d"}), "a list of values"),
        (lambda: windheat.forecast("a.csv", capacity=1, weather="b.csv", colour=1), "--colour"),
    ]:
        with pytest.raises(windheat.InputError, match=cause):
            call()


def test_montecarlo_gives_the_result_of_the_command(cli):
    cli("montecarlo", "s2.toml", "--samples", "20", "--seed", "3", "--log", "system", "--out", "a")
    result = windheat.montecarlo("s2.toml", samples=20, seed=3, log="system")
    assert dict(result) == dict(windheat.read("a"))
    assert result["system"].num_rows == 20 * 24
    stale = windheat.read("a")
    windheat.montecarlo("s2.toml", samples=2, log="system", out="a")
    with pytest.raises(windheat.InputError, match="another run has replaced"):
        stale["system"]


def test_sweep_runs_each_combination():
    vary = {"generator.G.cost.p": np.array([1, 2]), ("load.town.demand_mw",): range(10, 31, 10)}
    costs = windheat.sweep(small(0), vary=vary)["sweep"]["total_cost"].to_pylist()
    assert costs == [30, 60, 90, 60, 120, 180]


def test_forecast_takes_files_or_frames_and_feeds_a_run(cli):
    cli("example", "forecast", "f")
    files = ["f/history.csv", "--weather", "f/weather.csv", "--out", "wind.parquet"]
    cli("forecast", *files, "--capacity", "120")
    history, weather = (
        pd.read_csv(f"f/{name}.csv", comment="#") for name in ("history", "weather")
    )
    table = windheat.forecast(history, capacity=120, weather=weather)
    pd.testing.assert_frame_equal(table.to_pandas(), pd.read_parquet("wind.parquet"))
    wind = table.to_pandas().set_index("time")["forecast"]
    scenario = small(200) | {"wind": {"W": {"capacity_mw": 120, "forecast_mw": wind}}}
    result = windheat.run(scenario, {"time.start": wind.index[0], "generator.G.max_mw": 200})
    assert result.summary["wind_available_mwh"] == pytest.approx(wind.iloc[:3].sum())
    day = pd.Timestamp(history["time"].iloc[-30])
    back = windheat.forecast("f/history.csv", capacity=120, backtest=(day, day), method="blend")
    errors = back.to_pandas().eval("forecast - actual").dropna()
    score = json.loads(back.schema.metadata[b"windheat"])["scores"]["blend"]["rmse_percent"]
    assert score == pytest.approx(100 * np.sqrt((errors**2).mean()) / 120, abs=0.01)


@pytest.mark.parametrize(
    "call",
    [
        lambda: windheat.montecarlo("s3.toml", {"time.duration": "3650d"}, samples=10**6, out="a"),
        lambda: windheat.run("s3.toml", {"time.duration": "36500d"}, solver="qp", out="a"),
        lambda: windheat.sweep(
            "s3.toml", vary={"time.duration": ["3650d"]}, samples=10**6, out="a"
        ),
    ],
)
def test_another_thread_runs_meanwhile_and_its_ctrl_c_stops_the_work(cli, call):
    # A shell starts background jobs with Ctrl-C ignored, and this test would then never end.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        call()
    assert not Path("a/summary.json").exists()
    # The folder is free again.
    assert windheat.run("s1.toml", out="a").summary["steps"] == 24
