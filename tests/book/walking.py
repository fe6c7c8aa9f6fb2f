"""Reading a walk-through in a browser, for the tests and the benchmark."""

from chapters import PAGES, address

WALKS = [
    (path, k) for path in PAGES for k in range(path.read_text("utf-8").count("@demo(\n    Step("))
]


class Reader:
    """One walk-through of a page, with its frames loaded."""

    def __init__(self, page, path, index=0):
        self.page = page
        page.goto(address(path))
        page.evaluate("() => window.MathJax?.startup?.promise")
        page.add_style_tag(content="* { scroll-behavior: auto !important; }")
        self.walk = page.locator(".ssd-walk").nth(index)
        self.steps = self.walk.locator(".ssd-step").all()
        self.handle = self.walk.locator(".ssd-handle")
        self.steps[0].scroll_into_view_if_needed()
        self.walk.locator(".ssd-ready").wait_for()

    def go(self, number):
        """Scroll to a step, counted from 1, and wait for the picture to follow."""
        step = self.steps[number - 1]
        step.evaluate("step => step.scrollIntoView()")
        step.and_(self.page.locator(".ssd-current")).wait_for()
        return step

    def picture(self):
        """Each mark, and whether it is faint."""
        return self.walk.locator(".ssd-frame > g").evaluate_all(
            "marks => marks.map((mark) => [mark.innerHTML, mark.matches('.ssd-faint')])"
        )

    def grip(self):
        return centre(self.handle)


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
