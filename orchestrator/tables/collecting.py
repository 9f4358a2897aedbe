"""From a column's cells to a signal, with what is to be said of its bad samples and gaps."""

import numpy as np

from orchestrator.tables.grid import Block, Floats, Integers
from orchestrator.tables.options import BRIDGE, Options
from orchestrator.tables.series import Series
from orchestrator.tables.times import Axis
from orchestrator.tables.values import ValueReader
from orchestrator.text import counted, quoted

_STAND_INS = (-999.0, -999.25, -9999.0, -99999.0, -32768.0)
_HUGE = 1e30


class Collector:
    """Gathers a signal's samples from the blocks of a file."""

    def __init__(self, reader: ValueReader, source: str, options: Options) -> None:
        self.reader = reader
        self._source, self._options = source, options
        self._values: list[Floats] = []
        self._first_bad: dict[bool, tuple[int, str]] = {}
        """The line and the cause, by whether the cell is empty."""
        self._empty = 0

    def add(self, block: Block, index: int, condemned: dict[int, str]) -> None:
        """`condemned` says, by row, what a quality column holds against the sample."""
        cells = block.cells(index)
        values = self.reader.read(cells, block.lines)
        values[np.isin(values, self._options.bad_values)] = np.nan
        values[list(condemned)] = np.nan
        for row in np.flatnonzero(np.isnan(values)).tolist():
            text = str(cells[row]).strip()
            is_empty = not text or (text == "nan" and not isinstance(cells, list))
            self._empty += is_empty
            if is_empty not in self._first_bad:
                cause = "the cell is empty" if is_empty else f"{quoted(text)} is a bad sample"
                if row in condemned:
                    cause = f"the sample's {condemned[row]}"
                self._first_bad[is_empty] = int(block.lines[row]), cause
        self._values.append(values)

    def series(self, axis: Axis) -> Series:
        reader = self.reader
        values = np.concatenate(self._values)[axis.rows]
        self._values.clear()
        times, lines = np.asarray(axis.times, float), axis.lines
        series = Series(reader.name, reader.measure, times, values, reader.faults, reader.warnings)
        good = ~np.isnan(values)
        if not good.all():
            self._tell_of_bad_samples(series, len(values) - int(good.sum()))
            series.times, series.values, lines = times[good], values[good], lines[good]
        if len(series.times):
            lines = self._drop_repeats(series, lines, axis.is_dated)
            self._tell_of_stand_ins(series, lines)
            self._tell_of_gaps(series, lines, axis.is_dated)
        return series

    def _at(self, line: int) -> str:
        return f"{self._source}:{line}: column {quoted(self.reader.name)}"

    def _tell_of_bad_samples(self, series: Series, count: int) -> None:
        total, bridge = len(series.values), self._options.bad_samples == "bridge"
        line, cause = min(self._first_bad.values())
        if count == total:
            series.is_text = True
            series.faults.append(f"{self._at(line)} holds no number at all: {cause}")
            return
        if 2 * self._empty >= total > 3:  # a slow instrument among fast ones
            if not bridge:
                series.warnings.append(
                    f"{self._at(self._first_bad[True][0])} is empty in {self._empty:,} of "
                    f"{total:,} rows, and is read from the others. {BRIDGE} confirms that."
                )
            if (count := count - self._empty) == 0:
                return
            line, cause = self._first_bad[False]
        samples = f"{counted(count, 'bad sample')} of {total:,}"
        if bridge:
            series.warnings.append(f"{self._at(line)}: {samples} bridged, the first here: {cause}")
        else:
            series.faults.append(
                f"{self._at(line)}: {cause}. The column has {samples}. Mend the file, or set "
                f"{BRIDGE} to go from the good sample before to the one after."
            )

    def _drop_repeats(self, series: Series, lines: Integers, is_dated: bool) -> Integers:
        """Of the rows of one time the first and the last stay: the values before and after."""
        same = np.diff(series.times) == 0
        if not same.any():
            return lines
        inner = np.concatenate([[False], same[:-1] & same[1:], [False]])
        changes = same & (np.diff(series.values) != 0)
        lost = changes[:-1] & changes[1:]
        if is_dated and 2 * same.sum() > len(same) and changes.any():
            series.faults.append(
                f"{self._at(lines[changes.argmax() + 1])}: most rows have the same time as the row "
                "before. Export the log again with seconds, or name another column with `time`."
            )
        elif (doubtful := changes if is_dated else lost).any():
            series.warnings.append(
                f"{self._at(lines[doubtful.argmax() + 1])} has different values for one time. "
                "That is read as a jump from the first to the last."
            )
        series.times, series.values = series.times[~inner], series.values[~inner]
        kept: Integers = lines[~inner]
        return kept

    def _tell_of_stand_ins(self, series: Series, lines: Integers) -> None:
        values = series.values
        odd = np.isin(values, _STAND_INS) | (abs(values) > _HUGE)
        if odd.any() and not odd.all():
            value = float(values[odd.argmax()])
            if (
                abs(values[~odd] if value > 0 else np.minimum(values[~odd], 0)).max()
                < abs(value) / 10
            ):
                series.warnings.append(
                    f"{self._at(lines[odd.argmax()])}: {value:g} is read as a value. If it marks "
                    f"a bad sample, set bad_values = [{value!r}]."
                )

    def _tell_of_gaps(self, series: Series, lines: Integers, is_dated: bool) -> None:
        steps = np.diff(series.times)
        stated = self._options.max_gap
        gaps = np.flatnonzero(
            steps > (stated * (1 + 1e-9) if stated else _longest(steps, is_dated))
        )
        if not len(gaps):
            return
        longest = steps[gaps].max()
        text = f"{self._at(lines[gaps[0] + 1])}: a gap of {steps[gaps[0]]:g} s ends here"
        if len(gaps) > 1:
            text += f", the first of {len(gaps):,}, of up to {longest:g} s"
        mend = f'max_gap = "{np.ceil(longest):.0f} s"'
        if stated:
            series.faults.append(f"{text}. That is over max_gap. Fill the gap, or set {mend}.")
        else:
            series.warnings.append(
                f"{text}. The samples on either side bridge it; {mend} accepts that."
            )


def _longest(steps: Floats, is_dated: bool) -> float:
    """The longest step that is no gap. A schedule that somebody typed has none."""
    steps = steps[steps > 0]
    if len(steps) >= 4:
        usual = float(np.median(steps))
        if np.mean(abs(steps - usual) <= 0.1 * usual) >= 0.75:
            return (2.5 if is_dated or len(steps) >= 20 else 5) * usual
        if is_dated:
            return 20 * float(np.quantile(steps, 0.9, method="lower"))
    return np.inf
