"""Whatever face.toml and models.toml list is still there, and still means the same."""

import ast
import tomllib

import pytest
from public import face

PINNED = tomllib.loads(face.FACE.read_text("utf-8"))
MODELS = tomllib.loads(face.MODELS.read_text("utf-8"))


@pytest.fixture(scope="module")
def now(tmp_path_factory):
    return face.face(tmp_path_factory.mktemp("face"))


def lost(pinned, present):
    return [
        f"{key} {word}".strip()
        for key, words in pinned.items()
        for word in words.split() or [""]
        if key not in present or word not in ("", *present[key])
    ]


def parameters(signature):
    """Those that go by position, the default of each that has a name, and the starred ones."""
    found = ast.parse(f"def f{signature}: ...").body[0].args
    positional = [one.arg for one in found.args]
    missing = [None] * (len(positional) - len(found.defaults))
    named = zip(
        found.args + found.kwonlyargs, missing + found.defaults + found.kw_defaults, strict=True
    )
    defaults = {one.arg: default and ast.unparse(default) for one, default in named}
    return positional, defaults, {star for star in ("vararg", "kwarg") if getattr(found, star)}


def takes_every_call(old, new):
    (order, defaults, stars), (new_order, new_defaults, new_stars) = (
        parameters(old),
        parameters(new),
    )
    return (
        new_order[: len(order)] == order
        and stars <= new_stars
        and all(x in new_defaults and defaults[x] in (None, new_defaults[x]) for x in defaults)
        and all(default for name, default in new_defaults.items() if name not in defaults)
    )


@pytest.mark.parametrize(
    ("new", "fits"),
    [
        ("(a, b=1, *, c=2)", True),
        ("(a=0, b=1, c=2, d=3, *, e=4)", True),
        ("(x, b=1, *, c=2)", False),
        ("(a, d=0, b=1, *, c=2)", False),
        ("(a, *, b=1, c=2)", False),
        ("(a, b, *, c=2)", False),
        ("(a, b=1, *, c=3)", False),
        ("(a, b=1)", False),
        ("(a, b=1, *, c=2, d)", False),
    ],
)
def test_what_counts_as_a_break(new, fits):
    assert takes_every_call("(a, b=1, *, c=2)", new) == fits


def test_what_counts_as_a_loss():
    assert lost({"a": "x y", "b": "", "c": "z"}, {"a": ["y", "w"], "c": ["z"]}) == ["a x", "b"]


def test_python_calls(now):
    broken = {
        name: now["calls"].get(name)
        for name, old in PINNED["calls"].items()
        if name not in now["calls"] or not takes_every_call(old, now["calls"][name])
    }
    assert broken == {}


@pytest.mark.parametrize("part", sorted(PINNED.keys() - {"calls", "required"}))
def test_names(now, part):
    assert lost(PINNED[part], now[part]) == []


def test_no_command_requires_more(now):
    required = {
        name: " ".join(x) for name, x in now["required"].items() if name in PINNED["commands"]
    }
    assert lost(required, {name: x.split() for name, x in PINNED["required"].items()}) == []


@pytest.mark.parametrize("name", MODELS)
def test_models(name):
    present = face.model(name)
    present["parameters"] = present.get("parameters", []) + present.get("tunable", [])
    assert lost(MODELS[name], present) == []
