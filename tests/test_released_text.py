"""The text that releases have stored, and the facts that are read from it."""

import pytest

from birat.counting.fates import coarse_fate
from birat.counting.orders import SingularOrbit
from birat.released_text import Notes, read_equation, read_notes, read_return_step, write_notes


@pytest.mark.parametrize(
    ("notes", "confirmed", "written"),
    [
        (Notes([], {}), True, ()),
        (Notes([], {}), False, ("no rational f(u) is confirmed by these 9 terms",)),
        (
            Notes([], {"line": "stopped: no time"}, may_miss_drop=True),
            True,
            (
                "line: stopped: no time",
                "the fit rests on these 9 terms: a later drop would be missed",
            ),
        ),
        (Notes(["at iteration 9"], {}), False, ("methods disagree: at iteration 9",)),
    ],
)
def test_notes_are_written_as_released_and_read_back(notes, confirmed, written):
    assert write_notes(notes, 9, confirmed=confirmed) == written
    assert read_notes(written) == notes


def test_the_first_releases_fates_give_the_step_of_return():
    assert read_return_step("comes back as a hypersurface at half-step 15") == 15
    assert read_return_step("still open after 24 half-steps: none after half-step 3") is None


def test_names_of_hypersurfaces():
    assert read_equation("x_12 = 0") == ("x_12", 12, True, False)
    assert read_equation("F_2 = 0") == ("F_2", None, True, False)
    assert read_equation("det = 0") == ("det", None, False, True)
    assert read_equation("hyperplane at infinity").left_side is None


@pytest.mark.parametrize(
    ("recurrence", "code"),
    [((1,), "open"), ((1, -1), "cycle"), ((1, 0, 0, -1), "cycle"), ((1, -2, 1), "open"), ((1, -2), "open")],
)  # fmt: skip
def test_the_released_code_cycle_means_periodic_orders(recurrence, code):
    assert coarse_fate(SingularOrbit("recurrent", (), 24, recurrence)) == code
