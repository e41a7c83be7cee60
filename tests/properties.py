"""Seeded properties that are quick in `make test`, and thorough in the sweep."""

import pytest
from hypothesis import given, settings


def for_any(*strategies, few=8, many=60):
    """Like `given`, but `make test` draws only a few examples, and the sweep draws many."""

    def as_test(check):
        @pytest.mark.parametrize("examples", [few, pytest.param(many, marks=pytest.mark.sweep)])
        def test(examples):
            settings(max_examples=examples)(given(*strategies)(check))()

        return test

    return as_test
