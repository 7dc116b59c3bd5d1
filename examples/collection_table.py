"""Make a pandas table of a collection: python examples/collection_table.py FOLDER_OR_ARCHIVE

`summary` is called inside `read_many`, so each model is freed once it is summarised. A semidefinite program
has no `summary`, so its row gives only its kind and its number of variables.
"""

import sys

import pandas as pd

import mpsio


def summarise(model: mpsio.Model | mpsio.ConicModel | mpsio.SDPModel) -> dict:
    return {"kind": "SDP", "cols": len(model.c)} if isinstance(model, mpsio.SDPModel) else model.summary()


def collection_table(place: str) -> pd.DataFrame:
    """A row for each model under `place`. A file that cannot be read has only its `error`."""
    records = [
        {**(summary or {}), "path": str(path), "error": str(error) if error else None}
        for path, summary, error in mpsio.read_many(place, summarise)
    ]
    return pd.DataFrame(records or {"path": [], "error": []}).set_index("path")


if __name__ == "__main__":
    print(collection_table(sys.argv[1]))
