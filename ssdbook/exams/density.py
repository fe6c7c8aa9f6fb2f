"""Questions on density dependence in a matrix, for a course that takes only that section."""

from math import log, sqrt

from .bank import Item, Pick, on

TOPIC = "density-dependence"


@on(TOPIC)
def a_carrying_capacity(pick: Pick) -> Item:
    grow, adult = pick(0.2, 0.4, 0.05), pick(0.6, 0.85, 0.05)
    young, scale = pick(2.5, 5, 0.5), pick(200, 800, 100)
    needed = (1 - adult) / grow
    return (
        f"Seedlings become adults with probability {grow:g}, and adults survive with probability "
        f"{adult:g}. When adults are rare, each leaves {young:g} seedlings, and crowding divides "
        f"that by one plus adults/{scale:g}. How many seedlings does each adult leave at the "
        "equilibrium, and how many adults are there?",
        f"The seedlings must replace the adults that die, so each adult leaves {1 - adult:g}/"
        f"{grow:g} = **{needed:.3f}**. Crowding must then divide the fecundity by "
        f"{young / needed:.4f}, which takes {scale:g} × {young / needed - 1:.4f} = "
        f"**{scale * (young / needed - 1):.0f}** adults.",
    )


@on(TOPIC)
def an_annual_that_overshoots(pick: Pick) -> Item:
    most, scale = pick(3, 15, 2), pick(100, 500, 100)
    slope = 1 - log(most)
    verdict = "fades, so it is stable" if abs(slope) < 1 else "grows, so it is unstable"
    return (
        f"This year there are n annual plants, and next year there will be {most:g} n "
        f"exp(−n/{scale:g}). Find the equilibrium, and the slope of next year's number against "
        "this year's there. Is the equilibrium stable?",
        f"Each plant must leave just one, so n = {scale:g} × ln {most:g} = "
        f"**{scale * log(most):.0f}**. By the product rule the slope there is 1 − ln {most:g} = "
        f"**{slope:.3f}**. Each year multiplies a small disturbance by that, and it {verdict}.",
    )


@on(TOPIC)
def a_jacobian(pick: Pick) -> Item:
    grow, adult, fall = pick(0.3, 0.6, 0.1), pick(0.1, 0.5, 0.1), pick(1.1, 4.1, 0.6)
    size = sqrt(grow * fall)
    verdict = "below 1, so it is stable" if size < 1 else "above 1, so it is unstable"
    return (
        f"Larvae become adults with probability {grow:g}, and adults survive with probability "
        f"{adult:g}. Near the equilibrium, each extra adult lowers the next count of larvae by "
        f"{fall:g}. Write down the Jacobian, and find the size of its eigenvalues. Is the "
        "equilibrium stable? What is the growth rate of the projection matrix there?",
        f"The Jacobian has the rows (0, −{fall:g}) and ({grow:g}, {adult:g}). Its eigenvalues are "
        f"complex, so their size is the square root of its determinant, √({grow:g} × {fall:g}) = "
        f"**{size:.3f}**. That is {verdict}. Stable or not, the projection matrix has λ = 1.",
    )
