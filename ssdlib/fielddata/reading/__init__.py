"""From a table to a `Census`.

Each function in a module of checks yields the text of its warnings, which name their remedies.
"""

from .censuses import read_census as read_census
from .transitions import read_transitions as read_transitions
