import re
import subprocess
import sys

from cadencia._bundle import ROOT
from cadencia.publish import _notebooks


def test_the_book_builds_with_no_warning_and_loads_nothing_remote(tmp_path):
    book = tmp_path / "book"
    run = subprocess.run(
        [sys.executable, ROOT / "scripts" / "book.py", book], capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    pages = {f.relative_to(book).as_posix(): f.read_text("utf-8") for f in book.rglob("*.html")}
    assert {f"notebooks/{name}.html" for name in _notebooks.all_names()} <= pages.keys()
    assert pages["gallery.html"].count('alt="Figure ') == 98
    assert "Chain.steady_state" in pages["api.html"]
    assert (book / "searchindex.js").exists()
    remote = re.compile(r"""<(?:script|link|img|iframe)[^>]+(?:src|href)=["'](?:https?:)?//""")
    assert not [name for name, page in pages.items() if remote.search(page)]
