"""The rotation that lays one set of points best over another.

This source is copied into each exported stk file, so it needs only numpy.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def best_rotation(overlap: Floats) -> Floats:
    """Return the rotation matrix that takes centred points nearest to their goals (Kabsch).

    `overlap` is `goals.T @ points`, or a stack of such matrices. The result is never a reflection,
    so it inverts no stereocentre.
    """
    left, _, right = np.linalg.svd(overlap)
    left[..., 2] *= np.sign(np.linalg.det(left @ right))[..., None]
    return np.asarray(left @ right)
