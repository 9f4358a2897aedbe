"""The plant as a drawing, made from its connections."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from orchestrator.plan import Link, Signal
from orchestrator.report.contents import Contents
from orchestrator.report.layering import Layers, Stop, columns_of
from orchestrator.report.markup import Markup, joined, note, tag
from orchestrator.report.readout import amount
from orchestrator.scenario.ports import Port, si_factor
from orchestrator.text import listed

_MOST_BOXES, _MOST_PIPES = 150, 400
_WIDTH, _HEIGHT, _GAP, _PITCH, _PASSAGE, _MARGIN = 144, 56, 72, 88, 24, 8
_SMALLEST, _PAGE = 0.55, 1184
_MEDIA = {
    "steam": "steam or water",
    "liquid": "liquid",
    "air": "air",
    "solids": "solids",
    "signal": "signal",
}


@dataclass(frozen=True)
class _Pipe:
    source: str
    target: str
    medium: str
    title: str
    label: str = ""
    flow: float = 0.0


def draw_flowsheet(contents: Contents) -> Markup:
    scenario = contents.scenario
    names = list(scenario.scope.owners)
    pipes = list(_pipes(contents))
    joined_up = {end for pipe in pipes for end in (pipe.source, pipe.target)}
    names = [name for name in names if name in scenario.units or name in joined_up]
    drawn = names[:_MOST_BOXES]
    shown = [x for x in pipes if {x.source, x.target} <= {*drawn}][:_MOST_PIPES]
    arrows = [(pipe.source, pipe.target) for pipe in shown]
    layers = Layers(*_columns(drawn, shown), arrows, _PITCH, _PASSAGE)
    loops = any(layers.column[source] == layers.column[target] for source, target in arrows)
    width = len(layers.stacks) * (_WIDTH + _GAP) - _GAP + 2 * _MARGIN + loops * _GAP / 2
    height = max(layers.height.values()) + _PITCH / 2
    media = [medium for medium in _MEDIA if any(pipe.medium == medium for pipe in shown)]
    picture = tag(
        "svg",
        tag("defs", *map(_arrowhead, media)),
        *_lines(layers, shown),
        *(_box(contents, name, *_corner(layers, name)) for name in drawn),
        viewBox=f"0 0 {width:.0f} {height:.0f}",
        style=f"max-width:{1.15 * width:.0f}px;min-width:{_SMALLEST * width:.0f}px",
        aria_label="Flowsheet",
    )
    text = "Boxes show the last values, and pipes their mean flows. Click a unit for its plots."
    text += " Scroll sideways for the rest." * (_SMALLEST * width > _PAGE)
    if len(drawn) < len(names) or len(shown) < len(pipes):
        text += f" Drawn are {len(drawn):,} of {len(names):,} units"
        text += f" and {len(shown):,} of {len(pipes):,} connections."
    key = tag("p", *(tag("span", _MEDIA[x], class_=x) for x in media), class_="key")
    return joined([tag("div", picture, class_="wide"), key, note(text)])


def _pipes(contents: Contents) -> Iterator[_Pipe]:
    scenario = contents.scenario
    ports = {
        (owner, slot.signal.variable): port
        for owner, own in scenario.wiring.ports.items()
        for port in own.values()
        for slot in (*port.inputs.values(), *port.outputs.values())
    }
    piped: set[frozenset[str]] = set()
    others: list[tuple[Link, frozenset[str]]] = []
    for link in scenario.wiring.links:
        giver, taker = ports.get(link.source), ports.get(link.target)
        pair = frozenset(port.name for port in (giver, taker) if port)
        flow = giver.outputs.get("m_flow") if giver else None
        if not (giver and taker and flow and flow.signal == link.source):
            others.append((link, pair))
            continue
        piped.add(pair)
        mean = _mean_flow(contents, link.total, si_factor(flow))
        ends = [(link.source.owner, giver.name), (link.target.owner, taker.name)]
        named_inward = "inlet" in giver.name.partition(".")[2] or taker.name.endswith(".outlet")
        if mean < 0 if mean else giver.role == "flow port" and named_inward:
            ends.reverse()
        unit = contents.readout.mass_flow
        label = "" if mean is None else amount(abs(mean) / unit.factor, unit.name, 3)
        title = f"{ends[0][1]} → {ends[1][1]}"
        yield _Pipe(ends[0][0], ends[1][0], _medium(giver), title, label, abs(mean or 0))
    signals: dict[tuple[str, str], list[str]] = {}
    for link, pair in others:
        if pair not in piped:
            owners = link.source.owner, link.target.owner
            signals.setdefault(owners, []).append(f"{link.source} → {link.target}")
    for owners, titles in signals.items():
        yield _Pipe(*owners, "signal", listed(titles))


def _mean_flow(contents: Contents, total: Signal | None, factor: float) -> float | None:
    last, trend = contents.summary["last_row"], contents.trends.all.get(str(total))
    seconds = last.get("time", contents.start) - contents.start
    if last.get(str(total)) is None or seconds <= 0:
        return None
    mean = float(factor * (last[str(total)] - (trend.curve.values[0] if trend else 0)) / seconds)
    return mean if abs(mean) > 1e-12 else 0.0


def _medium(port: Port) -> str:
    if port.role == "flow port":
        return "steam"
    return "air" if "Y" in port.outputs else "solids" if "X" in port.outputs else "liquid"


def _columns(
    names: Sequence[str], pipes: Sequence[_Pipe]
) -> tuple[dict[str, int], dict[Stop, Stop]]:
    """Flows decide the columns. A controller stands in that of its host, the unit it drives."""
    largest_first = sorted(pipes, key=lambda pipe: -pipe.flow)
    flows = [(x.source, x.target) for x in largest_first if x.medium != "signal"]
    signals = [(x.source, x.target) for x in pipes if x.medium == "signal"]
    hosts = {name: name for pair in flows for name in pair}
    piped = set(hosts)
    for _ in names:
        before = len(hosts)
        for guest, host in signals + [pair[::-1] for pair in signals]:
            if host in hosts:
                hosts.setdefault(guest, hosts[host])
        if len(hosts) == before:
            break
    own = [name for name in names if name in piped or name not in hosts]
    column = columns_of(own, flows + [pair for pair in signals if pair[0] not in hosts])
    return {name: column[hosts.get(name, name)] for name in names}, dict(hosts.items())


def _corner(layers: Layers, stop: Stop) -> tuple[float, float]:
    return _MARGIN + layers.column[stop] * (_WIDTH + _GAP), layers.height[stop] - _HEIGHT / 2


def _arrowhead(medium: str) -> Markup:
    shape = tag("path", d="M0 0L9 4L0 8z", class_=f"head {medium}")
    size = {"markerWidth": 9, "markerHeight": 8, "refX": 9, "refY": 4}
    return tag(
        "marker", shape, id=f"to-{medium}", orient="auto", markerUnits="userSpaceOnUse", **size
    )


def _lines(layers: Layers, pipes: Sequence[_Pipe]) -> Iterator[Markup]:
    # The pipes that meet one side of a box are spread along it, in the order of their far ends.
    sides: dict[tuple[Stop, bool], list[tuple[float, int]]] = {}
    for number, route in enumerate(layers.routes):
        for end, far in ((route[0], route[1]), (route[-1], route[-2])):
            if layers.column[far] != layers.column[end]:
                side = end, layers.column[far] > layers.column[end]
                sides.setdefault(side, []).append((layers.height[far], number))
    shifts = {
        (stop, number): (place - (len(met) - 1) / 2) * min(17, (_HEIGHT - 6) / len(met))
        for (stop, _), met in sides.items()
        for place, (_, number) in enumerate(sorted(met))
    }
    labels = []
    for number, (pipe, route) in enumerate(zip(pipes, layers.routes, strict=True)):
        heights = [layers.height[stop] + shifts.get((stop, number), 0) for stop in route]
        path, x, y = _path(layers, route, heights)
        style = {"class_": f"pipe {pipe.medium}", "marker_end": f"url(#to-{pipe.medium})"}
        yield tag("path", tag("title", pipe.title), d=path, **style)
        labels += [tag("text", pipe.label, x=x, y=y, class_="flow")] * bool(pipe.label)
    yield from labels


def _path(layers: Layers, route: list[Stop], heights: list[float]) -> tuple[str, float, float]:
    """A pipe's line, and the place of its label."""
    lefts = [_corner(layers, stop)[0] for stop in route]
    if lefts[0] == lefts[-1]:
        (start, end), x = heights, lefts[0] + _WIDTH
        stack = layers.stacks[layers.column[route[0]]]
        if abs(stack.index(route[0]) - stack.index(route[1])) == 1:
            x, half = x - _WIDTH / 2, _HEIGHT / 2 if end > start else -_HEIGHT / 2
            x += half / 3
            return f"M{x:.0f} {start + half:.0f}V{end - half:.0f}", x, (start + end) / 2
        start, end, far = start - _HEIGHT / 3, end + _HEIGHT / 3, x + _GAP / 2
        path = f"M{x} {start:.0f}C{far} {start:.0f} {far} {end:.0f} {x} {end:.0f}"
        return path, far, (start + end) / 2
    out, into = (_WIDTH, 0) if lefts[-1] > lefts[0] else (0, _WIDTH)
    path = ""
    for (x0, y0), (x1, y1) in pairwise(zip(lefts, heights, strict=True)):
        middle, lead = (x0 + x1 + _WIDTH) / 2, x1 + into + (8 if into else -8)
        path += f"H{x0 + out}" if path else f"M{x0 + out} {y0:.0f}"
        path += f"C{middle} {y0:.0f} {middle} {y1:.0f} {lead} {y1:.0f}H{x1 + into}"
    return path, (lefts[0] + lefts[1] + _WIDTH) / 2, (heights[0] + heights[1]) / 2 - 4


