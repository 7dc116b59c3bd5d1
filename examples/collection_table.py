"""Make a pandas table of a collection: python examples/collection_table.py FOLDER_OR_ARCHIVE"""

import sys

import pandas as pd

import mpsio


def summarise(model: mpsio.Model | mpsio.SDPModel) -> dict:
    return model.summary() if isinstance(model, mpsio.Model) else {"kind": "SDP", "cols": len(model.c)}


def collection_table(place: str) -> pd.DataFrame:
    """A row for each model under `place`. A file that cannot be read has only its `error`."""
    records = [
        {**(summary or {}), "path": str(path), "error": str(error) if error else None}
        for path, summary, error in mpsio.read_many(place, summarise)
    ]
    return pd.DataFrame(records or {"path": [], "error": []}).set_index("path")


if __name__ == "__main__":
    print(collection_table(sys.argv[1]))
