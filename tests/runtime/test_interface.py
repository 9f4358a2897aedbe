"""The rules of FMI 2.0 for an exporter."""

import math
from ctypes import byref, c_char_p, c_double, c_int, c_uint, create_string_buffer, memset, sizeof

import pytest
from fmpy import fmi2
from runtime.hosting import DISCARD, ERROR, OK, WARNING, array


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"guid": b"{other}"}, "but got {other}"),
        ({"kind": 2}, "co-simulation or model exchange"),
        ({"name": b" "}, "needs a name"),
        ({"name": None}, "needs a name"),
    ],
)
def test_a_bad_instantiation_says_why(instantiate, arguments, reason):
    unit = instantiate(**arguments)
    assert unit.component is None
    assert reason in unit.message


@pytest.mark.parametrize("uri", [None, b"file:/a%20b/", b"file:///C:/caf%C3%A9/resources"])
def test_any_resource_location_will_do(instantiate, uri):
    assert instantiate(uri=uri).initialize().step(1) == OK


def test_version_platform_and_strings(rig):
    dll = rig.binary.dll
    assert (dll.fmi2GetVersion(), dll.fmi2GetTypesPlatform()) == (b"2.0", b"default")
    assert rig["title"].decode() == "café"


def test_a_null_instance_does_no_harm(rig):
    rig.binary.dll.fmi2FreeInstance(None)
    assert rig.binary.dll.fmi2DoStep(None, 0, 1, False) == ERROR


def test_the_name_and_the_callbacks_are_copied(instantiate):
    name = create_string_buffer(b"first")
    unit = instantiate(name=name)
    name.value = b"other"
    memset(byref(unit.callbacks), 0, sizeof(unit.callbacks))
    assert unit.step(1) == ERROR
    assert unit.log[0][:4] == ("first", ERROR, "logStatusError", "%s")


def test_instances_share_nothing(instantiate):
    alone = instantiate().initialize(u=1).run(1, 10).values()
    units = [instantiate().initialize(u=u) for u in (3, 1, -2)]
    for _ in range(10):
        for unit in units:
            unit.run(0.1)
    assert units[1].values() == alone != units[0].values()


MODES = {
    "instantiated": lambda unit: None,
    "initializing": lambda unit: unit.enter(),
    "stepping": lambda unit: unit.initialize(),
    "terminated": lambda unit: unit.initialize().call("Terminate"),
    "error": lambda unit: unit.initialize().step(-1),
}
CALLS = {
    "SetupExperiment": ((False, 0, 0, False, 0), {"instantiated"}),
    "EnterInitializationMode": ((), {"instantiated"}),
    "ExitInitializationMode": ((), {"initializing"}),
    "DoStep": ((0, 1, True), {"stepping"}),
    "CancelStep": ((), set()),
    "Terminate": ((), {"stepping"}),
    "SetReal": ((None, 0, None), {"instantiated", "initializing", "stepping"}),
    "GetRealOutputDerivatives": ((None, 0, None, None), {"stepping", "terminated", "error"}),
    "GetReal": ((None, 0, None), set(MODES)),
    "Reset": ((), set(MODES)),
}


@pytest.mark.parametrize("function", CALLS)
def test_calls_out_of_order_are_refused(instantiate, function):
    arguments, legal = CALLS[function]
    for mode, reach in MODES.items():
        unit = instantiate()
        reach(unit)
        assert unit.call(function, *arguments) == (OK if mode in legal else ERROR), mode
        if mode not in legal:
            assert unit.message.startswith(f"fmi2{function}: this call is not allowed")


def ask_slope(unit, name, order):
    return unit.call(
        "GetRealOutputDerivatives", unit.references([name]), 1, c_int(order), c_double()
    )


def ask_derivative(unit, unknown, known):
    references = (unit.references([unknown]), 1, unit.references([known]), 1)
    return unit.call("GetDirectionalDerivative", *references, c_double(1), c_double())


