"""`report.html`: the sections, the plots' data and the scripts, in one file."""

import json
from base64 import b64encode
from collections.abc import Iterator, Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from orchestrator.report import sections
from orchestrator.report.contents import EVENT_COLOURS, Contents
from orchestrator.report.flowsheet import draw_flowsheet
from orchestrator.report.history import SEVERAL, Mark
from orchestrator.report.markup import Markup, joined, note, tag
from orchestrator.report.readout import Scale
from orchestrator.report.thinning import Curve
from orchestrator.report.trends import COLOURS, Panel, Trend
from orchestrator.report.verdict import verdict
from orchestrator.tables.grid import Floats

FORMAT = 1
_HERE = Path(__file__).parent
# The policy makes the browser itself refuse any request, whatever the scripts may try.
_HEAD = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; \
script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:">
<link rel="icon" href="data:,">
"""


def render_page(contents: Contents) -> Iterator[bytes]:
    """In pieces, since whole copies of it would be most of a long run's memory."""
    title = tag("title", contents.summary["title"])
    style = (_HERE / "report.css").read_text("utf-8")
    page = f"{_HEAD}{title}\n<style>{style}</style></head>\n<body>{_body(contents)}\n"
    yield page.encode("utf-8", "backslashreplace")
    yield b'<script id="data" type="application/json">'
    yield from _plot_json(contents)
    yield b"</script>\n"
    for script in (_plotly(), _HERE / "report.js"):
        yield b"<script>"
        with script.open("rb") as file:
            yield from iter(partial(file.read, 1 << 18), b"")
        yield b"</script>\n"
    yield b"</body></html>\n"


def _plot_json(contents: Contents) -> Iterator[bytes]:
    packer = _Packer(contents.readout.clock)
    data = json.dumps(_plot_data(contents, packer), separators=(",", ":"), allow_nan=False)
    yield data.replace("<", "\\u003c").removesuffix("}").encode() + b',"arrays":['
    for array, place in packer.arrays.items():
        yield b"," * (place > 0) + b'"' + b64encode(array) + b'"'
    yield b"]}"


def _plotly() -> Path:
    """Found without importing the package, which would take longer than a small run."""
    spec = find_spec("plotly")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("plotly is missing. Install it with: pip install plotly")
    return Path(spec.origin).parent / "package_data" / "plotly.min.js"


def _body(contents: Contents) -> Markup:
    scenario, summary = contents.scenario, contents.summary
    parts = {
        "Flowsheet": draw_flowsheet(contents),
        "Plots": _plots(contents),
        "Timeline": sections.timeline(contents),
        "Events": sections.events(contents),
        "Checks": sections.checks(contents),
        "Measurements": sections.measurements(contents),
        "Energy": sections.accounts(contents),
        "Balances": sections.balances(contents),
        "Cautions": sections.cautions(contents),
        "Solver": sections.solver(contents),
        "Basis": sections.basis(contents),
    }
    parts = {name: part for name, part in parts.items() if part}
    description = scenario.document.table().get("description")
    header = tag(
        "header",
        tag("nav", *(tag("a", name, href=f"#{name.lower()}") for name in parts)),
        tag("h1", summary["title"]),
        tag("p", description.text(), id="description") if description else "",
        sections.changes(contents),
        verdict(contents),
    )
    rest = (tag("section", tag("h2", x), part, id=x.lower()) for x, part in parts.items())
    return tag("main", header, *rest)


