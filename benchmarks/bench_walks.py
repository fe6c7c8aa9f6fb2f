"""How soon a walk-through's next picture appears, with Chromium's processor slowed fourfold.

    python benchmarks/bench_walks.py [CHAPTER ...]

Each is read at 390 px. A move is timed from its event until the browser has painted the result.
A drag goes through every frame of each step, and the steps are scrolled through, down and up.
"""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent / "tests/book"))

from served import chromium  # noqa: E402
from walking import WALKS, Reader  # noqa: E402

SLOWING, TARGET_MS = 4, 33
MOVES = 25  # In each drag.

# A message that is posted during a frame's callbacks arrives once that frame has been painted.
STOPWATCH = """(walk) => {
  window.times = { pointermove: [], scroll: [] };
  const state = () => walk.dataset.step + walk.querySelector(".ssd-handle").ariaValueNow;
  for (const kind in times) addEventListener(kind, () => {
    const [start, before, channel] = [performance.now(), state(), new MessageChannel()];
    channel.port1.onmessage = () => state() !== before && times[kind].push(performance.now() - start);
    requestAnimationFrame(() => channel.port2.postMessage(0));
  }, { capture: true });
}"""


def drag(reader):
    reader.handle.press("Home")
    start = reader.grip()
    reader.handle.press("End")
    end = reader.grip()
    reader.page.wait_for_timeout(300)
    reader.page.mouse.move(*end)
    reader.page.mouse.down()
    for point in np.linspace(end, start, MOVES):
        reader.page.mouse.move(*point)
        reader.page.wait_for_timeout(30)
    reader.page.mouse.up()


def measure(browser, path, index):
    with browser.new_page(viewport={"width": 390, "height": 760}) as page:
        reader = Reader(page, path, index)
        session = page.context.new_cdp_session(page)
        session.send("Emulation.setCPUThrottlingRate", {"rate": SLOWING})
        reader.walk.evaluate(STOPWATCH)
        numbers = range(1, len(reader.steps) + 1)
        for number in [*numbers, *reversed(numbers), *numbers]:
            reader.go(number)
            page.wait_for_timeout(800)
        steps = page.evaluate("times.scroll")
        for number in numbers:
            reader.go(number)
            page.wait_for_timeout(800)
            if reader.handle.is_visible():
                drag(reader)
        return reader.walk.get_attribute("id"), page.evaluate("times.pointermove"), steps


def report(name, drags, steps):
    cells = [
        f"{kind} {np.median(times):3.0f} ms, 95 % within {np.percentile(times, 95):3.0f}"
        f" ({len(times):4} moves, {np.mean(np.array(times) <= TARGET_MS):4.0%} on target)"
        for kind, times in {"drag": drags, "step": steps}.items()
    ]
    print(f"{name:22}", *cells, sep="  ", flush=True)


if __name__ == "__main__":
    all_drags, all_steps = [], []
    with chromium() as browser:
        for path, index in WALKS:
            if sys.argv[1:] and path.stem not in sys.argv[1:]:
                continue
            name, drags, steps = measure(browser, path, index)
            report(name, drags, steps)
            all_drags += drags
            all_steps += steps
    report("all", all_drags, all_steps)
