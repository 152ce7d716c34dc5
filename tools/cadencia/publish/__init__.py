"""What a notebook needs to show, save and check its results."""

from cadencia.publish._chapter import Chapter
from cadencia.publish._plots.ages import plot_ages
from cadencia.publish._plots.diagrams import Route, flowchart, procedure, sketch, state_diagram
from cadencia.publish._plots.marks import label, log_x, mark
from cadencia.publish._scorecard import read_errata, read_scorecard

__all__ = [
    "Chapter",
    "Route",
    "flowchart",
    "label",
    "log_x",
    "mark",
    "plot_ages",
    "procedure",
    "read_errata",
    "read_scorecard",
    "sketch",
    "state_diagram",
]
