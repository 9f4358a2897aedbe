"""`cocoa-debacterisation`: a boiler, an accumulator, a pipe and a tank of beans.

Pressures and temperatures are the states, so only the pipe's law needs an iteration. The tank's
vent and drain stay shut and it has no shell, so their terms are left out.
"""

from math import exp, log, pi, sqrt

import numpy as np
from CoolProp.CoolProp import PT_INPUTS
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

from .steam import P_MIN, dew_point, saturated, state, vapour

OUTPUTS = ["accumulator.p", "pipe.m_flow", "tank.p", "tank.T_product", "tank.m_condensate"]
TIMES = np.linspace(0, 10, 501)
P_MAX, P_RESUME, BOILER_FLOW, OPENING_TIME = 8e5, 7.5e5, 0.097, 5.0
VOLUME, UA, T_AMBIENT = 4, 10.15, 293.15
LENGTH, DIAMETER, THROAT, G = 5, 0.05, 0.888, 0.3 * 0.93 + 1
SECTION, CHOKED = pi / 4 * DIAMETER**2, (2 / (G + 1)) ** (G / (G - 1))
M_BEANS, CP_BEANS, AREA, FILM = 50, 2000, 0.222 * 50, 0.815 / 26000**0.25
FREE_VOLUME, RHO_SUMP, R_AIR, CV_AIR = 1 - M_BEANS / 1589, 950, 287.05, 718
M_AIR = 1e5 * FREE_VOLUME / (R_AIR * 373.15)
SCALE = np.array([1e5, 1, 1e5, 100, 100, 0.1, 5e4])
Vector = NDArray[np.float64]


def smooth_abs(x: float, small: float) -> float:
    return sqrt(sqrt(x**4 + small**4))


def pipe_flow(p: float, rho: float, viscosity: float, p_tank: float) -> float:
    """The secant method finds the valve's share of the pressure drop."""
    if p <= p_tank:
        return 0.0
    drop = smooth_abs(p - p_tank, 500)
    share, last_share, last_gap = 0.4, 0.0, 0.0
    while True:
        ratio = max(1 - share * drop / p, CHOKED)
        psi = 2 * G / (G - 1) * (ratio ** (2 / G) - ratio ** ((G + 1) / G))
        flow = THROAT * SECTION * sqrt(p * rho * psi)
        reynolds = smooth_abs(flow * DIAMETER / (SECTION * viscosity), 3000)
        friction = LENGTH / DIAMETER / (0.79 * log(reynolds) - 1.64) ** 2
        gap = 1 - share - friction * THROAT**2 * psi * p / (2 * drop)
        if abs(gap) < 1e-9:
            return flow * (p - p_tank) / drop
        step = gap * (share - last_share) / (last_gap - gap) if last_share else gap / 2
        last_share, last_gap, share = share, gap, share + step


def tank_pressure(p_steam: Vector, T: Vector, m_condensate: Vector) -> Vector:
    return p_steam + M_AIR * R_AIR * T / (FREE_VOLUME - m_condensate / RHO_SUMP)


def tank_rates(y: list[float], m_flow: float, h_in: float) -> list[float]:
    p_steam, T, T_beans, m_condensate, sump_energy = y
    p, volume = max(p_steam, P_MIN), FREE_VOLUME - m_condensate / RHO_SUMP
    T_dew, _, h_boiling = saturated(p, 0)
    _, rho_dry, h_dry = saturated(p, 1)
    rho, h, cp, beta = vapour(p, T, T_dew)
    # Below the dew point the tangent moves with it, so slopes by pressure are differences.
    dp = 1e-6 * p
    rho_next, h_next, _, _ = vapour(p + dp, T, dew_point(p + dp))
    rho_by_p, h_by_p = (rho_next - rho) / dp, (h_next - h) / dp
    rho *= p_steam / p
    m_steam = volume * rho

    heat = on_beans = 0.0
    if (dT := T_dew - T_beans) > 1e-3:
        state.update(PT_INPUTS, p, T_dew - dT / 2)
        rho_film, latent = state.rhomass(), h - h_boiling + 3 / 8 * state.cpmass() * dT
        air = M_AIR / (M_AIR + m_steam) + 1e-9
        air_factor = (exp(-47.7294 * air**0.6246) + exp(-2.8235 * air**0.3533)) / 2
        driving = rho_film * (rho_film - rho_dry) * 9.81 * latent * state.conductivity() ** 3
        film = (driving / (state.viscosity() * smooth_abs(dT, 0.1) * 1.463e-3)) ** 0.25
        heat = AREA * dT * air_factor * FILM * film
        on_beans = heat / latent
    fog = m_steam * cp * max(T_dew - T, 0) / ((h - h_boiling) * 0.01)
    flash = max(sump_energy - m_condensate * h_boiling, 0) / (h_dry - h_boiling)
    to_sump, H_to_sump = (
        on_beans + fog - flash,
        on_beans * h - heat + fog * h_boiling - flash * h_dry,
    )

    # The gas's balances of mass and energy, as two linear equations for the rates of p and T.
    m_rate, shrinking = m_flow - to_sump, to_sump / RHO_SUMP
    a, b, e = volume * rho_by_p, -m_steam * beta, m_rate + rho * shrinking
    c, d = m_steam * h_by_p - volume, m_steam * cp + M_AIR * CV_AIR
    f = m_flow * h_in - H_to_sump - heat - m_rate * h - p_steam * shrinking
    p_rate, T_rate = (e * d - b * f) / (a * d - b * c), (a * f - e * c) / (a * d - b * c)
    return [p_rate, T_rate, heat / (M_BEANS * CP_BEANS), to_sump, H_to_sump]


