"""Runs steamcosim and its peers side by side, and prints each ratio with its target.

Name some parts to run only those. PyFMI takes part if it is installed, or if PYFMI_PYTHON names a
Python that has it. The exit status is 1 if a target is missed.
"""

import argparse
import sys
from importlib import import_module

import peers

PARTS = ("chain", "against_scripts", "hold", "start_up", "length")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parts = parser.parse_args().parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}. Choose from {', '.join(PARTS)}.")
    print(f"Peers: {', '.join(peers.installed())}")
    all_hold = True
    for part in parts:
        for ratio in import_module(part).measure():
            print(ratio, flush=True)
            all_hold &= ratio.holds
    return int(not all_hold)


if __name__ == "__main__":
    sys.exit(main())
