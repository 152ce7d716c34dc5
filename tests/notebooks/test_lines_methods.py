"""`--only lines/ch2` selects two notebooks, and a parameter must be known to every one selected."""

from cadencia.publish.runner import notebooks, parameters


def test_both_notebooks_of_chapter_2_take_its_released_parameters():
    selected = notebooks.select(["lines/ch2"])
    assert len(selected) == 2
    for file in selected.values():
        known = parameters.assigned_names(notebooks.parameters_cell(notebooks.read(file)))
        assert {"failure_rate", "repair_rate", "maintenance_days", "seed"} <= set(known)
