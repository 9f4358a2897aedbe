"""The grammar of quantities and conditions.

either     = both {"or" both}
both       = negation {"and" negation}
negation   = "not" negation | comparison ["hysteresis" sum] ["for" sum]
comparison = sum {("<" | "<=" | ">" | ">=" | "==" | "!=") sum}
sum        = product {("+" | "-") product}
product    = signed {("*" | "/") signed}
signed     = ("+" | "-") signed | primary ["^" signed]
primary    = number [unit] | 'text' | name | name "(" either {"," either} ")" | "(" either ")"
"""

import re
from collections.abc import Callable, Container
from dataclasses import dataclass

from orchestrator.expressions.errors import BadValue
from orchestrator.expressions.measures import scan_measure, unknown_measure
from orchestrator.text import quoted
from orchestrator.unit import Measure

LONGEST = 10_000
DEEPEST = 40
COMPARISONS = ("<=", ">=", "==", "!=", "<", ">")
KEYWORDS = frozenset({"and", "or", "not", "for", "hysteresis"})


@dataclass(frozen=True)
class Number:
    value: float
    measure: Measure | None = None


@dataclass(frozen=True)
class Name:
    text: str


@dataclass(frozen=True)
class Text:
    text: str


@dataclass(frozen=True)
class Call:
    """An operator or a function. `+`, `and` and `or` take any number of arguments."""

    operator: str
    arguments: tuple["Syntax", ...]


Syntax = Number | Name | Text | Call

