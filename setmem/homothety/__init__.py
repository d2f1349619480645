"""Homothetic bounds and the design of experiments, after Borchers, Raković and Findeisen."""

from setmem.homothety._bounds import Homothet, outer_bound, outer_bounds
from setmem.homothety._consistent import ConsistentSet, consistent_set, consistent_sets
from setmem.homothety._design import (
    Selection,
    select_initial_state,
    select_input,
    worst_case_area,
)
from setmem.homothety._experiment import Experiment, run_experiment
from setmem.homothety._orthotope import joint_orthotope
from setmem.homothety._shapes import cross_polytope, cube, simplex
from setmem.homothety._system import LinearSystem

__all__ = [
    "ConsistentSet",
    "Experiment",
    "Homothet",
    "LinearSystem",
    "Selection",
    "consistent_set",
    "consistent_sets",
    "cross_polytope",
    "cube",
    "joint_orthotope",
    "outer_bound",
    "outer_bounds",
    "run_experiment",
    "select_initial_state",
    "select_input",
    "simplex",
    "worst_case_area",
]
