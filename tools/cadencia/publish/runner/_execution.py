"""Running notebooks through papermill, one to a core, and stopping them all."""

import logging
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any

import papermill
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import Engine, papermill_engines
from papermill.translators import PythonTranslator, papermill_translators

from cadencia.publish.runner import notebooks, parameters
from cadencia.publish.runner._cores import cores
from cadencia.publish.runner._jobs import INJECTED, Job
from cadencia.publish.runner._kernels import NAME, Kernel
from cadencia.publish.runner._signals import Signals

CELL_SECONDS = 1800


class CellError(ValueError):
    """The cell with the given `index` raised an exception."""

    def __init__(self, message: str, index: int) -> None:
        super().__init__(message)
        self.index = index


def execute(
    jobs: Sequence[Job],
    scratch: Path,
    environment: Mapping[str, str],
    signals: Signals,
    finished: Callable[[str], None],
) -> None:
    """Fill in the notebooks' outputs. The first failure or signal kills every kernel."""
    # Starting the longest notebooks first keeps the cores busy to the end.
    waiting = sorted(jobs, key=lambda job: -len(job.notebook.cells))
    running: dict[Any, tuple[Job, Kernel]] = {}
    places = cores()
    with ThreadPoolExecutor(places) as threads:
        try:
            while (waiting or running) and not signals.received:
                while waiting and len(running) < places:
                    job, kernel = waiting.pop(0), Kernel(scratch, environment)
                    running[threads.submit(_run, job, kernel)] = job, kernel
                for ended in wait(running, timeout=0.05, return_when=FIRST_COMPLETED).done:
                    ended.result()
                    finished(running.pop(ended)[0].name)
        finally:
            while unfinished := wait(running, timeout=0.05).not_done:
                for future in unfinished:
                    running[future][1].kill()
    signals.check()


def _run(job: Job, kernel: Kernel) -> None:
    # The engine has raised any real failure. What is left is in cells tagged raises-exception.
    with kernel.running(job.folder, job.name), suppress(papermill.PapermillExecutionError):
        papermill.execute_notebook(
            job.to_run,
            None,
            parameters={name: _Translator.storable(v) for name, v in job.injected.items()},
            engine_name=NAME,
            kernel_name=NAME,
            language="python",
            progress_bar=False,
            job=job,
            kernel=kernel,
        )
    job.files_read = kernel.files_read()


class _Engine(Engine):
    """papermill's own client, on a kernel that the run can kill, with errors that name the cell."""

    @classmethod
    def execute_managed_notebook(
        cls, nb_man: Any, kernel_name: str, *, job: Job, kernel: Kernel, **_options: Any
    ) -> None:
        started: list[NotebookNode] = []
        client = PapermillNotebookClient(
            nb_man,
            km=kernel.manager,
            timeout=CELL_SECONDS,
            iopub_timeout=CELL_SECONDS,  # by default, output that is 4 seconds late is an error
            record_timing=False,
            store_widget_state=False,
            on_cell_start=lambda cell, cell_index: started.append(cell),
        )
        client.kc = kernel.client
        try:
            client.execute()
        except CellTimeoutError:
            limit, (place, source) = f"{CELL_SECONDS / 60:g} minutes", _last_cell(started)
            raise ValueError(
                f"notebook {job.name} spent over {limit} in {place}:{source}"
            ) from None
        except DeadKernelError:
            place, source = _last_cell(started)
            raise ValueError(f"notebook {job.name} lost its kernel in {place}:{source}") from None
        if started and started[-1].metadata.papermill.exception:
            _raise_cell_error(job, started)
        job.take_outputs(nb_man.nb)


def _raise_cell_error(job: Job, started: list[NotebookNode]) -> None:
    errors = [output for output in started[-1].outputs if output.output_type == "error"]
    name, text = (errors[-1].ename, errors[-1].evalue) if errors else ("Error", "see the cell")
    if name == "SystemExit" and text in ("", "0"):
        return  # papermill's way to end a notebook early
    place, source = _last_cell(started)
    message = f"notebook {job.name} failed in {place}: {name}: {text}{source}"
    if job.folder != Path.cwd():
        message += f"\nIt ran in the folder {job.folder}."
    raise CellError(message, len(started))


def _last_cell(started: list[NotebookNode]) -> tuple[str, str]:
    """Where the last cell stands in the stored notebook, and its first lines."""
    cells = [cell for cell in started if not notebooks.has_tag(cell, INJECTED)]
    count = sum(cell.cell_type == "code" and bool(cell.source.strip()) for cell in cells)
    lines = "".join(f"\n    {line}" for line in started[-1].source.splitlines()[:12])
    return f"cell {len(cells)} (In [{count}])", lines


class _Code(str):
    """A value that is already written as Python."""


class _Translator(PythonTranslator):
    """papermill's own translator would turn a tuple or a set into text."""

    @staticmethod
    def storable(value: Any) -> Any:
        """papermill also writes each parameter as JSON, which has no tuple and no set."""
        plain = isinstance(value, int | float | str | None)
        return value if plain else _Code(parameters.as_code(value))

    @classmethod
    def translate(cls, value: Any) -> str:
        return value if isinstance(value, _Code) else parameters.as_code(value)


papermill_engines.register(NAME, _Engine)
papermill_translators.register(NAME, _Translator)
# Its warnings are about parameters, which have been checked by then.
logging.getLogger("papermill").addHandler(logging.NullHandler())
