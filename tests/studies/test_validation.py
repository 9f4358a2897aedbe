"""The manual's table of validation, and the marks on its rows."""

import csv
import re
from pathlib import Path

from orchestrator import validation


def test_the_manual_counts_each_groups_rows():
    page = (Path(__file__).parents[2] / "docs/validation.md").read_text("utf-8")
    lines = re.findall(
        r"^\| \[`(\w+)`\]\S* \| (\d+) \| (\d+) \| (\d+) \| (\d+) ", page, re.MULTILINE
    )
    counted = {}
    for file in Path(validation.__file__).parent.glob("*.csv"):
        rows = list(csv.DictReader(file.read_text("utf-8").splitlines()))
        judged = [row for row in rows if row["tolerance"]]
        calibrated = sum(row["note"].startswith("Calibrated") for row in judged)
        counted[file.stem] = [len(rows), len(judged), calibrated, len(rows) - len(judged)]
    assert {group: list(map(int, counts)) for group, *counts in lines} == counted


def test_a_calibrated_row_is_marked(steamcosim, monkeypatch):
    class Ones(dict):
        def __missing__(self, key):
            return 1.0

    monkeypatch.setattr("orchestrator.validation.cocoa.simulate", Ones)
    status, out, _ = steamcosim("validate", "cocoa")
    marked = [line.split()[0] for line in out.splitlines() if line.endswith("calibrated")]
    assert status == 1 and marked == ["cocoa-peak", "cocoa-condensate"]
