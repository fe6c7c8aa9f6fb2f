import re

import numpy as np
import pytest
from chapters import ROOT

from ssdbook import Task, check
from ssdbook.labs import NotYet
from ssdbook.tasks import TASKS


def named(name, function):
    def attempt(*inputs):
        return function(*inputs)

    attempt.__name__ = name
    return attempt


@pytest.mark.parametrize(
    ("name", "hint"), [(name, hint) for name, task in TASKS.items() for hint in task.mistakes]
)
def test_each_usual_mistake_draws_its_own_hint(name, hint):
    with pytest.raises(NotYet) as error:
        check(named(name, TASKS[name].mistakes[hint]))
    assert str(error.value) == f"Not yet. {hint}"


@pytest.mark.parametrize(
    ("attempt", "hint"),
    [
        (lambda A: None, "return statement"),
        (lambda A: A, r"shape \(4,\)"),
        (lambda A: "text", "shape"),
        (lambda A: A[9], "raised IndexError"),
        (lambda A: [0.532127, 0.228430, 0.114434, 0.125009], "some inputs and not others"),
        (lambda A: A.__imul__(0).sum(axis=0), "columns of what eig returns"),
    ],
)
def test_other_attempts(attempt, hint, capsys):
    with pytest.raises(NotYet, match=hint):
        check(named("stable_shares", attempt))
    check(named("stable_shares", TASKS["stable_shares"].solution))  # The inputs are unspoilt.
    assert capsys.readouterr().out.startswith("Right")


def projection(A, n0, years):
    return np.linalg.matrix_power(A, years) @ n0


@pytest.mark.parametrize(
    ("attempt", "hint"),
    [
        (lambda *given: 100 * projection(*given), "per cent"),
        (lambda *given: projection(*given) / 2, "0.5 times what it should be"),
        (lambda *given: projection(*given) / projection(*given).sum(), "proportions are right"),
        (lambda *given: projection(*given).round(1), "rounded"),
        (lambda A, n0, years: [projection(A, n0, t) for t in range(years + 1)], "whole history"),
        (
            lambda A, n0, years: np.transpose([projection(A, n0, t + 1) for t in range(years)]),
            "whole history",
        ),
        (
            lambda A, n0, years: n0 + 1,
            r"(?s)For example.*argument 3 = 1.*yours = \[2, 3, 4, 5\]"
            r".*right = \[16.8, 1, 1.95, 4.03\]",
        ),
    ],
)
def test_answers_that_no_task_foresaw(attempt, hint):
    with pytest.raises(NotYet, match=hint):
        check(named("project", attempt))


def test_a_return_inside_the_loop():
    def project(A, n0, years):
        for _ in range(years):
            n0 = A @ n0
            return n0

    with pytest.raises(NotYet, match="return is inside the loop"):
        check(project)


def test_an_exception_keeps_its_line():
    def project(A, n0, years):
        inverse = np.linalg.inv(A[1:])
        return inverse

    line = project.__code__.co_firstlineno + 1
    with pytest.raises(
        NotYet, match=rf"(?s)LinAlgError.*line {line}:\s+inverse = np.linalg.inv.*years = 1"
    ):
        check(project)


@pytest.mark.parametrize("name", TASKS)
def test_the_hidden_tests_catch_answers_that_were_looked_up(name):
    task = TASKS[name]
    known = {repr(inputs): task.solution(*inputs) for inputs in task.inputs}
    by_heart = named(name, lambda *inputs: known.get(repr(inputs), 0))
    check(by_heart)
    check(named(name, task.solution), hidden=True)
    with pytest.raises(NotYet):
        check(by_heart, hidden=True)


def test_a_lecturers_own_task(capsys):
    task = Task(
        [1.1, 1.5],
        lambda rate: np.log(2) / np.log(rate),
        mistakes={"Compound it.": lambda rate: 1 / (rate - 1)},
    )
    check(named("doubling_time", lambda rate: 1 / np.log2(rate)), task)
    assert capsys.readouterr().out == "Right: doubling_time passed all 2 tests.\n"
    with pytest.raises(NotYet, match="Compound it"):
        check(lambda rate: 1 / (rate - 1), task)
    with pytest.raises(ValueError, match="task of your own"):
        check(named("doubling_time", abs))
    with pytest.raises(ValueError, match="list of one or more inputs"):
        Task(abs, [1])
    with pytest.raises(ValueError, match="own solution must give numbers"):
        check(abs, Task([1], lambda x: "one"))


def test_every_task_is_in_exactly_one_lab():
    text = "".join(lab.read_text("utf-8") for lab in (ROOT / "exercises").glob("*.md"))
    assert sorted(re.findall(r"^check\((\w+)\)", text, re.MULTILINE)) == sorted(TASKS)
