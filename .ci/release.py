"""Tries a release as a user gets it: every shipped scenario and `validate`, from a new install.

The install lies outside the checkout, in a folder with spaces and accents. Its cache is empty, and
no compiler is on its path. It takes too long for `.ci/run`.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def install(python: str, source: str, home: Path) -> Path:
    """Returns the folder of the new environment's commands."""
    subprocess.run([python, "-m", "venv", home / "env"], check=True)
    pip = [home / "env/bin/python", "-m", "pip", "--quiet"]
    package = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", home, ROOT], check=True)
        package = str(next(home.glob("*.whl")))
    subprocess.run([*pip, "install", package], check=True)
    return home / "env/bin"


def failures(commands: Path, home: Path) -> list[str]:
    environment = os.environ | {"PATH": str(commands), "STEAMCOSIM_CACHE": str(home / "cache")}
    environment.pop("PYTHONPATH", None)
    names = sorted(path.stem for path in (ROOT / "scenarios").glob("*.toml"))
    failed = []
    for name, arguments in [
        *((name, ["run", name, "--out", f"runs/{name}"]) for name in names),
        ("validate", ["validate"]),
    ]:
        began = time.perf_counter()
        done = subprocess.run(
            ["steamcosim", *arguments], cwd=home, env=environment, capture_output=True, text=True
        )
        summary = home / "runs" / name / "summary.json"
        ended = name == "validate" or (
            summary.exists() and json.loads(summary.read_bytes())["status"] == "finished"
        )
        print(f"{name:40}exit {done.returncode}{time.perf_counter() - began:7.1f} s", flush=True)
        if not ended or done.returncode:
            failed.append(name)
            print(done.stdout[-2000:], done.stderr[-2000:], flush=True)
    return failed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="the interpreter, such as python3.13")
    parser.add_argument("source", choices=["wheel", "git"], help="git takes the last commit")
    parser.add_argument("--keep", type=Path, help="a new folder in which all is left")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        home = (arguments.keep or Path(folder)).absolute() / "mon usine à vapeur"
        home.mkdir(parents=True)
        failed = failures(install(arguments.python, arguments.source, home), home)
    print(f"Failed: {', '.join(failed)}" if failed else "All passed.")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
