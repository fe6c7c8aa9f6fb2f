"""Installations in new environments, used from outside the checkout."""

import os
import re
import shutil
import subprocess
import sys
import zipfile

import pytest
from chapters import ROOT, SITE
from course import select
from served import Notebook, chromium, need_pyodide, serving


def run(*command, cwd, ok=True):
    result = subprocess.run(
        list(map(str, command)), cwd=cwd, capture_output=True, text=True, check=False
    )
    assert (result.returncode == 0) == ok, result.stdout + result.stderr
    return result.stdout + result.stderr


@pytest.fixture
def project(tmp_path):
    """A repository that holds the files as they now are, committed or not."""
    copy = tmp_path / "project"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "_build", "__pycache__"))
    for command in (
        "init",
        "add .",
        "-c user.name=test -c user.email=test@example.org commit -m test",
    ):
        run("git", *command.split(), cwd=copy)
    return copy


@pytest.fixture
def tools(tmp_path):
    run(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    return tmp_path / "env" / "bin"


def install(tools, *what, cwd):
    run(
        tools / "pip",
        "install",
        "--no-compile",
        "--constraint",
        ROOT / "constraints.txt",
        *what,
        cwd=cwd,
    )


@pytest.fixture
def wheel(tmp_path, project, tools):
    run(tools / "pip", "wheel", "--no-deps", project, cwd=tmp_path)
    return next(tmp_path.glob("*.whl"))


@pytest.mark.xdist_group("one cache of figures")
def test_the_commands_from_a_wheel(tmp_path, project, tools, wheel, monkeypatch):
    shutil.rmtree(project)
    install(tools, wheel, cwd=tmp_path)
    code = "import ssdlib; print(round(ssdlib.read_matrix('[0 1.6; 0.3 0.8]').growth_rate, 6))"
    assert run(tools / "python", "-c", code, cwd=tmp_path) == "1.2\n"
    assert "λ" in run(tools / "ssdlib", "exam", "1-3", cwd=tmp_path)
    for command in ("book", "notebooks"):
        assert "DIR" in run(tools / "ssdlib", command, "--help", cwd=tmp_path)
        (line,) = run(tools / "ssdlib", command, "out", cwd=tmp_path, ok=False).splitlines()
        assert "[book]" in line

    install(tools, f"{wheel}[book]", cwd=tmp_path)
    run(tools / "ssdlib", "source", "course", cwd=tmp_path)
    select(tmp_path / "course")
    for command in ("notebooks", "book", "pdf"):
        run(tools / "ssdlib", command, "out", "--source", "course", cwd=tmp_path)
    out = tmp_path / "out"
    assert len([*out.glob("chapters/*.ipynb"), *out.glob("labs/*.ipynb")]) == 4
    assert len([*out.glob("lite/files/*.ipynb")]) == 4 and (out / "index.html").exists()
    assert (out / "from-stages-to-sizes.pdf").stat().st_size > 1e5
    mine = (out / "book/mine.html").read_text("utf-8")
    assert "42 frogs" in mine and "(1.2)" in mine and "Chapter 7 in the full book" in mine
    assert "2. When age is" in (out / "slides/currency.html").read_text("utf-8")
    with (
        zipfile.ZipFile(wheel) as built,
        zipfile.ZipFile(out / "lite/pypi" / wheel.name) as carried,
    ):
        for name in set(built.namelist()) | set(carried.namelist()):
            assert name.endswith(("/WHEEL", "/RECORD")) or built.read(name) == carried.read(name)
    with chromium() as browser, serving(out) as server:
        need_pyodide(out)
        page = browser.new_page()
        page.goto(server.address + "book/stages/currency.html")
        page.click(".ssd-run")
        assert not Notebook(page).ready().run_all()

    monkeypatch.setenv("PATH", str(tools), prepend=os.pathsep)
    (marking := tmp_path / "marking").mkdir()
    run("ssdlib", "notebooks", ".", "--instructor", cwd=marking)
    run("nbgrader", "generate_assignment", "lab1", cwd=marking)
    shutil.copytree(marking / "source/lab1", marking / "submitted/ada/lab1")
    run("nbgrader", "autograde", "lab1", cwd=marking)
    run("nbgrader", "generate_feedback", "lab1", cwd=marking)
    assert "Right: project" in (marking / "feedback/ada/lab1/lab1-tortoise.html").read_text("utf-8")


def test_git_installs_the_very_files_of_the_wheel(tmp_path, project, tools, wheel):
    """They are the wheel's, so the minutes of installing and building are spent once."""
    install(tools, "--no-deps", f"ssdlib[book] @ git+file://localhost{project}", cwd=tmp_path)
    shutil.rmtree(project)
    (packages,) = tools.parent.glob("lib/*/site-packages")
    installed = {
        p.relative_to(packages).as_posix(): p.read_bytes()
        for p in [*packages.glob("ssdlib/**/*"), *packages.glob("ssdbook/**/*")]
        if p.is_file()
    }
    with zipfile.ZipFile(wheel) as archive:
        assert installed == {
            name: archive.read(name)
            for name in archive.namelist()
            if name.startswith(("ssdlib/", "ssdbook/"))
        }
        for name in archive.namelist():
            assert not name.endswith(("/METADATA", "/entry_points.txt")) or (
                packages / name
            ).read_bytes() == archive.read(name)
    assert (tools / "ssdlib").exists()


@pytest.mark.skipif(
    not shutil.which("micromamba"), reason="Install micromamba to test environment.yml."
)
def test_the_conda_environment(tmp_path, project):
    prefix = tmp_path / "conda"
    run(
        "micromamba",
        "create",
        "--yes",
        "--prefix",
        prefix,
        "--file",
        "environment.yml",
        cwd=project,
    )
    assert "13 notebooks" in run(
        prefix / "bin/ssdlib", "notebooks", "out", "--instructor", cwd=tmp_path
    )
    code = "import ssdlib; print(round(ssdlib.read_matrix('[0 1.6; 0.3 0.8]').growth_rate, 6))"
    assert run(prefix / "bin/python", "-c", code, cwd=tmp_path) == "1.2\n"


def test_the_wheel_that_the_site_carries_installs_as_the_page_says(tmp_path, tools):
    (name,) = set(
        re.findall(r"ssdlib-\S+?\.whl", (ROOT / "book/appendix/start.md").read_text("utf-8"))
    )
    install(tools, SITE / "lite/pypi" / name, cwd=tmp_path)
    code = "from ssdlib import examples; print(round(examples.matrix('perennial').growth_rate, 3))"
    assert run(tools / "python", "-c", code, cwd=tmp_path) == "1.049\n"