@pytest.mark.parametrize(
    ("act", "reason"),
    [
        (lambda unit: unit.set("y", 1), "y cannot be set"),
        (lambda unit: unit.set("double_gain", 1), "double_gain cannot be set"),
        (lambda unit: unit.set("x_start", 1), "only inputs and tunable parameters"),
        (lambda unit: unit.set("u", math.nan), "u cannot be set to NaN"),
        (lambda unit: unit.ramp("u", 1, math.nan), "u cannot be set to NaN"),
        (lambda unit: unit.ramp("u", 0, 1), "must be 1 to 3, but is 0"),
        (lambda unit: unit.ramp("u", 4, 1), "must be 1 to 3, but is 4"),
        (lambda unit: unit.ramp("gain", 1, 1), "gain is not a continuous input"),
        (
            lambda unit: unit.call("GetReal", array(c_uint, [2**32 - 1]), 1, c_double()),
            "4294967295",
        ),
        (lambda unit: unit.call("GetReal", unit.references(["high"]), 1, c_double()), "Boolean"),
        (lambda unit: unit.call("GetReal", unit.references(["x"]), 1, None), "null pointer"),
        (
            lambda unit: unit.call("SetDebugLogging", 1, 1, array(c_char_p, [b"all"])),
            "category all",
        ),
        (lambda unit: unit.set("title", b"bar"), "title cannot be set: it is a constant"),
        (lambda unit: ask_slope(unit, "stiff", 1), "stiff is not an output"),
        (lambda unit: ask_slope(unit, "y", 0), "at least 1, but is 0"),
        (lambda unit: ask_derivative(unit, "x", "y"), "y is not an input, a state or a parameter"),
        (lambda unit: unit.step(0), "must be positive"),
        (lambda unit: unit.step(math.nan), "but is NaN"),
        (lambda unit: unit.call("DoStep", 1e-4, 1, True), "a gap of 0.0001 s"),
        (lambda unit: unit.step(5.001), "after the stop time of 5 s"),
    ],
)
def test_bad_arguments_are_refused_with_the_reason(rig, act, reason):
    assert act(rig.initialize(stop=5)) == ERROR
    assert reason in rig.message


@pytest.mark.parametrize(
    "experiment", [(True, -1, 0, False, 0), (False, 0, math.inf, False, 0), (False, 0, 2, True, 1)]
)
def test_a_senseless_experiment_is_refused(rig, experiment):
    assert rig.call("SetupExperiment", *experiment) == ERROR


def test_time_starts_where_asked_and_forgives_rounding(rig):
    rig.initialize(start=-2, stop=1, u=1)
    for count in range(30):
        assert rig.call("DoStep", -2 + 0.1 * count, 0.1, True) == OK
    assert rig["total"] == pytest.approx(3, abs=1e-12)


def test_a_stop_time_that_is_not_flagged_is_ignored(rig):
    assert rig.call("SetupExperiment", False, -1, 0, False, 0.5) == OK
    assert rig.call("EnterInitializationMode") == rig.call("ExitInitializationMode") == OK
    assert rig.step(1) == OK


def test_outputs_follow_what_is_set_during_initialisation(rig):
    rig.set("x_start", 2)
    assert rig.enter()["z"] == pytest.approx(1)
    rig.set("u", 8)
    rig.set("gain", 3)
    assert (rig["double_gain"], rig["y"]) == (6, pytest.approx(50))


def test_a_get_after_a_set_is_fresh_and_changes_no_later_result(instantiate):
    curious, plain = instantiate().initialize(), instantiate().initialize()
    for count in range(20):
        curious.set("u", 50)
        assert curious["y"] == pytest.approx(200 + curious["z"])
        assert curious["high"]
        for unit in (curious, plain):
            unit.set("u", math.sin(count + 1))
            unit.run(0.13)
    assert curious.values() == plain.values()


def test_a_get_warns_of_values_that_cannot_be_stepped_from(instantiate):
    unit = instantiate("""model Root
      input Real u(start = 1);
      output Real y = sqrt(u);
    end Root;""").initialize()
    unit.set("u", -1)
    assert unit.read("y")[0] == WARNING
    assert "y is NaN" in unit.message
    unit.set("u", 4)
    assert unit.run(1)["y"] == 2


def test_a_tunable_parameter_acts_from_the_next_step(rig):
    rig.initialize(u=1, x_start=2).run(1)
    assert rig.set("gain", 5) == OK
    assert rig.run(1)["x"] == pytest.approx(5 - 3 / math.e, abs=1e-6)
    assert rig["double_gain"] == 10


