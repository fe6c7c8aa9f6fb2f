"""How long a phone is blocked while Chapter 7 opens, beside the same page with no formulas.

Chromium is slowed fourfold, at 390 px. The time is the sum of its long tasks, of over 50 ms, from
the start until every formula is on the page and two more seconds have passed.
"""

import re
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).parent.parent / "tests/book"))

from chapters import SITE
from served import chromium, serving

PAGE, ROUNDS = "book/diffusion/jumps.html", 5
FORMULA = re.compile(r"\\\(.*?\\\)|\\\[.*?\\\]", re.DOTALL)
WATCH = """window.blocked = 0;
new PerformanceObserver((list) => list.getEntries().forEach((task) => (blocked += task.duration)))
  .observe({ type: "longtask", buffered: true });"""


def opening(browser, address):
    """The seconds blocked, the seconds until all is drawn, and the number of formulas."""
    with browser.new_page(viewport={"width": 390, "height": 760}) as page:
        page.add_init_script(WATCH)
        page.context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": 4})
        page.goto(address, timeout=0)
        drawn = page.evaluate("MathJax.startup.promise.then(() => performance.now())")
        page.wait_for_timeout(2000)
        return page.evaluate("blocked") / 1000, drawn / 1000, page.locator("mjx-math").count()


with chromium() as browser, serving(SITE) as server, TemporaryDirectory() as folder:
    before, article = (SITE / PAGE).read_text("utf-8").split("<article", 1)
    bare = Path(folder, "bare.html")
    bare.write_text(f"{before}<article{FORMULA.sub('', article)}", "utf-8")
    server.replaced["book/diffusion/bare.html"] = bare
    runs = {PAGE: [], "book/diffusion/bare.html": []}
    for _ in range(ROUNDS):
        for name, found in runs.items():
            found.append(opening(browser, server.address + name))

whole, without = (
    [median(column) for column in zip(*found, strict=True)] for found in runs.values()
)
assert whole[2] > 100 and not without[2]
print(f"blocked for {whole[0]:.1f} s, or {whole[0] / without[0]:.1f}× the bare {without[0]:.1f} s")
print(f"all {whole[2]} formulas are on the page after {whole[1]:.1f} s")
