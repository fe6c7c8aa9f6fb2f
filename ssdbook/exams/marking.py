"""What a question is worth, and what its marks are for."""

import re

from .bank import Item, Question

ANSWER = re.compile(r"\*\*(.*?)\*\*")
MARKS_FOR_EACH = 2
# What a question asks for besides the numbers that its working has in bold.
ALSO_ASKED = {
    "one_year": ["the matrix"],
    "census_timing": ["why they differ"],
    "forgetting": ["what the transient looks like"],
    "length_of_a_stay": ["the commonest stay"],
    "fixed_duration": ["what the matrix gets wrong"],
    "from_the_vectors": ["the eigenvectors"],
    "varying_years": ["which rate is typical"],
    "sharing_recruits": ["an assumption"],
    "possible_widths": ["what goes wrong beyond each"],
    "unordered_spread": ["how to reduce it"],
    "four_moments": ["why no more are needed"],
    "fading_skewness": ["the share misplaced"],
    "step_count": ["the verdict on diffusion"],
    "growing_ripples": ["what to do instead"],
    "mortality_from_shape": ["why growth is needed"],
    "name_the_shape": ["the name of the shape"],
    "share_of_large_trees": ["what else it tells"],
    "an_inherent_weibull": ["the name of the distribution"],
    "rings": ["a reason for doubt"],
    "is_it_a_pass": ["the verdict"],
    "enough_trees": ["an error that would remain"],
    "a_spreading_species": ["a test"],
    "the_flux_test": ["the verdict"],
    "first_breeding": ["how real plants could differ"],
    "one_column": ["why a column may fall short"],
    "where_sizes_settle": ["a sensible limit and width"],
    "a_thin_kernel": ["what the midpoint rule does"],
    "how_many_founders": ["the bad luck left out"],
    "an_exponential_fit": ["which has the lower AIC"],
    "in_the_shade": ["why the response may be smaller"],
    "an_annual_that_overshoots": ["the verdict on stability"],
    "a_jacobian": ["the Jacobian", "the verdict on stability", "the growth rate"],
}


def scheme(question: Question, item: Item) -> list[str]:
    """A line for each part, which is worth `MARKS_FOR_EACH`."""
    numbers = [f"1 for the method, and 1 for {value}" for value in ANSWER.findall(item[1])]
    return numbers + [f"2 for {part}" for part in ALSO_ASKED.get(question.__name__, [])]
