"""Run notebooks for `make` (into build/) or for `make accept` (over the stored ones)."""

import argparse
import sys

from cadencia._bundle import ROOT
from cadencia.publish.runner import notebooks
from cadencia.publish.runner.reproduce import reproduce

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--accept", action="store_true")
    parser.add_argument("names", nargs="*")
    options = parser.parse_args()
    folder = notebooks.FOLDER if options.accept else ROOT / "build" / "notebooks"
    try:
        files = notebooks.select(options.names)
        print(reproduce(files, folder, ROOT / "figures", overwrite_edits=True))
    except (ValueError, OSError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
