"""How a variable scatters, the defaults for concrete, and seeded samples."""

from __future__ import annotations

import dataclasses
import math
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError, Place, suggest
from fibrebeam.model.model import Model, member_of
from fibrebeam.studies.model_tree import has_concrete_factors
from fibrebeam.studies.paths import Variable, find_variable, find_variables
from fibrebeam.studies.values import MOST_RUNS
from fibrebeam.studies.variants import path_that_keeps_size_effect
from fibrebeam.units import quantity

# Coefficients of variation. Those of fct and E are what is left at a given strength, which moves both.
TESTED_STRENGTH_COV = 0.06  # JCSS Probabilistic Model Code (2001), 3.1
CLASS_DEVIATION = 8 / 1.645  # MPa, of a concrete known by its class: fck = fcm - 8 MPa is the 5 % fractile
CONCRETE_COVS = {
    "E": 0.15,  # JCSS 3.1
    "fct": 0.30,  # JCSS 3.1
    "creep": 0.20,  # Strohbusch (2010)
    "shrinkage": 0.30,  # Strohbusch (2010)
}
UNKNOWN_COV = 0.5  # assumed, for a number that is to be fitted and of which nothing more is known
LARGEST_COV = 2  # more is taken for a percentage that lacks its sign
METHODS = ("latin-hypercube", "sobol")
_LEAST_PROBABILITY = 1e-10  # of a sample's tail, which keeps it finite
_ARGUMENTS = {"normal": ("mean", "sd", "cov"), "lognormal": ("median", "cov"), "uniform": ("low", "high")}
_FORMS = "normal(sd=5 mm), normal(mean=30 MPa, cov=10 %), lognormal(cov=20 %), uniform(40, 70) or fixed"


@dataclass(frozen=True)
class Distribution:
    """The distribution of one variable, in its bare units.

    Attributes
    ----------
    shape : str
        "normal", "lognormal" or "uniform".
    median : float
        For a normal or a uniform distribution, it is the mean too.
    spread : float
        The standard deviation of a normal, the coefficient of variation of a lognormal, or half a uniform's width.
    stated : mapping of str to float
        The arguments that the user gave, such as "cov"; the rest comes from the model or from defaults.
    """

    shape: str
    median: float
    spread: float
    stated: Mapping[str, float] = field(default_factory=dict)

    def at(self, z: Array) -> Array:
        """The values that are as likely to be exceeded as z is in a standard normal distribution."""
        if self.shape == "normal":
            return self.median + self.spread * z
        if self.shape == "lognormal":
            log_deviation = math.sqrt(math.log1p(self.spread**2))
            return self.median * np.exp(log_deviation * z)
        from scipy.special import erf

        return self.median + self.spread * erf(z / math.sqrt(2))


def _model_value(model: Model, variable: Variable, cure: str) -> float:
    """The value that the model has, for a distribution to centre on."""
    instead = path_that_keeps_size_effect(model, variable)
    if instead:
        raise ModelError(
            f"{variable.path}: the model leaves fct to its default, and a typed one would switch off the size "
            f"effect; use {instead}"
        )
    if not isinstance(variable.value, int | float):
        raise ModelError(f"{variable.path}: the model has no single number here to scatter about; {cure}")
    return float(variable.value)


def _read_arguments(variable: Variable, shape: str, text: str) -> dict[str, float]:
    """The numbers between a distribution's brackets, by name. Only those of a uniform may go without one."""
    separator = r";|,(?!\d)" if "=" in text else r"[;,]"  # among named arguments, "0,2" is one number
    items = [item for item in re.split(separator, text) if item]
    names = _ARGUMENTS[shape]
    arguments = {}
    for index, item in enumerate(items):
        name, _, typed = map(str.strip, item.rpartition("="))
        if not name and shape == "uniform" and index < len(names):
            name = names[index]
        if name not in names or name in arguments:
            raise ModelError(f"{variable.path}: {shape} takes {', '.join(names)}; write it like {_FORMS}")
        try:
            value = quantity(typed, "number") if name == "cov" else variable.read(typed, difference=name == "sd")
            arguments[name] = float(value)
        except ModelError:
            raise
        except ValueError as error:
            raise ModelError(f"{variable.path}: {error}") from None
    return arguments


def _uniform(variable: Variable, stated: dict[str, float]) -> Distribution:
    if len(stated) < 2 or stated["low"] >= stated["high"]:
        raise ModelError(f"{variable.path}: uniform needs a low and a higher value; write it like uniform(40, 70)")
    middle = (stated["low"] + stated["high"]) / 2
    half_width = (stated["high"] - stated["low"]) / 2
    return Distribution(shape="uniform", median=middle, spread=half_width, stated=stated)


def _normal_or_lognormal(model: Model, variable: Variable, shape: str, stated: dict[str, float]) -> Distribution:
    centre = "mean" if shape == "normal" else "median"
    median = stated[centre] if centre in stated else _model_value(model, variable, f"give its {centre}")
    spreads = [value for name, value in stated.items() if name != centre]
    if len(spreads) != 1 or spreads[0] < 0:
        raise ModelError(f"{variable.path}: {shape} needs one positive spread; write it like {_FORMS}")
    spread = spreads[0]
    if "cov" in stated:
        if spread > LARGEST_COV:
            raise ModelError(f"{variable.path}: cov={spread:g} is {spread:.0%}; write it like 0.2 or 20 %")
        if median == 0:
            raise ModelError(f"{variable.path}: a value of 0 has no relative scatter; write it like normal(sd=5 mm)")
        if shape == "normal":
            spread *= abs(median)
    return Distribution(shape=shape, median=median, spread=spread, stated=stated)


