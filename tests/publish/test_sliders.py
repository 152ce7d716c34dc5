"""What a figure with sliders leaves among a cell's outputs, in a real kernel."""

from jupyter_client.manager import run_kernel

from cadencia.publish._plots.rendering import WIDGET

CELL = """
import matplotlib.pyplot as plt
from cadencia.publish import Chapter
Chapter("thesis/ch1").explore(lambda slope=1: plt.subplots()[0], slope=[2])
"""


def displays(client, *, allow_stdin):
    messages = []
    client.execute_interactive(
        CELL, allow_stdin=allow_stdin, output_hook=messages.append, timeout=120
    )
    return [m["content"]["data"] for m in messages if m["msg_type"] == "display_data"]


def test_jupyterlab_gets_a_spare_picture_before_the_widget_and_papermill_does_not():
    with run_kernel() as client:
        spare, widget = displays(client, allow_stdin=True)
        (alone,) = displays(client, allow_stdin=False)
    assert WIDGET in widget and WIDGET in alone
    assert widget["image/png"] in spare["text/html"]
