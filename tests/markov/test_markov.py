"""Long-run results of a chain, against closed forms and exact fractions."""

import pickle
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from cadencia import Chain
from cadencia.markov import _elimination

stiff_rate = st.floats(-9, 5).map(lambda power: 10.0**power)


@st.composite
def connected_rates(draw):
    """A ring, which keeps the chain in one class, and random short cuts."""
    size = draw(st.integers(2, 8))
    pairs = [(i, j) for i in range(size) for j in range(size) if i != j]
    ring = {(i, (i + 1) % size): draw(stiff_rate) for i in range(size)}
    return ring | draw(st.dictionaries(st.sampled_from(pairs), stiff_rate, max_size=20))


def exact_generator(rates):
    size = max(map(max, rates)) + 1
    generator = np.full((size, size), Fraction(0))
    for (i, j), rate in rates.items():
        generator[i, j] += Fraction(rate)
        generator[i, i] -= Fraction(rate)
    return generator


def exact_solution(matrix, right):
    system = np.column_stack([matrix, right])
    for k in range(len(system)):
        pivot = k + np.flatnonzero(system[k:, k])[0]
        system[[k, pivot]] = system[[pivot, k]]
        row = system[k] / system[k, k]
        system -= np.outer(system[:, k], row)
        system[k] = row
    return system[:, -1]


def exact_steady_state(rates):
    balance = exact_generator(rates).T
    balance[-1] = Fraction(1)
    return exact_solution(balance, np.eye(len(balance), dtype=int)[-1].astype(object))


def ladder(size, up, down):
    return {
        pair: rate for i in range(size - 1) for pair, rate in [((i, i + 1), up), ((i + 1, i), down)]
    }


@pytest.fixture(params=["sparse", "dense"], scope="module")
def either_method(request):
    """Small chains, whose answers are known, also go through the method meant for large ones."""
    with pytest.MonkeyPatch.context() as patch:
        if request.param == "dense":
            patch.setattr(_elimination, "MOST_SPARSE_PRODUCTS", -1)
        yield


