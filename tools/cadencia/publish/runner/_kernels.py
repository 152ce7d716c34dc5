"""Running notebooks, each in a kernel of its own and one to a core, and stopping them all."""

import asyncio
import json
import signal
import sys
import threading
from collections.abc import AsyncIterator, Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any, Self
from uuid import uuid4

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from cadencia.publish.runner._cores import cores
from cadencia.publish.runner._jobs import Job
from cadencia.publish.runner.notebooks import code_cells

CELL_SECONDS = 1800
_STARTS = 3
# Imports go faster with fewer garbage collections, and without the debugger.
_LAUNCH = (
    "import gc, runpy, sys; gc.set_threshold(20_000); sys.modules['debugpy'] = None; "
    "runpy.run_module('ipykernel_launcher', run_name='__main__')"
)


class CellError(ValueError):
    """The cell with the given `index` raised an exception."""

    def __init__(self, message: str, index: int) -> None:
        super().__init__(message)
        self.index = index


class Signals:
    """Holds back Ctrl-C and SIGTERM, so that a run stops only where it leaves nothing half done."""

    def __init__(self) -> None:
        self.received: int | None = None
        self._handlers: dict[int, Any] = {}

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            numbers = (signal.SIGINT, signal.SIGTERM)
            self._handlers = {number: signal.signal(number, self._note) for number in numbers}
        return self

    def __exit__(self, *_error: object) -> None:
        for number, handler in self._handlers.items():
            signal.signal(number, handler)

    def _note(self, number: int, _frame: object) -> None:
        self.received = number

    def check(self) -> None:
        """Stop now, if a signal has asked for it."""
        if self.received:
            print("Stopped. No file was changed.", file=sys.stderr)
            if self.received == signal.SIGINT:
                raise KeyboardInterrupt
            raise SystemExit(128 + self.received)


def write_kernel(run: Path, file_format: str, language: str) -> None:
    """Describe a kernel that is this very Python, and that tells `Chapter` where to save."""
    folder = run / "kernels" / "cadencia"
    folder.mkdir(parents=True)
    (folder / "matplotlibrc").touch()
    environment = {
        "CADENCIA_RUN": str(run),
        "CADENCIA_FORMAT": file_format,
        "CADENCIA_LANGUAGE": language,
        "MATPLOTLIBRC": str(folder),
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "OPENBLAS_NUM_THREADS": "1",
    }
    command = [sys.executable, "-c", _LAUNCH, "-f", "{connection_file}"]
    command.append("--IPKernelApp.log_level=CRITICAL")  # it reports its own shutdown as an error
    command.append("--HistoryManager.hist_file=:memory:")
    spec = {"argv": command, "display_name": "cadencia", "language": "python", "env": environment}
    (folder / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")


def execute(
    jobs: Sequence[Job],
    run: Path,
    signals: Signals,
    finished: Callable[[str], None],
) -> None:
    """Fill in the notebooks' outputs. The first failure or signal kills every kernel."""

    async def run_one(job: Job, turns: asyncio.Semaphore) -> None:
        async with turns, _kernel(job, run) as client:
            await _run_cells(job, client)
        finished(job.name)

    async def run_all() -> None:
        turns = asyncio.Semaphore(cores())
        # The longest take longest; starting them first keeps the cores busy to the end.
        order = sorted(jobs, key=lambda job: -len(job.notebook.cells))
        running = {asyncio.create_task(run_one(job, turns)) for job in order}
        try:
            while running and not signals.received:
                ended, running = await asyncio.wait(running, timeout=0.05)
                if errors := [error for task in ended if (error := task.exception())]:
                    raise errors[0]
        finally:
            for task in running:
                task.cancel()
            await asyncio.gather(*running, return_exceptions=True)

    def run_loop() -> None:
        # ZeroMQ cannot use the loop that is the default on Windows.
        with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
            runner.run(run_all())

    with ThreadPoolExecutor(1) as thread:  # the caller may have a loop running, as Jupyter does
        loop = thread.submit(run_loop)
        while not loop.done():
            wait([loop], timeout=0.1)  # Windows delivers a signal only between waits
    signals.check()
    loop.result()


@asynccontextmanager
async def _kernel(job: Job, run: Path) -> AsyncIterator[NotebookClient]:
    """A started kernel. Its ports are chosen before it binds them, so it may need another try."""
    specs = KernelSpecManager(kernel_dirs=[str(run / "kernels")])
    for _ in range(_STARTS):
        log = run / "kernels" / f"{uuid4().hex}.log"
        manager = AsyncKernelManager(
            kernel_name="cadencia",
            kernel_spec_manager=specs,
            connection_file=str(log.with_suffix(".json")),
        )
        client = NotebookClient(job.to_run, km=manager, timeout=CELL_SECONDS, record_timing=False)
        # By default, output that is 4 seconds late on a busy machine is dropped.
        client.iopub_timeout, client.raise_on_iopub_timeout = CELL_SECONDS, True
        succeeded = False
        try:
            with log.open("wb") as output:
                await manager.start_kernel(cwd=job.folder, stdout=output, stderr=output)
            client.kc = manager.client()
            client.kc.allow_stdin = False
            client.kc.start_channels(hb=False)
            try:
                await client.kc.wait_for_ready(timeout=client.startup_timeout)
            except RuntimeError as error:
                said = log.read_text(encoding="utf-8", errors="replace").strip() or str(error)
                continue
            yield client
            succeeded = True
            return
        finally:
            await _shut_down(manager, client, gently=succeeded)
    raise ValueError(f"the kernel for notebook {job.name} would not start: {said.splitlines()[-1]}")


async def _shut_down(manager: AsyncKernelManager, client: NotebookClient, *, gently: bool) -> None:
    """A gentle end lets the kernel close the files that a notebook has left open."""
    try:
        if gently:
            await manager.request_shutdown()
            await manager.finish_shutdown(pollinterval=0.02)
    finally:
        if client.kc:
            client.kc.stop_channels()
        if manager.has_kernel:
            await manager.shutdown_kernel(now=True)
        else:
            await manager.cleanup_resources()


async def _run_cells(job: Job, client: NotebookClient) -> None:
    name = job.name
    for cell in code_cells(client.nb):
        cell.update(outputs=[], execution_count=None)
    for index, cell in enumerate(client.nb.cells):
        count = client.code_cells_executed + 1
        place = f"cell {index + 1} (In [{count}])"
        source = "".join(f"\n    {line}" for line in cell.source.splitlines()[:12])
        try:
            await client.async_execute_cell(cell, index, execution_count=count)
        except CellExecutionError as error:
            if error.ename == "SystemExit" and error.evalue in ("", "0"):
                return  # as under papermill
            message = f"notebook {name} failed in {place}: {error.ename}: {error.evalue}{source}"
            if job.folder != Path.cwd():
                message += f"\nIt ran in the folder {job.folder}."
            raise CellError(message, index) from None
        except CellTimeoutError:
            limit = f"{CELL_SECONDS / 60:g} minutes"
            raise ValueError(f"notebook {name} spent over {limit} in {place}:{source}") from None
        except DeadKernelError:
            raise ValueError(f"notebook {name} lost its kernel in {place}:{source}") from None
