"""The report's overview as one picture."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from orchestrator.report.contents import EVENT_COLOURS, Contents
from orchestrator.report.trends import COLOURS, Panel

_MOST_PANELS, _MOST_NAMED_EVENTS, _MOST_EVENT_LINES = 24, 12, 40
_STYLE: Any = {"svg.hashsalt": "plots", "svg.fonttype": "none", "text.parse_math": False}


@contextmanager
def stacked_plots(
    title: str, rows: int, columns: int, right: float
) -> Iterator[tuple[Figure, Any]]:
    """A figure and its grid of axes. No pyplot, so that the caller's figures are left alone."""
    with rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        height = 1 + 1.9 * rows
        figure = Figure(figsize=(11, height))
        figure.suptitle(title, y=1 - 0.1 / height)
        # Fixed margins, since an automatic layout doubles the time.
        margins = {"left": 0.09, "right": right, "top": 1 - 0.7 / height, "bottom": 0.55 / height}
        spaces = margins | {"hspace": 0.3, "wspace": 0.22}
        yield figure, figure.subplots(rows, columns, sharex=True, squeeze=False, gridspec_kw=spaces)


def saved(figure: Figure, kind: str) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=120, metadata={"Date": None} if kind == "svg" else {})
    return buffer.getvalue()


def draw_picture(contents: Contents, kind: str) -> bytes:
    panels = contents.overview[:_MOST_PANELS]
    names = [x.name for panel in panels for x in panel.trends]
    names += [
        f"{one.column} (measured)" for panel in panels for x in panel.trends for one in x.overlays
    ]
    right = max(0.5, 0.93 - 0.007 * max(map(len, names), default=0))
    with stacked_plots(contents.summary["title"], max(1, len(panels)), 1, right) as (figure, grid):
        for axes, panel in zip(grid[:, 0], panels, strict=False):
            _draw_panel(contents, panel, axes)
            _mark_events(contents, axes, named=axes is grid[0, 0])
        grid[-1, 0].set_xlabel(f"Time ({contents.readout.clock.unit})")
        return saved(figure, kind)


def _draw_panel(contents: Contents, panel: Panel, axes: Axes) -> None:
    clock, colours = contents.readout.clock, cycle(COLOURS)
    entries: list[tuple[Any, str]] = []
    for trend in panel.trends:
        scale, colour = trend.scale, next(colours)
        x, y = clock(trend.curve.times), scale(trend.curve.values)
        (line,) = axes.plot(x, y, c=colour, ds="steps-pre" if trend.is_stepped else "default")
        entries.append((line, trend.name))
        for limit in trend.limits:
            axes.axhline(scale(limit), c=colour, ls="--", lw=0.8)
        for one in trend.overlays:
            x, y = clock(one.curve.times), scale(one.curve.values)
            bars = None if one.uncertainty is None else abs(scale.factor) * one.uncertainty
            dots = axes.errorbar(x, y, bars, fmt=".", c=next(colours), elinewidth=0.5, zorder=1)
            entries.append((dots, f"{one.column} (measured)"))
        if scale.labels:
            axes.set_yticks(list(scale.labels), list(scale.labels.values()))
    axes.set_title(panel.title, loc="left", y=1, fontsize="medium")
    axes.set_ylabel(panel.unit)
    axes.margins(x=0)
    axes.grid(True, alpha=0.3)
    place: Any = {"loc": "upper left", "bbox_to_anchor": (1, 1.05), "labelspacing": 0.3}
    axes.legend(*zip(*entries, strict=True), fontsize="small", frameon=False, **place)


def _mark_events(contents: Contents, axes: Axes, named: bool) -> None:
    marks = contents.history.marks
    if len(marks) > _MOST_NAMED_EVENTS:
        marks = [mark for mark in marks if mark.kind != "step"]
    length = 1.0 if len(marks) <= _MOST_EVENT_LINES else 0.05
    for mark in marks:
        time, colour = contents.readout.clock(mark.time), EVENT_COLOURS[mark.kind]
        axes.axvline(time, 1 - length, c=colour, ls=":", lw=0.9)
        if named and len(marks) <= _MOST_NAMED_EVENTS:
            place: Any = {"transform": axes.get_xaxis_transform(), "va": "top", "clip_on": True}
            axes.text(time, 0.97, mark.name, c=colour, size=7, rotation=90, **place)