def rates(time: float, y: Vector, H_flow_in: float, m_flow_in: float, is_open: bool) -> list[float]:
    p, fill, *tank = y.tolist()
    T, rho_w, h_w = saturated(p, 0)
    _, rho_s, h_s = saturated(p, 1)
    m_flow = 0.0
    if is_open:
        p_tank = tank_pressure(tank[0], tank[1], tank[3])
        m_flow = pipe_flow(p, rho_s, state.viscosity(), float(p_tank))
    dp = 1e-6 * p
    (_, rho_w2, h_w2), (_, rho_s2, h_s2) = saturated(p + dp, 0), saturated(p + dp, 1)
    a = (fill * (rho_w2 - rho_w) + (1 - fill) * (rho_s2 - rho_s)) / dp
    c = (fill * (rho_w2 * h_w2 - rho_w * h_w) + (1 - fill) * (rho_s2 * h_s2 - rho_s * h_s)) / dp - 1
    b, d = rho_w - rho_s, rho_w * h_w - rho_s * h_s
    e, f = (m_flow_in - m_flow) / VOLUME, (H_flow_in - m_flow * h_s + UA * (T_AMBIENT - T)) / VOLUME
    vessel = [(e * d - b * f) / (a * d - b * c), (a * f - e * c) / (a * d - b * c)]
    return vessel + (tank_rates(tank, m_flow, h_s) if is_open else [0.0] * 5)


def switch(time: float, y: Vector, H_flow_in: float, m_flow_in: float, is_open: bool) -> float:
    return float(y[0] - (P_MAX if m_flow_in else P_RESUME))


switch.terminal = True  # type: ignore[attr-defined]


def simulate(tolerance: float) -> Vector:
    h_boiler = saturated(P_MAX, 1)[2]
    time, y, is_charging = 0.0, np.array([P_MAX - 2e3, 0.5, 0, 373.15, 368.15, 0, 0]), True
    rows = np.empty((len(y), 0))
    while time < TIMES[-1]:
        is_open, supply = time >= OPENING_TIME, BOILER_FLOW * is_charging
        end = TIMES[-1] if is_open else OPENING_TIME
        solution = solve_ivp(
            rates,
            (time, end),
            y,
            "LSODA",
            TIMES[rows.shape[1] : np.searchsorted(TIMES, end, "right")],
            events=switch,
            args=(supply * h_boiler, supply, is_open),
            rtol=tolerance,
            atol=tolerance * SCALE,
        )
        rows = np.hstack([rows, solution.y])
        time, y = end, rows[:, -1]
        if solution.status == 1:
            time, y, is_charging = solution.t_events[0][0], solution.y_events[0][0], not is_charging
    p, p_tank = rows[0], tank_pressure(rows[2], rows[3], rows[5])
    flows = np.zeros(len(TIMES))
    for row in np.flatnonzero(TIMES > OPENING_TIME):
        flows[row] = pipe_flow(p[row], saturated(p[row], 1)[1], state.viscosity(), p_tank[row])
    return np.column_stack([p, flows, p_tank, rows[4], rows[5]])
