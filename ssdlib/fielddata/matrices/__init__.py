"""Reading and writing a matrix."""

from .reading import read_matrix as read_matrix
from .writing import write_matrix as write_matrix
