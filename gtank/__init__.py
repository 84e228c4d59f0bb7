"""How many were made? Exact estimates from serial numbers: the German tank problem.

The names below are the public API. Each is imported on first use, so that the command starts without NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gtank.distribution.error_map import approximation_errors as approximation_errors
    from gtank.distribution.fpos import FPOS as FPOS
    from gtank.distribution.joint import JointFPOS as JointFPOS
    from gtank.distribution.joint_population import JointPopulationFPOS as JointPopulationFPOS
    from gtank.distribution.kernel.moments import asymptotic_moments as asymptotic_moments
    from gtank.distribution.population import PopulationFPOS as PopulationFPOS
    from gtank.distribution.sampling.simulation import simulate as simulate
    from gtank.errors import DataError as DataError
    from gtank.errors import GtankError as GtankError
    from gtank.errors import UsageError as UsageError
    from gtank.inference.api import estimate as estimate
    from gtank.inference.api import estimate_groups as estimate_groups
    from gtank.inference.design.planning import plan as plan
    from gtank.inference.design.trials import simulation_summary as simulation_summary
    from gtank.inference.records import Estimate as Estimate
    from gtank.inference.records import Total as Total
    from gtank.inference.timeline.line import Timeline as Timeline
    from gtank.pipeline.estimate import estimate_from as estimate_from
    from gtank.pipeline.timeline import timeline as timeline
    from gtank.pipeline.timeline import timeline_from as timeline_from
    from gtank.reading.serials import read_serials as read_serials

__version__ = "0.1.0"

_HOMES = {
    "estimate": "inference.api",
    "estimate_groups": "inference.api",
    "estimate_from": "pipeline.estimate",
    "Estimate": "inference.records",
    "Total": "inference.records",
    "timeline": "pipeline.timeline",
    "timeline_from": "pipeline.timeline",
    "Timeline": "inference.timeline.line",
    "plan": "inference.design.planning",
    "simulation_summary": "inference.design.trials",
    "FPOS": "distribution.fpos",
    "JointFPOS": "distribution.joint",
    "PopulationFPOS": "distribution.population",
    "JointPopulationFPOS": "distribution.joint_population",
    "asymptotic_moments": "distribution.kernel.moments",
    "approximation_errors": "distribution.error_map",
    "simulate": "distribution.sampling.simulation",
    "GtankError": "errors",
    "DataError": "errors",
    "UsageError": "errors",
    "read_serials": "reading.serials",
}

if not TYPE_CHECKING:
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'gtank' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"gtank.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*_HOMES, "__version__"]