def read_distribution(model: Model, variable: Variable, typed: object) -> Distribution | None:
    """From a text like "normal(sd=5 mm)"; None for "fixed". A mean or median that is left out is the model's value."""
    match = re.fullmatch(r"\s*(\w+)\s*(?:\((.*)\))?\s*", typed) if isinstance(typed, str) else None
    shape = match[1].lower() if match else ""
    if shape == "fixed":
        return None
    if not match or shape not in _ARGUMENTS:
        raise ModelError(f"{variable.path}: '{typed}' is not a distribution; write {_FORMS}")
    if variable.kind == "word":
        raise ModelError(f"{variable.path}: a name cannot scatter; choose a number, or sweep the names")
    stated = _read_arguments(variable, shape, match[2] or "")
    if shape == "uniform":
        return _uniform(variable, stated)
    return _normal_or_lognormal(model, variable, shape, stated)


def _default_covs(model: Model, name: str) -> dict[str, float]:
    """The coefficient of variation of each factor that acts in a material; none unless it is a concrete."""
    material = member_of(model).materials[name]
    behaviour = material.behaviour
    if behaviour is None or behaviour.properties is None or not has_concrete_factors(material):
        return {}
    is_tested = "fcm" in model.materials[name]
    strength_cov = TESTED_STRENGTH_COV if is_tested else CLASS_DEVIATION / behaviour.properties.fcm
    covs = {"fcm": strength_cov, **CONCRETE_COVS}
    if behaviour.tension.law.flags.none or behaviour.tension.law.flags.linear:
        del covs["fct"]
    if behaviour.creep.law.flags.none:
        del covs["creep"]
    if behaviour.shrinkage.law.flags.none:
        del covs["shrinkage"]
    return covs


def default_scatter(model: Model) -> list[tuple[Variable, Distribution]]:
    """Lognormal factors on each concrete, whose medians leave the model as it is."""
    scattered = []
    for name in dict.fromkeys(part.material for part in model.parts):
        for factor, cov in _default_covs(model, name).items():
            variable = find_variable(model, f"materials.{name}.factors.{factor}")
            median = _model_value(model, variable, cure="")
            scattered.append((variable, Distribution(shape="lognormal", median=median, spread=cov)))
    return scattered


def _property_at(place: Place) -> Place:
    """The place of a concrete's property, whether it is named by its value, its factor or its final value."""
    if place[0] != "materials" or len(place) != 4:
        return place
    table, material, key, inner_key = place
    if key == "factors":
        return (table, material, inner_key)
    return (table, material, key) if inner_key == "final" else place


def read_scatter(model: Model, typed: Mapping[str, Any], defaults: bool) -> list[tuple[Variable, Distribution]]:
    """The defaults, less those of a property that the user scatters or fixes, and then the user's distributions."""
    variables = find_variables(model, typed)
    users = [(variable, read_distribution(model, variable, typed[variable.path])) for variable in variables]
    users_properties = {_property_at(place) for variable in variables for place in variable.places}
    kept_defaults = [
        (variable, distribution)
        for variable, distribution in default_scatter(model)
        if defaults and _property_at(variable.places[0]) not in users_properties
    ]
    return kept_defaults + [(variable, distribution) for variable, distribution in users if distribution is not None]


def read_priors(
    model: Model, typed: Iterable[str] | Mapping[str, str | None] | None
) -> list[tuple[Variable, Distribution]]:
    """The variables of a calibration, with their distributions before the readings.

    A path with no distribution gets the default of its property, or else a wide one. No path means the default scatter.
    """
    defaults = default_scatter(model)
    texts = dict(typed) if isinstance(typed, Mapping) else dict.fromkeys(typed or ())
    if not texts and not defaults:
        raise ModelError("the model has no concrete, so nothing is fitted by default; name the numbers to fit")
    default_covs = {_property_at(variable.places[0]): default.spread for variable, default in defaults}
    priors = []
    for variable in find_variables(model, texts):
        text = texts[variable.path]
        default_cov = default_covs.get(_property_at(variable.places[0]), UNKNOWN_COV)
        prior = read_distribution(model, variable, text or f"lognormal(cov={default_cov})")
        if prior is None:
            raise ModelError(f"{variable.path}: a fixed number cannot be fitted; leave it out")
        priors.append((variable, prior if text else dataclasses.replace(prior, stated={})))
    return priors or defaults


def standard_normal(samples: int, dimensions: int, seed: int, method: str = METHODS[0]) -> Array:
    """Evenly spread samples of independent standard normal variables, as (sample, dimension)."""
    if method not in METHODS:
        raise ModelError(f"'{method}' is not a method of sampling; {suggest(method, METHODS)}")
    if not isinstance(samples, int | np.integer) or not 2 <= samples <= MOST_RUNS:
        raise ModelError(f"a study cannot have {samples} samples; give a whole number from 2 to {MOST_RUNS}")
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise ModelError(f"{seed} is no seed; give a whole number from 0 up")
    from scipy.special import ndtri
    from scipy.stats import qmc

    engine_class = qmc.Sobol if method == "sobol" else qmc.LatinHypercube
    engine = engine_class(dimensions, rng=np.random.default_rng(seed))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The balance properties")  # Sobol is best at a power of two, but not wrong
        probabilities = engine.random(samples)
    return ndtri(np.clip(probabilities, _LEAST_PROBABILITY, 1 - _LEAST_PROBABILITY))


def values_at(distributions: Sequence[Distribution], z: Array) -> list[list[float]]:
    """The rows of values that belong to standard normal numbers `z`, both as (sample, variable)."""
    columns = [distribution.at(column) for distribution, column in zip(distributions, z.T, strict=True)]
    return np.column_stack(columns).tolist()
