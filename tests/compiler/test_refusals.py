"""What is wrong or unsupported is refused by file, line and construct."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fmu_units import ModelError, inspect_model
from fmu_units.compiler import translate

# The `@` marks the line that the message must name.
REFUSALS = {
    "Real x\n@ = 1\n Real y;": "expected `;`",
    "Real x;\n@x = 1;": "Is the word `equation` missing",
    "Real x; equation\n@x := 1;": "takes `=`, not `:=`",
    'Real x\n@"never closed;': "never closed",
    "Real x; equation if time > 1 then x = 1; else x = 2;\n@end when;": "`end if`",
    "@Real x = 2 × 3;": "'×' is not Modelica",
    "@Real 'a\tb' = 1;": "is not Modelica",
    "@Real x = 2^3^4;": "cannot be chained",
    "Real x;\n@Real x;": "declared twice",
    "Real level = 1;\n@Real y = levle;": "Did you mean `level`",
    "@Rael x;": "Did you mean `Real`",
    "@Real x(strat = 1) = 1;": "Did you mean `start`",
    "model A parameter Real gain = 1; end A;\n@A a(gian = 2);": "Did you mean `gain`",
    "model A final parameter Real k = 1; end A;\n@A a(k = 2);": "`k` is final",
    "@Modelica.Units.SI.Mass m = 1;": "Standard Library is not shipped",
    "@Real x = delay(time, 1);": "`delay` is not supported",
    "connector C Real p; flow Real m;\n@stream Real h; end C; C c;": "`stream` is not supported",
    "@inner Real x = 1;": "`inner` is not supported",
    'function f output Real y;\n@external "C"; end f; Real z = f();': "`external`",
    "Real x; equation\n@der(der(x)) = 1;": "Name the first derivative",
    "input Real u;\n@Real y = der(u);": "`der` of the input `u`",
    "Real x = 1;\n@Real y;": "no equation is left to determine `y`",
    "Real x; equation x = 1;\n@x = 2;": "one too many for `x`",
    "Real x, v; equation der(x) = v;\n@x = sin(time);": "Index reduction is not supported",
    "Real x; initial equation x = 1;\n@x = 2; equation der(x) = 1;": "one too many for `x`",
    "Real x, y; equation\n@x + y = 1; 2 * x + 2 * y = time;": "not independent",
    "Real x; equation\n@if time > 1 then x = 1; end if;": "all need the same number",
    "Integer n; equation when time > 1 then\n@n = n + 1; end when;": "Break the loop with `pre`",
    "Real x; equation when time > 1 then\n@2 * x = 1; end when;": "alone on the left",
    "Real x = time; equation when x > 1 then\n@reinit(x, 0); end when;": "`reinit` needs a state",
    "Real x; equation der(x) = 1;\n@reinit(x, 0);": "only inside `when`",
    "Real x = time;\n@Real y = pre(x);": "`x` is continuous",
    "Integer n; equation\n@when noEvent(time > 1) then n = 1; end when;": "only at events",
    "@Boolean b = time == 1;": "never hit exactly",
    "@Integer n = 2.5;": "`n` is Integer and cannot take a Real",
    "Integer n; equation\n@n = time;": "this equation",
    "@Real x = true + 1;": "found a Boolean",
    "@Real x[2] = {1, 2, 3};": "expected an array of size [2]",
    "Real x[2], y[3] = ones(3); equation\n@x = y;": "do not match",
    "Real x[2] = ones(2);\n@Real y = x[3];": "subscript 3 is outside 1 to 2",
    "Integer n = integer(time);\n@Real x[n];": "parameters and constants alone",
    "@parameter Real k = time;": "parameters and constants alone",
    "@parameter Real a = b, b = a;": "depend on themselves",
    "@parameter Real k(min = 0) = -1;": "must lie between 0 and inf",
    "@parameter Real k = 1 / 0;": "comes out as inf",
    "function f input Real x; output Real y = x; end f;\n@Real z = f();": "lacks the argument `x`",
    "@function f input Real x; output Real y; end f; Real z = f(1);": "before it has a value",
    "function f output Real y; algorithm\n@y := f(); end f; Real z = f();": "recursion",
    "@model A extends A; end A; A a;": "extends itself",
    "@model A A a; end A; A a;": "contain itself",
    "connector C Real v; end C; C a[2], b[3]; equation\n@connect(a, b);": "differ",
    "model A Real x[2]; end A;\n@A a[2](x = {1, 2});": "expected an array of size [2]",
    "@Real x = sum(i * j for i in 1:9999, j in 1:9999);": "which is the limit",
    "@Real x = sum(ones(101, 100) * ones(100, 100));": "which is the limit",
    "@parameter Integer n = 2147483648;": "beyond FMI's 32 bits",
    "@" + "N" * 300 + " x;": "is not",
    "@Real x[10000, 10000];": "past the limit",
    "@Real x = sum(1:1000000000);": "past the limit",
    "@Real x = " + "(" * 2000 + "1" + ")" * 2000 + ";": "nested too deeply",
}


@pytest.mark.parametrize("body", REFUSALS, ids=lambda body: REFUSALS[body][:30])
def test_refused_with_its_line(model, body):
    line = 2 + body[: body.index("@")].count("\n")
    with pytest.raises(ModelError, match=rf"M\.mo:{line}: .*{re.escape(REFUSALS[body])}"):
        inspect_model(model(body.replace("@", "")))


SAMPLE = """type E = enumeration ( a , b ) ; record R Real f [ 2 ] ; end R ;
connector C Real v ; flow Real i ; end C ; model N C c ; equation c . v = 1 ; end N ;
function g input Real x ; output R r ;
algorithm for i in 1 : 2 loop r . f [ i ] := x ^ i ; end for ; end g ;
parameter Integer n ( min = 1 ) = 2 ; parameter E e = E . a ;
input Real u ( start = 1 , unit = "Pa" ) ;
output Real x [ n ] ( each fixed = true ) ; R r = g ( time ) ; Integer k ;
Real z ; N m ; C c ;
equation der ( x ) = - x + r . f * u ; z * exp ( z ) = if e == E . a then sum ( x ) else 0 ;
connect ( m . c , c ) ;
when x [ 1 ] > 1 then k = pre ( k ) + 1 ; elsewhen sample ( 0 , 1 ) then k = 0 ; end when ;
assert ( z < 9 , "z" ) ;"""
WORDS = SAMPLE.split()


@settings(max_examples=300)
@given(
    st.lists(st.tuples(st.integers(0, len(WORDS) - 1), st.sampled_from(["", *WORDS])), max_size=2)
)
def test_damaged_source_compiles_or_is_refused_by_line(tmp_path_factory, changes):
    words = list(WORDS)
    for position, word in changes:
        words[position] = word
    path = tmp_path_factory.getbasetemp() / "Damaged.mo"
    path.write_text(f"model Damaged {' '.join(words)} end Damaged;")
    try:
        translation = translate(path, {}, None)
        assert translation.c_files() and translation.description()
    except ModelError as error:
        assert changes and "Damaged.mo:1: " in str(error)