@pytest.mark.usefixtures("either_method")
class TestElimination:
    @staticmethod
    @given(connected_rates())
    def test_indices_match_exact_fractions(rates):
        chain, exact = Chain(rates), exact_steady_state(rates)
        assert_allclose(chain.steady_state(), exact.astype(float), rtol=1e-13)
        inside = range(len(exact) // 2)
        # The flow in, where the solver sums the flow out.
        flow = sum(
            exact[i] * Fraction(r) for (i, j), r in rates.items() if j in inside and i not in inside
        )
        assert_allclose(chain.probability(inside), float(exact[inside].sum()), rtol=1e-13)
        assert_allclose(chain.frequency(inside), float(flow), rtol=1e-13)
        assert_allclose(chain.mean_duration(inside), float(exact[inside].sum() / flow), rtol=1e-13)

    @staticmethod
    @given(connected_rates())
    def test_mean_time_matches_exact_fractions(rates):
        generator = exact_generator(rates)[:-1, :-1]
        exact = exact_solution(-generator, [Fraction(1)] * len(generator))
        found = Chain(rates).mean_time_to([len(generator)], start=0)
        assert_allclose(found, float(exact[0]), rtol=1e-13)

    @staticmethod
    @given(connected_rates(), st.integers(0, 1000))
    def test_members_with_zero_rates_get_their_own_answers(rates, seed):
        size, random = len(Chain(rates).states), np.random.default_rng(seed)
        # Every state keeps its way to state 1, which is not the state that is solved for last.
        batch = {pair: rate * (random.random(4) < 0.5) for pair, rate in rates.items()}
        batch |= {(i, 1): np.ones(4) for i in range(size) if i != 1}
        for member, found in enumerate(Chain(batch).steady_state()):
            exact = exact_steady_state({pair: rate[member] for pair, rate in batch.items()})
            assert_allclose(found, exact.astype(float), rtol=1e-13)

    def test_a_tiny_probability(self):
        assert_allclose(Chain(ladder(5, 1e-6, 1)).probability([4]), 9.99999e-25, rtol=1e-13)

    def test_probabilities_that_span_over_300_decades(self):
        rare = np.array([float(Fraction(999, 1000 ** (k + 1))) for k in range(250)])
        found = Chain(ladder(250, [1, 1000, 1], [1000, 1, 1])).steady_state()
        assert_allclose(found, [rare, rare[::-1], np.full(250, 1 / 250)], rtol=1e-13, atol=1e-320)
        assert found[0, -1] == found[1, 0] == 0

    def test_two_peaks_with_a_valley_too_deep_for_floats(self):
        falling = ladder(121, 1, 1024)
        rising = {(240 - i, 240 - j): rate for (i, j), rate in falling.items()}
        chain = Chain(falling | rising)
        assert_allclose(chain.probability([0]), 1023 / 2048, rtol=1e-13)
        assert_allclose(chain.probability([240]), 1023 / 2048, rtol=1e-13)
        assert_allclose(chain.mean_duration([120]), 1 / 2048, rtol=1e-13)

    def test_unreachable_and_absorbing_states(self):
        chain = Chain({("new", "up"): 1, ("up", "down"): 1, ("down", "up"): [3, 0]})
        assert_allclose(chain.steady_state(), [[0, 0.75, 0.25], [0, 0, 1]])
        assert_allclose(chain.mean_duration(["down"]), [1 / 3, np.inf])
        assert_array_equal(chain.mean_duration(["new"]), [0, 0])
        assert_array_equal(chain.mean_time_to(["new"], start="up"), [np.inf, np.inf])

    def test_a_state_that_zero_rates_switch_off(self):
        chain = Chain(ladder(2, 1, 3) | {(0, "scrap"): [0, 1e-9]})
        assert_allclose(chain.steady_state(), [[0.75, 0.25, 0], [0, 0, 1]])

    def test_arrival_that_is_certain_only_for_some_members(self):
        chain = Chain({(0, 1): [2, 2, 0], (0, "trap"): [0, 1, 0], (1, "beyond"): 1, (7, 8): 1})
        assert_array_equal(chain.mean_time_to([1], start=0), [0.5, np.inf, np.inf])
        assert_array_equal(chain.mean_time_to([1], start=1), [0, 0, 0])
        assert_allclose(chain.mean_time_to([1, "trap"], start=0), [0.5, 1 / 3, np.inf])


def test_two_closed_classes():
    chain = Chain({(0, 1): 3, (0, 3): 3, (1, 2): 1, (2, 1): 0.5})
    with pytest.raises(ValueError, match=r"closed classes.*\{1, 2\} and \{3\}"):
        chain.steady_state()
    assert chain.mean_time_to([3], start=0) == np.inf


def test_the_member_that_splits_is_named():
    bridge = np.ones((2, 40_000))
    bridge[1, 39_999] = 0
    chain = Chain(ladder(4, 1, 1) | {(1, 2): bridge, (2, 1): bridge})
    with pytest.raises(ValueError, match=r"index 1, 39999.*\{0, 1\} and \{2, 3\}"):
        chain.probability([0])


def test_mean_time_to_failure_of_a_redundant_pair():
    fail, mend = 1e-9, 1.0
    chain = Chain({(2, 1): 2 * fail, (1, 2): mend, (1, 0): fail})
    assert_allclose(chain.mean_time_to([0], start=2), (3 * fail + mend) / 2 / fail**2, rtol=1e-14)


def test_a_large_full_chain():
    """Symmetric flows make a chain reversible, with a steady state that can be chosen."""
    random = np.random.default_rng(0)
    chosen, flows = 10 ** random.uniform(-7, 0, 200), 10 ** random.uniform(-7, 0, (200, 200))
    rates = (flows + flows.T) / chosen[:, None]
    chain = Chain({(i, j): rates[i, j] for i in range(200) for j in range(200) if i != j})
    assert_allclose(chain.steady_state(), chosen / chosen.sum(), rtol=1e-13)


@pytest.mark.parametrize(
    "shapes", [((), ()), ((1,), ()), ((3, 1), (4,)), ((2, 1, 1), (1, 70_000)), ((0,), ())]
)
def test_rates_broadcast(shapes):
    fail, mend = (np.random.default_rng(n).uniform(1, 2, each) for n, each in enumerate(shapes))
    chain = Chain({("up", "down"): fail, ("down", "up"): mend})
    down = fail / (fail + mend)
    assert_allclose(chain.steady_state(), np.stack([1 - down, down], axis=-1), strict=True)
    assert_allclose(chain.frequency(["down"]), down * mend, strict=True)
    assert_allclose(chain.mean_time_to(["down"], start="up"), 1 / fail + 0 * mend, strict=True)


def test_an_index_needs_little_more_memory_than_its_result():
    rates = np.linspace(1, 2, 1500)
    tracemalloc.start()
    result = Chain(ladder(12, rates, rates[:, None])).probability([0])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * result.nbytes


def test_a_list_given_for_many_transitions_is_stored_once():
    rates = Chain(ladder(3, [1, 2], 1)).rates
    assert np.shares_memory(rates[0, 1], rates[1, 2])


def test_ways_to_name_states():
    chain = Chain({("up", (1, 2)): 1, ((1, 2), 7): 1, (7, "up"): 0.5})
    assert chain.states == ("up", (1, 2), 7)
    for states, share in [("up", 0.25), ((1, 2), 0.25), (7, 0.5), ([7, 7], 0.5), ([], 0)]:
        assert chain.probability(states) == share
    assert chain.probability(("up", 7)) == 0.75
    with pytest.raises(ValueError, match="unknown state 'dwon'"):
        chain.probability(["up", "dwon"])
    with pytest.raises(ValueError, match="unknown state 8"):
        chain.mean_time_to([7], start=8)


def test_a_chain_cannot_be_changed():
    rate = np.array([1.0, 3.0])
    chain = Chain({("b", "a"): rate, ("a", "b"): 1})
    rate[:] = -1
    assert list(chain.rates) == [("b", "a"), ("a", "b")]
    with pytest.raises(TypeError):
        chain.rates["a", "b"] = 2
    with pytest.raises(ValueError, match="read-only"):
        chain.rates["b", "a"][0] = 2
    assert_allclose(pickle.loads(pickle.dumps(chain)).probability(["a"]), [0.5, 0.75])


def test_minus_zero_is_zero():
    for zero in (-0.0, np.array([-0.0])):
        assert Chain({(0, 1): 1, (1, 0): zero}).mean_duration([1]) == np.inf


@pytest.mark.parametrize(
    ("rates", "message"),
    [
        ({("a", "b"): -1}, "from 'a' to 'b'.* -1"),
        ({("a", "b"): np.nan}, "from 'a' to 'b'.* nan"),
        ({("a", "b"): np.inf}, "from 'a' to 'b'.* inf"),
        ({("a", "b"): np.array([1, -1e-300])}, "from 'a' to 'b'.* at index 1"),
        ({("a", "b"): np.array([1, np.nan])}, "nan at index 1"),
        ({("a", "b"): np.array([np.inf, 1])}, "inf at index 0"),
        ({("a", "b"): np.array([1 + 1j])}, "from 'a' to 'b' must be a number"),
        ({("a", "b"): "often"}, "from 'a' to 'b' must be a number"),
        ({("a", "b"): [1, 2], ("b", "a"): [1, 2, 3]}, r"from 'b' to 'a' has shape \(3,\)"),
        ({("a", "a"): 1}, "must change the state"),
        ({"ab": 1}, "must be a pair"),
        ({}, "at least one rate"),
        (np.eye(2), "needs a mapping"),
        (ladder(2001, 1, 1), "limited to 2,000 states"),
    ],
)
def test_bad_rates_are_named(rates, message):
    with pytest.raises(ValueError, match=message):
        Chain(rates)


def two_units(mend_a, mend_b):
    failures = {("ok", "a"): 1, ("ok", "b"): 1, ("a", "both"): 1, ("b", "both"): 1}
    return Chain(failures | {("a", "ok"): mend_a, ("b", "ok"): mend_b, ("both", "a"): 3})


def test_lumping_keeps_the_probabilities():
    full = two_units([5, 7], [5, 7])
    small = full.lump({"one": ["a", "b"]})
    assert small.states == ("ok", "one", "both")
    assert small.rates["ok", "one"] == 2
    merge = np.array([[1, 0, 0], [0, 1, 0], [0, 1, 0], [0, 0, 1]])
    assert_allclose(small.steady_state(), full.steady_state() @ merge, rtol=1e-14)
    assert_allclose(small.transient(0.3, start="ok"), full.transient(0.3, start="ok") @ merge)


def test_lumping_keeps_the_batch():
    chain = Chain({(0, 1): 1, (1, 2): [1, 2], (1, 0): 3, (2, 0): 3})
    assert_allclose(chain.lump({1: [1, 2]}).probability([1]), np.full(2, 0.25), strict=True)


@pytest.mark.parametrize(
    ("groups", "message"),
    [
        ({"one": ["a", "b"]}, "'one' to 'ok' differ at index 1: 7 from 'a', 5 from 'b'"),
        ({"bad": ["b", "both"]}, "5 from 'b', 0 from 'both'"),
        ({"x": ["a"], "y": ["a", "b"]}, "'a' is in both 'x' and 'y'"),
        ({"ok": ["a", "b"]}, "name of a state"),
        ({"x": []}, "no states"),
        ({"x": ["c"]}, "unknown state 'c'"),
        ({"x": ["ok", "a", "b", "both"]}, "no transition"),
    ],
)
def test_bad_lumping_is_explained(groups, message):
    with pytest.raises(ValueError, match=message):
        two_units([5, 7], 5).lump(groups)


@given(connected_rates(), st.sampled_from([(), (1,), (1, 1)]))
def test_a_single_chain_gives_the_bits_of_a_batch_and_keeps_its_shape(rates, shape):
    batch = Chain({pair: [rate, rate] for pair, rate in rates.items()})
    given_rates = {pair: np.full(shape, rate) for pair, rate in rates.items()}
    single = Chain(given_rates)
    given_rates[0, 1][...] = np.nan  # The chain has its own copy.
    assert_array_equal(
        single.steady_state(), batch.steady_state()[0].reshape(*shape, -1), strict=True
    )
    assert {np.shape(rate) for rate in single.rates.values()} == {shape}


@pytest.mark.parametrize("wrap", [float, np.atleast_1d])
@pytest.mark.parametrize("bad", [-1.0, np.nan, np.inf])
def test_a_bad_rate_of_a_single_chain_is_named(wrap, bad):
    with pytest.raises(ValueError, match="the rate from 'b' to 'a' must be non-negative"):
        Chain({("a", "b"): wrap(1.0), ("b", "a"): wrap(bad)})
