"""Reading a page's HTML without its pictures."""

import re
from itertools import count

from bs4 import BeautifulSoup

PANEL = re.compile(r'<div class="ssd-panel">.*?</div>')


class WithoutPictures:
    """A page, parsed with its pictures set aside, because their thousands of marks are slow."""

    def __init__(self, html: str) -> None:
        self.pictures, numbers = PANEL.findall(html), count()
        bare = PANEL.sub(lambda _: f"<ssd-picture>{next(numbers)}</ssd-picture>", html)
        self.soup = BeautifulSoup(bare, "html.parser")

    def restored(self, html: str) -> str:
        return re.sub(r"<ssd-picture>(\d+)</ssd-picture>", lambda m: self.pictures[int(m[1])], html)
