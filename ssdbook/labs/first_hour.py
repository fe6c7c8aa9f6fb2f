"""The exercises of "A first hour of Python"."""

import numpy as np

from .checking import Task
from .shared import TRANSPOSED

COUNTS = [np.array([100.0, 40, 20, 10]), np.array([3.0, 1]), np.array([5.0, 0, 20])]
POPULATIONS = [
    (np.array([[0, 1.6], [0.3, 0.8]]), np.array([40.0, 10])),
    (np.array([[0.2, 0, 4], [0.5, 0.4, 0], [0, 0.3, 0.9]]), np.array([10.0, 20, 5])),
]


def _after_harvests(number: float, factor: float, harvest: float, years: int) -> float:
    for _ in range(years):
        number = number * factor - harvest
    return number


TASKS = {
    "plants_left": Task(
        [(100, 0.82, 3), (50, 0.5, 2), (8, 0.9, 10)],
        lambda plants, survival, years: plants * survival**years,
        "Each year multiplies the plants by the survival once more.",
        {
            "One star multiplies. For a power, use two.": lambda n, s, years: n * s * years,
            "Only the survival is raised to the power.": lambda n, s, years: (n * s) ** years,
            "That is one year. Use the number of years too.": lambda n, s, years: n * s,
        },
        hidden=[(7, 0.3, 0), (1000, 0.99, 50)],
    ),
    "as_shares": Task(
        COUNTS,
        lambda counts: counts / counts.sum(),
        "Divide the whole array by its total.",
        {"Divide by the total, and not by the largest.": lambda counts: counts / counts.max()},
        hidden=[np.arange(1.0, 8)],
    ),
    "total_next_year": Task(
        POPULATIONS,
        lambda A, n: (A @ n).sum(),
        "First multiply with @, and then add up the result.",
        {
            "Those are next year's counts. Now add them up, with .sum().": lambda A, n: A @ n,
            TRANSPOSED: lambda A, n: (n @ A).sum(),
        },
        hidden=[(np.array([[0.5, 2], [0.1, 0.7]]), np.array([0.0, 9]))],
    ),
    "after_harvests": Task(
        [(100, 1.2, 10, 3), (500, 1.05, 30, 10), (40, 2, 35, 4)],
        _after_harvests,
        "Inside the loop, multiply by the factor and then subtract the harvest.",
        {
            "The population grows first, and is harvested afterwards.": lambda n, f, cut, years: (
                _after_harvests(n, f, cut * f, years)
            ),
            "The harvest is taken every year, so it belongs inside the loop.": (
                lambda n, f, cut, years: n * f**years - cut
            ),
        },
        hidden=[(10, 1.5, 1, 0), (80, 0.9, 2, 6)],
    ),
}
