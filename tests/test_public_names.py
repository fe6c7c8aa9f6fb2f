"""Every public name is a promise. Run this file to list them again after adding one."""

import dataclasses
import inspect
from functools import cached_property
from pathlib import Path

import ssdbook
import ssdlib
from ssdbook.tasks import TASKS
from ssdlib import examples, plots
from ssdlib.fielddata.census import Census
from ssdlib.forest.curves import CurveFit
from ssdlib.forest.harvest import HarvestPlan
from ssdlib.stages.ages import Arrival, LifeTable
from ssdlib.stages.changes import RateContributions
from ssdlib.stages.eigen import EigenAnalysis
from ssdlib.stages.lives import Lives
from ssdlib.stages.short_run import Transients
from ssdlib.stages.vital_rates import RateSensitivities
from ssdlib.stands.experiment import Experiment
from ssdlib.stands.growth_fit import GrowthFit
from ssdlib.stands.mortality import MortalityEstimate
from ssdlib.stands.stand_fit import Bootstrap, StandFit
from ssdlib.tables import Table

LIST = Path(__file__).with_name("public_names.txt")
RESULTS = [
    Bootstrap,
    Census,
    EigenAnalysis,
    Experiment,
    GrowthFit,
    Lives,
    MortalityEstimate,
    StandFit,
    Arrival,
    CurveFit,
    HarvestPlan,
    LifeTable,
    Transients,
    RateContributions,
    RateSensitivities,
]


def signature(thing):
    if inspect.isclass(thing) and issubclass(thing, Warning):
        return ""
    if not (inspect.isfunction(thing) or inspect.ismethod(thing) or inspect.isclass(thing)):
        return ""
    parameters = [
        p.replace(annotation=p.empty) for p in inspect.signature(thing).parameters.values()
    ]
    return str(inspect.Signature(parameters))


def members(kind):
    fields = (
        [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    )
    for name in sorted({*fields, *vars(kind)}):
        if not name.startswith("_"):
            member = getattr(kind, name, None)
            arguments = "" if isinstance(member, cached_property) else signature(member)
            yield f"{kind.__name__}.{name}{arguments}"


def public_names():
    named = [
        (f"{m.__name__}.{name}", getattr(m, name))
        for m in (ssdlib, examples, plots, ssdbook)
        for name in m.__all__
    ]
    for name, thing in [*named, ("ssdlib.tables.Table", Table)]:
        is_result = any(thing is kind for kind in RESULTS)  # How one is made is not promised.
        yield name + ("" if is_result else signature(thing))
        if inspect.isclass(thing) and not is_result:
            yield from members(thing)
    for kind in RESULTS:
        yield from members(kind)
    yield from (
        f"lab task {name}, of {len(task.inputs[0])} arguments" for name, task in TASKS.items()
    )


def test_the_public_names_are_those_promised():
    assert list(public_names()) == LIST.read_text("utf-8").splitlines()


if __name__ == "__main__":
    LIST.write_text("\n".join(public_names()) + "\n", "utf-8")
