"""One calling convention for every law that relates a stress or force to a strain or slip."""

from __future__ import annotations

import copy
from typing import Any, Generic

import numpy as np
from typing_extensions import TypeVar

from fibrebeam.arrays import Array
from fibrebeam.errors import ModelError
from fibrebeam.materials.registry import KINDS, Law, Recipe, blame
from fibrebeam.materials.traits import CompressionTraits, JointTraits, MaterialTraits, traits_of

# Finite differences stay on the side of zero that each kind of law is defined on.
_STEPS = {"material": (-1e-9, 1e-9), "compression": (-1e-9, 0.0), "connector": (0.0, 1e-7), "bond": (0.0, 1e-7)}
_RECORDS: dict[str, Any] = {
    "material": MaterialTraits,
    "compression": CompressionTraits,
    "connector": JointTraits,
    "bond": JointTraits,
}
Record = TypeVar("Record", default=Any)


class Curve(Generic[Record]):
    """A built law, with the tangent and the state that it may have left out.

    A law without memory is called with an array and returns the values, or the values and the tangent.
    A law with memory has `update(x, state)`, which returns values, tangent (or None) and the new state;
    its first state is `initial_state(x)` if it has that method, and otherwise zeros.
    """

    def __init__(self, recipe: Recipe, **context: Any) -> None:
        self.law = recipe.law
        self.built = recipe.build(**context)
        self.has_memory = hasattr(self.built, "update")
        self._steps = _STEPS[self.law.kind]
        self._blame = blame(self.law)
        self._call = self.as_written if self.law.is_built_in else self._guarded
        self._assumed = {}
        traits = traits_of(_RECORDS[self.law.kind], self.built)
        if self.law.kind == "compression" and not self.law.is_built_in and context.get("concrete") is not None:
            self._assumed["strain_limit"] = context["concrete"].crushing_strain  # or it would never crush
            traits = traits._replace(strain_limit=traits.strain_limit or context["concrete"].crushing_strain)
        self.traits: Record = traits

    def attribute(self, name: str, default: Any = None) -> Any:
        """One of the law's optional attributes, such as `strain_limit`."""
        value = getattr(self.built, name, None)
        return self._assumed.get(name, default) if value is None else value

    def initial_state(self, x: Array) -> Any:
        if not self.has_memory:
            return None
        with self._blame:
            return self.attribute("initial_state", np.zeros_like)(x)

    def update(self, x: Array, state: Any = None) -> tuple[Array, Array, Any]:
        """Values, tangent and trial state at `x`."""
        with self._blame:
            value, tangent, new = self._call(x, state)
            if tangent is None:
                below, above = (self._call(x + step, state)[0] if step else value for step in self._steps)
                tangent = (above - below) / (self._steps[1] - self._steps[0])
            elif np.ndim(tangent) == 0:
                tangent = np.full_like(x, tangent)
        return value, tangent, new

    def as_written(self, x: Array, state: Any) -> tuple[Any, Any, Any]:
        """What the law itself returns; the tangent may be None."""
        if self.has_memory:
            return self.built.update(x, state)
        found = self.built(x)
        return (*found, None) if isinstance(found, tuple) else (found, None, None)  # type: ignore[return-value]

    def _guarded(self, x: Array, state: Any) -> tuple[Array, Array | None, Any]:
        """A user's law works on copies, so that it cannot spoil the state of a step that is taken back."""
        found = self.as_written(x.copy(), copy.deepcopy(state))
        if not isinstance(found, tuple) or len(found) != 3:
            wanted = "values, tangent (or None), new state" if self.has_memory else "values, or values, tangent"
            raise ModelError(f"{self.law.title} returned the wrong number of results; return {wanted}")
        value, tangent = _numbers(self.law, found[0]), None if found[1] is None else _numbers(self.law, found[1])
        if value.shape != x.shape or (tangent is not None and tangent.shape not in (x.shape, ())):
            raise wrong_shape(self.law)
        return value, tangent, found[2]

    def check_finite(self, x: Array, state: Any = None) -> None:
        """Name the law if it is the one that returned NaN."""
        value, tangent, _ = self.update(x, state)
        require_finite(self.law, value + tangent, x)

    def initial_stiffness(self) -> float:
        """The larger of the tangents on the two sides of zero."""
        x = np.array([10 * step for step in self._steps if step])
        with np.errstate(all="ignore"):
            value, tangent, _ = self.update(x, self.initial_state(x))
            require_finite(self.law, value + tangent, x)
        stiffness = float(tangent.max())
        if stiffness <= 0:
            raise ModelError(
                f"{self.law.title} has no stiffness at zero {KINDS[self.law.kind][0]}; it must rise from zero, "
                "with tension positive"
            )
        return stiffness


def check_envelope(curve: Curve) -> None:
    """Refuse a compression law that the fibres, which unload along its initial slope, could not follow."""
    if curve.has_memory:
        raise ModelError(
            f"{curve.law.title} has `update`, but the fibres keep the memory themselves; return the curve for first "
            "loading from `__call__`"
        )
    slope = curve.attribute("initial_slope") or curve.initial_stiffness()
    strain = np.linspace(0, -min(curve.attribute("strain_limit", 0.0035), 0.2), 101)
    stress = curve.update(strain)[0]
    require_finite(curve.law, stress, strain)
    if stress.max() > 1e-6 * -stress.min():
        raise ModelError(
            f"{curve.law.title} gives tension at strain = {strain[stress.argmax()]:.3g}; compressive stress is "
            "negative, up to the law's `strain_limit`"
        )
    steepest = (np.diff(stress) / np.diff(strain)).max()
    if steepest > 1.01 * slope:
        raise ModelError(
            f"{curve.law.title} gets steeper than its initial slope, along which the fibres load and unload; give "
            f"it an `initial_slope` of at least {steepest:.0f} MPa"
        )


def _numbers(law: Law, returned: Any) -> Array:
    try:
        values = np.asarray(returned)
    except ValueError:
        raise wrong_shape(law) from None
    if values.dtype.kind not in "fiub":
        what = "nothing" if returned is None else "what is not an array of real numbers"
        raise ModelError(f"{law.title} returned {what}; return one number for each entry")
    return values.astype(float, copy=False)


def wrong_shape(law: Law) -> ModelError:
    return ModelError(
        f"{law.title} returned the wrong shape; it is called with arrays and must return one value for each entry, "
        "so use numpy functions"
    )


def require_finite(law: Law, values: Array, x: Array) -> None:
    bad = ~np.isfinite(values) & np.isfinite(x)
    if bad.any():
        raise ModelError(
            f"{law.title} returned NaN or infinity at {KINDS[law.kind][0]} = {x[bad].flat[0]:.6g}; make it finite there"
        )


def evaluate(law: Law, built: Any, *arguments: Array) -> Array:
    """Call a creep, shrinkage or tension law, and insist on a finite value for each entry."""
    with blame(law):
        if law.is_built_in:
            values = np.asarray(built(*arguments), dtype=float)
        else:
            values = _numbers(law, built(*map(np.copy, arguments)))
    if values.shape != arguments[0].shape:
        if values.ndim:
            raise wrong_shape(law)
        values = np.full(arguments[0].shape, values)
    if not np.isfinite(values.sum()):
        require_finite(law, values, arguments[0])
    return values
