from .matrices import write_matrix as write_matrix
