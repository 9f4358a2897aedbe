"""A single-stage vapour-compression cycle on one of CoolProp's fluids."""

from dataclasses import dataclass
from functools import cache
from itertools import chain

import CoolProp.CoolProp as coolprop

from fmu_units import ModelError
from fmu_units.spelling import nearest

ZERO_CELSIUS = 273.15
_CRITICAL_MARGIN = 1.0


@dataclass(frozen=True)
class Cycle:
    """Pressures, and heats and work for each kilogram of refrigerant."""

    p_evaporating: float
    p_condensing: float
    heat_in: float
    work: float
    T_discharge: float
    wet_discharge: bool


class Refrigerant:
    """Holds no state between calls, so a unit need not roll it back."""

    def __init__(self, name: str) -> None:
        self.name = name
        try:
            self._state = coolprop.AbstractState("HEOS", name)
        except ValueError:
            raise ModelError(_unknown(name)) from None
        if len(self._state.fluid_names()) > 1:
            raise ModelError(
                f"the refrigerant '{name}' is a mixture, whose glide is not modelled. "
                "Choose a pure fluid, or a blend that CoolProp treats as one, such as R410A."
            )
        self.T_critical: float = self._state.T_critical()
        self.T_min: float = self._state.Tmin() + 0.1
        self.T_max = self.T_critical - _CRITICAL_MARGIN

    def require_subcritical(self, T_condensing: float) -> None:
        if T_condensing > self.T_max:
            raise ModelError(
                f"the condenser would be supercritical: {self.name} has to condense at "
                f"{celsius(T_condensing)} or more, and must stay {_CRITICAL_MARGIN:g} K below its "
                f"critical temperature of {celsius(self.T_critical)}. Choose a refrigerant with a "
                "higher one, or deliver at a lower pressure or temperature."
            )

    def require_liquid(self, T_evaporating: float) -> None:
        if T_evaporating < self.T_min:
            raise ModelError(
                f"{self.name} would have to evaporate at {celsius(T_evaporating)} or less, but its "
                f"properties end at {celsius(self.T_min)}. Choose another refrigerant."
            )

    def saturated_vapour(self, T: float) -> tuple[float, float]:
        """The dew point's pressure and enthalpy."""
        self._state.update(coolprop.QT_INPUTS, 1, T)
        return self._state.p(), self._state.hmass()

    def boiling(self, p: float) -> tuple[float, float, float]:
        """The boiling point, and the enthalpies of the liquid and the vapour there."""
        self._state.update(coolprop.PQ_INPUTS, p, 1)
        h_vapour = self._state.hmass()
        self._state.update(coolprop.PQ_INPUTS, p, 0)
        return self._state.T(), self._state.hmass(), h_vapour

    def liquid_enthalpy(self, p: float, T: float) -> float:
        return self._enthalpy(p, T, coolprop.iphase_liquid)

    def cycle(
        self,
        T_evaporating: float,
        T_condensing: float,
        *,
        superheat: float,
        subcooling: float,
        recuperation: float,
        efficiency: float,
    ) -> Cycle:
        """Both temperatures are dew points."""
        state = self._state
        p_low, _ = self.saturated_vapour(T_evaporating)
        p_high, h_dew = self.saturated_vapour(T_condensing)
        T_vapour = T_evaporating + superheat
        T_liquid = max(self.boiling(p_high)[0] - subcooling, self.T_min)
        h_vapour = self._enthalpy(p_low, T_vapour, coolprop.iphase_gas)
        h_liquid = self.liquid_enthalpy(p_high, T_liquid)
        h_suction = h_vapour
        if recuperation > 0 and T_liquid > T_vapour:
            h_warmed = self._enthalpy(p_low, T_liquid, coolprop.iphase_gas)
            h_suction += recuperation * (h_warmed - h_vapour)
        state.update(coolprop.PSmass_INPUTS, p_high, self._entropy(p_low, T_vapour, h_suction))
        work = (state.hmass() - h_suction) / efficiency
        state.update(coolprop.HmassP_INPUTS, h_suction + work, p_high)
        return Cycle(p_low, p_high, h_suction - h_liquid, work, state.T(), h_suction + work < h_dew)

    def _enthalpy(self, p: float, T: float, phase: int) -> float:
        # On the saturation line CoolProp has to be told the phase.
        self._state.specify_phase(phase)
        try:
            self._state.update(coolprop.PT_INPUTS, p, T)
        finally:
            self._state.unspecify_phase()
        return float(self._state.hmass())

    def _entropy(self, p: float, T_guess: float, h: float) -> float:
        """Of the vapour. Newton's method is several times as fast as CoolProp's own flash."""
        T = T_guess
        for _ in range(20):
            step = (h - self._enthalpy(p, T, coolprop.iphase_gas)) / self._state.cpmass()
            if abs(step) < 1e-3:
                break
            T += step
        return float(self._state.smass() + self._state.cpmass() * step / T)


refrigerant = cache(Refrigerant)


def celsius(T: float) -> str:
    return f"{T - ZERO_CELSIUS:.1f} °C"


def _unknown(name: str) -> str:
    fluids = coolprop.get_global_param_string("FluidsList").split(",")
    aliases = [coolprop.get_fluid_param_string(fluid, "aliases").split(",") for fluid in fluids]
    meant = nearest(name, [*fluids, *chain.from_iterable(aliases)])
    hint = f"Did you mean '{meant}'? " if meant else ""
    return (
        f"CoolProp knows no refrigerant '{name}'. {hint}"
        "Common ones are Ammonia, n-Butane, n-Pentane, Cyclopentane, R1233zd(E) and R134a."
    )
