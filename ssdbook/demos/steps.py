"""The steps of a walk-through: what each changes, and how the picture then stands."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .controls import Control, Slider


class Step:
    """One step of a walk-through. It says only what changes, and the rest stays as it was.

    Parameters
    ----------
    alt
        The picture in a sentence. It may quote the drawing function's numbers, as in "{count}".
    show, hide
        The parts that appear, and those that go, with spaces between their names.
    stress
        The parts that stand out, in this step alone.
    drag
        The slider that the reader can drag from now on, in place of any other. "" means none.
    play
        The slider that runs by itself from now on, over and over. "" means none.
    **settings
        New values for arguments of the drawing function, whether they are controls or not.

    Examples
    --------
    >>> Step("A slice holds {count} trees.", show="slice", drag="age", age=50).settings
    {'age': 50}
    """

    def __init__(
        self,
        alt: str,
        *,
        show: str = "",
        hide: str = "",
        stress: str = "",
        drag: str | None = None,
        play: str | None = None,
        **settings: Any,
    ) -> None:
        if not alt.strip():
            raise ValueError("A step needs a sentence that says what its picture shows.")
        self.alt, self.drag, self.play, self.settings = alt, drag, play, settings
        self.show, self.hide, self.stress = show.split(), hide.split(), stress.split()


@dataclass(frozen=True)
class View:
    """How the picture stands at one step, after all the steps before it."""

    alt: str
    shown: frozenset[str]
    stressed: frozenset[str]
    drag: str
    play: str
    positions: dict[str, int]  # Of each control, among its values.
    scene: dict[str, Any]  # The other arguments.
    # The step that last set what is dragged. A reader's own setting lasts until the next one does.
    since: int


def views_of(
    steps: Sequence[Step], controls: dict[str, Control], scene: dict[str, Any], owner: str
) -> list[View]:
    """`scene` has the drawing function's other arguments, with their defaults."""
    views = []
    shown: frozenset[str] = frozenset()
    drag = play = ""
    positions = {name: control.default for name, control in controls.items()}
    set_at = dict.fromkeys(["", *controls], 0)
    sliders = [name for name, control in controls.items() if isinstance(control, Slider)]
    for number, step in enumerate(steps, 1):
        where = f"Step {number} of {owner}"
        check_known(step.settings, [*controls, *scene], f"{where} has the setting", "settings")
        moved = filter(None, [step.drag, step.play])
        check_known(moved, sliders, f"{where} drags or plays", "sliders")
        for name, value in step.settings.items():
            if name in controls:
                positions = positions | {name: _position(controls[name], value, where)}
                set_at[name] = number
            else:
                scene = scene | {name: value}
        shown = shown.difference(step.hide).union(step.show)
        drag = drag if step.drag is None else step.drag
        play = play if step.play is None else step.play
        if drag and drag == play:
            raise ValueError(f"{where} both drags and plays {drag!r}. It can do only one.")
        stressed = frozenset(step.stress)
        views.append(View(step.alt, shown, stressed, drag, play, positions, scene, set_at[drag]))
    return views


def check_known(names: Iterable[str], known: Collection[str], claim: str, kind: str) -> None:
    for name in names:
        if name not in known:
            listed = ", ".join(sorted(known)) or "none"
            raise ValueError(f"{claim} {name!r}, which is unknown. Its {kind} are: {listed}.")


def _position(control: Control, value: Any, where: str) -> int:
    if isinstance(control, Slider) and not isinstance(value, str):
        matches = np.isclose(control.values, value, rtol=1e-9, atol=1e-12).tolist()
    else:
        matches = [text == value for text in control.texts]
    if not any(matches):
        raise ValueError(
            f"{where} sets {control.label!r} to {value!r}, which is not one of its values."
        )
    return int(np.argmax(matches))
