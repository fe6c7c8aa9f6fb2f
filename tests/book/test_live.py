"""The live form of a demo, in a real kernel that gets the message a browser would send."""

import jupytext
from chapters import ROOT
from jupyter_client.manager import start_new_kernel


def replies(client, request):
    while True:
        message = client.get_iopub_msg(timeout=120)
        if message["parent_header"].get("msg_id") == request:
            assert message["msg_type"] != "error", message["content"]
            if message["content"].get("execution_state") == "idle":
                return
            yield message


def test_moving_a_widget_redraws_its_figure(monkeypatch):
    monkeypatch.delenv("SSDLIB_FORM", raising=False)
    first, cell, _ = [
        cell for cell in jupytext.read(ROOT / "book/index.md").cells if cell.cell_type == "code"
    ]
    manager, client = start_new_kernel()
    try:
        assert any(
            "PlayModel" in str(message)
            for message in [*replies(client, client.execute(first.source))]
        )
        shown = [message["content"] for message in replies(client, client.execute(cell.source))]
        assert any(
            "application/vnd.jupyter.widget-view+json" in content.get("data", {})
            for content in shown
        )
        states = {
            c["comm_id"]: c["data"]["state"]
            for c in shown
            if c.get("target_name") == "jupyter.widget"
        }
        slider = next(
            key for key, state in states.items() if state["_model_name"] == "SelectionSliderModel"
        )
        picture = next(key for key, state in states.items() if "<svg" in str(state.get("value")))

        move = {
            "comm_id": slider,
            "data": {"method": "update", "state": {"index": 0}, "buffer_paths": []},
        }
        message = client.session.msg("comm_msg", move)
        client.shell_channel.send(message)
        updates = {
            reply["content"]["comm_id"]: reply["content"]["data"]["state"].get("value", "")
            for reply in replies(client, message["msg_id"])
            if reply["msg_type"] == "comm_msg"
        }
        assert "<svg" in updates[picture] and updates[picture] != states[picture]["value"]
        assert any("declines by 10.3" in text for text in updates.values())
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def test_plots_go_on_showing_after_the_library_has_drawn_the_first(monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    manager, client = start_new_kernel()
    try:
        for code in [
            "from ssdlib import plots; plots.stage_bars([1, 2], ['a', 'b'])",
            "from matplotlib import pyplot; pyplot.plot([1, 2])",
            "plots.stage_bars([1, 2], ['a', 'b'])",
        ]:
            shown = [
                message["content"].get("data", {})
                for message in replies(client, client.execute(code))
            ]
            assert sum("image/png" in data for data in shown) == 1, code
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
