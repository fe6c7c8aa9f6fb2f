"""The browser edition: every chapter and lab in JupyterLite, in the site's folder `lite`."""

import json
import re
import shutil
import subprocess
import sys
from datetime import UTC, datetime
from functools import partial
from importlib.metadata import distribution, version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
from jupyterlite_pyodide_kernel.addons.piplite import write_wheel_index

from ..notebooks.wheels import write_wheel
from ..project import digest
from .runtime import CDN, BrowserEditionError, copy_pyodide, local_pyodide

_short = partial(digest, letters=10)
KERNEL_PLUGIN = "@jupyterlite/pyodide-kernel-extension:kernel"
ADDITIONS = Path(__file__).with_name("static")

# Our scripts for each of Jupyter's pages.
APPS = {
    "notebooks": ("keeping.js", "files.js", "python.js", "reader.js", "reader.css"),
    "tree": ("keeping.js", "files.js"),
    "edit": ("keeping.js", "files.js"),
    "lab": ("keeping.js", "files.js"),
}
# What the kernel and every page need, so that it is fetched while Python itself is starting.
FETCHED_EARLY = ("micropip", "ipython", "jedi", "numpy", "matplotlib")
# What Pyodide lacks. The kernel starts with the first few, which are small, already installed.
AT_THE_START = ("ssdlib", "lazy_loader", "ipywidgets", "openpyxl", "et_xmlfile")
CARRIED = (*AT_THE_START, "comm", "jupyterlab_widgets")
EXTENSIONS = {
    "jupyterlite-pyodide-kernel": "@jupyterlite/pyodide-kernel-extension",
    "jupyterlab_widgets": "@jupyter-widgets/jupyterlab-manager",
}
SETTINGS = {
    "@jupyterlab/docmanager-extension:plugin": {"autosave": True, "autosaveInterval": 30},
    "@jupyterlab/notebook-extension:tracker": {"windowingMode": "none"},
}


def write_browser_edition(notebooks: dict[str, str], lite: Path) -> None:
    """Write JupyterLite to `lite`, with these notebooks. The application is built only once."""
    stamp = lite / "versions.txt"
    versions = " ".join(
        [*map(version, ["jupyterlite-core", *EXTENSIONS]), _short(Path(__file__).read_bytes())]
    )
    if not (stamp.exists() and stamp.read_text() == versions):
        _build_application(lite)
        stamp.write_text(versions)
    for stale in ("files", "wheels", "pypi", "static"):
        shutil.rmtree(lite / stale, ignore_errors=True)

    _write_contents(notebooks, lite)
    wheels = {name: write_wheel(name, lite / "pypi") for name in CARRIED}
    index = write_wheel_index(lite / "pypi")
    pyodide = local_pyodide()
    if pyodide:
        copy_pyodide(pyodide, lite / "static" / "pyodide")
    kernel = kernel_settings(
        [_publish(wheels[name], lite) for name in AT_THE_START], local=pyodide is not None
    )
    _configure(lite, kernel, f"./pypi/all.json?sha256={_short(index.read_bytes())}")
    _add_our_scripts(lite)


def for_the_browser(text: str) -> str:
    """The notebook with the browser's kernel, and a mark by which a later edition can be told."""
    notebook = nbformat.reads(text, 4)  # This joins each output's lines, as JupyterLite expects.
    sources = json.dumps([cell["source"] for cell in notebook["cells"]])
    notebook["metadata"]["ssdlib"]["edition"] = _short(sources.encode())
    notebook["metadata"]["language_info"] = {"name": "python", "mimetype": "text/x-python"}
    notebook["metadata"]["kernelspec"] |= {"name": "python", "display_name": "Python (Pyodide)"}
    return json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"


def kernel_settings(wheels: list[str], *, local: bool) -> dict[str, Any]:
    return {
        "pyodideUrl": ("./static/pyodide/" if local else CDN) + "pyodide.mjs",
        # The name ssdlib is not ours on PyPI, so nothing may ever be installed from there.
        "disablePyPIFallback": True,
        # Addresses here are taken from the kernel's worker, four folders down in `extensions`.
        "loadPyodideOptions": {
            "packages": [*FETCHED_EARLY, *(f"../../../../{wheel}" for wheel in wheels)]
        },
    }