def _plots(contents: Contents) -> Markup:
    trends = contents.trends
    if not trends.all:
        return note("The run recorded no numbers to plot.")
    text = "Drag across a plot to zoom all of them, and double-click to see the whole run."
    text += " Triangles mark events." * bool(contents.history.marks)
    if any(lane.kind == "fault" and lane.spans for lane in contents.history.lanes):
        text += " Faults are shaded."
    if any(trend.limits for trend in trends.all.values()):
        text += " Dashed lines are the limits of checks."
    if any(x.scale.unit == "bar" and x.scale.factor != 1 for x in trends.all.values()):
        text += " Pressures in bar are absolute."
    if trends.rows_per_bucket > 1:
        text += f" Of each {trends.rows_per_bucket:,} rows, the lowest and highest value are drawn."
    if trends.left_out:
        text += f" {trends.left_out:,} more signals are in results.csv alone."
    controls = tag(
        "div",
        tag("label", "Show ", tag("select", id="view")),
        tag("label", "Add a signal ", tag("select", id="signal")),
        tag("button", "Whole run", id="whole", type="button"),
        id="controls",
    )
    needs = tag("noscript", "The plots need JavaScript.")
    return joined([controls, needs, tag("div", id="panels"), note(text)])


class _Packer:
    """Arrays as base64. Equal ones, such as the times of most signals, are stored once."""

    def __init__(self, clock: Scale) -> None:
        self._clock = clock
        self.arrays: dict[bytes, int] = {}

    def _place(self, values: Floats, kind: str) -> int:
        return self.arrays.setdefault(values.astype(kind).tobytes(), len(self.arrays))

    def values(self, values: Floats) -> dict[str, Any]:
        """Single precision, but of the part of their range, so that a small ripple survives."""
        known = values[np.isfinite(values)]
        low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 0.0)
        parts = (values / 2 - low / 2) / (high / 2 - low / 2 or 1)
        return {"low": low, "high": high, "parts": self._place(parts, "<f4")}

    def curve(self, curve: Curve, scale: Scale) -> dict[str, Any]:
        times = self._place(self._clock(curve.times), "<f8")
        return {"times": times, "values": self.values(scale(curve.values))}


def _signal(trend: Trend, packer: _Packer) -> dict[str, Any]:
    scale = trend.scale
    return {
        "name": trend.name,
        "meaning": trend.slot.variable.description,
        "unit": scale.unit,
        "stepped": trend.is_stepped,
        "labels": scale.labels,
        "limits": [scale(limit) for limit in trend.limits if np.isfinite(limit)],
        **packer.curve(trend.curve, scale),
        "overlays": [
            {
                "name": one.column,
                "uncertainty": None
                if one.uncertainty is None
                else packer.values(abs(scale.factor) * one.uncertainty),
                **packer.curve(one.curve, scale),
            }
            for one in trend.overlays
        ],
    }


def _plot_data(contents: Contents, packer: _Packer) -> dict[str, Any]:
    clock, history = contents.readout.clock, contents.history
    signals = [_signal(trend, packer) for trend in contents.trends.all.values()]

    def view(name: str, panels: Sequence[Panel]) -> dict[str, Any]:
        plots = [{"title": x.title, "signals": [one.name for one in x.trends]} for x in panels]
        return {"name": name, "panels": plots}

    def mark(one: Mark) -> dict[str, Any]:
        lines = [f"{contents.readout.when(x.time)}: {x.name}" for x in one.events]
        lines += [f"and {one.count - len(lines):,} more"] * (one.count > len(lines))
        return {"time": clock(one.time), "kind": one.kind, "name": one.name, "lines": lines}

    end = contents.end if contents.end > contents.start else contents.summary["run"]["stop"]
    return {
        "format": FORMAT,
        "clock": clock.unit,
        "range": [clock(contents.start), clock(end)],
        "colours": COLOURS,
        "eventColours": EVENT_COLOURS,
        "several": SEVERAL,
        "signals": signals,
        "overview": view("Overview", contents.overview),
        "units": [view(*one) for one in contents.trends.by_owner().items()],
        "marks": [mark(one) for one in history.marks],
        "lanes": [
            {
                "name": lane.name,
                "kind": lane.kind,
                "spans": [(clock(x.start), clock(x.end), x.label) for x in lane.spans],
            }
            for lane in history.lanes
        ],
    }
