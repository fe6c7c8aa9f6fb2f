"""What makes the course: figures, demos, checks on the prose, labs, exams and publishing."""

from .demos import Choice, Slider, Step, demo, figure, handle, part
from .labs import Lab, Result, Task, check, start_lab
from .notices import printed_warnings
from .quoting import says

__all__ = [
    "Choice",
    "Lab",
    "Result",
    "Slider",
    "Step",
    "Task",
    "check",
    "demo",
    "figure",
    "handle",
    "part",
    "printed_warnings",
    "says",
    "start_lab",
]
