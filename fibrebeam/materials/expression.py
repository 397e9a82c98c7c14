"""Arithmetic typed into a model file. It is parsed, checked and interpreted here, and never executed as code.

sympy differentiates each operation once, and the chain rule joins them. sympy never sees a whole formula, as it can
take for ever to simplify one; the work here grows with a formula's length only.
"""

from __future__ import annotations

import ast
import functools
import re
import unicodedata
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.common.errors import suggest

LONGEST = 2000  # characters
DEEPEST = 100  # levels of nesting

# Each function of a formula, and its name in sympy.
_FUNCTIONS = {"sqrt": "sqrt", "exp": "exp", "log": "log", "ln": "log", "sin": "sin", "cos": "cos", "tan": "tan",
              "atan": "atan", "sinh": "sinh", "cosh": "cosh", "tanh": "tanh", "abs": "Abs", "sign": "sign",
              "min": "Min", "max": "Max"}  # fmt: skip
_OPERATORS = {ast.Add: "Add", ast.Sub: "Sub", ast.Mult: "Mul", ast.Div: "Div", ast.Pow: "Pow"}
_NUMERIC: dict[str, Callable[..., Any]] = {
    "sqrt": np.sqrt, "exp": np.exp, "log": np.log, "sin": np.sin, "cos": np.cos, "tan": np.tan, "atan": np.arctan,
    "sinh": np.sinh, "cosh": np.cosh, "tanh": np.tanh, "Abs": np.abs, "sign": np.sign, "Min": np.minimum,
    "Max": np.maximum, "Add": np.add, "Sub": np.subtract, "Mul": np.multiply, "Div": np.divide, "Pow": np.power,
    "Heaviside": np.heaviside, "DiracDelta": np.zeros_like,
}  # fmt: skip
_SIGNS = str.maketrans({"^": "**", "²": "**2", "³": "**3", "·": "*", "×": "*", "−": "-"})


class _Step(NamedTuple):
    """An operation, by its name in `_NUMERIC`, and what it acts on."""

    operation: str
    operands: tuple[Node, ...]


Node = _Step | int | float  # an operation, the position of a variable, or a number


def _spelt(text: str) -> str:
    """As Python's parser reads names; it also keeps the word lambda to itself."""
    return re.sub(r"\blambda\b", "λ", unicodedata.normalize("NFKC", text))


def _syntax_tree(source: str) -> ast.expr:
    """Parse a formula. A comment would hide the rest of it, and is refused."""
    try:
        if "#" in source:
            raise SyntaxError
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise ValueError("the formula cannot be read; check its brackets, and write * between factors") from None


