"""The lines on which a complex field vanishes, found by the winding of its phase.

Each cell of the grid is cut into six tetrahedra. A line pierces the triangles round which the
phase winds, and a tetrahedron has two such faces or none, so the lines never branch or meet.
"""

from itertools import combinations, permutations, product

import numpy as np
from numpy.typing import NDArray

from kgmath.errors import InputError, LimitError
from kgmath.volume.grid import Grid, Points, place
from kgmath.volume.topology import Indices

Samples = NDArray[np.complex128]

_MOST_CELLS = 300_000
_CORNERS = np.array(list(product((0, 1), repeat=3)))
_TETRAHEDRA = [(0, a, a + b, 7) for a, b, _ in permutations((1, 2, 4))]
_TRIANGLES = np.array([list(combinations(corners, 3)) for corners in _TETRAHEDRA])
_NUDGE = 1e-9 * np.exp(1j)  # breaks the ties of a field that is real or zero at grid points
_INSET = 0.1  # towards a triangle's centre, which keeps the points of a line well apart


class Unresolved(LimitError):
    """This grid is too coarse to tell how the lines run."""


def trace(values: Samples, grid: Grid, axes: str) -> list[Points]:
    """The closed zero lines, each with its first point repeated. An open line is an error."""
    cells = _candidates(values)
    index = cells[:, None] + _CORNERS
    corners = values[tuple(index.T)].T
    # The same nudge for a grid point in every cell, in proportion to the field around it.
    beside = [np.clip(index + step, 0, np.array(grid.shape) - 1) for step in np.eye(3, dtype=int)]
    corners = corners + _NUDGE * sum(np.abs(values[tuple(other.T)].T) for other in beside) + 1e-150j
    a, b = (np.roll(corners[:, _TRIANGLES], shift, axis=-1) for shift in (-1, -2))
    areas = a.real * b.imag - a.imag * b.real
    pierced = (areas > 0).all(axis=-1) | (areas < 0).all(axis=-1)
    cell, tetrahedron, face = np.nonzero(pierced)
    if not len(cell):
        return []
    centres = grid.origin + grid.spacing * (cells + 0.5)
    doubtful = (pierced.sum(axis=2) % 2).any(axis=1) | pierced.any(axis=(1, 2)) & _bends(corners)
    if doubtful.any():
        raise Unresolved(
            f"zero lines meet or turn sharply near {place(centres[doubtful.argmax()])}"
        )
    triangles = index[cell[:, None], _TRIANGLES[tetrahedron, face]]
    weights = areas[pierced] / areas[pierced].sum(axis=1, keepdims=True)
    points = (((1 - _INSET) * weights + _INSET / 3)[..., None] * triangles).sum(axis=1)
    points = grid.origin + grid.spacing * points
    # The sum of its corners names a triangle, in whichever tetrahedron it is met.
    sums = triangles.sum(axis=1)
    names = np.ravel_multi_index(sums.T, 3 * np.array(grid.shape))
    _, first, uses = np.unique(names, return_index=True, return_counts=True)
    if len(ends := first[uses == 1]):
        raise _open_lines(sums[ends], points[ends], grid, axes)
    return [points[loop] for loop in _loops(names)]


def _candidates(values: Samples) -> Indices:
    """The cells in which neither the real nor the imaginary part keeps one sign."""
    possible = np.ones(np.array(values.shape) - 1, bool)
    for part in (values.real, values.imag):
        if not part.any():
            raise InputError("the field's phase is constant, so its zeros are not lines")
        rounding = 4 * abs(_NUDGE) * max(np.abs(values.real).max(), np.abs(values.imag).max())
        for side in (part >= -rounding, part <= rounding):
            side = side[1:] | side[:-1]
            side = side[:, 1:] | side[:, :-1]
            possible &= side[:, :, 1:] | side[:, :, :-1]
    if np.count_nonzero(possible) > _MOST_CELLS:
        raise LimitError(f"the field comes near zero in more than {_MOST_CELLS:,} cells")
    return np.argwhere(possible)


def _bends(corners: Samples) -> NDArray[np.bool_]:
    """Whether the direction of the lines, grad Re f x grad Im f, turns back within each cell."""
    slopes = np.stack(
        [corners[:, np.arange(8) | bit] - corners[:, np.arange(8) & ~bit] for bit in (4, 2, 1)], -1
    )
    tangents = np.cross(slopes.real, slopes.imag)
    return np.asarray((tangents @ tangents.transpose(0, 2, 1) <= 0).any(axis=(1, 2)))


def _loops(names: Indices) -> list[list[int]]:
    """Entries 2k and 2k + 1 are the ends of one segment, and equal names are one point."""
    order = np.argsort(names, kind="stable")
    twins = np.empty_like(order)
    twins[order] = order.reshape(-1, 2)[:, ::-1].reshape(-1)
    loops, seen = [], np.zeros(len(names) // 2, bool)
    for start in range(0, len(names), 2):
        loop, entry = [], start
        while not seen[entry // 2]:
            seen[entry // 2] = True
            loop.append(entry)
            entry = int(twins[entry ^ 1])
        if loop:
            loops.append([*loop, start])
    return loops


def _open_lines(sums: Indices, points: Points, grid: Grid, axes: str) -> Exception:
    faces = [
        f"{name} = {grid.origin[axis] + grid.spacing[axis] * end:.4g}"
        for axis, name in enumerate(axes.split())
        for end in (0, grid.shape[axis] - 1)
        if (sums[:, axis] == 3 * end).any()
    ]
    if not faces:
        return Unresolved(f"a zero line breaks off near {place(points[0])}")
    return InputError(
        f"the zero lines are open: they run into the window's face {' and '.join(faces)} at "
        f"{len(points)} points, one at {place(points[0])}, and so form no link"
    )
