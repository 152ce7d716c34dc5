"""Run first in each of nbval's kernels, to make it quicker.

No figure is saved and nbval compares no picture, so neither the margins nor the type of the ticks
matter. Figures are still drawn, and their summaries compared.
"""

import gc

from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import ScalarFormatter

gc.set_threshold(50_000)
ConstrainedLayoutEngine.execute = lambda engine, figure: None
set_math_text = ScalarFormatter.set_useMathText
ScalarFormatter.set_useMathText = lambda formatter, _: set_math_text(formatter, False)
