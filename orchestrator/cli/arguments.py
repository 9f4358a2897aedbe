"""The commands and their options."""

import argparse
import re
from collections.abc import Mapping, Sequence
from typing import Any, NoReturn

from orchestrator.cli.study_arguments import add_studies
from orchestrator.text import suggest

_EPILOG = """\
start with:
  steamcosim run cocoa-debacterisation
  steamcosim new my-plant

exit status: 0 done; 1 a check failed or a replay differs; 2 bad input;
3 the simulation failed"""
_SCENARIO = "a .toml, .ssp or .ssd file, or a shipped scenario's name"
_SET_SCENARIO = 'change a scenario parameter, UNIT.VARIABLE or run.KEY: --set "tank.volume=2 m3"'


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # Otherwise each new option could break an abbreviation in somebody's script.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        if choice := re.search(r"COMMAND: invalid choice: '(.*)' \(choose from (.*)\)", message):
            commands = re.findall(r"\w+", choice.group(2))
            hint = suggest(choice.group(1), commands, "commands")
            if choice.group(1) in ("help", "version"):
                hint = f"Did you mean '--{choice.group(1)}'?"
            message = f"unknown command '{choice.group(1)}'. {hint}"
        super().error(message)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *others: Any) -> None:
        from importlib.metadata import version

        print(f"steamcosim {version('steamcosim')}")
        parser.exit()


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise argparse.ArgumentTypeError(f"'{text}' is not of the form NAME=VALUE")
    return name.strip(), value.strip()


def _add_platform(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--platform",
        action="append",
        default=[],
        choices=("linux64", "win64", "darwin64", "all"),
        metavar="P",
        help="a binary for %(choices)s; may be repeated (default: this computer's)",
    )


def _add_set(parser: argparse.ArgumentParser, text: str) -> None:
    parser.add_argument(
        "--set", action="append", type=_setting, default=[], metavar="NAME=VALUE", help=text
    )


def _add_model(parser: argparse.ArgumentParser, files: str) -> None:
    parser.add_argument("model", metavar="MODEL", help=f"a shipped model's name, or a {files} file")
    parser.add_argument(
        "--class", dest="class_name", metavar="NAME", help="the class, in a file that has several"
    )
    _add_set(parser, 'give a parameter another value: --set "volume=4 m3"')


def _add_replay(replay: argparse.ArgumentParser) -> None:
    replay.add_argument("folder", metavar="DIR", help="a run folder")
    replay.add_argument(
        "-o", "--out", metavar="DIR", help="for the new run (with changes: a new one in runs/)"
    )
    _add_set(replay, _SET_SCENARIO)
    replay.add_argument(
        "--swap",
        action="append",
        type=_setting,
        default=[],
        metavar="UNIT=MODEL",
        help="put a shipped model, or a .fmu, .mo, .py or unit's .toml file, in a unit's place",
    )
    replay.add_argument("--unit", help="run only this unit, against its recorded inputs")
    replay.add_argument(
        "--branch-at", metavar="TIME", help="go on from this time, and let --set act only from then"
    )
    replay.add_argument(
        "--tolerance", type=float, metavar="SHARE", help="allow this share of each signal's size"
    )
    replay.add_argument("--overwrite", action="store_true", help="replace a run that --out holds")


def _refuse(parser: argparse.ArgumentParser, unknown: list[str]) -> NoReturn:
    flags = re.findall(r"--[a-z-]+", parser.format_help())
    hint = ""
    if unknown[0].startswith("-"):
        hint = suggest(unknown[0].partition("=")[0], dict.fromkeys(flags), "options")
    elif "--set" in flags:
        hint = 'A value with a space goes in quotes: --set "p_max=8 bar"'
    parser.error(f"unrecognized arguments: {' '.join(unknown)}. {hint}".strip())


def parse_arguments(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser, commands = make_parsers()
    options, rest = parser.parse_known_args(arguments)
    if rest:
        _refuse(commands.get(options.command, parser), rest)
    if options.command is None:
        parser.print_help()
        parser.exit(2)
    return options


def make_parsers() -> tuple[argparse.ArgumentParser, Mapping[str, argparse.ArgumentParser]]:
    """The whole command line's, and each command's."""
    parser = _Parser(
        prog="steamcosim",
        description="Co-simulation of steam and food-process plants with FMI.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, text: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=text, description=f"{text[0].upper()}{text[1:]}.")

    run = command("run", "simulate a scenario and write its run folder")
    run.add_argument("scenario", metavar="SCENARIO", help=_SCENARIO)
    run.add_argument(
        "-o", "--out", metavar="DIR", help="the run folder (default: a new one in runs/)"
    )
    _add_set(run, _SET_SCENARIO)
    run.add_argument("--overwrite", action="store_true", help="replace a run that the folder holds")
    run.add_argument("--fused", action="store_true", help="compile the plant into one model first")
    run.add_argument(
        "--checkpoint-every", metavar="TIME", help='keep the state to branch from: "30 min"'
    )
    run.add_argument(
        "--also",
        action="append",
        default=[],
        choices=("parquet", "png", "svg"),
        metavar="KIND",
        help="write results.parquet, plots.png or plots.svg too: %(choices)s; may be repeated",
    )

    _add_replay(command("replay", "run a run folder again, as it was or with changes, and compare"))
    resume = command("resume", "finish a run that was killed or interrupted")
    resume.add_argument("folder", metavar="DIR", help="its run folder")

    check = command("check", "report every fault in a scenario, without running it")
    check.add_argument("scenario", metavar="SCENARIO", help=_SCENARIO)
    _add_set(check, _SET_SCENARIO)

    command("list", "list the shipped models and scenarios")
    describe = command("describe", "show a model's or an FMU's ports, parameters and signals")
    _add_model(describe, ".fmu, .mo or .py")
    describe.add_argument("--all", action="store_true", help="show its inner variables too")

    new = command("new", "copy a shipped scenario to start from")
    new.add_argument("name", metavar="NAME", help="the new scenario, written to NAME.toml")
    new.add_argument(
        "--from",
        dest="template",
        metavar="SCENARIO",
        help="the one to copy (default: NAME if that is shipped, else cocoa-debacterisation)",
    )

    build = command("build", "write one model as an FMU")
    _add_model(build, ".mo or .py")
    build.add_argument("-o", "--out", metavar="X.fmu", help="the file (default: MODEL.fmu)")
    _add_platform(build)

    export = command("export", "write a whole plant for another simulator")
    export.add_argument("scenario", metavar="SCENARIO", help=_SCENARIO)
    export.add_argument(
        "-o", "--out", metavar="FILE", required=True, help="a .fmu, .ssp or .mo file"
    )
    _add_set(export, _SET_SCENARIO)
    _add_platform(export)

    add_studies(command, _setting)

    pinch = command("pinch", "find the least heating and cooling for a table of streams")
    pinch.add_argument("table", metavar="TABLE", help="a .csv file, or a shipped table's name")
    pinch.add_argument(
        "--dt-min", default="10 K", metavar="DT", help="the least temperature difference (10 K)"
    )
    pinch.add_argument(
        "-o", "--out", metavar="DIR", help="the folder for the plots (default: a new one in runs/)"
    )
    pinch.add_argument("--overwrite", action="store_true", help="replace what the folder holds")

    validate = command("validate", "simulate the published cases, and show their values and ours")
    validate.add_argument("groups", nargs="*", metavar="GROUP", help="only these groups of cases")
    return parser, commands.choices
