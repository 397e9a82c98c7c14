"""The unknowns and their banded matrix.

Displacements u and element forces q are solved for together. No element flexibility is then ever inverted, so a
plastic hinge, a sliver of an element or a very stiff joint does no harm to the solution. The unknowns alternate along
the member, in blocks of n + 2 for n layers:

    u_1 ... u_n, w, theta of node 0;  N_1 ... N_n, M_start, M_end of element 0;  the same of node 1;  ...
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from fibrebeam.common.arrays import Array
from fibrebeam.fem.lapack import dgbsv

# Places within a block.
AXIAL = slice(None, -2)  # the displacements or the forces of the layers
DEFLECTION, ROTATION = -2, -1
START_MOMENT, END_MOMENT = -2, -1
END_MOMENTS = slice(-2, None)


class Band:
    """The numbering of the unknowns, and the storage and solution of a matrix in them.

    A matrix is a flat array in LAPACK's band storage; `entry` says where each of its entries is. `hold` must come
    before `solve`.

    Parameters
    ----------
    nodes, layers : int

    Attributes
    ----------
    size : int
        The number of unknowns.
    displacement, force : ndarray of int, (node, n + 2) and (element, n + 2)
        The index of each unknown.
    deflection, rotation : ndarray of int, (node,)
    unused : ndarray of int
        The block of forces after the last node, which has no element.
    """

    def __init__(self, nodes: int, layers: int) -> None:
        self.nodes = nodes
        self.block = layers + 2
        self.size = 2 * nodes * self.block
        self.half_width = 2 * self.block
        self._stored_rows = 3 * self.half_width + 1  # both halves and the diagonal, and room for pivoting
        index = np.arange(self.size).reshape(nodes, 2, self.block)
        self.displacement = index[:, 0]
        self.force = index[:-1, 1]
        self.unused = index[-1, 1]
        self.deflection = self.displacement[:, DEFLECTION]
        self.rotation = self.displacement[:, ROTATION]
        offsets = np.arange(self._stored_rows) - 2 * self.half_width
        self._row_of_entry = np.clip(np.arange(self.size)[:, None] + offsets, 0, self.size - 1)

    def forces(self, unknowns: Array) -> Array:
        """A view of the elements' part of a vector: (element, n + 2)."""
        return unknowns.reshape(self.nodes, 2, self.block)[:-1, 1]

    def zeros(self) -> Array:
        """An empty matrix."""
        return np.zeros(self.size * self._stored_rows)

    def entry(self, row: Array | int, column: Array | int) -> Array:
        """Where entries of a matrix are stored; they must lie within `half_width` of its diagonal."""
        return np.asarray(column * self._stored_rows + 2 * self.half_width + row - column)

    def product(self, matrix: Array) -> Callable[[Array], Array]:
        """The matrix times a vector, as a function. BLAS would wake its threads for this, at a great cost."""
        stored = np.flatnonzero(matrix)
        values = matrix[stored]
        rows = self._row_of_entry.take(stored)
        columns = stored // self._stored_rows
        return lambda vector: np.bincount(rows, values * vector.take(columns), self.size)

    def hold(self, held: Array, scale: Array) -> None:
        """Prepare `solve`.

        Parameters
        ----------
        held : ndarray of bool, (unknown,)
            The unknowns that are prescribed. The equation of each becomes: its value = its load.
        scale : ndarray, (unknown,)
            The diagonal of D, such that the entries of D A D are all near 1.
        """
        self._scale = scale
        self._load_scale = np.where(held, 1 / scale, scale)
        self._entry_scale = (np.where(held, 0, scale)[self._row_of_entry] * scale[:, None]).ravel()
        self._held_diagonal = self.entry(np.flatnonzero(held), np.flatnonzero(held))

    def solve(self, matrix: Array, loads: Array) -> Array | None:
        """Solve A x = load by LU with pivoting, as A is not definite.

        Parameters
        ----------
        matrix : ndarray
            A. It is used up.
        loads : ndarray, (load, unknown)

        Returns
        -------
        ndarray, (load, unknown), or None
            None if A is singular.
        """
        matrix *= self._entry_scale
        matrix[self._held_diagonal] = 1
        stored = matrix.reshape(self.size, self._stored_rows).T
        scaled_loads = (loads * self._load_scale).T
        _, _, solutions, singular = dgbsv(self.half_width, self.half_width, stored, scaled_loads, True, True)
        return None if singular else solutions.T * self._scale
