"""Pages made by the binary that WINDHEAT names, and a browser to open them in."""

import os
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright
from viewer import PEAK_MW, PEAK_STEP, Viewer

HERE = Path(__file__).parent
SCENARIOS = HERE.parent.parent / "scenarios"
S1, S2, S3 = (SCENARIOS / f"paper/s{n}.toml" for n in (1, 2, 3))
NAMES = HERE / "names.toml"

# The commands that make each folder, but for `--out`.
RUNS = {
    "day": ["run", S3, "--trace"],
    "year": ["run", SCENARIOS / "town/town.toml", "--set", "time.timezone=Europe/Berlin"],
    "utility": ["run", HERE / "utility.toml"],
    "overload": ["run", SCENARIOS / "paper/grid.toml"],
    "decade": ["run", S3, "--set", "time.duration=3650d"]
    + ["--set", 'load.spike={ demand_mw = { file = "spike.csv", column = "mw" } }'],
    "grid": ["run", HERE / "grid.toml"],
    "montecarlo": ["montecarlo", S2, "--samples", "300", "--seed", "7"],
    "montecarlo-s1": ["montecarlo", S1, "--samples", "300", "--seed", "7"],
    "sweep": ["sweep", S2, "--vary", "electric_boiler.EB1.max_mw=20,60,120"]
    + ["--vary", "tank.HS1.capacity_mwh=50,400", "--vary", "battery.EES.capacity_mwh=60,240"],
    "pareto": ["pareto", S2],
    "names": ["run", NAMES, "--trace"],
    "names-montecarlo": ["montecarlo", NAMES, "--samples", "5"],
    "names-sweep": ["sweep", NAMES, "--samples", "3", "--vary", "name=<script>,=1+1"]
    + ["--vary", 'battery."=1+1".capacity_mwh=10,20'],
}
COMPARISONS = {
    "compare": [S1, S2, S3],
    "compare-montecarlo": ["montecarlo-s1", "montecarlo"],
    "compare-many": [S1, S2, S3] * 2,
    "names-compare": ["names", "day", "names-montecarlo"],
}


class Site:
    """Makes each folder and page when it is first asked for."""

    def __init__(self, root):
        self.root = root
        spike = (PEAK_MW if step == PEAK_STEP else 0 for step in range(87_600))
        (root / "spike.csv").write_text("mw\n" + "".join(f"{mw}\n" for mw in spike))

    def call(self, *args):
        binary = Path(os.environ["WINDHEAT"]).resolve()
        subprocess.run([binary, *args], cwd=self.root, check=True)

    def folder(self, name):
        if not (self.root / name).exists():
            self.call(*RUNS[name], "--out", name)
        return self.root / name

    def log(self, name, table):
        return pd.read_parquet(self.folder(name) / f"{table}.parquet")

    def page(self, name):
        path = self.root / name / "report.html"
        if path.exists():
            return path
        if name in COMPARISONS:
            runs = [self.folder(run) if run in RUNS else run for run in COMPARISONS[name]]
            self.call("compare", *runs, "--out", path)
        else:
            self.call("report", self.folder(name))
        return path


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    return Site(tmp_path_factory.mktemp("pages"))


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        path = os.environ.get("CHROMIUM") or shutil.which("chromium")
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])


@pytest.fixture(scope="session")
def viewers():
    return {}


@pytest.fixture
def show(site, browser, viewers):
    """Opens a page, once. Whatever a test does to it must raise no error and ask for no file."""
    used = []

    def open_page(name):
        if name not in viewers:
            viewers[name] = Viewer(browser, site.page(name))
        used.append(viewers[name])
        return viewers[name]

    yield open_page
    for viewer in used:
        assert viewer.faults == []
        assert viewer.requests == [viewer.url]
