"""What a question is worth, and what its marks are for."""

import re

from .bank import Item

ANSWER = re.compile(r"\*\*(.*?)\*\*")
# A question that is answered in words, besides any numbers.
IN_WORDS = re.compile(
    r"(?:^|(?<=[.?] ))(?:Why|Could|Is|Does|Which|What (?:should|does the resulting))\b[^.?]*\?"
)
MARKS_FOR_EACH = 2


def marks(item: Item) -> int:
    question, working = item
    return MARKS_FOR_EACH * (len(ANSWER.findall(working)) + len(IN_WORDS.findall(question)))


def scheme(item: Item) -> str:
    question, working = item
    lines = [f"1 for the method, and 1 for {value}" for value in ANSWER.findall(working)]
    lines += [
        f"1 for the answer to “{asked}”, and 1 for a reason" for asked in IN_WORDS.findall(question)
    ]
    return f"Marks: {'; '.join(lines)}."
