"""One calling convention for every law that relates a stress or force to a strain or slip."""

from __future__ import annotations

import copy
from typing import Any, Generic

import numpy as np
from typing_extensions import TypeVar

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import ModelError
from fibrebeam.common.roots import find_roots
from fibrebeam.materials.kinds import KINDS
from fibrebeam.materials.specification import Law, LawSpec, attribute_errors_to
from fibrebeam.materials.traits import CompressionTraits, JointTraits, MaterialTraits, MemoryTraits, traits_of

USUAL_CRUSHING_STRAIN = 0.0035  # the range in which a compression law with no limit is looked at

# The steps back and ahead of finite differences, as a strain or in mm (tuned). They stay on the side of zero that
# each kind of law is defined on.
_STEPS = {"material": (-1e-9, 1e-9), "compression": (-1e-9, 0.0), "connector": (0.0, 1e-7), "bond": (0.0, 1e-7)}
_STEPS_FROM_ZERO = 10  # where the initial stiffness is read, so that no difference straddles zero
_RECORDS: dict[str, Any] = {
    "material": MaterialTraits,
    "compression": CompressionTraits,
    "connector": JointTraits,
    "bond": JointTraits,
}
STRESS_TOLERANCE = 1e-9  # MPa, tuned: of the stress for which a strain is sought
Record = TypeVar("Record", default=Any)


class Curve(Generic[Record]):
    """A built law, with the tangent and the state that it may have left out.

    `x` is a strain or a slip in mm, of any shape, and the values are stresses in MPa or forces in N, tension positive.
    A law without memory is called with `x` and returns the values, or the values and the tangent.
    A law with memory has `update(x, state)`, which returns values, tangent (or None) and the new state;
    its first state is `initial_state(x)` if it has that method, and otherwise zeros.

    Attributes
    ----------
    law : Law
        The registered law.
    built : object
        What `LawSpec.build` made of it, in the context given.
    has_memory : bool
        Whether the values depend on a state.
    traits : MaterialTraits, CompressionTraits or JointTraits
        What the law declares.
    """

    def __init__(self, spec: LawSpec, **context: Any) -> None:
        self.law = spec.law
        self.built = spec.build(**context)
        self._memory = traits_of(MemoryTraits, self.built)
        self.has_memory = self._memory.update is not None
        self._steps = _STEPS[self.law.kind]
        self._naming_the_law = attribute_errors_to(self.law)
        self._call = self.as_written if self.law.is_built_in else self._guarded

        traits = traits_of(_RECORDS[self.law.kind], self.built)
        concrete = context.get("concrete")
        if self.law.kind == "compression" and not self.law.is_built_in and concrete is not None:
            # A user's law that names no limit would never crush.
            traits = traits._replace(strain_limit=traits.strain_limit or concrete.crushing_strain)
        self.traits: Record = traits

    def initial_state(self, x: Array) -> Any:
        """The state before any load, for an array shaped like `x`; None for a law without memory."""
        if not self.has_memory:
            return None
        with self._naming_the_law:
            return self._memory.initial_state(x)

    def update(self, x: Array, state: Any = None) -> tuple[Array, Array, Any]:
        """Values, tangent and trial state at `x`, from the committed `state`, which is left as it is."""
        with self._naming_the_law:
            value, tangent, trial_state = self._call(x, state)
            if tangent is None:
                tangent = self._finite_difference(x, state, value)
            elif np.ndim(tangent) == 0:
                tangent = np.full_like(x, tangent)
        return value, tangent, trial_state

    def _finite_difference(self, x: Array, state: Any, value: Array) -> Array:
        """The tangent of a law that gives none, and has this `value` at `x`."""
        back, ahead = self._steps
        below = self._call(x + back, state)[0] if back else value
        above = self._call(x + ahead, state)[0] if ahead else value
        return (above - below) / (ahead - back)

    def as_written(self, x: Array, state: Any) -> tuple[Any, Any, Any]:
        """Values, tangent and state as the law itself returns them, with None for what it leaves out."""
        if self.has_memory:
            return self.built.update(x, state)
        returned = self.built(x)
        if isinstance(returned, tuple):
            return (*returned, None)  # type: ignore[return-value]
        return returned, None, None

    def _guarded(self, x: Array, state: Any) -> tuple[Array, Array | None, Any]:
        """A user's law works on copies, so that it cannot spoil the state of a step that is taken back."""
        returned = self.as_written(x.copy(), copy.deepcopy(state))
        if not isinstance(returned, tuple) or len(returned) != 3:
            wanted = "values, tangent (or None), new state" if self.has_memory else "values, or values, tangent"
            raise ModelError(f"{self.law.title} returned the wrong number of results; return {wanted}")
        value, tangent, trial_state = returned
        value = _as_floats(self.law, value)
        if tangent is not None:
            tangent = _as_floats(self.law, tangent)
        if value.shape != x.shape or (tangent is not None and tangent.shape not in (x.shape, ())):
            raise _wrong_shape(self.law)
        return value, tangent, trial_state

    def check_finite(self, x: Array, state: Any = None) -> None:
        """Raise a ModelError that names the law, if it returns NaN or infinity at `x`."""
        value, tangent, _ = self.update(x, state)
        require_finite(self.law, value + tangent, x)

    def strain_at(self, stress: Array, *, modulus: float, largest: float) -> Array:
        """The strain at which a material's law gives each tensile stress in MPa, on first loading.

        The search starts from stress / `modulus`, and ends at the strain `largest` if the law stays below the stress.
        """

        def excess_stress(strain: Array) -> tuple[Array, Array]:
            value, tangent, _ = self.update(strain, self.initial_state(strain))
            return value - stress, tangent

        low = np.zeros_like(stress)
        strain, _ = find_roots(excess_stress, low, low + largest, stress / modulus, STRESS_TOLERANCE)
        return strain

    def initial_stiffness(self) -> float:
        """The larger of the tangents on the two sides of zero, in MPa, N/mm or MPa/mm."""
        x = np.array([_STEPS_FROM_ZERO * step for step in self._steps if step])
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


