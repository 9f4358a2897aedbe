"""Broken input gives a message with its place, and large input takes work in proportion."""

import random
import shutil
import sys
from contextlib import suppress

import pytest
from scenario import fuzzing
from scenario.bench import BENCH, problems, scenario, unit
from support.fuzzing import capped

import orchestrator
from fmu_units import build_fmu
from orchestrator.expressions.errors import BadValue
from orchestrator.keeping.inputs import entry_of
from orchestrator.scenario import load_scenario
from orchestrator.scenario.loading import quiet

A = unit("a")


@pytest.mark.parametrize("maker", fuzzing.MAKERS, ids=lambda maker: maker.__name__)
def test_a_broken_scenario_gives_messages(tmp_path, maker):
    assert fuzzing.is_accepted(tmp_path, fuzzing.BASE.encode(), {})
    cases = (maker(random.Random(seed)) for seed in range(20))
    assert sum(fuzzing.is_accepted(tmp_path, *case) for case in cases) < 20


def test_any_expression_gives_a_value_or_a_message(tmp_path):
    assert fuzzing.is_accepted(tmp_path, fuzzing.BASE.encode(), {})
    scope, chance = load_scenario(tmp_path / "plant.toml", {}).scope, random.Random(0)
    slots = [scope.slot(name) for name in ("a.u", "a.count", "a.p", "g.T_in", "g.any_in")]
    accepted = 0
    for _ in range(1000):
        entry, slot = entry_of("x", fuzzing.expression(chance)), chance.choice(slots)
        with capped(), suppress(BadValue):
            accepted += bool(slot.convert(scope.given_for(slot, entry, at_run_time=True)))
    assert 50 < accepted < 950


def chain(count):
    units = "".join(f'[units.u{i}]\nfmu = "g.fmu"\nset.T_in = "20 °C"\n' for i in range(count))
    links = "".join(f'u{i + 1}.p_in = "u{i}.p"\n' for i in range(count - 1))
    return f"{units}[connections]\n{links}"


def streams(count):
    units = "".join(unit(f"f{i}", "Feeder") + unit(f"b{i}", "Bin") for i in range(count))
    return (
        units + "[connections]\n" + "".join(f'b{i}.inlet = "f{i}.outlet"\n' for i in range(count))
    )


def parameters(count):
    return A + "[parameters]\np0 = 1\n" + "".join(f'p{i + 1} = "p{i} + 1"\n' for i in range(count))


@pytest.mark.parametrize("plant", [chain, streams, parameters])
def test_the_work_grows_in_proportion(write, tmp_path, plant):
    shutil.copy(build_fmu(BENCH, class_name="Bench.Gauge"), tmp_path / "g.fmu")

    def lines_run(count):
        path, lines = write("plant.toml", scenario(plant(count))), [0]

        def tally(frame, event, argument):
            lines[0] += 1
            return tally

        before = sys.gettrace()
        sys.settrace(tally)
        try:
            load_scenario(path, {}).plan(quiet)
        finally:
            sys.settrace(before)
        return lines[0]

    load_scenario(write("plant.toml", scenario(plant(2))), {}).plan(quiet)
    few, more, most = map(lines_run, (20, 40, 60))
    assert most - more == pytest.approx(more - few, rel=0.005)


def test_a_long_text_takes_little_memory(write):
    path = write("plant.toml", 'description = """' + 'x\\"' * 30_000 + '"""\n' + scenario(A))
    orchestrator.check(path)
    with capped(megabytes=2):
        orchestrator.check(path)


def test_too_many_values_are_refused_unread(write):
    with pytest.raises(orchestrator.InputError, match="limit of 1,000,000 lines, commas"):
        orchestrator.check(write("plant.toml", f"x = [{'1,' * 10**6}]"))


def test_the_search_ends_after_200_problems(write):
    links = "".join(f'a.u{i} = "nobody.x"\n' for i in range(500))
    with pytest.raises(orchestrator.InputError) as caught:
        orchestrator.check(write("plant.toml", scenario(f"{A}[connections]\n{links}")))
    assert caught.value.problems[200:] == ("stopped after 200 problems",)


def test_a_misspelt_name_is_found_among_thousands(write):
    names = "".join(f"flow_{i}_max = 1\n" for i in range(2000))
    body = f"[parameters]\n{names}x = 'flow_1234_mxa' # here\ny = 'folw_1234_max' # here\n{A}"
    assert problems(write, body).count("Did you mean 'flow_1234_max'?") == 2


def test_chains_within_chains_are_refused(write):
    condition = "true == (" * 39 + "true" + ") == true" * 39
    with capped():
        found = problems(write, f'{A}[[checks]]\nalways = "{condition}" # here')
    assert "middle of a chain" in found


def test_a_list_that_holds_itself_is_refused(write):
    value = []
    value.append(value)
    with pytest.raises(orchestrator.InputError, match="limit of 32 deep"):
        orchestrator.check(write("plant.toml", scenario(A)), {"a.u": value})


def test_zero_bytes_may_pad_a_log_but_not_break_a_number(write):
    padded = orchestrator.read_table(write("a.csv", "time,level\0\0\n0,10\0\0\n\0\0\0\n1,20\n"))
    assert padded["level"].tolist() == [10, 20]
    with pytest.raises(orchestrator.InputError, match=r"b\.csv:3: zero bytes"):
        orchestrator.read_table(write("b.csv", "time,level\n0,10\n1,2\0\0\0000\n"))


def test_the_limits_of_units_and_of_extending(write):
    many = "[units] # here\n" + "".join(f"u{i} = 0\n" for i in range(10_001))
    assert "from 1 to 10,000 units" in problems(write, many)
    files = [write("0.toml", scenario(A))]
    files += [write(f"{i + 1}.toml", f'format = 1\nextends = "{i}.toml"') for i in range(20)]
    assert orchestrator.check(files[19]) == []
    with pytest.raises(orchestrator.InputError, match="limit of 20 files"):
        orchestrator.check(files[20])
