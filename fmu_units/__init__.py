"""Turning a model, in Modelica or in Python, into an FMU.

`__all__` is for users. The names that are imported as themselves serve `orchestrator` alone.
"""

from fmu_units.building import build_fmu
from fmu_units.building import inspect_model as inspect_model
from fmu_units.cache import cached_folder as cached_folder
from fmu_units.catalogue import list_models
from fmu_units.errors import ModelError
from fmu_units.python import (
    Balance,
    FlowPort,
    Group,
    Input,
    Output,
    Parameter,
    PythonUnit,
    VesselPort,
    build_python_fmu,
)
from fmu_units.toolchain import compile_library as compile_library

__all__ = [
    "Balance",
    "FlowPort",
    "Group",
    "Input",
    "ModelError",
    "Output",
    "Parameter",
    "PythonUnit",
    "VesselPort",
    "build_fmu",
    "build_python_fmu",
    "list_models",
]
