"""`python -m cadencia`, for where the `cadencia` program is not on the path or may not be run."""

import sys

from cadencia.cli import main

if __name__ == "__main__":
    sys.exit(main())
