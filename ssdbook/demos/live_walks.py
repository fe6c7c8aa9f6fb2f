"""A walk-through in a running notebook: a slider for the step, and one for what is dragged."""

from .live import PLAY_STEP_MS, picture_html, readout_html, selector
from .walks import Walk


class LiveWalk:
    """The widgets of one walk-through, which are all in `box`."""

    def __init__(self, walk: Walk) -> None:
        import ipywidgets as widgets  # Only here, because a still figure need not wait for it.

        self._walk, self._turning = walk, False
        self._chosen: dict[tuple[str, int], int] = {}  # Where the reader left what was dragged.
        count = len(walk.views)
        steps = [f"{k} of {count}" for k in range(1, count + 1)]
        self.step = selector(widgets.SelectionSlider, "Step", steps, 0)
        self.step.observe(self._turn, "index")
        buttons = []
        for name, move in {"Back": -1, "Next": 1}.items():
            buttons.append(widgets.Button(description=name))
            buttons[-1].on_click(lambda _, move=move: self._go(move))

        self.sliders, self._players = {}, {}
        for name, control in walk.controls.items():
            slider = selector(widgets.SelectionSlider, control.label, control.texts, 0)
            slider.observe(self._move, "index")
            self.sliders[name] = slider
            if any(view.play == name for view in walk.views):
                last = len(control.texts) - 1
                self._players[name] = widgets.Play(max=last, interval=PLAY_STEP_MS, repeat=True)
                widgets.jslink((self._players[name], "value"), (slider, "index"))
        self.picture, self.readout = widgets.HTML(), widgets.HTML()
        row = widgets.HBox([*buttons, *self._players.values()])
        self.box = widgets.VBox(
            [self.step, row, self.picture, *self.sliders.values(), self.readout]
        )
        self._turn()

    def _go(self, move: int) -> None:
        if 0 <= self.step.index + move < len(self._walk.views):
            self.step.index += move

    def _turn(self, _: object = None) -> None:
        view = self._walk.views[self.step.index]
        self._turning = True
        for name, player in self._players.items():
            player.playing = False
            player.layout.display = _display(name == view.play)
        for name, slider in self.sliders.items():
            chosen = self._chosen.get((name, view.since)) if name == view.drag else None
            slider.index = view.positions[name] if chosen is None else chosen
            slider.layout.display = _display(name in (view.drag, view.play))
        self._turning = False
        self._move()

    def _move(self, _: object = None) -> None:
        if self._turning:
            return
        view = self._walk.views[self.step.index]
        moved = {name: self.sliders[name].index for name in (view.drag, view.play) if name}
        if view.drag:
            self._chosen[view.drag, view.since] = moved[view.drag]
        try:
            picture = self._walk.picture(view, moved)
        except Exception as error:
            # Jupyter would only log it, and leave the last picture beside the new settings.
            self.picture.value = ""
            self.readout.value = readout_html(f"{type(error).__name__}: {error}")
            raise
        self.picture.value = picture_html([self._walk.svg(view, picture)], picture.alt)
        self.readout.value = readout_html(picture.alt)


def _display(shown: bool) -> str:
    """Never None, since in the browser edition that leaves a hidden widget hidden."""
    return "flex" if shown else "none"
