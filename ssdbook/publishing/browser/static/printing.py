"""Run in the browser's kernel as it starts, so that a loop which prints cannot freeze the tab."""

import sys
import time
from collections.abc import Callable
from typing import Any

AT_ONCE = 200  # Writes, after which the rest are gathered and sent a few times a second.
GATHER_FOR = 0.3  # Seconds.
MOST = 100_000  # Characters from one cell.
MOST_DISPLAYS = 500
CUT_SHORT = "\n[The rest of this cell's output is left out, since there is too much to show.]\n"


class Rationed:
    """A stream that is sparing with messages, and falls silent after too much text."""

    def __init__(self, stream: Any) -> None:
        self.stream = stream
        self.waiting: list[str] = []
        self.start_afresh()

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)

    def start_afresh(self, *_: object) -> None:
        self.send()
        self.writes = 0
        self.length = 0

    def write(self, text: str) -> int:
        room = MOST - self.length
        if room >= 0:
            self.waiting.append(text if len(text) <= room else text[:room] + CUT_SHORT)
            self.length += len(text)
            self.writes += 1
            overdue = time.monotonic() - self.sent > GATHER_FOR
            if self.writes <= AT_ONCE or overdue or self.length > MOST:
                self.send()
        return len(text)

    def send(self) -> None:
        if self.waiting:
            self.stream.write("".join(self.waiting))
            self.waiting.clear()
        self.sent = time.monotonic()


def ration(shell: Any) -> None:
    streams = [Rationed(sys.stdout), Rationed(sys.stderr)]
    sys.stdout, sys.stderr = streams
    publish: Callable[..., None] = shell.display_pub.publish
    displays = 0

    def publish_in_order(*arguments: Any, **options: Any) -> None:
        nonlocal displays
        displays += 1
        for stream in streams:
            stream.send()
        if displays <= MOST_DISPLAYS:
            publish(*arguments, **options)
        elif displays == MOST_DISPLAYS + 1:
            streams[0].stream.write(CUT_SHORT)

    def start_afresh(*_: object) -> None:
        nonlocal displays
        displays = 0
        for stream in streams:
            stream.start_afresh()

    shell.display_pub.publish = publish_in_order
    shell.events.register("pre_run_cell", start_afresh)
    shell.events.register("post_run_cell", start_afresh)


if __name__ == "__main__":
    ration(sys.modules["IPython"].get_ipython())
