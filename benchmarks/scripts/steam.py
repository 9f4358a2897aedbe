"""Steam properties from CoolProp's fastest exact backend, through its low-level interface."""

from math import log, sqrt

from CoolProp.CoolProp import PQ_INPUTS, PT_INPUTS, AbstractState

P_MIN = 611.3  # CoolProp has no steam below the triple point
state = AbstractState("IF97", "Water")


def saturated(p: float, quality: int) -> tuple[float, float, float]:
    """Temperature, density and enthalpy."""
    state.update(PQ_INPUTS, p, quality)
    return state.T(), state.rhomass(), state.hmass()


def slopes(T: float, rho: float) -> tuple[float, float, float]:
    """cp, expansion coefficient and compressibility. This backend offers no derivatives."""
    cp, cv = state.cpmass(), state.cvmass()
    kappa = cp / (cv * rho * state.speed_sound() ** 2)
    return cp, sqrt((cp - cv) * rho * kappa / T), kappa


def vapour(p: float, T: float, T_dew: float) -> tuple[float, ...]:
    """Density, enthalpy, cp and expansion coefficient, on a tangent below the dew point."""
    if T_dew + 1e-3 < T:  # any closer, and CoolProp refuses to choose the phase
        state.update(PT_INPUTS, p, T)
        rho = state.rhomass()
        return rho, state.hmass(), *slopes(T, rho)[:2]
    T_dew, rho, h = saturated(p, 1)
    cp, beta, _ = slopes(T_dew, rho)
    swelling = 1 + beta * (T - T_dew)
    return rho / swelling, h + cp * (T - T_dew), cp, beta / swelling


def dew_point(p: float) -> float:
    state.update(PQ_INPUTS, p, 1)
    return float(state.T())


def vapour_entropy(T: float, T_dew: float, cp: float) -> float:
    """Of the state that `vapour` has just given."""
    return float(state.smass()) + (0 if T_dew + 1e-3 < T else cp * log(T / T_dew))