def evaluate(law: Law, built: Any, *arguments: Array) -> Array:
    """Call a creep, shrinkage or tension law, and insist on a finite value for each entry of the first argument."""
    with attribute_errors_to(law):
        if law.is_built_in:
            values = np.asarray(built(*arguments), dtype=float)
        else:
            values = _as_floats(law, built(*map(np.copy, arguments)))
    if values.shape != arguments[0].shape:
        if values.ndim:
            raise _wrong_shape(law)
        values = np.full(arguments[0].shape, values)
    if not np.isfinite(values.sum()):
        require_finite(law, values, arguments[0])
    return values


def require_finite(law: Law, values: Array, x: Array) -> None:
    """Raise a ModelError if the `values` of a law are NaN or infinite where its argument `x` is not."""
    at_fault = ~np.isfinite(values) & np.isfinite(x)
    if at_fault.any():
        place = f"{KINDS[law.kind][0]} = {x[at_fault].flat[0]:.6g}"
        raise ModelError(f"{law.title} returned NaN or infinity at {place}; make it finite there")


def _as_floats(law: Law, returned: Any) -> Array:
    """What a user's law returned, which must be real numbers."""
    try:
        values = np.asarray(returned)
    except ValueError:
        raise _wrong_shape(law) from None
    if values.dtype.kind not in "fiub":
        what = "nothing" if returned is None else "what is not an array of real numbers"
        raise ModelError(f"{law.title} returned {what}; return one number for each entry")
    return values.astype(float, copy=False)


def _wrong_shape(law: Law) -> ModelError:
    return ModelError(
        f"{law.title} returned the wrong shape; it is called with arrays and must return one value for each entry, "
        "so use numpy functions"
    )
