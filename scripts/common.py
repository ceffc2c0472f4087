"""What the measuring scripts share."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


def compiled(kind: str = "bin", name: str = "panelgate") -> str:
    """Builds a release executable, and gives its path."""
    command = ["cargo", "build", "--release", "--message-format=json-render-diagnostics", f"--{kind}", name]
    lines = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout.splitlines()
    return next(str(m["executable"]) for m in map(json.loads, lines) if m.get("executable") and m["target"]["name"] == name)


@dataclass
class Run:
    """A finished command."""

    report: dict[str, Any]
    exit_code: int
    seconds: float
    peak_mb: float

    def headroom(self) -> float:
        """What the tightest clock of a build reaches, over what it needs."""
        return float(min(clock["achieved_mhz"] / clock["required_mhz"] for clock in self.report["clocks"]))


def measure(*command: str, may_fail: bool = False) -> Run:
    """Runs `panelgate` with `--json`."""
    started = time.monotonic()
    with subprocess.Popen([*command, "--json"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        report = json.load(process.stdout)
        _, status, usage = os.wait4(process.pid, 0)
    if status and not may_fail:
        sys.exit(f"{' '.join(command)} failed: {report['findings']}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Run(report, os.waitstatus_to_exitcode(status), time.monotonic() - started, peak_bytes / 1e6)


def print_table(rows: list[list[str]]) -> None:
    """Prints Markdown. The first row is the heading."""
    for cells in [rows[0], ["---"] * len(rows[0]), *rows[1:]]:
        print(f"| {' | '.join(cells)} |")
