"""Walk-throughs as their author meets them, and as widgets."""

import jupytext
import matplotlib.pyplot as plt
import pytest
from chapters import NOTEBOOKS

from ssdbook import Slider, Step, demo, handle, part
from ssdbook.demos.live_walks import LiveWalk
from ssdbook.demos.walks import Walk

FIRST = Step("A bar of {top}.", show="bar")


def bar(ax, top, lid=4):
    """A bar under a lid."""
    with part(ax, "bar", "blue") as blue:
        ax.bar(0, top, color=blue)
    with part(ax, "lid", "red") as red:
        ax.axhline(lid, color=red)
    handle(ax, 0, top, "top")
    ax.set(xlim=(-1, 1), ylim=(0, 5))
    return {"top": f"{top}"}


def walk_of(*steps, draw=bar):
    return demo(*steps, top=Slider("Top", [1, 2, 3], 2), alt="A bar.")(draw)


def test_a_step_keeps_what_the_last_showed_but_not_what_it_stressed():
    walk = walk_of(
        FIRST,
        Step("A lid.", show="lid", stress="lid", drag="top"),
        Step("A lower lid.", lid=3, top=1),
        Step("No bar.", hide="bar", drag=""),
    )
    steps = walk.for_build("site")["steps"]
    assert [step["parts"] for step in steps] == [["bar"], ["bar", "lid"], ["bar", "lid"], ["lid"]]
    assert [step["numbers"]["top"] for step in steps] == ["2", "2", "1", "1"]
    frames = walk.all_frames()["steps"]
    assert [len(step["frames"]) for step in frames] == [1, 3, 3, 1]
    assert [step["stressed"] for step in frames] == [[], ["lid"], [], []]


def test_steps_that_only_show_and_hide_draw_no_more_frames():
    drawn = []

    def counted(ax, top):
        """The same."""
        drawn.append(top)
        return bar(ax, top)

    steps = [Step("Both.", show="bar lid", drag="top"), Step("Bar.", hide="lid")]
    walk_of(*steps, draw=counted).all_frames()
    few, drawn[:] = len(drawn), []
    walk_of(*steps, Step("Lid.", show="lid", hide="bar"), draw=counted).all_frames()
    assert len(drawn) == few


@pytest.mark.parametrize(
    "step, message",
    [
        (Step("x", show="lit"), "Step 2 of bar names the part 'lit'.*parts are: bar, lid"),
        (Step("x", stress="baa"), "names the part 'baa'"),
        (Step("x", lidd=3), "Step 2 of bar has the setting 'lidd'.*settings are: lid, top"),
        (Step("x", top=2.5), "sets 'Top' to 2.5, which is not one of its values"),
        (Step("x", drag="lid"), "drags or plays 'lid'.*sliders are: top"),
        (Step("x", drag="top", play="top"), "both drags and plays"),
        (Step("{height}", show="lid"), "quotes 'height'.*numbers are: top"),
        (Step("x", show="bar"), "Step 2 of bar changes nothing"),
    ],
)
def test_a_mistake_in_a_step_is_named(step, message):
    with pytest.raises(ValueError, match=message):
        walk_of(FIRST, step).for_build("site")


def test_a_drag_needs_a_handle_and_may_not_move_the_axes():
    def bare(ax, top):
        """No handle."""
        with part(ax, "bar", "blue"):
            ax.bar(0, top)
        ax.set(ylim=(0, 2 * top))

    with pytest.raises(ValueError, match="draw handle"):
        walk_of(Step("x", show="bar"), Step("y", drag="top"), draw=bare).for_build("site")
    with pytest.raises(ValueError, match="limits, ticks or titles of the axes follow a control"):
        walk_of(Step("x", show="bar"), Step("y", top=3), draw=bare).for_build("site")


def test_the_widgets_turn_the_steps_and_keep_what_was_dragged():
    live = LiveWalk(
        walk_of(
            FIRST,
            Step("{top} to drag.", drag="top"),
            Step("{top} under a lid.", show="lid"),
            Step("{top} again.", top=1),
        )
    )
    slider = live.sliders["top"]
    assert slider.layout.display == "none" and "A bar of 2." in live.readout.value
    live.step.index = 1
    before = live.picture.value
    slider.index = 2
    assert slider.layout.display == "flex" and live.picture.value != before
    live.step.index = 2
    assert "3 under a lid." in live.readout.value
    live.step.index = 3
    assert "1 again." in live.readout.value
    live.step.index = 0
    assert "A bar of 2." in live.readout.value


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*non-interactive")
@pytest.mark.parametrize(
    "path",
    [path for path in NOTEBOOKS if "    Step(" in path.read_text("utf-8")],
    ids=lambda path: path.stem,
)
def test_after_run_all_a_chapters_walks_still_draw_the_same(path):
    """Widgets draw when they are moved, so a later cell must not reuse a name that they need."""

    def afresh(walk):
        walk._sheets.clear()
        walk._drawings.clear()
        return [walk.picture(view) for view in walk.views]

    names, first = {}, {}
    for cell in jupytext.read(path).cells:
        if cell.cell_type == "code" and "remove-cell" not in cell.metadata.get("tags", []):
            exec(cell.source, names)
            made = [x for x in names.values() if isinstance(x, Walk) and x not in first]
            first |= {walk: afresh(walk) for walk in made}
    plt.close("all")
    assert first and all(afresh(walk) == pictures for walk, pictures in first.items())
