"""SciPy's classes, for annotations. SciPy is imported only if an annotation is evaluated."""

from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    import numpy as np
    from scipy import sparse

    csc_array: TypeAlias = sparse.csc_array[np.float64]
    coo_array: TypeAlias = sparse.coo_array[np.float64, tuple[int, int]]
    sparray: TypeAlias = sparse.sparray[Any, Any]
    spmatrix: TypeAlias = sparse.spmatrix[Any]
else:

    def __getattr__(name: str) -> Any:
        """Give the class without type parameters, which an older SciPy does not take."""
        if name not in ("csc_array", "coo_array", "sparray", "spmatrix"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from scipy import sparse

        return getattr(sparse, name)
