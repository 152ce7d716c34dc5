"""The library's dataclasses take only numbers in their numeric fields, and compare by value."""

import pkgutil
from copy import deepcopy
from dataclasses import astuple, fields, is_dataclass, replace
from decimal import Decimal
from fractions import Fraction
from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from cadencia import Chain, best_interval, datasets
from cadencia._bundle import ROOT
from cadencia.decision import TradeOff
from cadencia.models.hidden_failures import HiddenFailures
from cadencia.models.line import Line, StagedLine
from cadencia.models.protection import Protection
from cadencia.models.relay import Relay, Span
from cadencia.models.renewal import Renewal
from cadencia.models.scheme import Prices, Scheme
from cadencia.models.transformer import Transformer
from cadencia.penalty import Rule, expected_penalty, forced_multiplier
from cadencia.uncertainty import Triangular, fuzzy, monte_carlo, point_estimate, sobol_indices

LINE = Line.from_record(datasets.load("lines/record")["value"]).calibrated()
SCHEME = Scheme(0.01, 0.8, 2, test_hours=4, repair_hours=8, channels=2)
MODELS = [
    Rule(),
    LINE,
    Transformer(**datasets.load("lines/transformer")["value"]),
    Relay(**datasets.load("relays/relay")["value"]),
    SCHEME,
    Prices(crew=1),
    HiddenFailures(1e-5, 1e-6, 1e-3, 4, 8, false_trip_rate=0.1),
    Protection(8, 4, 0.02, 0.002, 36, 2, 2),
    Renewal(stats.uniform(0, 10), 2),
    Triangular(0, 1, 2),
]
FIELDS = [
    pytest.param(model, field.name, id=f"{type(model).__name__}.{field.name}")
    for model in MODELS
    for field in fields(model)
    if field.name != "life"
]
ARRAY_FIELDS = [
    each for each in FIELDS if not each.id.startswith(("Triangular", "Transformer.stages"))
]
NOT_NUMBERS = ["1,5", "one", 1j, [1, pd.NA], {1}, {"a": 1}, [[1], [1, 1]], np.timedelta64(1, "h")]


def two_outputs(x):
    return x, 2 * x


def optimum(size):
    return best_interval(lambda days: np.array([size, 900]) / days + days, 1, 365)


UNCERTAIN = {"x": stats.norm()}
COMPARED_BY_VALUE = {
    "Optimum": optimum,
    "Span": lambda size: Span(1, 2, optimum(size)),
    "Choice": lambda size: TradeOff([1, 2], [0.1, 0.2], [size, 1]).minimax(),
    "Penalty": lambda size: expected_penalty([size, 1], 0.1, 0.1, 1),
    "YearlyCounts": lambda size: LINE.yearly_counts([size, 365]),
    "StagedLine": lambda size: StagedLine(**vars(replace(LINE, base_payment=[1, 2])), stages=size),
}
COMPARED_BY_IDENTITY = {
    "History": lambda: Chain({(0, 1): 1, (1, 0): 1}).simulate(9, start=0),
    "Samples": lambda: monte_carlo(two_outputs, UNCERTAIN, samples=8),
    "PointEstimate": lambda: point_estimate(two_outputs, UNCERTAIN),
    "AlphaCuts": lambda: fuzzy(two_outputs, UNCERTAIN, levels=2),
    "SobolIndices": lambda: sobol_indices(two_outputs, UNCERTAIN, samples=8),
}


def test_every_public_dataclass_and_named_tuple_is_tested_here():
    public = set()
    for found in pkgutil.walk_packages([str(ROOT / "lib" / "cadencia")], "cadencia."):
        module = import_module(found.name)
        for name in getattr(module, "__all__", []):
            if is_dataclass(kind := getattr(module, name)) or hasattr(kind, "_fields"):
                public.add(name)
    tested = {*(type(model).__name__ for model in MODELS), *COMPARED_BY_VALUE}
    assert public == (tested | COMPARED_BY_IDENTITY.keys()) - {"StagedLine"}


