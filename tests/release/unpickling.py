"""Loads the stored pickles, which were made under NumPy 2, under any supported NumPy."""

import pickle

import numpy as np

HAS_NUMPY_1 = np.lib.NumpyVersion(np.__version__).major == 1


class Unpickler(pickle.Unpickler):
    """NumPy 2 renamed the modules that its own pickles refer to. No name of mpsio's is changed here."""

    def find_class(self, module, name):
        if HAS_NUMPY_1:
            module = "numpy" if module == "numpy.rec" else module.replace("numpy._core", "numpy.core")
        return super().find_class(module, name)


def load_stored(path):
    with path.open("rb") as file:
        return Unpickler(file).load()
