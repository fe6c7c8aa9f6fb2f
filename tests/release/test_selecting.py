"""A lecturer's own course holds what its contents list, however often it is built."""

import nbformat
from served import chromium

from ssdbook.publishing.cli import main

SLIDE = """
:::{slide} Ours

![Our mark](../drawings/mark.svg)

| Site | Plants |
|---|---|
| Bog | 12 |

1. Read [the permit](https://example.org/permit).
2. Go back to [the front page](../index.md).
:::
"""


def test_a_course_is_trimmed_to_one_chapter(tmp_path):
    copy, site, notebooks = (tmp_path / name for name in ("copy", "site", "notebooks"))

    def build(*pages):
        listed = "".join(f"- file: {page}\n" for page in pages)
        (copy / "_toc.yml").write_text(f"format: jb-book\nroot: book/index\nchapters:\n{listed}")
        main(["book", str(site), "--source", str(copy)])
        main(["notebooks", str(notebooks), "--source", str(copy)])

    main(["source", str(copy)])
    with (copy / "book/matrices/ages.md").open("a", encoding="utf-8") as chapter:
        chapter.write(SLIDE)
    build("book/stages/currency", "book/matrices/ages", "exercises/lab1-tortoise")
    assert (site / "slides/currency.html").exists()
    (site / "exercises/ours.pdf").write_text("A handout")
    (notebooks / "labs/lab1-tortoise.ipynb").write_text("My answers")
    build("book/matrices/ages")

    names = [path.relative_to(site).as_posix() for path in site.rglob("*")]
    assert not [name for name in names if "currency" in name or "tortoise." in name]
    assert not (site / "_frames/fig-restoration.js").exists()
    assert (site / "exercises/ours.pdf").read_text() == "A handout"
    kept = sorted(path.name for path in notebooks.rglob("*.ipynb"))
    assert kept == ["01-ages.ipynb", "lab1-tortoise.ipynb"]
    assert nbformat.read(notebooks / "chapters/01-ages.ipynb", 4).cells[0].source.startswith("# 1.")

    with chromium() as browser:
        page = browser.new_page()
        page.goto((site / "book/index.html").as_uri())
        text = page.inner_text("article")
        assert "sixteen" not in text and "Cochran" in text
        page.get_by_role("link", name="Start reading").click()
        assert page.inner_text("article h1").startswith("1.")

        page.goto((site / "slides/ages.html").as_uri())
        page.locator("body.ssd-deck-ready").wait_for()
        page.keyboard.press("End")
        slide = page.locator("section.present")
        assert slide.locator("img").evaluate("picture => picture.naturalWidth") > 0
        assert (
            slide.locator("td").first.evaluate("cell => getComputedStyle(cell).paddingLeft")
            != "0px"
        )
        assert (
            slide.locator("ol").evaluate("list => getComputedStyle(list).listStyleType")
            == "decimal"
        )
        links = slide.locator("a").evaluate_all("links => links.map((link) => link.href)")
        assert links == ["https://example.org/permit", (site / "book/index.html").as_uri()]
        assert slide.evaluate("slide => slide.scrollHeight <= slide.clientHeight")
