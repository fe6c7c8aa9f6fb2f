from .reading import read_transitions as read_transitions
