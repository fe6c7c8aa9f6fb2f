"""Figures and demos: their controls, their frames, and the forms in which they are shown."""

from .controls import Choice, Slider
from .frames import Demo
from .marks import handle, part
from .showing import FORM_VARIABLE, MIME_TYPE, demo, figure
from .steps import Step

__all__ = [
    "FORM_VARIABLE",
    "MIME_TYPE",
    "Choice",
    "Demo",
    "Slider",
    "Step",
    "demo",
    "figure",
    "handle",
    "part",
]
