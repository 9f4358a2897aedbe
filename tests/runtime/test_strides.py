"""A fused plant steps past the points at which it is only read."""

import math

import pytest
from runtime.hosting import ERROR

# `fast` is stiff and follows the sine so closely that a step's ends alone would allow any length.
PLANT = """model Striding
  parameter Real limit = 100;
  input Real u(start = 1);
  output Real slow(start = 0, fixed = true), fast(start = 0, fixed = true), root(start = 0);
  output Real rest(start = 1, fixed = true);
  discrete Real crossed(start = 0, fixed = true), sampled(start = 0, fixed = true);
equation
  der(slow) = u - slow;
  der(rest) = slow - u;
  der(fast) = cos(time) - 1e8 * (fast - sin(time));
  sinh(root) = slow;
  when slow > 0.5 then crossed = time; end when;
  when sample(0, 2.5) then sampled = slow; end when;
  assert(noEvent(time < limit), "too late");
  annotation(__steamcosim(plant = true));
end Striding;"""


def rows(unit, count):
    return [unit.run(0.01).values() for _ in range(count)]


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6])
def test_rows_within_a_stride_keep_the_tolerance_and_the_balance(instantiate, tolerance):
    errors = []
    for n, row in enumerate(rows(instantiate(PLANT).initialize(tolerance=tolerance), 600), 1):
        time = n / 100
        slow = 1 - math.exp(-time)
        errors.append(abs(row["slow"] - slow))
        assert row["fast"] == pytest.approx(math.sin(time), abs=tolerance)
        assert math.sinh(row["root"]) == pytest.approx(row["slow"], abs=1e-9)
        assert row["slow"] + row["rest"] == pytest.approx(1, abs=1e-13)
        assert row["crossed"] == pytest.approx(math.log(2) * (slow > 0.5), abs=2 * tolerance)
        assert row["sampled"] == pytest.approx(1 - math.exp(-2.5 * (n // 250)), abs=tolerance)
    # A step to each row would be good to 1e-11 at any tolerance.
    assert 1e-10 < max(errors) < tolerance


def test_a_new_input_ends_the_stride(instantiate):
    unit = instantiate(PLANT).initialize(tolerance=1e-6).run(0.5, 50)
    before = unit["slow"]
    unit.set("u", 0)
    assert unit.run(0.01)["slow"] == pytest.approx(before * math.exp(-0.01), abs=1e-9)


def test_a_state_saved_within_a_stride_continues_bit_for_bit(instantiate):
    first, second = instantiate(PLANT).initialize(tolerance=1e-3).run(1, 100), instantiate(PLANT)
    second.deserialize(first.serialize())
    second.time = first.time
    assert rows(first, 200) == rows(second, 200)


def test_a_failure_ahead_is_reported_only_when_it_is_reached(instantiate):
    unit = instantiate(PLANT).initialize(tolerance=1e-3, limit=1.005).run(1, 100)
    assert not unit.log
    assert unit.step(0.01) == ERROR
    assert unit.message_time == pytest.approx(1.005)
