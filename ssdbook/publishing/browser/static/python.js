// Starts Python, and says what it is doing. `say` takes a state and its words, and `hint` takes a passing note.
function ssdPython({ sessionContext, content: notebook }, say, hint) {
  const SLOW_AFTER_MS = 120_000;
  const SETTLED_AFTER_MS = 300; // The kernel is idle for a moment between two cells, and busy for one at each slider.
  const WIDGET = "application/vnd.jupyter.widget-view+json";
  const preparation = fetch("../printing.py").then((response) => response.text());
  const cellOf = new Map();
  let starts = 0;
  let started = false;
  let failure = null;
  let forgetful = false;
  let settling;

  function fail(cause) {
    started = false;
    say(
      "failed",
      `Python could not be loaded: ${cause} Reload the page to try again, or download the notebook and run it on your own computer.`,
    );
  }

  async function start(words) {
    const attempt = ++starts;
    started = false;
    say("loading", words);
    const slow = setTimeout(() => {
      if (attempt === starts)
        say(
          "loading",
          "Python is still loading. If your connection is not slow, something may be blocking it: reload the page, or try another browser.",
        );
    }, SLOW_AFTER_MS);
    const code = `exec(${JSON.stringify(await preparation)}, {"__name__": "__main__"})\n__import__("ssdlib")`;
    const listening = (kernel) => kernel?.status !== "restarting" && kernel;
    const kernel = await ssdKeeping.until(() => listening(sessionContext.session?.kernel));
    const reply = await kernel.requestExecute({ code, silent: true, store_history: false }).done.catch(() => null);
    clearTimeout(slow);
    if (attempt !== starts) return;
    if (reply?.content.status !== "ok") return fail("the book's library did not arrive.");
    started = true;
    settle();
  }

  function settle() {
    if (!started) return;
    if (cellOf.size) return say("busy", "Python is busy. If a cell will not end, click Stop.");
    if (!failure) return say("ready", "Python is ready.");
    const index = notebook.widgets.findIndex((cell) => cell.model.id === failure.cell);
    const elsewhere = index < 0 || (notebook.mode === "edit" && notebook.activeCellIndex !== index); // Leave a typist be.
    const which = elsewhere ? `cell [${notebook.widgets[index]?.model.executionCount ?? " "}]` : "this cell";
    say(
      "error",
      `Python is ready, but ${which} failed, with ${failure.name}. Read its last line, mend it, and run it again.`,
    );
    failure = null;
    if (elsewhere) return;
    notebook.activeCellIndex = index;
    // Once the bar has grown to hold those words.
    setTimeout(() => notebook.widgets[index].outputArea.node.scrollIntoView({ block: "end" }), 100);
  }

  function follow(_, { msg: { header, parent_header: parent, metadata, content } }) {
    if (header.msg_type === "execute_request" && metadata.cellId) {
      cellOf.set(header.msg_id, metadata.cellId);
      failure = null;
      if (forgetful) hint(); // The cells are being run again, as it advised.
      forgetful = false;
    } else if (header.msg_type === "execute_reply" && cellOf.has(parent.msg_id)) {
      const name = content.ename?.replace(/<class '(?:.*\.)?(.*)'>/, "$1");
      if (content.status === "error") {
        failure ??= { cell: cellOf.get(parent.msg_id), name };
        cellOf.clear(); // The cells that were waiting are dropped, with no reply. Ours may be among them.
        if (!started) start("Loading Python…");
      }
      cellOf.delete(parent.msg_id);
    } else return;
    clearTimeout(settling);
    settling = setTimeout(settle, SETTLED_AFTER_MS);
  }

  // A slider from before a restart would move, and nothing would follow. Its still picture takes its place.
  function restarted() {
    cellOf.clear();
    failure = null;
    for (const { model } of notebook.widgets) {
      const outputs = model.outputs?.toJSON() ?? [];
      const kept = outputs.filter((output) => !output.data?.[WIDGET]);
      if (kept.length < outputs.length) model.sharedModel.setOutputs(kept);
    }
    forgetful = true;
    hint("Python has forgotten what it ran. Run the cells again to bring back their results and sliders.");
    start("Restarting Python…");
  }

  let kernel;
  function listen() {
    const now = sessionContext.session?.kernel;
    if (!now && kernel) {
      started = false;
      say("stopped", "Python is shut down. Reload the page to start it.");
    }
    if (!now || now === kernel) return;
    now.anyMessage.connect(follow);
    if (kernel) restarted();
    kernel = now;
  }
  sessionContext.kernelChanged.connect(listen);
  sessionContext.statusChanged.connect((_, state) => {
    if (state === "restarting") restarted();
    if (state === "dead") say("failed", "Python has stopped. Reload the page to start it.");
  });
  listen();
  start("Loading Python. The first time, this can take a minute. You can read meanwhile.");

  // The kernel does not say when its runtime is out of reach, so ask for the runtime's list of packages.
  const config = JSON.parse(document.getElementById("jupyter-config-data").textContent);
  const runtime = new URL(
    config.litePluginSettings["@jupyterlite/pyodide-kernel-extension:kernel"].pyodideUrl,
    location,
  );
  const isInReach = (options) =>
    fetch(new URL("pyodide-lock.json", runtime), options).then(
      ({ ok }) => ok,
      () => false,
    );
  isInReach().then((reached) => {
    if (reached) return;
    starts++;
    fail(`${runtime.host} cannot be reached.`);
  });

  // A browser cannot interrupt Python unless the site's server sends special headers, so to stop is to restart.
  async function stop() {
    if (await isInReach({ method: "HEAD", cache: "no-store" })) return sessionContext.restartKernel();
    hint(
      "To stop is to load Python again, and you seem to be offline. Your work is saved. Wait for the cell, or reconnect and click Stop again.",
    );
  }
  window.jupyterapp.commands.commandExecuted.connect((_, { id }) => id.includes("interrupt") && cellOf.size && stop());
  return { stop };
}
