"""Regressor builders, simulators and data sets."""

from setmem.data._regressors import arx_regressors, fir_regressors, polynomial_regressors
from setmem.data._simulate import simulate_arx
from setmem.data._transducer import Transducer, load_transducer, simulate_transducer

__all__ = [
    "Transducer",
    "arx_regressors",
    "fir_regressors",
    "load_transducer",
    "polynomial_regressors",
    "simulate_arx",
    "simulate_transducer",
]
