"""Scenario files: their encodings, their faults and their limits."""

import tomllib

import pytest
from scenario.bench import BENCH, last, problems, scenario, unit

import orchestrator
from orchestrator.scenario.lines import key_lines

WARM = 'title = "Crème"\n' + scenario(unit("a", more='set.T_start = "95 °C"'))


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(tmp_path, encoding, newline):
    path = tmp_path / "plant.toml"
    path.write_bytes(WARM.replace("\n", newline).encode(encoding))
    result = orchestrator.run(path, set={"run.stop": 1})
    assert (result.summary["title"], last(result)["a.T"]) == ("Crème", 368.15)
    assert len(result.summary["warnings"]) == (encoding == "cp1252")


@pytest.mark.parametrize("encoding", ["gbk", "cp932", "cp949", "big5", "cp850", "cp1251", "mixed"])
def test_a_degree_sign_in_other_code_pages(tmp_path, encoding):
    text = WARM.replace("è", "e")
    path = tmp_path / "plant.toml"
    path.write_bytes(text.encode() + b"# caf\xe9" if encoding == "mixed" else text.encode(encoding))
    result = orchestrator.run(path, set={"run.stop": 1})
    assert last(result)["a.T"] == 368.15
    assert "not UTF-8" in result.summary["warnings"][0]


def test_a_guessed_encoding_is_named_beside_the_faults_that_it_may_cause(tmp_path):
    (tmp_path / "plant.toml").write_bytes(WARM.encode("mac_roman"))
    with pytest.raises(orchestrator.InputError, match="not UTF-8"):
        orchestrator.check(tmp_path / "plant.toml")


def test_every_fault_is_reported_at_once_with_its_line(write):
    plant = f"""
        tolerence = 1e-3 # here
        coupling = "jacobbi" # here
        record = ["a.x",
                  "a.z*"]
        [parameters]
        p_max = "8 brr" # here
        one = "other" # here
        other = "one"
        [units.a]
        modelica = '{BENCH}'
        class = "Bench.Store"
        isolated = true # here
        period = "-1 s" # here
        [units.a.set]
        gian = 2 # here
        x_start = "2 t" # here
        u = "4 m3" # here
        p_start = "p_max"
        wave = 1 # here
        count = 1.5 # here
        mode = "fats" # here
        enabled = 2 # here
        [units.b]
        model = "Pype" # here
        set = {{ length = "nothing can be said of this" }}
        [units.c] # here
        [units.d]
        fmu = "missing.fmu" # here
        [units.r]
        modelica = '{BENCH}'
        class = "Bench.Row"
        set.lengths = [1, 2, 3] # here
        set."u[3]" = 1 # here
        [conections] # here
        [[rules]]
        when = "b.p > 1 bar"
        set = {{ a.u = 1 }}
        [[rules]]
        when = "a.p > 3 kg" # here
        set = {{ "a.uu" = 1 }} # here
    """
    text = problems(write, plant)
    for word in (
        "tolerance",
        "jacobi",
        "bar",
        "isolate",
        "gain",
        "fast",
        "Pipe",
        "connections",
        "u",
    ):
        assert f"Did you mean '{word}'?" in text
    assert "2000 kg is out of range: 'a.x_start' must lie between 0 kg and 1000 kg" in text
    assert "has 2 elements, but this list has 3" in text
    assert "define each other" in text


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("step = 10 ms", "go in quotes"),
        ("coupling = jacobi", "go in quotes"),
        ("step =\xa01", "no-break space"),
        ("step = 0,5", "decimal point"),
        ("step = “1 s”", "plain quotes"),
        ('record = "C:\\Users"', "forward slashes"),
        ('stop = "5 s"', "given twice"),
        ("step = 1e-12", "over the limit"),
        ("step = nan", "finite"),
        ("step = 1979-05-27", "takes one value"),
        ('step = "1 kg"', "a time is needed"),
        ("tolerance = 0", "at least 1e-12"),
        ('record = "a.z*"', "matches nothing"),
    ],
)
def test_faults_in_one_line(write, line, message):
    assert message in problems(write, unit("a"), f"{line} # here")


def test_several_lines_that_are_no_toml(write):
    problems(write, unit("a", more="set.u = 1 kg/s # here\nset.gain = 2\nperiod = 1 s # here"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "needs 'format = 1'"),
        ("format = 2\n[things]", "newer steamcosim"),
        ("format = 1\n[run]\nstop = 0", "after the start"),
        ("format = 1\nunits = 3", "must be a table"),
        (scenario(unit("a") + "[rules]\nwhen = true"), "headed [[rules]]"),
        (scenario(unit('"a.b"')), "cannot name a unit"),
        (scenario("[units.a]\nmodel = 'x.fmu'"), "write fmu = "),
        ("x = " + "[" * 40 + "]" * 40, "limit of 32"),
        ("x = " + "[" * 5000 + "]" * 5000, "limit of 32"),
        ("a." * 50000 + "a = 1", "limit of 32"),
        ("x = " + "9" * 5000, "too many digits"),
        ("PK\3\4\0\0 and so on", "not a text file"),
        (scenario("".join(f"[units.u{n}]\n" for n in range(10_001))), "to 10,000 units"),
        (scenario("".join(f"[units.u{n}]\n" for n in range(500))), "stopped after 200"),
        ("#" * 17_000_000, "limit of 16 MB"),
    ],
    ids=lambda value: value[:20].replace("\0", ""),
)
def test_faults_of_a_whole_file(write, text, message):
    with pytest.raises(orchestrator.InputError) as caught:
        orchestrator.check(write("plant.toml", text))
    assert message in str(caught.value)


def test_paths_are_relative_to_the_scenario(write, monkeypatch, tmp_path):
    write("pâte à choux/models/Bench.mo", BENCH.read_text())
    plant = "[units.a]\nmodelica = 'models\\Bench.mo'\nclass = 'Bench.Store'"
    write("pâte à choux/plant.toml", scenario(plant))
    monkeypatch.chdir(tmp_path)
    assert orchestrator.check("pâte à choux/plant") == []


def test_lines_of_keys_in_every_form_of_toml():
    text = '''a = """x = 1
[not.a.table] \\""" # no comment"""
"b.c" . 'd' = [ # e = 1
  1979-05-27 07:32:00, { f = "}", g.h = [2] },
]
[[s]]
[[s.t]]
[[ s ]]
[[s.t]]
[[s.t]]
"\\u0041" = \'\'\'
\'\'\'\'
[s.u]
v = 1
'''
    assert tomllib.loads(text)["s"][1]["t"][1] == {"A": "'"}
    expected = {
        ("b.c", "d"): 3,
        ("b.c", "d", 1, "g", "h", 0): 4,
        ("s", 0, "t", 0): 7,
        ("s", 1): 8,
        ("s", 1, "t", 1, "A"): 11,
        ("s", 1, "u", "v"): 14,
    }
    lines = key_lines(text)
    assert {key: lines[key] for key in expected} == expected
    assert ("not",) not in lines