class Expression:
    """A formula in named variables and constants.

    Parameters
    ----------
    text : str
        Numbers, names, + - * / ^ and the functions of `_FUNCTIONS`.
    variables : tuple of str
        The names of the arguments, in the order in which it is called with them.
    constants : mapping
        The value of each other name; `pi` is known.

    Raises
    ------
    ValueError
        If the text is anything else, with a message for the user.
    """

    def __init__(self, text: str, variables: tuple[str, ...], constants: Mapping[str, float]) -> None:
        if len(text) > LONGEST:
            raise ValueError(f"the formula is longer than the limit of {LONGEST} characters")
        clashes = set(variables) & set(constants)
        if clashes:
            raise ValueError(f"'{clashes.pop()}' is a variable of this formula; give the constant another name")
        self._variables = variables
        self._constants = {_spelt(name): float(value) for name, value in {"pi": np.pi, **constants}.items()}
        self._source = " ".join(_spelt(text.translate(_SIGNS)).split())
        tree = _syntax_tree(self._source)
        with np.errstate(all="ignore"):
            self._root = self._read(tree, 0)

    def _read(self, node: ast.expr, depth: int) -> Node:
        """Check a node. What holds no variable is worked out at once, in floating point."""
        if depth > DEEPEST:
            raise ValueError(f"the formula is nested deeper than the limit of {DEEPEST} levels")
        match node:
            case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
                return self._finite(value if value < 1e308 else np.inf, node)  # a whole number may fit no float
            case ast.Name(id=name):
                return self._read_name(name)
            case ast.UnaryOp(op=ast.UAdd()):
                return self._read(node.operand, depth + 1)
            case ast.UnaryOp(op=ast.USub()):
                return self._step(node, "Mul", -1.0, self._read(node.operand, depth + 1))
            case ast.BinOp(op=op) if type(op) in _OPERATORS:
                left = self._read(node.left, depth + 1)
                right = self._read(node.right, depth + 1)
                return self._step(node, _OPERATORS[type(op)], left, right)
            case ast.Call(func=ast.Name(id=name), keywords=[]) if name in _FUNCTIONS:
                return self._read_call(node, name, depth)
        raise ValueError(
            f"{self._quoted(node)} is not arithmetic; a formula holds numbers, names, + - * / ^ and the functions "
            + ", ".join(_FUNCTIONS)
        )

    def _read_name(self, name: str) -> Node:
        """The position of a variable, or the value of a constant."""
        if name in self._variables:
            return self._variables.index(name)
        if name in self._constants:
            return self._constants[name]
        known = [*self._variables, *self._constants]
        raise ValueError(f"the formula's '{name[:40]}' is not under `constants`; {suggest(name, known)}")

    def _read_call(self, node: ast.Call, name: str, depth: int) -> Node:
        """A function. min and max are taken in pairs, so each of their arguments counts as a level of nesting."""
        count = len(node.args)
        allowed_counts = range(2, DEEPEST + 1) if name in ("min", "max") else (1,)
        if count not in allowed_counts:
            raise ValueError(f"'{name}' in the formula has the wrong number of arguments")
        operands = [self._read(operand, depth + count) for operand in node.args]
        step = functools.partial(self._step, node, _FUNCTIONS[name])
        return step(*operands) if count == 1 else functools.reduce(step, operands)

    def _step(self, node: ast.expr, operation: str, *operands: Node) -> Node:
        """An operation, or its result if it acts on numbers alone."""
        if all(isinstance(operand, float) for operand in operands):
            return self._finite(_NUMERIC[operation](*operands), node)
        return _Step(operation, operands)

    def _finite(self, value: float, node: ast.expr) -> float:
        if not np.isfinite(float(value)):
            raise ValueError(f"{self._quoted(node)} in the formula is not a finite number")
        return float(value)

    def _quoted(self, node: ast.expr) -> str:
        """A node's text, for a message."""
        return repr((ast.get_source_segment(self._source, node) or "").replace("**", "^")[:40])

    def __call__(self, *values: Array) -> Array:
        """The formula at one array for each variable, shaped like the first."""
        with np.errstate(all="ignore"):
            return _value(self._root, values) + np.zeros_like(values[0])

    def with_tangent(self, x: Array, beside: float) -> tuple[Array, Array]:
        """The values of a formula of one variable, and its exact derivative.

        That of abs(x)^n and the like is not defined at zero, so there it is read at `beside`.
        """
        at_zero = x == 0
        with np.errstate(all="ignore"):
            value, slope = _value_and_slope(self._root, np.where(at_zero, beside, x))
        zeros = np.zeros_like(x)  # gives a constant the shape of x
        return np.where(at_zero, self._value_at_zero, value + zeros), slope + zeros

    @functools.cached_property
    def _value_at_zero(self) -> float:
        return float(self(np.zeros(1))[0])


def _value(node: Node, variables: Sequence[Any]) -> Any:
    """Evaluate a node."""
    if isinstance(node, _Step):
        return _NUMERIC[node.operation](*[_value(operand, variables) for operand in node.operands])
    return variables[node] if isinstance(node, int) else node


def _value_and_slope(node: Node, x: Array) -> tuple[Any, Any]:
    """Evaluate a node of one variable, and its derivative by the chain rule."""
    if not isinstance(node, _Step):
        return (x, 1.0) if isinstance(node, int) else (node, 0.0)
    values, slopes = zip(*[_value_and_slope(operand, x) for operand in node.operands], strict=True)
    partials = _partials(node.operation, len(values))
    slope = 0.0
    for operand, inner, partial in zip(node.operands, slopes, partials, strict=True):
        if not isinstance(operand, float):
            outer = _value(partial, values)
            term = outer * inner
            if np.isnan(term).any():  # 0 times infinity, as in sqrt(max(x, 0)) or 1 / (1 + exp(x))
                term = np.where((outer == 0) | (inner == 0), 0.0, term)
            slope = slope + term
    return _NUMERIC[node.operation](*values), slope


@functools.cache
def _partials(operation: str, count: int) -> list[Node]:
    """The derivatives of one operation by each of its operands."""
    import sympy

    symbols = sympy.symbols("a b", real=True)[:count]
    not_in_sympy: dict[str, Any] = {"Sub": lambda a, b: a - b, "Div": lambda a, b: a / b}
    function = not_in_sympy.get(operation) or getattr(sympy, operation)
    term = function(*symbols)
    return [_from_sympy(sympy.powsimp(sympy.diff(term, symbol)), symbols) for symbol in symbols]


def _from_sympy(term: Any, symbols: Sequence[Any]) -> Node:
    """A term of sympy's as a node, with longer sums and products taken in pairs."""
    if term.is_Atom:
        return symbols.index(term) if term.is_Symbol else float(term)
    operation = type(term).__name__
    operands = [_from_sympy(operand, symbols) for operand in term.args]
    if len(operands) == 1:
        return _Step(operation, (operands[0],))
    return functools.reduce(lambda left, right: _Step(operation, (left, right)), operands)
