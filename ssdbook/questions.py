"""Questions that check themselves: written once, for the site, for notebooks and for print.

    :::{question}
    :within: 0.5

    How many juveniles will there be?

    - [x] 44: The reply to the right answer.
    - [ ] 30: The reply to a likely mistake.
    - [ ] other: The reply to anything else.
    :::

With `within`, the answer is a number. Without it, the items are the choices. A `label` lets a slide
show the question.
"""

import hashlib
import re
from dataclasses import dataclass
from html import escape
from itertools import pairwise

ASKS_FOR_PERCENT = re.compile(
    r"\b(?:(?:what|which|as\sa)\s+percentage|(?:in|what|how\smany)\s+(?:per\s?cent\b|%))",
    re.IGNORECASE,
)
ITEM = re.compile(r"^- \[([ x])\] ", re.MULTILINE)
OTHER = "other"


@dataclass(frozen=True)
class Answer:
    text: str
    reply: str
    right: bool

    @property
    def verdict(self) -> str:
        return "Right." if self.right else "No."

    @property
    def number(self) -> float:
        return float(self.text.replace(",", "").replace("−", "-"))


@dataclass(frozen=True)
class Question:
    prompt: str
    answers: list[Answer]
    within: float | None

    @classmethod
    def parse(cls, body: str, within: str | None) -> "Question":
        prompt, *items = ITEM.split(body)
        answers = []
        for mark, item in zip(items[::2], items[1::2], strict=True):
            text, _, reply = " ".join(item.split()).partition(": ")
            answers.append(Answer(text, reply, mark == "x"))
        question = cls(prompt.strip(), answers, None if within is None else float(within))
        question._check()
        return question

    @property
    def in_percent(self) -> bool:
        """Whether the answer is a percentage, so that a typed 10% means 10 and not 0.1."""
        return bool(ASKS_FOR_PERCENT.search(self.prompt))

    @property
    def key(self) -> str:
        """What a reader's answer is kept under. It changes with all but the replies and spacing."""
        answers = [(answer.text, answer.right) for answer in self.answers]
        asked = repr((self.prompt.split(), answers, self.within))
        return hashlib.sha256(asked.encode()).hexdigest()[:12]

    def _check(self) -> None:
        if sum(answer.right for answer in self.answers) != 1 or len(self.answers) < 2:
            raise ValueError("A question needs one answer marked [x], and at least one marked [ ].")
        if not self.prompt or not all(answer.reply for answer in self.answers):
            raise ValueError("A question needs a prompt, and each answer a reply after a colon.")
        if self.within is not None:
            if self.answers[-1].text != OTHER or self.answers[-1].right:
                raise ValueError(f'The last answer to a question with a number must be "{OTHER}".')
            numbers = sorted(answer.number for answer in self.answers[:-1])
            if any(b - a <= 2 * self.within for a, b in pairwise(numbers)):
                raise ValueError(f"Two of the answers {numbers} are too close to tell apart.")

    def as_markdown(self, title: str) -> str:
        """For a notebook, where each answer unfolds its reply with no kernel and no script."""
        if self.within is None:
            how = "Click the answer that you choose."
            folds = [
                folded(_inline(one.text), f"**{one.verdict}** {one.reply}") for one in self.answers
            ]
        else:
            how = "Work out your number, and then check it."
            lines = [
                f"- **{'Anything else' if one.text == OTHER else one.text}**: "
                f"{one.verdict} {one.reply}"
                for one in self.answers
            ]
            folds = [folded("Check my number", "\n".join(lines))]
        parts = [f"**{title}.** {self.prompt}", f"*{how}*", *folds]
        return '<blockquote class="ssd-question">\n\n' + "\n\n".join(parts) + "\n\n</blockquote>"


def folded(title: str, body: str) -> str:
    return f"<details>\n<summary>{title}</summary>\n\n{body.strip()}\n\n</details>"


def _inline(text: str) -> str:
    """Markdown is not read inside a summary, although mathematics is."""
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text, quote=False))
