"""Lines and outlines, as rows of x and y."""

import numpy as np

from .messages import Array


def marks(line: Array) -> Array:
    """The metres along `line` at each of its points. The last is its length."""
    return np.r_[0, np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum()]


def placed(footprint: Array, pose: Array) -> Array:
    """The corners of `footprint` for a robot at x, y and yaw."""
    corners = np.array(footprint) @ [1, 1j] * np.exp(1j * pose[2]) + complex(*pose[:2])
    return np.c_[corners.real, corners.imag]