def _box(contents: Contents, name: str, x: float, y: float) -> Markup:
    scenario, readout, summary = contents.scenario, contents.readout, contents.summary
    unit, last = scenario.units.get(name), summary["last_row"]
    model = (unit.source.class_name or Path(unit.source.origin).name) if unit else "table"
    values = [
        readout.scale(slot).text(last[signal], 3)
        for signal in (f"{name}.{variable}" for variable in ("p", "T", "y"))
        if last.get(signal) is not None
        and (slot := readout.slot(signal))
        and slot.variable.kind == "real"
    ]
    lines = (("name", name, 20), ("model", model, 24), ("values", " · ".join(values), 24))
    kind = "equipment" if scenario.wiring.ports.get(name) else "block"
    failed = " failed" if summary["error"] and summary["error"]["unit"] == name else ""
    top = y + (18 if values else 25)
    return tag(
        "g",
        tag("title", f"{name}: {model}"),
        tag("rect", x=x, y=y, width=_WIDTH, height=_HEIGHT, rx=5 if kind == "equipment" else 20),
        *(
            _caption(text, most, x=x + _WIDTH / 2, y=top + 15 * row, class_=style)
            for row, (style, text, most) in enumerate(lines)
            if text
        ),
        class_=f"unit {kind}{failed}",
        data_unit=name,
    )


def _caption(text: str, most: int, **attributes: str | float) -> Markup:
    """A text of about `most` characters is squeezed into its box, and a longer one cut too."""
    if len(text) > most - 2:
        attributes |= {"textLength": _WIDTH - 14, "lengthAdjust": "spacingAndGlyphs"}
    return tag("text", text if len(text) <= most + 4 else f"{text[: most + 3]}…", **attributes)
