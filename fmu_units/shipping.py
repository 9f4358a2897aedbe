"""What a complete FMU carries beside its binaries: its C sources and its licences."""

import re
from collections.abc import Sequence
from importlib.metadata import distribution

from fmu_units.fingerprint import RUNTIME
from fmu_units.packing import CFile
from fmu_units.toolchain import compiler_licence

# What starts a line with a type is a declaration or a definition at file level.
_EXTERNAL_NAME = re.compile(
    r"^(?!static|typedef)(?:const )?\w+ \*?(?!fmi2)(\w+)(?:\(| = \{)", re.MULTILINE
)
_PREFIX_HEADER = """\
/* Every external name starts with the model's, so that several FMUs can share one program. */
#ifndef FMI2_FUNCTION_PREFIX
#define FMI2_FUNCTION_PREFIX {identifier}_
#endif
#include "fmi2Functions.h"

"""
_LICENCE_NOTE = """\
The licence below covers all in this FMU that comes from steamcosim: the code that runs the model,
and whatever the model takes from steamcosim's library. A model from another source keeps the terms
of its author. The other files in this folder cover code from others that the binaries may hold.

"""


def source_files(generated: Sequence[CFile], identifier: str) -> dict[str, bytes]:
    """The content of the folder `sources`. Each `.c` file is compiled on its own."""
    texts = {name: text for name, text, _ in generated}
    texts |= {path.name: path.read_text("utf-8") for path in RUNTIME.glob("*.[ch]")}
    code = [name for name in texts if name.endswith(".c")]
    external = {found for name in code for found in _EXTERNAL_NAME.findall(texts[name])}
    renamings = "".join(f"#define {name} {identifier}_{name}\n" for name in sorted(external))
    texts["prefix.h"] = _PREFIX_HEADER.format(identifier=identifier) + renamings
    texts |= {name: f'#include "prefix.h"\n\n{texts[name]}' for name in code}
    return {name: texts[name].encode() for name in sorted(texts)}


def licence_files(*, is_compiled: bool) -> dict[str, bytes]:
    """The licences, by their paths in the FMU."""
    own = distribution("steamcosim").read_text("licenses/LICENSE")
    assert own, "the installed package lacks its licence"
    files = {"license.txt": (_LICENCE_NOTE + own).encode()}
    if is_compiled:
        files["zig.txt"] = compiler_licence()
    return {f"documentation/licenses/{name}": text for name, text in files.items()}
