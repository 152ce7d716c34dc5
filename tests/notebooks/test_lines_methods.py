"""The two notebooks of the dissertation's chapter 2 are run together by one name."""

from cadencia.publish.runner import notebooks


def test_a_parameter_of_chapter_2_can_be_set_in_every_notebook_of_that_name():
    parameters = {"failure_rate": 0.2, "repair_rate": 0.5, "maintenance_days": 2, "seed": 3}
    selected = notebooks.select(["lines/ch2"])
    assert len(selected) == 2
    for name, file in selected.items():
        cells = notebooks.load(file, parameters, name).cells
        (injected,) = [cell for cell in cells if "injected-parameters" in cell.metadata["tags"]]
        assert "maintenance_days = 2" in injected.source
