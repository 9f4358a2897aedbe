"""Parameters: the user's settings, and those that must be known to shape the equations."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

from fmu_units.compiler import symbolic
from fmu_units.compiler.flat import Enumeration, Variable
from fmu_units.compiler.flattening import values
from fmu_units.compiler.flattening.nodes import Leaf, default_start
from fmu_units.compiler.flattening.values import Fault, Scalar, Text, suggestion
from fmu_units.errors import ModelError

if TYPE_CHECKING:
    from fmu_units.compiler.flattening.evaluator import Evaluator

Setting = float | int | bool | str | None


class Parameters:
    def __init__(self, evaluator: Evaluator, settings: Mapping[str, Setting]) -> None:
        self._evaluator = evaluator
        self.settings = settings
        self._leaves: dict[Variable, Leaf] = {}
        self._freezing: set[Leaf] = set()

    def read(self, leaf: Leaf, variable: Variable) -> Scalar | Text:
        self._leaves[variable] = leaf
        wants_value = leaf.member.declaration.annotation.literal("Evaluate") is True
        if variable.variability == "constant" or leaf.kind == "String" or wants_value:
            return self._freeze(leaf, variable)
        return Scalar(leaf.kind, variable.symbol)

    def constant(self, value: Scalar, purpose: str) -> float:
        """The value now. Every parameter in it becomes structural."""
        number = value.number
        if symbolic.known(number) is None:
            flat = self._evaluator.flat
            if not flat.depends_only_on_parameters(number):
                raise Fault(f"{purpose} must depend on parameters and constants alone.")
            variables = flat.variables_in(number)
            frozen = [values.scalar(self._freeze(self._leaves[one], one)) for one in variables]
            (number,) = symbolic.substitute(
                [number], [one.symbol for one in variables], [one.number for one in frozen]
            )
            number = symbolic.folded(number)
        if not math.isfinite(float(number)):
            raise Fault(f"{purpose} comes out as {float(number)}.")
        return float(number)

    def given(self, leaf: Leaf) -> Scalar | Text | None:
        """What the settings or the binding give a parameter, in terms of other parameters."""
        setting = self.setting(leaf)
        if setting is not None or leaf.modifier.binding is None:
            return setting
        return self._evaluator.converted(leaf.modifier.binding, leaf)

    def setting(self, leaf: Leaf) -> Scalar | Text | None:
        setting, kind = self.settings.get(leaf.name), leaf.kind
        if setting is None:
            return None
        if isinstance(kind, Enumeration):
            literal = str(setting).rpartition(".")[2] if isinstance(setting, str) else None
            if literal in kind.literals:
                return Scalar(kind, float(kind.literals.index(literal) + 1))
            if not isinstance(setting, bool) and setting in range(1, len(kind.literals) + 1):
                return Scalar(kind, float(setting))
            wanted = "one of " + ", ".join(kind.literals)
        elif isinstance(setting, str):
            if kind == "String":
                return Text((setting,))
            wanted = "true or false" if kind == "Boolean" else "a number"
        else:
            is_number = not isinstance(setting, bool) and abs(setting) < 1e308
            fits, wanted = {
                "Real": (is_number, "a finite number"),
                "Integer": (
                    is_number and setting % 1 == 0 and abs(setting) < 2**31,
                    "a whole number",
                ),
                "Boolean": (setting in (0, 1), "true or false"),
                "String": (False, "text"),
            }[kind]
            if fits:
                return Scalar(kind, float(setting))
        raise ModelError(f"`{leaf.name}` must be {wanted}, not {setting!r}.")

    def check_settings(self) -> None:
        flat = self._evaluator.flat
        declared = {variable.name: variable for variable in flat.variables if variable.is_public}
        settable = [
            name
            for name, variable in declared.items()
            if variable.causality == "input"
            or (
                (
                    variable.is_structural
                    or (variable.variability == "parameter" and variable.is_fixed)
                )
                and not variable.is_final
            )
        ]
        for name in sorted(self.settings.keys() - set(settable)):
            cause = "cannot be set" if name in declared else "does not exist"
            raise ModelError(
                f"{flat.name}: `{name}` {cause}. Settings are for parameters and inputs."
                + suggestion(name, settable)
            )

    def _freeze(self, leaf: Leaf, variable: Variable) -> Scalar | Text:
        if leaf.current is not None:
            return leaf.current
        if leaf in self._freezing:
            raise variable.place.error(f"the value of `{leaf.name}` depends on itself.")
        self._freezing.add(leaf)
        try:
            value = self.given(leaf) or self._evaluator.attribute(leaf, "start")
            is_fixed = self._evaluator.attribute(leaf, "fixed", "Boolean")
            if is_fixed is not None and not self.constant(values.scalar(is_fixed), "`fixed`"):
                raise Fault(f"`{leaf.name}` has `fixed = false`, but its value is needed now.")
            if leaf.kind == "String":
                leaf.current = Text((str(value or ""),))
            elif value is None and variable.variability == "constant":
                raise variable.place.error(f"the constant `{leaf.name}` has no value.")
            else:
                value = values.scalar(value or Scalar(leaf.kind, default_start(leaf.kind)))
                leaf.current = Scalar(leaf.kind, self.constant(value, f"`{leaf.name}`"))
                self._check_limits(leaf, leaf.current.number)
        finally:
            self._freezing.discard(leaf)
        variable.is_structural = variable.variability == "parameter"
        variable.variability = "constant"
        return leaf.current

    def _check_limits(self, leaf: Leaf, number: float) -> None:
        # A size out of range would otherwise surface as some index far from its cause.
        for name, word, sign in (("min", "least", 1), ("max", "most", -1)):
            limit = self._evaluator.attribute(leaf, name)
            bound = None if limit is None else symbolic.known(values.scalar(limit).number)
            if bound is not None and sign * number < sign * bound:
                raise leaf.member.declaration.place.error(
                    f"`{leaf.name}` must be at {word} {bound:g}, not {number:g}."
                )
