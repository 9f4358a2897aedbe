"""Logic has one meaning, whether the master runs it or the fused model."""

import random

import pytest
from support.agreement import assert_same_events, both_ways, largest_difference

import orchestrator

EVERYTHING = """
[parameters]
top = "1.8 m"
pause = "1.5 s"

[[rules]]
name = "drain"
when = "a.level >= top hysteresis 0.1 m"
set = { "a.opening" = 0.7 }
otherwise = { "a.opening" = 0 }

[[rules]]
name = 'a "quoted" name; 蒸気'
when = "time >= 0 s"
set = { "b.pumps" = 2, "b.mode" = "fast" }

[[rules]]
when = "b.level > 1.1 m for pause and batch.step == 'rest'"
set = { "a.leak" = "0.1 + a.level / (100 m)", "b.sealed" = "batch.cycles > 5" }

[[sequences]]
name = "batch"
repeat = 3
steps = [
  { name = "ready" },
  { name = "draw", set = { "b.opening" = 0.1 }, duration = "pause" },
  { name = "rest", set = { "b.opening" = 0 }, until = "b.level > 2.4 m", timeout = "4 s" },
]

[[sequences]]
name = "follower"
when = "batch.cycles >= 1"
steps = [
  { name = "wait", until = "batch.step == 'draw' and batch.elapsed >= 0.7 s" },
  { name = "pump", set = { "a.pumps" = 2 }, until = "mod(time, 4 s) < 1 s" },
  { name = "stop", set = { "a.pumps" = 1 } },
]

[[faults]]
name = "biased"
when = "time > 3 s"
duration = "6 s"
gain = { "b.inflow" = 1.5 }
bias = { "b.inflow" = "0.05 m/s" }

[[faults]]
name = "stuck"
when = "biased.active for 2 s"
until = "time >= 12 s"
stuck = ["b.opening", "a.inflow"]

[[interlocks]]
name = "high"
when = "b.level >= 3 m"
until = "b.level <= 2.6 m"
set = { "b.inflow" = 0, "b.sealed" = false }

[[rules]]
name = "last"
when = "time >= 20 s"
set = { "a.sealed" = true }

[[checks]]
always = "a.level < 1.7 m"
[[checks]]
always = "not (b.level > 10 m for 1 s) and time <= 20 s"
[[checks]]
at_end = "batch.done and a.outflow > 0"
[[checks]]
at_end = "b.level < 0.1 m"
"""


def assert_alike(scenario):
    stepped, fused = both_ways(scenario)
    assert fused.summary["fused"]
    assert_same_events(stepped, fused, 1e-3)
    assert largest_difference(scenario, stepped, fused) < 1e-4
    for ours, theirs in zip(fused.summary["checks"], stepped.summary["checks"], strict=True):
        assert ours["passed"] == theirs["passed"]
        assert ours["failed_at"] == pytest.approx(theirs["failed_at"], abs=1e-3)
    assert fused.summary["warnings"] == stepped.summary["warnings"]
    return stepped, fused


def test_every_kind_of_logic(tanks):
    _, fused = assert_alike(tanks(EVERYTHING))
    assert fused.summary["steps"]["rejected"] == 0  # the master has nothing to control
    names = {
        "drain: otherwise",
        "batch: rest timed out",
        "follower: done",
        "high: released",
        "last",
    }
    assert names <= set(fused.events["name"])
    assert [check["passed"] for check in fused.summary["checks"]] == [False, True, True, False]
    # A row at an event holds the values from before it.
    row = fused.results.set_index("time").loc[3.0]
    assert row["b.inflow"] == pytest.approx(row["a.outflow"])


def random_logic(seed):
    pick = random.Random(seed)

    def condition(depth=0):
        atoms = [
            f"{pick.choice('ab')}.level {pick.choice('<>')} {pick.uniform(1, 2.5):.3f} m",
            f"{pick.choice('ab')}.level > {pick.uniform(1, 2.5):.3f} m hysteresis 0.2 m",
            f"time {pick.choice(['<', '>='])} {pick.randrange(18)} s",
            f"s{pick.randrange(2)}.step == 'k{pick.randrange(3)}'",
            f"s{pick.randrange(2)}.elapsed >= {pick.uniform(0.1, 2):.2f} s",
            "f.active",
        ]
        if depth == 2 or pick.random() < 0.4:
            return pick.choice(atoms)
        a, b = condition(depth + 1), condition(depth + 1)
        return pick.choice(
            [f"({a}) and ({b})", f"({a}) or ({b})", f"not ({a})", f"({a}) for 0.73 s"]
        )

    def setting():
        return f'{{ "{pick.choice("ab")}.opening" = {pick.uniform(0, 0.1):.3f} }}'

    text = "".join(f'[[rules]]\nwhen = "{condition()}"\nset = {setting()}\n' for _ in range(4))
    for name in ("s0", "s1"):
        text += f'[[sequences]]\nname = "{name}"\nrepeat = true\n'
        for n in range(3):
            text += (
                f'[[sequences.steps]]\nname = "k{n}"\nset = {setting()}\nuntil = "{condition()}"\n'
            )
            text += f"timeout = {pick.uniform(1, 3):.2f}\n" + (
                "duration = 0.61\n" if n == 1 else ""
            )
    text += f'[[faults]]\nname = "f"\nwhen = "{condition()}"\nduration = 1.9\n'
    text += 'bias = { "b.inflow" = 0.1 }\n'
    return (
        text
        + f'[[interlocks]]\nwhen = "({condition()}) for 0.3 s"\nset = {{ "a.inflow" = 0.29 }}\n'
    )


