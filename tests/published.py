"""Formulas from the paper and its sources, as independent expected values."""

from kgmath import Laurent

Y = Laurent([1], 1)
s = Y + 1 + Y**-1
a, b, c, d = Y**2 + 1, Y**2 - Y + 1, Y**4 + Y**2 + 1, 2 * Y**2 - Y + 2
phi = Y**4 + Y**3 + Y**2 + Y + 1


def theta(n):
    return (
        (Y**2 + Y + 1 + Y**-1 + Y**-2) * Y**n
        - (Y + Y**-1) * Y ** (-2 * n)
        - (Y**2 + 1 + Y**-2) * (-Y) ** -n
    )


def cycle_inf(n):
    return (-(Y**-2) * s) ** n + s * (Y**-2 + 1) ** n


def theta_inf(n):
    return ((-s) ** n + s * ((s + 1) * Y**-2 + 1) ** n) / (1 + s)


def mixed(L=0, D=0, U=0):
    """The raw value: the paper's formula times its monomial."""
    m = L + D + U
    formula = (
        a ** (m + L + 1) * b**U
        + (-1) ** (U + 1) * Y ** (2 * m) * c * b ** (2 * L + D) * (Y - 1) ** U * d**U
        + (-1) ** (D + 1) * Y ** (8 * L + 7 * D + 5 * U + 2) * phi * (Y + 1) ** U * b**U
    )
    return -(Y ** -(6 * L + 4 * D + 4 * U + 3)) * formula


ONE_LETTER = {
    "theta": theta,
    "cycle-inf": cycle_inf,
    "theta-inf": theta_inf,
    "lambda": lambda n: mixed(L=n),
    "lower-paired": lambda n: mixed(D=n),
    "two-sided": lambda n: mixed(U=n),
}