_NUMBER = re.compile(r"(?:[0-9]+(?:_[0-9]{3})*\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_WORD = re.compile(r"[^\W\d]\w*")
_OWNER = re.compile(r"\w[\w-]*(?=\.[^\W\d])")
_MEMBERS = re.compile(r"(?:\.der\([\w.\[\],]+\)|\.[^\W\d]\w*|\[[0-9, ]+\])*")
_QUOTED = re.compile(r"'([^']*)'|\"([^\"]*)\"|`([^`]+)`")
# What word processors and data sheets make of the plain signs.
_TYPOGRAPHY = {"−": "-", "–": "-", "×": "*", "≥": ">=", "≤": "<=", "≠": "!=", "‘": "'", "’": "'"}
_PLAIN = str.maketrans(_TYPOGRAPHY)
_MENDS = {
    "=": "write == to compare",
    ":": "write a time with its units, such as 1 h + 30 min",
    "&": "write 'and'",
    "|": "write 'or'",
    "!": "write 'not'",
    ",": "write numbers with a decimal point and no thousands separator",
}


def parse(text: str, names: Container[str] = ()) -> Syntax:
    """`names` holds the parameters and the owners of variables, to tell them from units."""
    if len(text) > LONGEST:
        raise BadValue(f"the expression is over the limit of {LONGEST:,} characters")
    if not text.strip():
        raise BadValue("the value is empty; give a number or a name")
    parser = _Parser(re.sub(r"\s", " ", text).translate(_PLAIN), names)
    result = parser.either()
    if parser.rest():
        raise parser.unexpected("an operator")
    return result


def names_in(syntax: Syntax) -> set[str]:
    if isinstance(syntax, Call):
        return set().union(*map(names_in, syntax.arguments))
    return {syntax.text} if isinstance(syntax, Name) else set()


class _Parser:
    def __init__(self, text: str, names: Container[str]) -> None:
        self.text = text
        self.names = names
        self.position = 0
        self.depth = 0
        self.comparisons = 0

    def rest(self) -> bool:
        while self.text.startswith(" ", self.position):
            self.position += 1
        return self.position < len(self.text)

    def take(self, *tokens: str) -> str | None:
        if not self.rest():
            return None
        word = _WORD.match(self.text, self.position)
        for token in tokens:
            if (
                word.group().lower() == token
                if word
                else self.text.startswith(token, self.position)
            ):
                self.position += len(token)
                return token
        return None

    def unexpected(self, wanted: str) -> BadValue:
        rest = self.text[self.position :]
        if not rest:
            return BadValue(f"{quoted(self.text)} ends where {wanted} should follow")
        mend = _MENDS.get(rest[0], f"{wanted} should stand there")
        return BadValue(f"cannot read {quoted(self.text)} from {quoted(rest, 20)} on; {mend}")

    def deeper(self) -> None:
        self.depth += 1
        if self.depth > DEEPEST:
            raise BadValue(f"the expression is nested over the limit of {DEEPEST} deep")

    def nested(self, rule: Callable[[], Syntax]) -> Syntax:
        self.deeper()
        result = rule()
        self.depth -= 1
        return result

    def series(self, operator: str, rule: Callable[[], Syntax]) -> Syntax:
        parts = [rule()]
        while self.take(operator):
            parts.append(rule())
        return _joined(operator, parts)

    def either(self) -> Syntax:
        return self.series("or", lambda: self.series("and", self.negation))

    def negation(self) -> Syntax:
        if self.take("not"):
            return Call("not", (self.nested(self.negation),))
        result = self.comparison()
        for keyword in ("hysteresis", "for"):
            if self.take(keyword):
                result = Call(keyword, (result, self.sum()))
        return result

    def comparison(self) -> Syntax:
        left = self.sum()
        links: list[Syntax] = []
        is_condition = False
        while operator := self.take(*COMPARISONS):
            # The middle of a chain is used twice, so chains within it would double at each level.
            if is_condition:
                raise BadValue("a condition cannot be the middle of a chain; join them by 'and'")
            self.comparisons = before = self.comparisons + 1
            right = self.sum()
            is_condition = self.comparisons > before
            links.append(Call(operator, (left, right)))
            left = right
        return _joined("and", links) if links else left

    def sum(self) -> Syntax:
        terms = [self.product()]
        while sign := self.take("+", "-"):
            term = self.product()
            terms.append(term if sign == "+" else Call("-", (term,)))
        return _joined("+", terms)

    def product(self) -> Syntax:
        depth = self.depth
        result = self.signed()
        while operator := self.take("*", "/"):
            self.deeper()
            result = Call(operator, (result, self.signed()))
        self.depth = depth
        return result

    def signed(self) -> Syntax:
        if sign := self.take("+", "-"):
            operand = self.nested(self.signed)
            if sign == "+":
                return operand
            # -5 °C lies below the ice point. It is not the negative of 278.15 K.
            if isinstance(operand, Number):
                return Number(-operand.value, operand.measure)
            return Call("-", (operand,))
        base = self.primary()
        return Call("^", (base, self.nested(self.signed))) if self.take("^", "**") else base

    def primary(self) -> Syntax:
        if self.take("("):
            return self.closed(self.nested(self.either))
        if match := _QUOTED.match(self.text, self.position):
            self.position = match.end()
            return (Name if match.group(3) else Text)(match.group()[1:-1])
        if name := self.name_at(self.position):
            self.position += len(name)
            if name.lower() in ("true", "false"):
                return Name(name.lower())
            if not self.take("("):
                return Name(name.replace(" ", ""))
            arguments = [self.nested(self.either)]
            while self.take(","):
                arguments.append(self.nested(self.either))
            return self.closed(Call(name, tuple(arguments)))
        if match := _NUMBER.match(self.text, self.position):
            self.position = match.end()
            return Number(float(match.group()), self.measure())
        raise self.unexpected("a number or a name")

    def closed(self, result: Syntax) -> Syntax:
        if not self.take(")"):
            raise self.unexpected("')'")
        return result

    def name_at(self, position: int) -> str | None:
        head = _OWNER.match(self.text, position)
        if head is None or head.group() not in self.names:
            head = _WORD.match(self.text, position)
        if head is None or head.group().lower() in KEYWORDS:
            return None
        members = _MEMBERS.match(self.text, head.end())
        assert members
        return self.text[position : members.end()]

    def is_name(self, position: int) -> bool:
        word = _WORD.match(self.text, position)
        if word and word.group().lower() in KEYWORDS:
            return True
        return re.split(r"[.\[]", self.name_at(position) or "")[0] in self.names

    def measure(self) -> Measure | None:
        self.rest()
        divides = self.text.startswith("/", self.position)
        if divides and self.is_name(self.position + 1):
            return None
        if found := scan_measure(self.text, self.position, self.is_name):
            self.position = found[1]
            return found[0]
        word = self.name_at(self.position)
        if word and self.is_name(self.position):
            raise self.unexpected("an operator")
        if word:
            raise unknown_measure(word)
        return None


def _joined(operator: str, parts: list[Syntax]) -> Syntax:
    return parts[0] if len(parts) == 1 else Call(operator, tuple(parts))
