"""Curves as rows of coordinates: XYZ, CSV and plain text, or an array."""

import re
from typing import Any

import numpy as np

from kgmath.errors import InputError, excerpt, warn
from kgmath.geometry.polylines import Floats, as_floats
from kgmath.readers import periodic
from kgmath.readers.chain import Chain, chain_of, long_steps, warn_of_gaps
from kgmath.readers.request import Request
from kgmath.readers.tables import Line, Table, bare_table, is_comment, is_number, numbered_lines

_COUNT = re.compile(r"\s*([0-9]{1,9})[\s,;]*")
_LATTICE = re.compile(r'lattice\s*=\s*"([^"]*)"', re.IGNORECASE)
_GROUPS = ("molecule", "mol", "mol_id", "chain", "chain_id", "component", "curve", "curve_id")


def curve_in_table(table: Table, request: Request) -> Chain:
    """From a table with a header that names x, y and z."""
    if (column := table.column(*_GROUPS)) is not None:
        labels = table.cells(column)
        option = "chain" if request.has("chain") else "molecule"
        chosen = request.choice(option, list(dict.fromkeys(labels)))
        table = _rows(table, [label == chosen for label in labels])
    if (column := table.column("frame", "timestep")) is not None:
        labels = table.cells(column)
        frames = list(dict.fromkeys(labels))
        if len(frames) < len(labels):  # else the column counts the points
            chosen = frames[request.frame(len(frames))]
            table = _rows(table, [label == chosen for label in labels])
    if (column := table.column("index", "id", "i", "")) is not None:
        cells = table.cells(column)
        if all(map(str.isdecimal, cells)) and not _counts(np.array(cells, dtype=float)):
            warn("the index column is out of order; the points are joined in the order of the rows")
    return _curve(table.floats([table.column(axis) for axis in "xyz"]), table)


def curve_in_text(text: str, request: Request) -> Chain:
    """From rows of numbers with no header, or from the frames of a chemist's XYZ file."""
    lines = numbered_lines(text)
    frames = _frames(lines)
    comment, lines = frames[request.frame(len(frames))] if frames else ("", lines)
    table = bare_table(lines, 3)
    filled = [i for i in range(len(table.rows[0])) if any(row[i] for row in table.rows)]
    if len(filled) > 3 and not any(map(is_number, table.cells(filled[0]))):
        points = table.floats(filled[1:4])  # after an element or a label
    else:
        points = coordinates(table.floats(filled))
    if lattice := _LATTICE.search(comment):
        cell = Table([], [lattice[1].split() + [""] * 9], [lines[0][0] - 1]).floats(range(9))
        points = periodic.unwrapped(points, cell.reshape(3, 3))
    return _curve(points, table)


def curve_in_rows(rows: Any, closed: bool = False) -> Chain:
    """From an array or a list, with a row for each point or a row for each axis."""
    array = as_floats(rows)
    if array is None:
        for at, row in enumerate(rows if isinstance(rows, list | tuple) else [], 1):
            if (point := as_floats(row)) is None or point.shape != (3,):
                raise InputError(f"point {at} is not three numbers: {excerpt(str(row))}")
        raise InputError("a curve is rows of 3 real numbers")
    if array.ndim != 2:
        raise InputError(f"a curve is N rows of 3 numbers, not an array of shape {array.shape}")
    points = coordinates(array.T if len(array) == 3 and array.shape[1] > 3 else array)
    return chain_of(points, f"a curve of {len(points):,} points", {}, closed)


def coordinates(columns: Floats) -> Floats:
    """The three coordinates among three columns, or among four of which one counts the rows."""
    width = columns.shape[1]
    if width == 3:
        return columns
    if width == 4 and _counts(columns[:, 0]):
        return columns[:, 1:]
    if width == 4 and (np.diff(columns[:, 3]) == 1).all():
        return columns[:, :3]
    if width < 3:
        raise InputError(f"a point has 3 coordinates, and these rows have {width}")
    raise InputError(
        f"these rows have {width} numbers, and it is not clear which are the coordinates; keep "
        "only those, or add a header that names the columns x, y and z"
    )


def _counts(column: Floats) -> bool:
    return bool((column == np.round(column)).all() and (np.diff(column) > 0).all())


def _rows(table: Table, wanted: list[bool]) -> Table:
    kept = np.flatnonzero(wanted).tolist()
    return Table(table.titles, [table.rows[i] for i in kept], [table.numbers[i] for i in kept])


def _curve(points: Floats, table: Table) -> Chain:
    chain = curve_in_rows(points)
    # Some programs part the components of a link by a blank line, and the jump shows it.
    parted = np.flatnonzero(np.diff(table.numbers) > 1)
    warn_of_gaps(table.numbers, np.intersect1d(parted, long_steps(points, 3)), "line")
    return chain


def _frames(lines: list[Line]) -> list[tuple[str, list[Line]]]:
    """The comment and the rows of each block that starts with its number of points."""
    counts = [at for at, (_, line) in enumerate(lines) if _COUNT.fullmatch(line)]
    if not counts or any(sum(map(is_number, line.split())) > 2 for _, line in lines[: counts[0]]):
        return []
    # A comment line may itself be a number.
    counts = [at for at, before in zip(counts, [-2, *counts], strict=False) if at != before + 1]
    frames = []
    for at, end in zip(counts, [*counts[1:], len(lines)], strict=True):
        number, line = lines[at]
        count, block = int(line.strip(" \t,;")), lines[at + 1 : end]
        rows = [row for row in block if not is_comment(row[1])]
        follows = bool(rows) and rows[0][0] == number + 1
        if follows and (len(rows) > count or not _is_point(rows[0][1], rows[-1][1])):
            rows = rows[1:]
        if len(rows) != count:
            raise InputError(f"line {number} announces {count:,} points, and {len(rows):,} follow")
        frames.append((block[0][1] if block else "", rows))
    return frames


def _is_point(line: str, model: str) -> bool:
    shapes = [
        [is_number(cell) for cell in text.partition("#")[0].split()] for text in (line, model)
    ]
    return shapes[0] == shapes[1]
