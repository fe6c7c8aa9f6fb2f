// node compile.mjs PYODIDE OUT: write the bytecode of the modules that the kernel and the book's pages import.
// A module that is missed here still works. It is only compiled in the reader's browser.
import { pathToFileURL } from "node:url";

const [release, out] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(`${release}/pyodide.mjs`));
const pyodide = await loadPyodide({ indexURL: release });
await pyodide.loadPackage([
  "micropip",
  "ipython",
  "jedi",
  "matplotlib",
  "scipy",
  "pandas",
  "tqdm",
  "charset-normalizer",
]);
pyodide.mountNodeFS("/out", out);
pyodide.runPython(`
import importlib, importlib.util, marshal, pathlib, sys

WANTED = """
    micropip jedi IPython IPython.core.application IPython.core.shellapp IPython.core.completer IPython.core.pylabtools
    IPython.extensions.storemagic getpass secrets unittest.mock importlib.metadata
    numpy.random numpy.polynomial numpy.typing numpy.fft numpy.ma tqdm.auto charset_normalizer
    matplotlib.pyplot matplotlib.backends.backend_agg matplotlib.backends.backend_svg matplotlib_inline.backend_inline
    PIL.PngImagePlugin scipy.stats scipy.optimize scipy.integrate scipy.sparse.csgraph
    pandas pandas.io.formats.html pandas.io.formats.string pandas.core.methods.to_dict pandas.core.reshape.reshape
"""
for name in WANTED.split():
    importlib.import_module(name)

UNCHECKED = (1).to_bytes(4, "little")  # Never compared with the source, whose date the unpacking changes.
homes = {"packages": str(pathlib.Path(sys.modules["numpy"].__file__).parents[1]), "standard": next(path for path in sys.path if path.endswith(".zip"))}
for module in list(sys.modules.values()):
    spec = vars(module).get("__spec__") if isinstance(module, type(sys)) else None
    for kind, home in homes.items():
        if spec and spec.origin and spec.origin.startswith(home + "/") and spec.origin.endswith(".py"):
            source = spec.loader.get_data(spec.origin)
            code = compile(source, spec.origin, "exec", dont_inherit=True)
            target = pathlib.Path("/out", kind + spec.origin.removeprefix(home) + ".pyc")
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(importlib.util.MAGIC_NUMBER + UNCHECKED + importlib.util.source_hash(source) + marshal.dumps(code))
pathlib.Path("/out/tag").write_text(sys.implementation.cache_tag)
`);
