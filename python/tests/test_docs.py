import re
import subprocess
import sys
from pathlib import Path


def test_the_page_runs_as_written(cli):
    page = (Path(__file__).parents[2] / "docs/python.md").read_text()
    blocks = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    assert len(blocks) >= 4
    cli("example", "forecast")
    subprocess.run([sys.executable, "-c", "\n".join(blocks)], check=True)
