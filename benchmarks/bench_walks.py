"""How soon a walk-through's next picture appears, at full speed and with Chromium slowed fourfold.

    python benchmarks/bench_walks.py [CHAPTER ...]

Each is read at 390 px. A move is timed from its event until the browser has painted the result.
The steps are scrolled through, down and up, and then the handle is dragged at each of them.
A page that holds only one box, which follows the mouse, shows what this computer can do at best.
"""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent / "tests/book"))

from served import chromium
from walking import WALKS, Reader

SLOWINGS, TARGET_MS = (1, 4), 33
MOVES = 20  # In each drag.
PHONE = {"width": 390, "height": 760}

BARE_PAGE = """<main><p class="ssd-handle">0</p></main><script>
  const box = document.querySelector("p");
  onpointermove = ({ x }) => {
    box.ariaValueNow = box.textContent = x;
    box.style.marginLeft = `${x}px`;
  };
</script>"""

# A message that is posted during a frame's callbacks arrives once that frame has been painted.
STOPWATCH = """(walk) => {
  window.times = { pointermove: [], scroll: [] };
  const state = () => walk.dataset.step + walk.querySelector(".ssd-handle").ariaValueNow;
  for (const kind in times) addEventListener(kind, () => {
    const [start, before, channel] = [performance.now(), state(), new MessageChannel()];
    channel.port1.onmessage = () => {
      if (state() !== before) times[kind].push(performance.now() - start);
    };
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


def start_timing(page, holder, slowing):
    page.context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": slowing})
    holder.evaluate(STOPWATCH)


def measure(page, path, index, slowing):
    reader = Reader(page, path, index)
    start_timing(page, reader.walk, slowing)
    numbers = range(1, len(reader.steps) + 1)
    # Playwright searches the page on the page's own thread, so it must not search during a move.
    texts = [step.element_handle() for step in reader.steps]
    for text in [*texts, *reversed(texts)]:
        text.evaluate("text => text.scrollIntoView()")
        page.wait_for_timeout(1000)
    steps = page.evaluate("times.scroll")
    for number in numbers:
        reader.go(number)
        page.wait_for_timeout(800)
        if reader.handle.is_visible():
            drag(reader)
    return page.evaluate("times.pointermove"), steps


def bare(page, slowing):
    page.set_content(BARE_PAGE)
    start_timing(page, page.locator("main"), slowing)
    for x in range(1, 300):
        page.mouse.move(x, 20)
        page.wait_for_timeout(30)
    return page.evaluate("times.pointermove")


def report(name, times):
    median, slow = np.percentile(times, [50, 95])
    on_target = np.mean(np.array(times) <= TARGET_MS)
    print(
        f"  {name:10} median {median:3.0f} ms, 95 % within {slow:3.0f} ms; "
        f"{on_target:4.0%} of {len(times)} moves within {TARGET_MS} ms"
    )


if __name__ == "__main__":
    chosen = [walk for walk in WALKS if walk[0].stem in sys.argv[1:] or not sys.argv[1:]]
    with chromium() as browser:
        for slowing in SLOWINGS:
            drags, steps = [], []
            for path, index in chosen:
                with browser.new_page(viewport=PHONE) as page:
                    own_drags, own_steps = measure(page, path, index, slowing)
                drags += own_drags
                steps += own_steps
            print(f"Slowed {slowing}×")
            report("a drag", drags)
            report("a step", steps)
            with browser.new_page(viewport=PHONE) as page:
                report("bare page", bare(page, slowing))
