"""Whatever goes wrong in a run, every kernel stops and no file changes."""

import asyncio
import json
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import psutil
import pytest
from jupyter_client.provisioning import local_provisioner

from cadencia.publish.runner import _execution, _kernels
from cadencia.publish.runner.reproduce import reproduce

TWO_AT_A_TIME = (
    "import sys; from cadencia.cli import main; "
    "from cadencia.publish.runner import _execution; "
    "_execution.cores = lambda: 2; sys.exit(main())"
)
# It outlasts any test, and does not give way to an interrupt.
SLOW = """import os, pathlib, signal, time
signal.signal(signal.SIGINT, signal.SIG_IGN)
pathlib.Path(f"{os.getpid()}.pid").touch()
time.sleep(1000)"""
FAILING = """import glob, time
while not glob.glob("*.pid"):
    time.sleep(0.05)
1 / 0"""


def notebooks(**sources):
    for name, source in sources.items():
        cell = nbformat.v4.new_code_cell(source)
        nbformat.write(nbformat.v4.new_notebook(cells=[cell]), f"{name}.ipynb")
    return {name: Path(f"{name}.ipynb").resolve() for name in sources}


def run(**sources):
    return reproduce(notebooks(**sources), Path("out/notebooks"), Path("out/figures"))


def started():
    return [int(file.stem) for file in Path().glob("*.pid")]


def kernels_alive():
    return [
        child for child in psutil.Process().children() if "_kernel_start" in str(child.cmdline())
    ]


def test_a_failure_kills_the_running_notebook_and_starts_no_other(monkeypatch):
    monkeypatch.setattr(_execution, "cores", lambda: 2)
    with pytest.raises(ValueError, match="notebook a failed in cell 1 .*ZeroDivisionError"):
        run(a=FAILING, b=SLOW, c=SLOW, d=SLOW)
    assert len(started()) == 1 and not psutil.pid_exists(started()[0])
    assert not kernels_alive()
    assert not Path("out").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send these to one process")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_every_kernel_and_changes_no_file(number):
    files = notebooks(quick="1", a=SLOW, b=SLOW, c=SLOW)
    command = [sys.executable, "-c", TWO_AT_A_TIME, "reproduce", "out"]
    command += [f"--only={file}" for file in files.values()]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            while len(started()) < 2 and process.poll() is None:
                time.sleep(0.05)
            process.send_signal(number)
            _, said = process.communicate(timeout=120)
        finally:
            process.kill()
    assert process.returncode == 128 + number
    assert said.splitlines()[:2] == ["[1/4] quick", "Stopped. No file was changed."]
    assert "Traceback" not in said
    assert len(started()) == 2 and not any(map(psutil.pid_exists, started()))
    assert not Path("out").exists()


def test_a_cell_has_a_time_limit(monkeypatch):
    monkeypatch.setattr(_execution, "CELL_SECONDS", 1)
    with pytest.raises(ValueError, match="notebook a spent over 0.0166667 minutes in cell 1"):
        run(a=SLOW)
    assert not kernels_alive()


def test_a_kernel_that_dies_names_its_cell():
    with pytest.raises(ValueError, match="notebook a lost its kernel in cell 1"):
        run(a="import os; os._exit(1)")


def test_a_cell_that_asks_for_input_fails_and_does_not_wait():
    with pytest.raises(ValueError, match="notebook a failed in cell 1.*StdinNotImplemented"):
        run(a="input()")


def test_a_kernel_that_loses_its_port_is_started_again(monkeypatch, capfd):
    launch, rivals = local_provisioner.launch_kernel, []

    def launch_after_a_rival(command, **options):
        if not rivals:
            ports = json.loads(Path(command[command.index("-f") + 1]).read_text())
            rivals.append(socket.create_server((ports["ip"], ports["shell_port"])))
        return launch(command, **options)

    monkeypatch.setattr(local_provisioner, "launch_kernel", launch_after_a_rival)
    run(a="print(6 * 7)\nleft_open = open('note', 'w')\n_ = left_open.write('kept')")
    rivals[0].close()
    assert nbformat.read("out/notebooks/a.ipynb", 4).cells[0].outputs[0].text == "42\n"
    assert Path("note").read_text() == "kept"
    assert capfd.readouterr().err == "[1/1] a\n"


def test_a_run_can_start_where_a_loop_is_running_as_in_jupyter():
    async def cell():
        return run(a="1")

    assert asyncio.run(cell()).startswith("Notebooks run: 1.")


def test_a_kernel_that_never_starts_says_why(monkeypatch):
    monkeypatch.setattr(_kernels, "_STARTS", 2)
    monkeypatch.setattr(_kernels, "_LAUNCH", "raise SystemExit('no ipykernel here')")
    with pytest.raises(ValueError, match="notebook a would not start: no ipykernel here"):
        run(a="1")
