"""Rollback and serialisation."""

import math
import random
import struct
from ctypes import byref, create_string_buffer

import pytest
from runtime.hosting import ERROR, OK
from runtime.test_strides import PLANT

EXTREMES = [0.0, -1.0, 5e-324, 1e-300, 1e300, -1e300, math.inf, -math.inf, math.nan]


def drive(unit, seed):
    """Steps of many lengths with jumps and ramps; returns all values after each."""
    chance, rows = random.Random(seed), []
    for _ in range(15):
        unit.run(10 ** chance.uniform(-4, 0))
        rows.append(unit.values())
        unit.set("u", chance.uniform(-3, 3))
        unit.ramp("u", chance.randint(1, 3), chance.uniform(-3, 3))
    return rows


def test_a_rollback_repeats_bit_for_bit_whatever_came_between(rig):
    drive(rig.initialize(), seed=1)  # it ends with an input and a derivative set
    saved = rig.save()
    first = drive(rig, seed=2)
    rig.set("gain", 40)
    drive(rig, seed=3)
    rig.restore(saved)
    assert drive(rig, seed=2) == first


def test_a_state_from_before_initialisation_can_be_started_again(rig):
    saved = rig.save()
    first = rig.initialize(x_start=3).run(1).values()
    rig.restore(saved)
    assert rig.initialize(x_start=3).run(1).values() == first


def test_a_saved_state_revives_a_failed_instance(rig):
    saved = rig.initialize(u=1, limit=2).save()
    assert rig.step(3) == ERROR
    rig.restore(saved)
    assert rig.run(1)["x"] == pytest.approx(2 - 1 / math.e, abs=1e-6)


def test_a_state_is_overwritten_in_place_and_freed_once(rig):
    state, _ = rig.initialize(u=1).save()
    address = state.value
    assert rig.run(1).call("GetFMUstate", byref(state)) == OK
    assert state.value == address
    rig.run(1).restore((state, 1.0))
    assert rig["total"] == pytest.approx(1)
    assert rig.call("FreeFMUstate", byref(state)) == OK
    assert state.value is None
    assert rig.call("FreeFMUstate", byref(state)) == OK
    assert rig.call("SetFMUstate", state) == ERROR


def test_equal_runs_serialise_to_equal_bytes(instantiate):
    """A pointer or uninitialised padding in the state would differ."""
    first, second = instantiate(), instantiate()
    drive(first.initialize(), seed=1)
    drive(second.initialize(), seed=1)
    assert first.serialize() == second.serialize()


def test_any_damage_to_a_serialised_state_is_refused(rig):
    data = rig.initialize().run(1).serialize()
    for place in range(len(data)):
        flipped = bytearray(data)
        flipped[place] ^= 1 << place % 8
        assert rig.deserialize(bytes(flipped)) == ERROR
        assert rig.deserialize(data[:place]) == ERROR
    assert rig.deserialize(data + b"\0") == ERROR
    for reason in ("too short", "not a state", "format version", "size", "checksum"):
        assert any(reason in entry.text for entry in rig.log)
    assert rig.deserialize(data) == OK
    assert rig.step(1) == OK


def test_the_state_of_another_model_is_refused(rig, instantiate):
    other = instantiate("model Other\n  output Real y = time;\nend Other;")
    assert rig.deserialize(other.serialize()) == ERROR
    assert "another GUID" in rig.message
    assert rig.call("SetFMUstate", other.save()[0]) == ERROR
    assert "another FMU" in rig.message


def test_a_short_buffer_is_refused(rig):
    assert rig.call("SerializeFMUstate", rig.save()[0], create_string_buffer(16), 16) == ERROR
    assert "the buffer has 16" in rig.message


def forged(data, chance):
    """The state with a few numbers replaced, under a checksum that fits."""
    body = bytearray(data[:-8])
    first = 24 + struct.unpack_from("I", body, 12)[0]
    for _ in range(chance.randint(1, 4)):
        # Half of the changes go to the flags and the integrator's memory, which come first.
        words = chance.choice([20, (len(body) - first) // 8])
        number = chance.choice([*EXTREMES, chance.uniform(-2, 2)])
        word = chance.choice([struct.pack("d", number), chance.randbytes(8)])
        place = first + 8 * chance.randrange(words)
        body[place : place + 8] = word
    checksum = 0xCBF29CE484222325
    for byte in body:
        checksum = (checksum ^ byte) * 0x100000001B3 % 2**64
    return bytes(body) + struct.pack("Q", checksum)


@pytest.mark.parametrize("source", [None, PLANT], ids=["rig", "plant"])
def test_a_forged_state_neither_hangs_nor_crashes(instantiate, source, trials=150, seed=1):
    unit, chance = instantiate(source).initialize(u=1).run(1, 20), random.Random(seed)
    data, expected = unit.serialize(), unit.run(0.1).values()
    statuses = set()
    for _ in range(trials):
        unit.time = 1.0
        statuses.add((unit.deserialize(forged(data, chance)), unit.step(0.1)))
    assert {(OK, OK), (OK, ERROR), (ERROR, ERROR)} <= statuses
    unit.time = sum([0.05] * 20)
    assert unit.deserialize(data) == OK
    assert unit.run(0.1).values() == expected
