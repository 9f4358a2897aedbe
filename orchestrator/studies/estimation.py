"""Least squares, minimax and their statistics, for any function that gives residuals."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from orchestrator.errors import SimulationError
from orchestrator.studies.axes import Range
from orchestrator.tables.grid import Floats

CONFIDENCE = 0.95
_STEP = 1e-3
"""Of a difference quotient: far above a solver's noise, and small against the curvature."""
_UNSEEN = 1e-4
"""The part of the strongest direction below which one is lost in that noise."""
_ALIKE = 0.99
_MOST_ITERATIONS, _MOST_RESTARTS = 100, 6

Evaluate = Callable[[Sequence[Floats]], list[Floats]]
"""Residuals for several points at once. They are NaN for a point whose run failed."""


class Space:
    """The optimisers see each range as 1..2, since their first step is scaled by the start."""

    def __init__(self, ranges: Sequence[Range], logarithmic: Sequence[bool]) -> None:
        self._is_log = np.array(logarithmic)
        self._low = self._warped(np.array([one.low for one in ranges]))
        self._width = self._warped(np.array([one.high for one in ranges])) - self._low

    def _warped(self, values: Floats) -> Floats:
        return np.where(self._is_log, np.log(np.where(self._is_log, values, 1)), values)

    def point(self, values: Floats) -> Floats:
        return 1 + (self._warped(values) - self._low) / self._width

    def values(self, point: Floats) -> Floats:
        warped = self._low + (point - 1) * self._width
        with np.errstate(over="ignore"):
            return np.where(self._is_log, np.exp(np.where(self._is_log, warped, 0)), warped)

    def steps(self, point: Floats) -> Floats:
        size = np.where(self._is_log, 1, abs(self.values(point))) / self._width
        return _STEP * np.clip(size, 1e-2, 1)


def jacobian(evaluate: Evaluate, space: Space, point: Floats, central: bool) -> Floats:
    """By differences. A side that is out of bounds, or whose run fails, gives way to the other."""
    steps = space.steps(point)
    shifts = np.diag(np.where(point + steps <= 2, steps, -steps))
    here, *ahead = evaluate([point, *(point + shift for shift in shifts)])
    wanted = [
        n
        for n, shift in enumerate(shifts)
        if (central or np.isnan(ahead[n]).any()) and 1 <= (point - shift)[n] <= 2
    ]
    behind = dict(zip(wanted, evaluate([point - shifts[n] for n in wanted]), strict=True))
    columns = []
    for n, shift in enumerate(shifts):
        sides = (ahead[n] - here, here - behind.get(n, np.nan))
        usable = [side for side in sides if not np.isnan(side).any()]
        if not usable:
            raise SimulationError(
                "the runs fail on both sides of a trial value. Narrow the ranges."
            )
        columns.append(np.mean(usable, axis=0) / shift[n])
    return np.column_stack(columns)


def least_squares(evaluate: Evaluate, space: Space, start: Floats) -> tuple[Floats, bool]:
    """The best point, and whether the search converged."""
    from scipy import optimize

    found = optimize.least_squares(
        lambda point: evaluate([point])[0],
        np.clip(start, 1 + 1e-9, 2 - 1e-9),
        lambda point: jacobian(evaluate, space, point, central=False),
        bounds=(1, 2),
        ftol=1e-6,
        xtol=1e-8,
        max_nfev=_MOST_ITERATIONS,
    )
    return found.x, found.status > 0


def minimax(evaluate: Evaluate, space: Space, start: Floats) -> tuple[Floats, bool]:
    """Lambert (2015), equations 3.12 and 3.13: the largest square, by Nelder and Mead's method."""
    from scipy import optimize

    def largest(point: Floats) -> float:
        return float(np.nan_to_num(evaluate([point])[0] ** 2, nan=np.inf).max(initial=0))

    bounds, best, least = [(1, 2)] * len(start), start, largest(start)
    # The simplex collapses on the ridges where two errors are equal, so it is opened again.
    for _ in range(_MOST_RESTARTS if len(start) > 2 else 1):
        edges = 30 * space.steps(best) * np.where(best < 1.5, 1, -1)
        options = {
            "initial_simplex": np.vstack([best, best + np.diag(edges)]),
            "xatol": 0.1 * space.steps(best).min(),
            "fatol": np.inf,
            "maxfev": 3 * _MOST_ITERATIONS * len(best),
        }
        found = optimize.minimize(
            largest, best, method="Nelder-Mead", bounds=bounds, options=options
        )
        best, least, before = found.x, found.fun, least
        if least >= 0.998 * before:
            break
    return best, found.success


@dataclass(frozen=True)
class Spread:
    """What the data say of the parameters, in the linear approximation about the best point."""

    errors: Floats
    """Standard errors in the optimisers' space. Infinite or NaN where there is none."""
    coverage: float
    """Standard errors in half a confidence interval."""
    correlation: Floats
    idle: list[int]
    """Parameters that change no residual."""
    tangled: list[list[int]]
    """Groups in which one parameter can make up for the others."""
    misfit: float | None
    """Chi-square per degree of freedom, where that is too large for the stated uncertainties."""


def spread(slopes: Floats, residuals: Floats, is_absolute: bool) -> Spread:
    """`is_absolute` says that the residuals are in standard deviations that the user stated."""
    from scipy import special

    count = slopes.shape[1]
    norms = np.linalg.norm(slopes, axis=0)
    # Over its whole range, such a parameter moves the residuals by next to nothing.
    idle = norms <= 1e-6 * min(1.0, norms.max())
    unit = np.where(idle, 0, slopes / np.where(idle, 1, norms))
    squares, directions = np.linalg.eigh(unit.T @ unit + np.diag(idle.astype(float)))
    is_unseen = squares < _UNSEEN**2 * squares.max()
    inverse = (directions / np.maximum(squares, _UNSEEN**2 * squares.max())) @ directions.T
    inflation = np.sqrt(np.diag(inverse))
    correlation = inverse / np.outer(inflation, inflation)
    is_free = idle | (abs(directions[:, is_unseen]) > 1e-2).any(axis=1)

    freedom = len(residuals) - (count - int(idle.sum()) - int(is_unseen.sum()))
    chi_square, tail = float(residuals @ residuals), (1 + CONFIDENCE) / 2
    variance = chi_square / freedom if freedom > 0 else np.nan
    is_poor = is_absolute and freedom > 0 and special.chdtrc(freedom, chi_square) < 0.01
    if is_absolute and not is_poor:
        variance, coverage = 1.0, special.ndtri(tail)
    else:
        coverage = special.stdtrit(max(freedom, 1), tail)
    errors = np.where(is_free, np.inf, np.sqrt(variance) * inflation / np.where(idle, 1, norms))

    # The multiple correlation also finds three that are tied, though no two of them are.
    tied = [n for n in range(count) if 1 - inflation[n] ** -2 > _ALIKE**2 and not idle[n]]
    groups: list[set[int]] = []
    for n in tied:
        group = {n, *(m for m in range(count) if abs(correlation[n, m]) > 0.5)}
        group = group.union(*(other for other in groups if other & group))
        groups = [other for other in groups if not other & group] + [group]
    return Spread(
        errors,
        float(coverage),
        correlation,
        np.flatnonzero(idle).tolist(),
        [sorted(group) for group in groups],
        float(variance) if is_poor else None,
    )
