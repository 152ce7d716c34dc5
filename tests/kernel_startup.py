"""Run first in each kernel that the tests start, to make nbval quicker."""

import gc
import os

gc.set_threshold(50_000)
if "CADENCIA_RUN" not in os.environ:
    # No figure is saved and nbval compares no picture, so neither the margins nor the type of
    # the ticks matter. Figures are still drawn, and their summaries compared.
    from matplotlib.layout_engine import ConstrainedLayoutEngine
    from matplotlib.ticker import ScalarFormatter

    ConstrainedLayoutEngine.execute = lambda engine, figure: None
    set_math_text = ScalarFormatter.set_useMathText
    ScalarFormatter.set_useMathText = lambda formatter, _: set_math_text(formatter, False)
