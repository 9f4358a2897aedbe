"""Values that the sources, or their figures, give by a search: radii, times and a volume."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np

import orchestrator
from orchestrator import studies

_FEW_RUNS: dict[str, Any] = {"fused": False, "jobs": 1}
"""Compiling the plant, or starting more processes, would take longer than the runs."""
_BIOT, _RADIUS, _DIFFUSIVITY = 4000, 4e-3, 1e-8
_SPHERE = f"""\
format = 1
extends = "thin-layer-dryer"
[run]
stop = {0.5 * _RADIUS**2 / _DIFFUSIVITY:.9g}
output_interval = {0.005 * _RADIUS**2 / _DIFFUSIVITY:.9g}
[units.air.set]
m_flow_dry = 1
[units.dryer.set]
temperature_field = false
shape = "sphere"
radius = {_RADIUS}
d1 = "-log({_DIFFUSIVITY})"
d2 = 0
k_linear = {_BIOT * _DIFFUSIVITY / _RADIUS}
X_start = 0.01
[tables.crank]
file = "crank.csv"
[measurements]
"dryer.X_mean" = "crank.X"
"""
# The product, its moisture, and hours in which it comes to rest.
_LAWS = {
    "DRY-087": ("chicken_arrhenius", 0.1, 6),
    "DRY-088": ("chicken", 0.1, 4),
    "DRY-089": ("rabbit_small", 0.05, 1),
    "DRY-090": ("rabbit_large", 0.05, 7),
    "DRY-091": ("corn", 0.25, 24),
}


def simulate() -> dict[str, float]:
    (only,), (inner, outer) = _best_faces([0.9]), _best_faces([0.75, 0.95])
    times = studies.fit(
        ["accumulator-charge-fit", "accumulator-discharge-fit"],
        {f"non_equilibrium.tau_{name}": "10..300 s" for name in ("condensation", "evaporation")},
        **_FEW_RUNS,
    ).table["value"]
    sized = studies.size("accumulator-sizing", {"accumulator.volume": "5..30 m3"}, **_FEW_RUNS)
    return {
        "DRY-001": only,
        "DRY-002": inner,
        "DRY-003": outer,
        **{row: _diffusivity(*law) for row, law in _LAWS.items()},
        "tau-condensation": times[0],
        "tau-evaporation": times[1],
        "volume": sized.summary["value"],
    }


def _crank_table() -> str:
    """A sphere's mean moisture by Crank's series, at 100 equal steps to a Fourier number of 0.5."""
    from scipy.optimize import brentq

    def mismatch(beta: float) -> float:
        return float(beta * np.cos(beta) + (_BIOT - 1) * np.sin(beta))

    roots = np.array([brentq(mismatch, (n - 0.5) * np.pi, n * np.pi) for n in range(1, 60)])
    weights = 6 * _BIOT**2 / (roots**2 * (roots**2 + _BIOT * (_BIOT - 1)))
    fourier = np.arange(1, 101) * 0.005
    ratios = np.exp(-np.outer(fourier, roots**2)) @ weights
    rows = zip(fourier * _RADIUS**2 / _DIFFUSIVITY, 0.01 * ratios, strict=True)
    return "time,X\n" + "".join(f"{time:.9g},{X:.9e}\n" for time, X in rows)


def _best_faces(start: list[float]) -> list[float]:
    """From near the answer, as from equal thicknesses one compartment tends to vanish."""
    faces = {f"dryer.faces[{n}]": face for n, face in enumerate(start, 1)}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "crank.csv").write_text(_crank_table())
        (scenario := Path(folder, "sphere.toml")).write_text(_SPHERE)
        settings = {"dryer.shells": len(start) + 1, **faces, "run.tolerance": 1e-5}
        found = studies.fit(scenario, dict.fromkeys(faces, "0.5..0.999"), set=settings, **_FEW_RUNS)
    return list(found.summary["values"].values())


def _diffusivity(product: str, moisture: float, hours: float) -> float:
    """At 60 °C. The centre lags a small step at the surface by R²/4D, or in a sphere R²/6D."""
    centre, step = "dryer.water[1,1]", 1e-5
    settings = {
        **dict.fromkeys(("dryer.T_start", "air.T"), "60 degC"),
        "dryer.product": product,
        "dryer.X_start": moisture + step / 2,
        "dryer.X_linear": moisture - step / 2,
        "dryer.k_linear": 0.1,
        "run.stop": 3600 * hours,
        "run.output_interval": 36 * hours,
        "run.tolerance": 1e-9,
        "run.record": [centre, "dryer.radius"],
    }
    rows = orchestrator.run("thin-layer-dryer", set=settings).results
    rest = (rows[centre].to_numpy() - moisture) / step + 0.5
    lag = 36 * hours * (rest.sum() - (rest[0] + rest[-1]) / 2)
    return float(rows["dryer.radius"][0] ** 2 / ((6 if product == "corn" else 4) * lag))
