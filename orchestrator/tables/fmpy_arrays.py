"""FMPy writes an array in one cell, with spaces between its elements."""

import re

from orchestrator.tables.grid import Grid, Rewritten

_ARRAY = re.compile(r"[-+]?[0-9][-+.0-9e]*(?: [-+]?[0-9][-+.0-9e]*)+")


def with_arrays_spread(grid: Grid) -> Grid:
    """The grid itself, unless it is such a file."""
    if grid.separator != "," or len(grid.top) < 2 or grid.top[0][1][0] != "time":
        return grid
    (first_line, names), *rows = grid.top
    sizes = {}
    for index, name in enumerate(names):
        cells = [cells[index] if index < len(cells) else "" for _, cells in rows]
        # 1 800 and 12 500 are thousands, unless the file also has FMPy's 0.0 for its times.
        if index and "[" not in name and all(map(_ARRAY.fullmatch, cells)):
            counts = {cell.count(" ") + 1 for cell in cells}
            if len(counts) == 1 and all(re.search("[.e]", cells[0]) for _, cells in rows):
                sizes[index] = counts.pop()

    def spread(line: int, cells: list[str]) -> list[str]:
        parts = []
        for index, cell in enumerate(cells):
            if not (size := sizes.get(index)):
                parts.append(cell)
            elif line == first_line:
                parts += [f"{cell}[{element + 1}]" for element in range(size)]
            else:
                parts += cell.split() if cell.count(" ") + 1 == size else [""] * size
        return parts

    return Rewritten(grid, spread) if sizes else grid
