"""Checked expressions as Modelica, with the scenario's parameters kept settable."""

from collections.abc import Callable, Mapping

from orchestrator.expressions.tree import (
    Comparison,
    Constant,
    Figure,
    Lasting,
    Leaf,
    Node,
    Operation,
    Reading,
    State,
    walk,
)
from orchestrator.expressions.typed import Typed
from orchestrator.fusing.draft import Draft, identifier, literal
from orchestrator.unit import Measure, Value, Variable

_INFIX = {"==": "==", "!=": "<>"} | {
    sign: sign for sign in ("+", "*", "/", "^", "and", "or", "<", "<=", ">", ">=")
}
_BASE_UNITS = ("kg", "m", "s", "A", "K", "mol", "cd", "rad")
_NAMED_UNITS = {"kg.m-1.s-2": "Pa", "kg.m2.s-3": "W", "kg.m2.s-2": "J", "kg.s-1": "kg/s"}


class Numbers:
    """For an export, each scenario parameter becomes a parameter of the model.

    For a run, the text holds no value that `--set` can change, so that one build serves all cases.
    """

    def __init__(self, draft: Draft, parameters: Mapping[str, Typed | None], for_run: bool) -> None:
        self._draft = draft
        self.for_run = for_run
        self.values: dict[str, Value] = {}
        """What a run must set in the FMU."""
        self._parameters = {
            name: (draft.claim(name), given)
            for name, given in parameters.items()
            if given and given.kind != "text" and not for_run
        }

    def declare_parameters(self, fixed: frozenset[str]) -> dict[str, str]:
        """Returns each one's declaration. Those in `fixed` cannot be changed in the model."""
        declarations = {}
        for name, (claimed, given) in self._parameters.items():
            assert isinstance(given.node, Constant)
            like = Variable(
                name, "boolean" if given.kind == "boolean" else "real", measure=_si(given)
            )
            prefix = "final parameter" if name in fixed else "parameter"
            self._draft.declare(prefix, claimed, like, self.number(given.node.value))
            declarations[name] = self._draft.public.pop()
        return declarations

    def parameter(self, name: str, like: Variable, value: Value, origin: Node | None = None) -> str:
        """A parameter of the model that stands for a unit's setting, worked out from `origin`."""
        claimed = self._draft.claim(name, ".start")
        if not self.for_run:
            text = self.number(value)
            if origin and any(isinstance(one, Constant) and one.parameter for one in walk(origin)):
                text = self.expression(origin, _no_leaf)
                text = text if like.kind == "boolean" else f"integer({text} + 0.5)"
            return self._draft.declare("parameter", claimed, like, text)
        self.values[claimed] = value
        return self._draft.declare(
            "parameter", claimed, like, literal(value if like.start is None else like.start)
        )

    def number(self, value: Value, parameter: str | None = None) -> str:
        if self.for_run and (parameter or isinstance(value, Figure)) and not isinstance(value, str):
            is_truth = isinstance(value, bool)
            like = Variable("", "boolean", start=False) if is_truth else Variable("", start=1.0)
            return self.parameter(self._draft.fresh("value"), like, value)
        if parameter in self._parameters:
            return identifier(self._parameters[parameter][0])
        if isinstance(value, Figure):
            return self.expression(value.node, _no_leaf)
        return literal(value)

    def expression(self, node: Node, leaf: Callable[[Leaf], str]) -> str:
        """A node that has no memory."""
        assert not isinstance(node, Lasting)
        if isinstance(node, Constant):
            return self.number(node.value, node.parameter)
        if isinstance(node, Leaf):
            return leaf(node)
        parts = (node.left, node.right) if isinstance(node, Comparison) else node.arguments
        return operation(node.operator, [self.expression(part, leaf) for part in parts])


def operation(operator: str, parts: list[str]) -> str:
    if operator in _INFIX:
        return f"({f' {_INFIX[operator]} '.join(parts)})"
    if operator in ("-", "not"):
        return f"({operator} {parts[0]})"
    if operator in ("min", "max"):
        return f"{operator}({{{', '.join(parts)}}})"
    return f"{operator}({', '.join(parts)})"


def is_truth(node: Node, kind_of: Callable[[Reading], str]) -> bool:
    match node:
        case Constant(value=value):
            return isinstance(value, bool)
        case Reading():
            return kind_of(node) == "boolean"
        case State(member=member):
            return member in ("done", "active")
        case Operation(operator=operator):
            return operator in ("and", "or", "not", "==", "!=")
    return isinstance(node, Comparison | Lasting)


def _no_leaf(leaf: Leaf) -> str:
    raise AssertionError(f"{leaf} in a constant")


def _si(given: Typed) -> Measure | None:
    powers = zip(_BASE_UNITS, given.dimension or (), strict=False)
    name = ".".join(f"{base}{'' if power == 1 else power}" for base, power in powers if power)
    return Measure(_NAMED_UNITS.get(name, name)) if name and given.kind == "number" else None
