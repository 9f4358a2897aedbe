"""A table inside the fused model: constant vectors, and an event at each breakpoint."""

from collections.abc import Collection, Sequence

import numpy as np

from orchestrator.errors import InputError
from orchestrator.fusing.draft import NEVER, Draft, one_line
from orchestrator.logic import Machine
from orchestrator.plan import Signal
from orchestrator.scenario import Scenario
from orchestrator.tables import TimeTable
from orchestrator.tables.table import Samples
from orchestrator.text import listed

MOST_CELLS = 600_000
"""Of all tables. At 26 characters each they still fit the compiler's largest source file."""
# An event may come a rounding error before its time.
_NOW = "time + 4e-12 * (abs(time) + abs(start_time))"


def embed_tables(draft: Draft, scenario: Scenario) -> dict[Signal, str]:
    """Returns an expression for each column that the plant uses."""
    used = {link.source for link in scenario.wiring.links}
    used.update(scenario.recorded, Machine(scenario.program, scenario.settings).watched)
    needed = {table: _needed(table, used) for table in scenario.tables}
    cells = sum(len(times) * (1 + len(columns)) for times, columns in needed.values())
    if cells > MOST_CELLS:
        raise InputError(
            f"{scenario.path}: the columns in use of {listed(table.name for table in needed)} have "
            f"{cells:,} cells, and an exported plant holds {MOST_CELLS:,}. Thin them out, or "
            "remove a table and name the inputs that it feeds in `[export] inputs`."
        )
    return {
        Signal(table.name, name): text
        for table, samples in needed.items()
        for name, text in _embed(draft, table, samples).items()
    }


def _needed(table: TimeTable, used: Collection[Signal]) -> Samples:
    """Without idle columns, and without the rows within a stretch where nothing changes."""
    times, columns = table.samples
    columns = [one for one in columns if Signal(table.name, one.name) in used] or columns
    changes = np.diff([one.values for one in columns]).any(axis=0)
    is_kept = np.append(True, changes)
    if table.linear:
        is_kept[:-1] |= changes
    columns = [one._replace(values=np.compress(is_kept, one.values).tolist()) for one in columns]
    return Samples(np.compress(is_kept, times).tolist(), columns)


def _embed(draft: Draft, table: TimeTable, samples: Samples) -> dict[str, str]:
    count = len(samples.times)
    data = draft.fresh("Table")
    vectors = {"times": samples.times} | {
        f"column{n}": one.values for n, one in enumerate(samples.columns, 1)
    }
    draft.hidden += [f"package {data} // {one_line(table.name)}"]
    draft.hidden += [
        f"  constant Real {name}[{count}] = {_vector(x)};" for name, x in vectors.items()
    ]
    draft.hidden += [f"end {data};"]

    row, ends = draft.memory("row", "Integer", "0"), draft.memory("row_ends", "Real", NEVER)
    since = draft.memory("row_begins", "Real", "0")
    strides = ", ".join(str(2**n) for n in reversed(range(count.bit_length())))
    before, after = f"max({row}, 1)", f"min({row} + 1, {count})"
    lines = [
        f"{row} := 0;",
        f"for stride in {{{strides}}} loop",
        f"  if {row} + stride <= {count}",
        f"    and {data}.times[min({row} + stride, {count})] <= {_NOW} then",
        f"    {row} := {row} + stride;",
        "  end if;",
        "end for;",
        f"{since} := {data}.times[{before}];",
        f"{ends} := if {row} < {count} then {data}.times[{after}] else {NEVER};",
    ]
    columns = {}
    for n, column in enumerate(samples.columns, 1):
        value = columns[column.name] = draft.memory("cell", "Real", "0")
        lines.append(f"{value} := {data}.column{n}[{before}];")
        if table.linear:
            slope = draft.memory("slope", "Real", "0")
            rise = f"({data}.column{n}[{after}] - {value}) / ({ends} - {since})"
            lines.append(f"{slope} := if {row} > 0 and {row} < {count} then {rise} else 0;")
            columns[column.name] = f"({value} + {slope} * (time - {since}))"
    draft.sections += ["algorithm", f"  when {{initial(), time >= pre({ends})}} then"]
    draft.sections += [*(f"    {line}" for line in lines), "  end when;"]
    return columns


def _vector(values: Sequence[float]) -> str:
    return f"{{{', '.join(map(repr, values))}}}"
