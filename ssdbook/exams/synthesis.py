"""Questions on Part IV."""

from math import log, sqrt

from .bank import Item, Pick, on


@on("four-models")
def translate(pick: Pick) -> Item:
    width, grow, dying = pick(5, 10, 5), pick(0.02, 0.08, 0.01), pick(0.01, 0.03, 0.005)
    return (
        f"A yearly matrix for a tree has classes {width:g} cm wide. In one, the chance of moving "
        f"up is {grow:g}, and stasis is {1 - grow - dying:g}. Find the growth in centimetres a "
        "year, the mortality, and the stasis if the classes were half as wide.",
        f"Growth is {grow:g} × {width:g} = **{grow * width:.2f}** cm a year, and mortality is "
        f"what is left of the column, **{dying:.3f}**. Halving the width doubles the chance of "
        f"moving up, so stasis would be **{1 - 2 * grow - dying:.3f}**.",
    )


@on("four-models")
def open_equilibrium(pick: Pick) -> Item:
    recruits, stay = pick(10, 40, 5), pick(0.7, 0.85, 0.05)
    grow, alive = pick(0.04, 0.12, 0.02), pick(0.94, 0.98, 0.01)
    small = recruits / (1 - stay)
    return (
        f"Each year {recruits:g} recruits enter the small class, where stasis is {stay:g} and "
        f"growth is {grow:g}. Large trees survive with probability {alive:g}. Find the steady "
        "number in each class.",
        f"Each is its inflow times its residence time. There are {recruits:g}/(1 − {stay:g}) = "
        f"**{small:.1f}** small trees, and {grow:g} × {small:.1f}/(1 − {alive:g}) = "
        f"**{grow * small / (1 - alive):.0f}** large ones.",
    )


@on("four-models")
def a_spreading_species(pick: Pick) -> Item:
    counted, implied = pick(0.005, 0.015, 0.005), pick(0.02, 0.05, 0.005)
    return (
        f"A species has a counted mortality of {counted:g} at every size, but its diameters imply "
        f"{implied:g}. If its recruitment has long been changing at a steady rate, find that rate "
        "and the doubling time. How could you test this?",
        "The implied rate is the mortality plus the population's growth, so that is "
        f"**{implied - counted:.3f}** a year. Numbers would double in ln "
        f"2/{implied - counted:.3f} = **{log(2) / (implied - counted):.0f}** years. Count the "
        "stems at two censuses.",
    )


@on("own-data")
def the_flux_test(pick: Pick) -> Item:
    small, slow = pick(60, 160, 20), pick(0.08, 0.2, 0.04)
    large, fast = pick(35, 75, 10), pick(0.25, 0.45, 0.1)
    cores = pick(25, 35, 5)
    low, high = small * slow / 10, large * fast / 10
    rise = log(high / low)
    error = sqrt(1 / small + 1 / large + 2 / cores)
    verdict = (
        "The rise is well beyond its standard error, which speaks against a steady state. The true "
        "error is larger if neighbours grow alike, so this is a warning and not a formal test"
        if rise > 2 * error
        else "There is no gross rise beside that error, so the stand could be steady. That does "
        "not show that it is"
    )
    return (
        f"A class of small trees has {small:g} stems, growing by {slow:g} cm a year. A class of "
        f"large ones has {large:g}, growing by {fast:g}. Both are ten centimetres wide, and each "
        f"growth rate is the mean of {cores:g} cores, whose standard deviation is about as large "
        "as their mean. Find the flux through each class, the change in its logarithm from small "
        "to large, and the standard error of that change. Could the stand be steady?",
        f"The flux is growth times stems per centimetre: **{low:.3f}** and **{high:.3f}** trees a "
        f"year. Its logarithm changes by **{rise:z.2f}**. Each flux has a relative error of "
        "√(1/stems + 1/cores), so the standard error of the change is "
        f"√(1/{small:g} + 1/{large:g} + 2/{cores:g}) = **{error:.2f}**. {verdict}.",
    )


@on("own-data")
def death_and_cutting(pick: Pick) -> Item:
    trees, died, cut, years = (
        pick(400, 800, 100),
        pick(30, 70, 10),
        pick(20, 100, 20),
        pick(4, 8, 1),
    )
    both = -log(1 - (died + cut) / trees) / years
    return (
        f"Of {trees:g} trees, {died:g} die and {cut:g} are cut in {years:g} years. Treat these as "
        "constant competing risks, and find the yearly rate of each.",
        f"The two rates add up to −ln({trees - died - cut:g}/{trees:g})/{years:g} = {both:.5f}. "
        f"Shared in proportion to the losses, mortality is **{both * died / (died + cut):.4f}** "
        f"and cutting is **{both * cut / (died + cut):.4f}**.",
    )


@on("own-data")
def moments_for_an_equation(pick: Pick) -> Item:
    years, alive, first, second = (
        pick(4, 6, 1),
        pick(0.8, 0.95, 0.05),
        pick(0.2, 0.3, 0.02),
        pick(0.8, 1.2, 0.1),
    )
    growth = first / alive
    return (
        f"Over {years:g} years a share {alive:g} of a class survive. Its raw moments, for each "
        f"tree at the start, are {first:g} cm a year and {second:g} cm² a year. Find the growth, "
        "the second moment and the mortality to put into the size equation.",
        f"Growth is that of the survivors, {first:g}/{alive:g} = **{growth:.3f}**. The second "
        f"moment is their variance per year, {second:g}/{alive:g} − {growth:.3f}² × {years:g} = "
        f"**{second / alive - growth**2 * years:.3f}**. Mortality is −ln({alive:g})/{years:g} = "
        f"**{-log(alive) / years:.4f}**.",
    )
