"""Preferences, friendship strengths and shopping groups, learned from what shoppers bought and whom they know."""

from solvers.learning.accuracy import hold_out_accuracy
from solvers.learning.circles import circles_by_taste, circles_of
from solvers.learning.friendships import closeness_of, friendship_strengths, own_preferences
from solvers.learning.interest import GUEST, NOTHING, Interest, Lines, days_of, interest_in
from solvers.learning.preferences import Mix, learn_preferences, row_of

__all__ = [
    "GUEST",
    "NOTHING",
    "Interest",
    "Lines",
    "Mix",
    "circles_by_taste",
    "circles_of",
    "closeness_of",
    "days_of",
    "friendship_strengths",
    "hold_out_accuracy",
    "interest_in",
    "learn_preferences",
    "own_preferences",
    "row_of",
]
