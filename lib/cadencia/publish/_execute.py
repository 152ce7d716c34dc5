"""Running notebooks with papermill, one to a core."""

import json
import logging
import multiprocessing
import os
import sys
from collections.abc import Mapping
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import nbformat
import papermill
from nbformat import NotebookNode
from tqdm import tqdm

from cadencia.publish import _notebooks


def write_kernel(run: Path, file_format: str, language: str) -> None:
    """Describe a kernel that is this very Python, and that tells `Chapter` where to save."""
    environment = {
        "CADENCIA_RUN": str(run),
        "CADENCIA_FORMAT": file_format,
        "CADENCIA_LANGUAGE": language,
        "OPENBLAS_NUM_THREADS": "1",
    }
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    command.append("--IPKernelApp.log_level=CRITICAL")  # it reports its own shutdown as an error
    spec = {"argv": command, "display_name": "cadencia", "language": "python", "env": environment}
    (run / "kernels" / "cadencia").mkdir(parents=True)
    (run / "kernels" / "cadencia" / "kernel.json").write_text(json.dumps(spec))


def execute(
    files: Mapping[str, Path], parameters: Mapping[str, Any], run: Path, progress: tqdm
) -> dict[str, NotebookNode]:
    """Run the notebooks. The first failure stops the rest, and names its notebook and cell."""
    if not files:
        return {}
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    done = {}
    with ProcessPoolExecutor(
        min(len(files), cores or 1), mp_context=multiprocessing.get_context("spawn")
    ) as pool:
        # The largest files take longest; starting them first keeps the cores busy to the end.
        order = sorted(files, key=lambda name: -files[name].stat().st_size)
        jobs = {pool.submit(_execute, n, files[n], dict(parameters), run): n for n in order}
        try:
            for job in as_completed(jobs):
                done[jobs[job]] = nbformat.reads(job.result(), as_version=4)
                progress.set_postfix_str(jobs[job], refresh=False)
                progress.update()
        finally:
            pool.shutdown(cancel_futures=True)
    return done


def _execute(name: str, file: Path, parameters: dict[str, Any], run: Path) -> str:
    os.environ["JUPYTER_PATH"] = str(run)
    logging.disable(logging.WARNING)
    try:
        notebook = papermill.execute_notebook(
            _notebooks.read(file), None, parameters, kernel_name="cadencia", progress_bar=False
        )
    except papermill.PapermillExecutionError as error:
        source = "\n".join(f"    {line}" for line in error.source.splitlines()[:12])
        raise ValueError(
            f"notebook {name} failed in cell {error.cell_index + 1} (In [{error.exec_count}]): "
            f"{error.ename}: {error.evalue}\n{source}"
        ) from None
    except RuntimeError as error:
        raise ValueError(f"notebook {name} lost its kernel: {error}") from None
    return nbformat.writes(_notebooks.tidy(notebook))
