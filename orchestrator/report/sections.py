"""The report's tables."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import starmap
from pathlib import Path
from typing import Any

from orchestrator.accounts import CARRIERS
from orchestrator.report.contents import Contents
from orchestrator.report.history import Happening
from orchestrator.report.markup import Markup, folded, joined, note, table, tag
from orchestrator.report.readout import Scale, amount, number
from orchestrator.text import counted, listed

_MOST_LOSSES, _MOST_SETTINGS, _MOST_UNITS, _UNFOLDED_EVENTS = 12, 8, 200, 12
_MOST_CHANGES = 20
_OUTCOMES = {True: ("passed", "good"), False: ("failed", "bad"), None: ("open", "open")}


def energy(joules: float | None, whole: float | None = None) -> str:
    """A part is given in the unit of its `whole`."""
    unit, size = ("MWh", 3.6e9) if abs(whole or joules or 0) >= 3.6e10 else ("kWh", 3.6e6)
    return amount(None if joules is None else joules / size, unit)


def money(cost: float | None, currency: str) -> str:
    return "" if cost is None else f"{cost:,.2f}\xa0{currency}".strip()


def _badge(word: str, style: str) -> Markup:
    return tag("span", word, class_=f"badge {style}")


def cautions(contents: Contents) -> Markup:
    texts = [*contents.summary["warnings"], *contents.summary["not_guaranteed"]]
    items = [tag("li", text) for text in texts]
    return tag("ul", *items) if items else Markup()


def checks(contents: Contents) -> Markup:
    readout = contents.readout

    def row(check: Mapping[str, Any]) -> list[str]:
        kind = "always" if "always" in check else "at_end"
        condition = f"{kind.replace('_', ' ')}: {check[kind]}"
        seen = []
        if check["failed_at"] is not None:
            seen.append(f"First failed at {readout.when(check['failed_at'])}.")
        if (worst := check["worst"]) and worst["values"]:
            values = listed((readout.setting(x, y, 5) for x, y in worst["values"].items()), 6)
            when = f"Worst at {readout.when(worst['time'])}" if kind == "always" else "At the end"
            seen.append(f"{when}: {values}")
        named = joined([check["name"], tag("code", condition)])
        return [_badge(*_OUTCOMES[check["passed"]]), named, " ".join(seen)]

    return table(["Result", "Check", "Seen"], map(row, contents.summary["checks"]))


def error_scale(contents: Contents, measurement: Mapping[str, Any]) -> Scale:
    slot = contents.readout.slot(measurement["signal"])
    assert slot
    return replace(contents.readout.scale(slot.as_difference()), labels={}, noise=0.0)


def measurements(contents: Contents) -> Markup:
    def row(one: Mapping[str, Any]) -> list[str]:
        scale = error_scale(contents, one)
        errors = [scale.text(one[key], 3) for key in ("bias", "mae", "rmse", "max_error")]
        at = contents.readout.when(one["max_error_time"])
        ratios = number(one["r2"]), number(one["weighted_rmse"], 3)
        return [one["signal"], one["column"], f"{one['samples']:,}", *errors, at, *ratios]

    headings = ["Signal", "Against", "#Samples", "#Bias", "#Mean absolute", "#RMS", "#Largest"]
    figures = table(
        [*headings, "#At", "#R²", "#RMS / uncertainty"], map(row, contents.summary["measurements"])
    )
    return figures and joined([figures, note("An error is simulated less measured.")])


def timeline(contents: Contents) -> Markup:
    when = contents.readout.clock.text
    rows = [
        [lane.name, label, f"{count:,}", when(seconds / count), when(seconds)]
        for lane in contents.history.lanes
        for label, (count, seconds) in lane.totals.items()
    ]
    times = table(["Of", "State", "#Times", "#Mean length", "#In all"], rows)
    if not contents.history.lanes:
        return Markup()
    return joined([tag("div", id="lanes"), times and folded("Time spent in each state", times)])


def events(contents: Contents) -> Markup:
    history, readout = contents.history, contents.readout

    def row(event: Happening) -> list[str]:
        changes = listed((readout.setting(*one) for one in event.settings()), _MOST_SETTINGS)
        return [readout.when(event.time), event.name, changes if event.changes else ""]

    gap = [["…", f"{history.unlisted:,} more in events.csv", ""]] * bool(history.unlisted)
    listing = table(
        ["#Time", "Event", "Sets"], [*map(row, history.first), *gap, *map(row, history.last)]
    )
    count = contents.summary["events"]
    return folded(counted(count, "event"), listing) if count > _UNFOLDED_EVENTS else listing


def accounts(contents: Contents) -> Markup:
    books = contents.summary["accounts"]

    def priced(account: Mapping[str, Any]) -> list[str]:
        co2 = "" if account["co2"] is None else amount(account["co2"], "kg")
        return [money(account["cost"], books["currency"]), co2]

    rows = []
    for carrier in CARRIERS:
        account = books[carrier]
        used = sorted((x for x in account["by_unit"].items() if x[1]), key=lambda x: -abs(x[1]))
        if used:
            shares = listed(f"{unit} {energy(x)}" if used[1:] else unit for unit, x in used)
            name = carrier.replace("_", " ").capitalize()
            rows.append([name, shares, energy(account["energy"]), *priced(account)])
    if len(rows) > 1 and any(priced(books)):
        rows.append(["In all", "", "", *priced(books)])
    width = 5 if any(priced(books)) else 3
    headings = ["Carrier", "By unit", "#Energy", "#Cost", "#CO₂"][:width]
    return joined([table(headings, (x[:width] for x in rows)), _exergy(books["exergy_destroyed"])])


def _exergy(exergy: Mapping[str, Any]) -> Markup:
    total = exergy["total"]
    if not total:
        return Markup()
    losses = [(sum(x or 0 for x in parts.values()), u) for u, parts in exergy["by_unit"].items()]
    losses = sorted((x for x in losses if abs(x[0] / total) >= 5e-4), reverse=True)
    if rest := losses[_MOST_LOSSES:]:
        losses[_MOST_LOSSES:] = [(sum(x for x, _ in rest), counted(len(rest), "more unit"))]
    rows = [
        [unit, energy(x, total), f"{100 * x / total:.1f}\xa0%", _bar(x / total)]
        for x, unit in losses
    ]
    text = f"At an ambient {number(exergy['T_ambient'] - 273.15)} °C."
    if exergy["not_reported"]:
        text += f" Without {listed(exergy['not_reported'])}, for which the models give no figure."
    headings = ["Unit", "#Exergy destroyed", "#Share", ""]
    return joined([table(headings, [*rows, ["In all", energy(total), "", ""]]), note(text)])


def _bar(share: float) -> Markup:
    return tag("div", class_="bar", style=f"width:{20 * min(1, max(0, share)):.2f}em")


def balance_closes(balance: Mapping[str, Any], summary: Mapping[str, Any]) -> bool | None:
    defect = balance["relative_defect"]
    return None if defect is None else bool(defect <= summary["run"]["tolerance"])


def balances(contents: Contents) -> Markup:
    rows, notes = [], []
    for quantity, balance in contents.summary["balances"].items():
        scale = Scale("kg") if quantity == "mass" else Scale("MJ", 1e-6)
        closes = balance_closes(balance, contents.summary)
        word = {True: "closes", False: "off", None: "unknown"}[closes]
        held = [scale.text(balance[key]) for key in ("held_at_start", "exchanged", "held")]
        defects = scale.text(balance["defect"], 2), number(balance["relative_defect"], 2)
        row = _badge(word, _OUTCOMES[closes][1]), quantity.capitalize()
        rows.append([*row, *held, scale.text(balance["throughput"]), *defects])
        if not closes and balance["blame"]:
            blamed = (
                f"{x.get('unit') or x.get('link')} ({scale.text(x['defect'], 2)})"
                for x in balance["blame"]
            )
            notes.append(note(f"The {quantity} error arises in {listed(blamed, 5)}."))
        if balance["unaudited"]:
            notes.append(note(f"The {quantity} balance leaves out {listed(balance['unaudited'])}."))
    headings = ["Result", "Of", "#Held at start", "#Net intake", "#Held at end", "#Throughput"]
    return joined([table([*headings, "#Error", "#Relative"], rows), *notes])


def solver(contents: Contents) -> Markup:
    return table(["", ""], (row for row in _solver_rows(contents) if row[1]))


def _solver_rows(contents: Contents) -> Iterator[tuple[str, str]]:
    summary = contents.summary
    counts, coupling = summary["steps"], summary["coupling"]
    control = f"error-controlled steps, tolerance {number(coupling['tolerance'])}"
    if coupling["step"]:
        control = f"fixed steps of {amount(coupling['step'], 's')}"
    method = f"{coupling['method'].title()} coupling, {control}"
    if {*summary["fused"]} >= {*contents.scenario.units}:
        method = f"One model with no coupling error, tolerance {number(coupling['tolerance'])}"
    yield "Method", method
    yield "Run as one model", listed(summary["fused"]) if summary["fused"] else ""
    text = f"{counts['accepted']:,}"
    if counts["shortest"] is not None:
        text += (
            f", from {amount(counts['shortest'], 's', 3)} to {amount(counts['longest'], 's', 3)}"
        )
    yield "Steps taken", text
    causes = {"rejected": "for their error", "refused": "refused", "located": "to locate events"}
    yield "Steps repeated", ", ".join(f"{counts[x]:,} {why}" for x, why in causes.items())
    if counts["sweeps"]:
        work = {"sweeps": "sweep", "newton": "quasi-Newton step", "jacobians": "Jacobian block"}
        yield "Iteration", ", ".join(counted(counts[x], noun) for x, noun in work.items())
    if coupling["error_estimate"]:
        text = f"about {number(coupling['error_estimate'], 2)}"
        if coupling["largest_error_in"]:
            at = contents.readout.when(coupling["largest_error_at"])
            text += f", at {at} in {coupling['largest_error_in']}"
        yield "Largest coupling error", text.replace("->", "→")
    yield "Step limited by", (coupling["limiting_connection"] or "").replace("->", "→")
    since = " since it was resumed" * bool(summary["resumed"])
    yield "Computing time", amount(summary["wall_time"], "s", 3) + since
    yield "Resumed", "; ".join(summary["resumed"]).capitalize()
    interval = amount(summary["run"]["output_interval"], "s")
    yield "Results", f"{counted(summary['rows'], 'row')}, one each {interval}"


def _typed(name: object, value: object) -> str:
    return f"{name} = {str(value).lower() if isinstance(value, bool) else value}"


def changes(contents: Contents) -> Markup:
    """The scenario's own description knows nothing of them."""
    when = contents.readout.when
    texts = [*starmap(_typed, contents.summary["set"].items())]
    texts += (f"{_typed(name, value)} at {when(time)}" for time, name, value in contents.inputs)
    return note(f"Changed for this run: {listed(texts, _MOST_CHANGES)}.") if texts else Markup()


def basis(contents: Contents) -> Markup:
    """What was run, as far as a reader without the files needs it."""
    scenario, summary = contents.scenario, contents.summary
    parameters = {x: y for x, y in scenario.scope.written.items() if not isinstance(y, list)}
    rows = [
        ("Scenario", Path(summary["scenario"]).name),
        ("Parameters", "; ".join(starmap(_typed, parameters.items()))),
        ("Versions", ", ".join(f"{x} {y}" for x, y in summary["versions"].items())),
    ]
    units = [
        [
            name,
            Path(unit.source.origin).name,
            "; ".join(
                contents.readout.setting(f"{name}.{x}", y, 6).removeprefix(f"{name}.")
                for x, y in list((unit.build_settings | unit.values).items())[:40]
                if y is not None
            ),
        ]
        for name, unit in list(scenario.units.items())[:_MOST_UNITS]
    ]
    settings = folded("Units and their settings", table(["Unit", "Model", "Settings"], units))
    return joined([table(["", ""], (row for row in rows if row[1])), settings])
