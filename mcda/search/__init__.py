"""Search a vectorised model for its best trade-offs with NSGA-II, and refine the winner by E*."""

from mcda.search.front import Front, Settings, find_front
from mcda.search.problem import Constraint, Problem
from mcda.search.shortlist import shortlist
from mcda.search.space import choice, real, whole
from mcda.search.state import SearchState

__all__ = [
    "Constraint",
    "Front",
    "Problem",
    "SearchState",
    "Settings",
    "choice",
    "find_front",
    "real",
    "shortlist",
    "whole",
]