def _build_application(lite: Path) -> None:
    shutil.rmtree(lite, ignore_errors=True)
    config = {
        "output_dir": str(lite),
        "apps": list(APPS),
        "federated_extensions": [_extension(package, name) for package, name in EXTENSIONS.items()],
        "ignore_sys_prefix": True,
        "no_sourcemaps": True,
    }
    with TemporaryDirectory() as scratch:
        Path(scratch, "jupyter_lite_config.json").write_text(
            json.dumps({"LiteBuildConfig": config})
        )
        Path(scratch, "overrides.json").write_text(json.dumps(SETTINGS))
        command = [sys.executable, "-m", "jupyterlite_core", "build"]
        result = subprocess.run(command, cwd=scratch, capture_output=True, text=True, check=False)
    if result.returncode:
        raise BrowserEditionError(result.stdout[-2000:] + result.stderr[-2000:])


def _write_contents(notebooks: dict[str, str], lite: Path) -> None:
    """The notebooks, and their list as a server would give it. JupyterLite is slow at this."""
    now = datetime.now(UTC).isoformat()
    shared = {
        "content": None,
        "created": now,
        "last_modified": now,
        "format": None,
        "mimetype": None,
        "writable": True,
    }
    (lite / "files").mkdir()
    entries = []
    for name, text in notebooks.items():
        size = (lite / "files" / name).write_bytes(for_the_browser(text).encode())
        entries.append(shared | {"name": name, "path": name, "type": "notebook", "size": size})
    listing = shared | {
        "name": "",
        "path": "",
        "type": "directory",
        "format": "json",
        "content": entries,
    }
    (lite / "api" / "contents").mkdir(parents=True, exist_ok=True)
    (lite / "api" / "contents" / "all.json").write_text(json.dumps(listing), "utf-8")


def _extension(package: str, name: str) -> str:
    """The folder of a JupyterLab extension, wherever its package was installed."""
    files = distribution(package).files or []
    (found,) = {
        file for file in files if file.as_posix().endswith(f"labextensions/{name}/package.json")
    }
    return str(Path(found.locate()).resolve().parent)


def _publish(wheel: Path, lite: Path) -> str:
    """Copy a wheel to an address that changes with it, so that no browser keeps an old one."""
    address = f"wheels/{_short(wheel.read_bytes())}/{wheel.name}"
    (lite / address).parent.mkdir(parents=True)
    shutil.copyfile(wheel, lite / address)
    return address


def _configure(lite: Path, kernel: dict[str, Any], index: str) -> None:
    path = lite / "jupyter-lite.json"
    config = json.loads(path.read_text("utf-8"))
    data = config["jupyter-config-data"]
    data |= {"appName": "From Stages to Sizes", "appUrl": "./tree", "exposeAppInBrowser": True}
    data["contentsAllJsonFile"] = "all.json"
    # This one asks a server for its icons.
    data["disabledExtensions"] = ["@jupyter-notebook/notebook-extension:tab-icon"]
    settings = data["litePluginSettings"][KERNEL_PLUGIN]
    kernels_own = settings["pipliteUrls"][-1]
    settings |= kernel | {"pipliteUrls": [index, kernels_own]}
    path.write_text(json.dumps(config, indent=2), "utf-8")


def _add_our_scripts(lite: Path) -> None:
    def tag(name: str) -> str:
        address = f"../{name}?v={_short(Path(shutil.copy(ADDITIONS / name, lite)).read_bytes())}"
        if name.endswith(".css"):
            return f'<link rel="stylesheet" href="{address}">'
        return f'<script defer src="{address}"></script>'

    shutil.copy(ADDITIONS / "printing.py", lite)
    for app, names in APPS.items():
        page = lite / app / "index.html"
        html = re.sub(r'<script defer src="\.\./keeping.*?(?=</head>)', "", page.read_text("utf-8"))
        page.write_text(html.replace("</head>", "".join(map(tag, names)) + "</head>"), "utf-8")
