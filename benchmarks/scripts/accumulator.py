"""The non-equilibrium accumulator of `accumulator-charge`, charged to 50 bar and left to settle.

Pressure and temperatures are the states, so the right side needs no iteration.
"""

import numpy as np
from CoolProp.CoolProp import PT_INPUTS
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

from .steam import dew_point, saturated, slopes, state, vapour, vapour_entropy

OUTPUTS = [f"non_equilibrium.{name}" for name in ("p", "T", "fill", "mass")]
TIMES = np.linspace(0, 1200, 601)
VOLUME, P_START, P_END, M_FLOW, H_IN, TAU, HA = 64, 25e5, 50e5, 10, 2.8e6, 85, 5e4
SCALE = np.array([1e5, 100, 100, 1, 1e3])


def rates(time: float, y: NDArray[np.float64], m_flow: float) -> list[float]:
    p, T_water, T_steam, fill, _ = y.tolist()
    T_sat, rho_w, h_boiling = saturated(p, 0)
    h_w = h_boiling
    if T_water < T_sat - 1e-3:
        state.update(PT_INPUTS, p, T_water)
        rho_w, h_w = state.rhomass(), state.hmass()
        cp_w, beta_w, kappa_w = slopes(T_water, rho_w)
    else:  # at the start and the end
        cp_w, beta_w, kappa_w = slopes(T_sat, rho_w)
        rho_w, h_w = rho_w * (1 - beta_w * (T_water - T_sat)), h_w + cp_w * (T_water - T_sat)
    h_dry = saturated(p, 1)[2]
    rho_s, h_s, cp_s, beta_s = vapour(p, T_steam, T_sat)
    s_s = vapour_entropy(T_steam, T_sat, cp_s)
    # The tangent moves with the dew point, so the steam's slopes by pressure are differences.
    dp = 1e-6 * p
    T_next = dew_point(p + dp)
    rho_next, h_next, cp_next, _ = vapour(p + dp, T_steam, T_next)
    kappa_s, h_by_p = (rho_next / rho_s - 1) / dp, (h_next - h_s) / dp
    s_by_p = (vapour_entropy(T_steam, T_next, cp_next) - s_s) / dp

    V_w, V_s = fill * VOLUME, (1 - fill) * VOLUME
    m_w, m_s = V_w * rho_w, V_s * rho_s
    condensing = m_w * (h_boiling - h_w) / ((h_dry - h_boiling) * TAU)
    heat = m_flow * (H_IN - h_s) - condensing * (h_dry - h_s) - HA * V_w * (T_steam - T_water)
    # Each temperature's rate is a + b dp/dt, and the rigid volume then gives dp/dt.
    a_s, b_s = heat / (m_s * cp_s), -T_steam * s_by_p / cp_s
    to_water = m_flow * (H_IN - h_s) + condensing * (h_s - h_w) - heat
    a_w = to_water / (m_w * cp_w)
    b_w = (V_w * T_water * beta_w + V_s - m_s * (h_by_p + cp_s * b_s)) / (m_w * cp_w)
    swell_w, yield_w = condensing / rho_w + V_w * beta_w * a_w, V_w * (kappa_w - beta_w * b_w)
    swell_s = (m_flow - condensing) / rho_s + V_s * beta_s * a_s
    p_rate = (swell_w + swell_s) / (yield_w + V_s * (kappa_s - beta_s * b_s))
    fill_rate = (swell_w - yield_w * p_rate) / VOLUME
    return [p_rate, a_w + b_w * p_rate, a_s + b_s * p_rate, fill_rate, m_flow]


def charged(time: float, y: NDArray[np.float64], m_flow: float) -> float:
    return float(y[0] - P_END)


charged.terminal = True  # type: ignore[attr-defined]


def simulate(tolerance: float) -> NDArray[np.float64]:
    (T, rho_w, _), (_, rho_s, _) = saturated(P_START, 0), saturated(P_START, 1)
    start = [P_START, T, T, 0.5, VOLUME * (rho_w + rho_s) / 2]
    options = {"method": "LSODA", "rtol": tolerance, "atol": tolerance * SCALE}
    span = TIMES[0], TIMES[-1]
    first = solve_ivp(rates, span, start, t_eval=TIMES, events=charged, args=(M_FLOW,), **options)
    span, start, rest = (first.t_events[0][0], span[1]), first.y_events[0][0], TIMES[len(first.t) :]
    second = solve_ivp(rates, span, start, t_eval=rest, args=(0,), **options)
    return np.hstack([first.y, second.y])[[0, 1, 3, 4]].T
