"""Redraws docs/report.png with the windheat binary that the argument names."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright
from viewer import Viewer

ROOT = Path(__file__).resolve().parents[2]


def main(binary: str) -> None:
    with tempfile.TemporaryDirectory() as out, sync_playwright() as playwright:
        subprocess.run([binary, "run", ROOT / "scenarios/paper/s3.toml", "--out", out], check=True)
        subprocess.run([binary, "report", out], check=True)
        chromium = os.environ.get("CHROMIUM") or shutil.which("chromium")
        viewer = Viewer(
            playwright.chromium.launch(executable_path=chromium), Path(out, "report.html")
        )
        viewer.resize(1120)
        chart = viewer.figure("Power by technology").bounding_box()
        clip = {"x": 0, "y": 0, "width": 1120, "height": chart["y"] + chart["height"] + 12}
        viewer.page.screenshot(path=ROOT / "docs/report.png", clip=clip)


if __name__ == "__main__":
    main(sys.argv[1])
