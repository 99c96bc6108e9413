"""These tests run against the installed wheel, and take their scenarios from its command."""

import json
import subprocess
import sysconfig
from pathlib import Path

import pytest

COMMAND = Path(sysconfig.get_path("scripts"), "windheat")


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs the installed command in a folder that holds the example s3."""
    monkeypatch.chdir(tmp_path)

    def call(*words, code=0):
        done = subprocess.run([COMMAND, *words], capture_output=True, text=True, check=False)
        assert done.returncode == code, done.stderr
        return json.loads(done.stdout) if "--json" in words else done.stdout + done.stderr

    call("example", "s3", ".")
    return call