def test_reset_restores_everything(instantiate):
    used, new = instantiate(), instantiate()
    used.initialize(tolerance=1e-3, start=4, stop=9, gain=7, u=3, limit=5).run(1)
    used.ramp("u", 2, 1)
    assert used.step(1) == ERROR
    assert used.call("Reset") == OK
    assert used.serialize() == new.serialize()
    assert used.initialize().run(10).values() == new.initialize().run(10).values()


def test_inputs_follow_their_derivatives_for_one_step(rig):
    rig.initialize(u=1)
    for order, value in ((1, 2), (2, 6), (3, 24)):
        assert rig.ramp("u", order, value) == OK
    assert rig.run(1)["u"] == pytest.approx(1 + 2 + 3 + 4)
    assert rig["total"] == pytest.approx(4, rel=1e-7)
    assert (rig.run(1)["u"], rig["total"]) == pytest.approx((10, 14), rel=1e-7)


def test_output_derivatives_are_the_slopes_at_the_end_of_the_step(rig):
    rig.initialize().ramp("u", 1, 3)
    rig.run(0.25)
    x_slope = 2 * rig["u"] - rig["x"]
    z_slope = (x_slope + 3) / (3 * rig["z"] ** 2 + 1)
    slopes = [rig.slope(name) for name in ("x", "z", "y")]
    assert slopes == pytest.approx([x_slope, z_slope, 4 * 3 + z_slope], rel=1e-10)
    assert rig.slope("x", order=2) == 0


def test_directional_derivatives_eliminate_the_algebraic_unknowns(rig):
    rig.initialize(x_start=2, u=8)  # z = 2, so dz = (dx + du) / 13
    assert rig.derivative("y", {"u": 1}) == pytest.approx(4 + 1 / 13, rel=1e-12)
    assert rig.derivative("der(stiff)", {"x": 13, "stiff": 3}) == pytest.approx(-2000, rel=1e-12)
    assert rig.derivative("der(x)", {"x": 1, "u": 5}) == 9
    assert rig.derivative("y", {"gain": 1}) == pytest.approx(16, rel=1e-8)


def test_directional_derivatives_in_initialisation_follow_the_initial_equations(rig):
    rig.enter(x_start=2, u=8)
    assert rig.derivative("z", {"x_start": 1}) == pytest.approx(1 / 13, rel=1e-7)
    assert rig.derivative("y", {"u": 1}) == pytest.approx(4 + 1 / 13, rel=1e-7)


def test_events_are_logged_only_on_request(rig):
    assert rig.initialize().run(1).log == []
    assert rig.call("SetDebugLogging", True, 1, array(c_char_p, [b"logEvents"])) == OK
    assert {(entry.status, entry.category) for entry in rig.run(1).log} == {(OK, "logEvents")}
    assert any("Rig.mo:29" in entry.text for entry in rig.log)
    rig.log.clear()
    assert rig.call("SetDebugLogging", False, 0, None) == OK
    assert rig.run(1).log == []


def test_status_that_does_not_exist_is_discarded(rig):
    rig.initialize()
    assert rig.call("GetStatus", fmi2.fmi2DoStepStatus, c_int()) == DISCARD
    assert rig.call("GetIntegerStatus", fmi2.fmi2DoStepStatus, c_int()) == DISCARD
    assert rig.call("GetStringStatus", fmi2.fmi2PendingStatus, c_char_p()) == DISCARD
    assert rig.step(1) == OK


def test_a_long_message_is_cut_between_characters(instantiate):
    unit = instantiate(f"""model Wordy
      input Real u(start = 0);
    equation
      assert(u > 0, "{"#€" * 2000}");
    end Wordy;""").enter()
    assert unit.call("ExitInitializationMode") == ERROR
    assert unit.message.count("##€") > 400


def test_a_step_of_mere_rounding_does_nothing(rig):
    before = rig.initialize(u=1).run(5).values()
    assert rig.call("DoStep", 5 + 2.4e-13, -2.4e-13, True) == OK
    assert rig.values() == before
    assert rig.call("DoStep", 5, -1e-9, True) == ERROR