@pytest.mark.parametrize(("model", "name"), FIELDS)
def test_a_numeric_field_refuses_what_is_not_a_number(model, name):
    for value in NOT_NUMBERS:
        with pytest.raises(ValueError, match=f"{name} must be a number"):
            replace(model, **{name: value})


def test_a_rule_refuses_text():
    with pytest.raises(ValueError, match="^the rule's forced must be a number, not the text '150'"):
        Rule(forced="150")


def test_a_model_still_takes_the_text_that_a_csv_reader_gives():
    inputs = datasets.load("relays/relay")["value"]
    assert Relay(**inputs.astype(str)) == Relay(**inputs)


@pytest.mark.parametrize(
    "value", [150, np.int16(150), np.float32(150), np.array(150), Fraction(150), Decimal(150)]
)
def test_every_kind_of_real_number_gives_the_same_rule(value):
    rule = Rule(forced=value)
    assert rule == Rule() and hash(rule) == hash(Rule())
    assert forced_multiplier(2, rule) == forced_multiplier(2)


@pytest.mark.parametrize(
    "values",
    [(1, 2), range(1, 3), [np.array(1.0), np.int8(2)]]
    + [pd.Series([1, 2], dtype=dtype) for dtype in (object, "Int64", "Float64", "category")],
)
def test_every_kind_of_numeric_column_gives_the_same_prices(values):
    assert Prices(crew=values).crew.tolist() == [1, 2]


def test_a_flag_may_be_true_or_false():
    expected = replace(SCHEME, staggered=[0, 1])
    for flags in ([False, True], [0, True], np.array([False, True]), pd.Series([False, True])):
        assert replace(SCHEME, staggered=flags) == expected
    assert replace(SCHEME, staggered=True).staggered is True
    assert replace(SCHEME, staggered=np.True_) == replace(SCHEME, staggered=True)


@pytest.mark.parametrize(("model", "name"), ARRAY_FIELDS)
def test_models_with_arrays_are_equal_if_their_shapes_and_values_are(model, name):
    value = getattr(model, name)
    other = {"channels": 1, "staggered": 1}.get(name, value / 2 or 0.1)
    pair = replace(model, **{name: [value, value]})
    assert (pair == replace(model, **{name: np.array([value, value])})) is True
    for unlike in ([value, other], [value] * 3, [[value, value]], value):
        assert (pair == replace(model, **{name: unlike})) is False
        assert pair != replace(model, **{name: unlike})


@pytest.mark.parametrize("model", MODELS, ids=lambda model: type(model).__name__)
def test_a_model_of_single_numbers_is_equal_to_its_copy_and_hashable(model):
    assert {model: "found"}[replace(model)] == "found"
    assert hash(model) == hash(tuple(vars(model).values()))
    assert model != astuple(model) and model not in [None, *set(MODELS) - {model}]


def test_a_line_with_no_wear_rate_differs_from_one_with_an_array_of_them():
    assert replace(LINE, wear_rate=None) != replace(LINE, wear_rate=[1e-4, 2e-4])


@pytest.mark.parametrize("make", COMPARED_BY_VALUE.values(), ids=COMPARED_BY_VALUE)
def test_results_with_arrays_are_compared_by_value(make):
    first = make(4)
    assert (first == deepcopy(first), first != deepcopy(first)) == (True, False)
    assert (first == make(9), first != make(9)) == (False, True)


def test_results_of_single_numbers_stay_hashable_and_tuples_stay_tuples():
    for result in (expected_penalty(1, 0.1, 0.1, 1), LINE.yearly_counts(365)):
        assert result == tuple(result) and hash(result) == hash(tuple(result))
        assert result != tuple(result)[:1] and result != list(result)
    assert len({best_interval(np.sqrt, 1, 9), best_interval(np.sqrt, 1, 9)}) == 1


@pytest.mark.parametrize("make", COMPARED_BY_IDENTITY.values(), ids=COMPARED_BY_IDENTITY)
def test_a_simulation_or_a_propagation_equals_only_itself(make):
    first, second = make(), make()
    assert [first, second].index(second) == 1 and len({first, second}) == 2
