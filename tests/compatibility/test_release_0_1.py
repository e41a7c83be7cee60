"""What is particular to release 0.1. The rest is in test_releases.py."""

import pytest

from compatibility.releases import RELEASE_0_1
from mkdocs_safety_case import assess, load_case
from sites import Html


@pytest.fixture
def release():
    return RELEASE_0_1


def test_every_stamp_and_the_confirmation_hold(old):
    machines = assess(load_case(old.cases)).machines
    stamped = [path for path in old.cases.rglob("*.md") if "\nreview:\n" in path.read_text(encoding="utf-8")]
    states = {key: review.state for machine in machines for key, review in machine.reviews.items()}
    assert (len(states), len(stamped)) == (18, 18)
    assert {review.state for machine in machines for review in machine.reviews.values()} == {"reviewed"}
    assert [list(machine.confirmations) for machine in machines] == [["iso-19014-1"], []]


def test_its_own_template_works(release, site_of):
    # B10d 40000 / (0.1 × 250) is 1600 years, capped at 100.
    own = (
        "Own: wheel-loader SF-09 Prevent starting during maintenance; needs b, has c, met True; "
        "SS-isolator category 1 level c MTTFd 100 DC 0; project P-1. Trigger The battery isolator"
    )
    assert own in Html(site_of(release) / release.page).text
