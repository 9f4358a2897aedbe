"""`packed-bed`: 20 draining layers of beads with 10 shells each, above a fringe of 10 layers.

The steam is constant, so CoolProp is asked once. The states are ordered by height, which makes the
Jacobian a band, and the right side is vectorised over the layers and shells.
"""

from math import pi, sqrt

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

from .steam import saturated

OUTPUTS = [f"bed.{name}" for name in ("m_steam", "m_water", "T_fringe", "lethality_min")]
TIMES = np.linspace(0, 600, 1201)
Vector = NDArray[np.float64]

LAYERS, FRINGE, SHELLS = 20, 10, 10
P_STEAM, T_START, T_REFERENCE = 2.05e5, 17.0, 121.1  # temperatures are in °C
AREA, RADIUS, POROSITY, FRINGE_DEPTH = pi / 4 * 0.095**2, 0.001, 0.459854, 0.02
SOLID, DZ, DY, DR = 1 - POROSITY, 0.16 / LAYERS, FRINGE_DEPTH / FRINGE, RADIUS / SHELLS
RHO_WATER, CP_WATER, K_WATER, K_BEAD, K_FRINGE = 957.8, 4217, 0.687, 1.06, 1.4506
C_WATER, C_BEAD = RHO_WATER * CP_WATER, 2877 * 846
C_FRINGE = SOLID * C_BEAD + POROSITY * C_WATER
OUTER = np.arange(SHELLS, 0, -1)
C_SHELL = C_BEAD * (OUTER**3 - (OUTER - 1) ** 3) / SHELLS**3
CONDUCTANCE = 3 * ((OUTER[:-1] - 1) / SHELLS) ** 2 / RADIUS * K_BEAD / DR
STATIC = (
    0.024 + 0.33 * np.exp(-57.51 * DZ * np.arange(LAYERS)) * -np.expm1(-57.51 * DZ) / 57.51 / DZ
)
QUADRATIC, LINEAR = 1.464, 0.011
KNEE = (sqrt(LINEAR**2 + 4 * QUADRATIC * 0.006) - LINEAR) / (2 * QUADRATIC)
SLOPE = (0.0351 - 0.006) / (0.436 - KNEE)

# The fringe's lethalities and temperatures, then for each layer holdup, heat, shells and lethality.
# Last comes the steam taken. Nothing depends on it, so its row may lie outside the band.
WIDTH = SHELLS + 3
FIRST = 2 * FRINGE
SCALE = np.concatenate([[60] * FRINGE, [300] * FRINGE, [0.01, 1e6, *[300] * SHELLS, 60] * LAYERS])


def rates(time: float, y: Vector, T_steam: float, latent: float, h_wet: float) -> Vector:
    result = np.empty_like(y)
    layers, changes = y[FIRST:].reshape(LAYERS, WIDTH), result[FIRST:].reshape(LAYERS, WIDTH)
    holdup, shells, fringe = layers[:, 0], layers[:, 2:-1], y[FRINGE:FIRST]
    T_film = layers[:, 1] / (C_WATER * holdup)
    swelling = np.cbrt(1 + holdup / SOLID)
    wetness = holdup**4
    q = (h_wet * 3 * SOLID / RADIUS) * np.maximum(POROSITY - holdup, 0) ** 3 * swelling**2
    q *= (T_steam - T_film) * wetness / (wetness + 0.005**4)
    condensing = q / latent

    inward = np.zeros((LAYERS, SHELLS + 1))
    resistance = RADIUS / K_WATER * (swelling - 1) + DR / (2 * K_BEAD)
    inward[:, 0] = 3 / RADIUS * (T_film - shells[:, 0]) / resistance
    inward[:, 1:-1] = CONDUCTANCE * (shells[:, :-1] - shells[:, 1:])
    changes[:, 2:-1] = (inward[:, :-1] - inward[:, 1:]) / C_SHELL

    excess = np.maximum(holdup - STATIC, 0)
    mobile = excess**2 / (excess + 1e-4)
    trickling = mobile / (1 + (mobile / KNEE) ** 8) ** 0.125
    velocity, flux = np.zeros((2, LAYERS + 1))
    velocity[:-1] = (QUADRATIC * trickling + LINEAR - SLOPE) * trickling + SLOPE * mobile
    path = DZ * POROSITY / (2 * K_FRINGE) / holdup
    flux[:-1] = C_WATER * velocity[:-1] * T_film
    flux[0] += (T_film[0] - fringe[-1]) / (path[0] + DY / (2 * K_FRINGE))
    flux[1:-1] += (T_film[1:] - T_film[:-1]) / (path[1:] + path[:-1])
    changes[:, 0] = (velocity[1:] - velocity[:-1]) / DZ + condensing / RHO_WATER
    changes[:, 1] = (flux[1:] - flux[:-1]) / DZ - SOLID * inward[:, 0]
    changes[:, 1] += q * (1 + CP_WATER * T_steam / latent)

    face = 1 / (1 / (h_wet * POROSITY**3) + DY / (2 * K_FRINGE))
    q_top, q_bottom = face * (T_steam - fringe[-1]), face * (T_steam - fringe[0])
    down = np.empty(FRINGE + 1)
    down[:-1] = (RHO_WATER * velocity[0] + q_top / latent) * CP_WATER * fringe
    down[0] -= q_bottom
    down[1:-1] += K_FRINGE / DY * (fringe[1:] - fringe[:-1])
    down[-1] = flux[0] + q_top * (1 + CP_WATER * T_steam / latent)
    result[FRINGE:FIRST] = (down[1:] - down[:-1]) / (C_FRINGE * DY)
    result[:FRINGE] = 10 ** ((fringe - T_REFERENCE) / 10)
    changes[:, -1] = 10 ** ((shells[:, -1] - T_REFERENCE) / 10)
    return np.append(result, AREA * (DZ * q.sum() + q_top + q_bottom) / latent)


def simulate(tolerance: float) -> Vector:
    (T, _, h_boiling), (_, rho_dry, h_dry) = saturated(P_STEAM, 0), saturated(P_STEAM, 1)
    T_steam = T - 273.15
    dT = sqrt((T_steam - T_START) ** 2 + 1)
    film = 9.8 * RHO_WATER * (RHO_WATER - rho_dry) * K_WATER**3 / (279e-6 * dT * 2 * RADIUS)
    h_wet = 0.364 * 0.826 * (film * (h_dry - h_boiling + 0.68 * CP_WATER * dT)) ** 0.25
    layer = [POROSITY, C_WATER * POROSITY * T_START, *[T_START] * SHELLS, 0]
    start = np.array([0] * FRINGE + [T_START] * FRINGE + layer * LAYERS + [0])
    args = T_steam, h_dry - CP_WATER * T_steam, h_wet
    y = solve_ivp(
        lambda t, y: rates(t, y[:-1], *args),
        (TIMES[0], TIMES[-1]),
        start,
        "LSODA",
        TIMES,
        rtol=tolerance,
        atol=tolerance * np.append(SCALE, 0.01),
        lband=WIDTH + 1,
        uband=WIDTH + 1,
    ).y
    layers = y[FIRST:-1].reshape(LAYERS, WIDTH, -1)
    m_water = RHO_WATER * AREA * (POROSITY * FRINGE_DEPTH + DZ * layers[:, 0].sum(0))
    T_fringe = 273.15 + (y[FRINGE + 4] + y[FRINGE + 5]) / 2
    lethality = np.minimum(y[:FRINGE].min(0), layers[:, -1].min(0))
    return np.column_stack([y[-1], m_water, T_fringe, lethality])
