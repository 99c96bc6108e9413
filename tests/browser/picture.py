"""Redraws the README's pictures with the windheat binary that the argument names."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright
from viewer import Viewer

ROOT = Path(__file__).resolve().parents[2]
# The picture, its scenario, and the chart with which it ends.
PICTURES = [
    ("report.png", "paper/s3.toml", "Power by technology"),
    ("utility.png", "utility/utility.toml", "Heat in town"),
]


def main(binary: str) -> None:
    with tempfile.TemporaryDirectory() as out, sync_playwright() as playwright:
        chromium = os.environ.get("CHROMIUM") or shutil.which("chromium")
        browser = playwright.chromium.launch(executable_path=chromium)
        for picture, scenario, last in PICTURES:
            subprocess.run([binary, "run", ROOT / "scenarios" / scenario, "--out", out], check=True)
            subprocess.run([binary, "report", out], check=True)
            viewer = Viewer(browser, Path(out, "report.html"))
            viewer.resize(1120)
            chart = viewer.figure(last).bounding_box()
            clip = {"x": 0, "y": 0, "width": 1120, "height": chart["y"] + chart["height"] + 12}
            viewer.page.screenshot(path=ROOT / "docs" / picture, clip=clip, full_page=True)


if __name__ == "__main__":
    main(sys.argv[1])
