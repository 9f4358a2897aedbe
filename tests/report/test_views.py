import json
import subprocess
import sys

import pandas as pd
import pytest
from lxml import etree, html
from matplotlib.image import imread
from pyarrow import parquet

import orchestrator
from orchestrator.cli import main
from orchestrator.report import views, write_views
from orchestrator.report.parquet import write_parquet
from orchestrator.scenario import load_scenario


def test_parquet_and_pictures_come_on_request_and_go_with_overwrite(heater, tmp_path):
    scenario = str(heater("set = { rate = 1 }", 'title = "$5 <b> & $_6"'))
    out = tmp_path / "run"
    also = ["--also", "parquet", "--also", "png", "--also", "svg"]
    assert main(["run", scenario, "--out", str(out), *also]) == 0
    rows = orchestrator.run(scenario).results
    pd.testing.assert_frame_equal(pd.read_parquet(out / "results.parquet"), rows, check_exact=True)
    assert parquet.read_schema(out / "results.parquet").field("heater.p").metadata[b"unit"] == b"Pa"
    assert imread(out / "plots.png").std() > 0.01
    texts = set(etree.parse(out / "plots.svg").getroot().itertext())
    assert {"$5 <b> & $_6", "heater.T", "°C", "bar"} <= texts

    orchestrator.run(scenario, out, overwrite=True)
    assert [*out.glob("plots.*"), *out.glob("*.parquet")] == []


def test_parquet_holds_texts_as_the_unit_gave_them(write, tmp_path):
    source = write("results.csv", "time,u.text,u.x\n0,'=1,nan\n1,\"a,\nb\",inf\n2,,1\n3,''007,2\n")
    summary = {"format": 1, "units": {"time": "s", "u.text": "", "u.x": "m"}}
    write_parquet({"u.text": "string", "u.x": "real"}, summary, source, tmp_path / "out")
    columns = parquet.read_table(tmp_path / "out").to_pydict()
    assert columns["u.text"] == ["=1", "a,\nb", "", "'007"]
    assert str(columns["u.x"]) == "[nan, inf, 1.0, 2.0]"


def test_a_stepped_run_that_is_closed_early_is_called_incomplete(heater, tmp_path):
    with orchestrator.Simulation(heater(), out=tmp_path / "run") as simulation:
        simulation.set("heater.rate", "2 K/s")
        simulation.step(4)
    root = html.parse(tmp_path / "run/report.html").getroot()
    assert "Changed for this run: heater.rate = 2 K/s at 0\xa0s." in root.itertext()
    verdict = root.get_element_by_id("verdict")
    assert [" ".join(x.split()) for x in verdict.itertext()] == [
        "Incomplete",
        "The run was ended at 4 s of 10 s.",
    ]


def test_a_wrong_request_is_refused_before_the_run(heater, tmp_path):
    with pytest.raises(orchestrator.InputError, match=r"'parquett'.*parquet"):
        orchestrator.run(heater(), tmp_path / "run", also="parquett")
    assert not (tmp_path / "run").exists()
    with pytest.raises(orchestrator.InputError, match="needs `out`"):
        orchestrator.run(heater(), also=["png"])


def test_a_fault_in_the_report_costs_nothing_else(heater, tmp_path, monkeypatch):
    monkeypatch.setattr(views, "render_page", lambda contents: 1 / 0)
    out = tmp_path / "run"
    result = orchestrator.run(heater(), out, also="parquet")
    assert result.passed and len(result.results) == len(pd.read_parquet(out / "results.parquet"))
    (warning,) = json.loads((out / "summary.json").read_text())["warnings"]
    assert "report.html is missing: ZeroDivisionError" in warning


def test_a_run_that_fails_before_its_first_row_has_a_report(heater, tmp_path):
    out = tmp_path / "run"
    with pytest.raises(orchestrator.RunError) as caught:
        orchestrator.run(heater("set = { T = 500 }"), out, also=["svg", "parquet"])
    summary = caught.value.result.summary
    assert (summary["rows"], summary["warnings"]) == (0, [])
    assert "boils" in (out / "report.html").read_text("utf-8").partition("<script")[0]


def test_values_that_are_not_finite_or_huge_are_no_obstacle(heater, tmp_path):
    scenario, changes, out = heater(), {"run.record": ["heater.p", "heater.T"]}, tmp_path / "run"
    summary = orchestrator.run(scenario, out, changes).summary
    rows = "time,heater.p,heater.T\n0,nan,1.7e308\n1,nan,inf\n2,nan,-1.7e308\n"
    (out / "results.csv").write_text(rows)
    assert write_views(load_scenario(scenario, changes), out, summary | {"rows": 3}) == []


def test_writing_the_report_imports_no_heavy_package(heater, tmp_path):
    code = (
        "import sys, orchestrator; orchestrator.run(*sys.argv[1:]);"
        "print(*"
        "{'pandas', 'plotly', 'matplotlib', 'pyarrow', 'orchestrator.tables.log'}"
        " & set(sys.modules))"
    )
    command = [sys.executable, "-c", code, heater(), tmp_path / "run"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "\n"
    assert (tmp_path / "run/report.html").exists()
