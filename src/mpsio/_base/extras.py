"""Imports the packages that only an extra installs."""

import importlib
from typing import Any

_PACKAGES = {
    "lz4": "lz4",
    "highs": "highspy",
    "cvxpy": "cvxpy",
    "gurobi": "gurobipy",
    "clarabel": "clarabel",
    "dask": "distributed",
    "plot": "matplotlib",
    "url": "fsspec",
}


def require(extra: str, purpose: str, module: str | None = None) -> Any:
    """The extra's package, or a module of it. If that is missing, the error says how to install it."""
    package = _PACKAGES[extra]
    try:
        return importlib.import_module(module or package)
    except ImportError as error:
        advice = f'run pip install {package}, or pip install ".[{extra}]" in mpsio'
        raise ImportError(f"{purpose} needs the {extra} extra: {advice}", name=package) from error