@pytest.mark.parametrize("seed", range(4))
def test_random_logic(tanks, seed):
    stepped, _ = assert_alike(tanks(random_logic(seed)))
    assert len(stepped.events) > 10


@pytest.mark.parametrize(
    ("text", "unit", "message"),
    [
        ('[[rules]]\nwhen = "time > 1"\nset = { "a.inflow" = 100 }', "a", "it overflows"),
        (
            '[[sequences]]\nname = "spin"\nrepeat = true\nsteps = [{ name = "x" }]',
            None,
            "no end to the changes of sequence 'spin'",
        ),
        (
            '[[rules]]\nname = "slide"\nwhen = "a.level > 1.5"\n'
            'set = { "a.opening" = 1 }\notherwise = { "a.opening" = 0 }',
            None,
            "rule 'slide'",
        ),
    ],
)
def test_failures_name_their_cause(tanks, text, unit, message):
    with pytest.raises(orchestrator.RunError, match=message) as failure:
        orchestrator.run(tanks(text), fused=True)
    assert failure.value.unit == unit


@pytest.mark.parametrize(("apart", "before"), [("b", "[connections]"), ("a", "[units.b]")])
def test_logic_reaches_a_unit_that_is_not_fused(tanks, apart, before):
    scenario = tanks(EVERYTHING)
    scenario.write_text(scenario.read_text().replace(before, f"isolate = true\n{before}"))
    _, fused = assert_alike(scenario)
    assert set(fused.summary["fused"]) == {"a", "b"} - {apart}


@pytest.mark.parametrize("interpolate", ["hold", "linear"])
def test_logic_meets_a_table_at_its_rows(tanks, write, tmp_path, interpolate):
    write("steps.csv", "time,x\n0,0\n5,1\n7.1,0\n20,1\n")
    scenario = tanks(
        f'[tables.steps]\nfile = "steps.csv"\ninterpolate = "{interpolate}"\n'
        '[[rules]]\nwhen = "steps.x >= 1"\nset = { "b.opening" = "time / (100 s)" }\n'
        '[[checks]]\nalways = "a.level < 2.4 m"'
    )
    _, fused = assert_alike(scenario)
    assert list(fused.events.query("name == 'rule 1'")["time"]) == pytest.approx([5, 20])

    orchestrator.run(scenario, tmp_path / "run", fused=True, checkpoint_every=6)
    assert orchestrator.replay(tmp_path / "run", branch_at=6).matches


def test_checks_are_judged_where_a_unit_ends_the_run(write):
    write(
        "Fill.mo",
        "model Fill output Real x(start = 0, fixed = true);\n"
        'equation der(x) = 1; when x > 5.1 then terminate("full"); end when; end Fill;',
    )
    scenario = write(
        "fill.toml",
        """format = 1
        run.stop = 20
        units.silo.modelica = "Fill.mo"
        sequences = [{ name = "s", steps = [{ name = "x", duration = 1 }] }]
        checks = [{ at_end = "s.done and silo.x > 5" }, { at_end = "not s.done" }]
        """,
    )
    summary = orchestrator.run(scenario, fused=True).summary
    assert summary["stopped"].endswith("'silo': full")
    assert [check["passed"] for check in summary["checks"]] == [True, False]


def test_events_keep_their_times_on_a_clock_since_1970(tanks):
    scenario = tanks('[[rules]]\nwhen = "time >= 1700000003.1 s"\nset = { "b.opening" = 1 }')
    clock = {"run.start": 1.7e9, "run.stop": 1.7e9 + 4}
    run = orchestrator.run(scenario, set=clock, fused=True)
    assert list(run.events["time"] - 1.7e9) == pytest.approx([3.1], abs=1e-6)
    last = run.results.iloc[13]  # 3.25 s
    assert last["b.outflow"] == pytest.approx(1 + 0.1 * last["b.level"])
