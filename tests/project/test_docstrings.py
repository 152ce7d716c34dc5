"""The examples in the library's docstrings give what they show."""

import doctest

import pytest

from cadencia.decision import _criteria, _search
from cadencia.markov import _chain
from cadencia.models import renewal


@pytest.mark.parametrize("module", [_chain, _criteria, _search, renewal])
def test_examples(module):
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed
