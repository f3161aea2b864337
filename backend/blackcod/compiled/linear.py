"""Small dense linear systems, one in each lane."""

from blackcod.compiled.kernels import routine
from blackcod.compiled.lanes import Lanes, fused, smaller, spread
from blackcod.compiled.memory import Rows


@routine
def solve(system: Rows, size: int, solution: Rows) -> Lanes:
    """Solve `size` equations whose right side is column `size` of `system`, and return the least pivot.

    Rows are never exchanged, which suits positive definite and M-matrices: a pivot that is not above 0
    says that the matrix is neither. Row `size` is eliminated too, so a quadratic form can ride along.
    """
    least = spread(1.0)
    for pivot in range(size):
        least = smaller(least, system[pivot, pivot])
        inverse = -1.0 / system[pivot, pivot]
        for row in range(pivot + 1, size + 1):
            factor = system[row, pivot] * inverse
            for column in range(pivot + 1, size + 1):
                system[row, column] = fused(factor, system[pivot, column], system[row, column])
    for row in range(size - 1, -1, -1):
        rest = system[row, size]
        for column in range(row + 1, size):
            rest -= system[row, column] * solution[column]
        solution[row] = rest / system[row, row]
    return least
