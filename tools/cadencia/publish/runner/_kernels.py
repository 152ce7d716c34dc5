"""The kernel of one notebook. No setting of the user's reaches it, and it can be killed."""

import json
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync

NAME = "cadencia"
_STARTS = 3
_START_SECONDS = 60
_PROGRAM = str(Path(__file__).with_name("_kernel_start.py"))
_LAUNCH = f"import runpy; runpy.run_path({_PROGRAM!r}, run_name='__main__')"


class Kernel:
    """A kernel that is this very Python. Its own files stay in a folder under `scratch`."""

    def __init__(self, scratch: Path, environment: Mapping[str, str]) -> None:
        self._home = Path(tempfile.mkdtemp(dir=scratch))
        self._record = self._home / "opened"
        self.manager: AsyncKernelManager | None = None
        self._killed = False
        self._write_specification(environment)

    def _write_specification(self, environment: Mapping[str, str]) -> None:
        folder = self._home / NAME
        folder.mkdir()
        (folder / "matplotlibrc").touch()
        command = [sys.executable, "-c", _LAUNCH, "-f", "{connection_file}"]
        command.append("--IPKernelApp.log_level=CRITICAL")  # it reports its shutdown as an error
        command.append("--HistoryManager.hist_file=:memory:")
        no_settings = dict.fromkeys(("IPYTHONDIR", "JUPYTER_CONFIG_DIR", "MATPLOTLIBRC"), folder)
        variables = {
            **environment,
            **no_settings,
            "CADENCIA_OPENED": self._record,
            "MPLBACKEND": "module://matplotlib_inline.backend_inline",
            "OPENBLAS_NUM_THREADS": "1",
            "PYTHONSTARTUP": "",
        }
        specification = {
            "argv": command,
            "display_name": NAME,
            "language": "python",
            # Jupyter would read a single $ as the start of a variable.
            "env": {name: str(value).replace("$", "$$") for name, value in variables.items()},
            "metadata": {"kernel_provisioner": {"provisioner_name": "local-provisioner"}},
        }
        (folder / "kernel.json").write_text(json.dumps(specification), encoding="utf-8")

    @contextmanager
    def running(self, folder: Path, notebook: str) -> Iterator[None]:
        """Start in `folder`. Ports are chosen before they are bound, so a start may fail."""
        log = self._home / "log"
        for _ in range(_STARTS):
            self.manager = manager = AsyncKernelManager(
                kernel_name=NAME,
                kernel_spec_manager=KernelSpecManager(kernel_dirs=[str(self._home)]),
                connection_file=str(self._home / "connection.json"),
            )
            try:
                with log.open("wb") as output:
                    run_sync(manager.start_kernel)(cwd=folder, stdout=output, stderr=output)
                if self._answers(manager):
                    yield
                    # A gentle end lets the kernel close the files that a notebook left open.
                    run_sync(manager.request_shutdown)()
                    run_sync(manager.finish_shutdown)(pollinterval=0.02)
                    return
            finally:
                self._clean_up(manager)
            if self._killed:
                break
        said = log.read_text(encoding="utf-8", errors="replace").strip() or "it did not answer"
        cause = said.splitlines()[-1]
        raise ValueError(f"the kernel for notebook {notebook} would not start: {cause}")

    def _answers(self, manager: AsyncKernelManager) -> bool:
        self.client = manager.client()
        self.client.start_channels(stdin=False, hb=False)  # nobody can answer input()
        try:
            run_sync(self.client.wait_for_ready)(timeout=_START_SECONDS)
        except RuntimeError:
            return False
        return True

    def _clean_up(self, manager: AsyncKernelManager) -> None:
        if hasattr(self, "client"):
            self.client.stop_channels()
        if manager.has_kernel:
            run_sync(manager.shutdown_kernel)(now=True)
        else:
            run_sync(manager.cleanup_resources)()

    def kill(self) -> None:
        """Kill the process, if there is one. Any thread may call this, and more than once."""
        self._killed = True
        if self.manager and self.manager.provisioner:
            with suppress(OSError, AttributeError):  # it is just starting, or has just ended
                run_sync(self.manager.provisioner.kill)()

    def files_read(self) -> set[Path]:
        """The files that the kernel read, except those that it or the run wrote."""
        text = self._record.read_text(encoding="utf-8", errors="surrogateescape")
        lines = {line.partition(" ")[::2] for line in text.splitlines()}
        files = {Path(path) for _, path in lines if ("write", path) not in lines}
        return {file for file in files if not file.is_relative_to(self._home.parent)}
