"""Compare conformers by their tips and directions alone, in the degrees that strain is given in."""

from collections.abc import Sequence

import numpy as np

from cage_catalog.chemistry.conformers.adduct import Adduct
from cage_catalog.model.superpose import Floats, best_rotation

# About how far a partner's tips lie from its centre, in Å.
_PARTNER_REACH = 3.0


class Outliner:
    """Reduce each conformer of a block to an outline: an array of (ports, 2, 3) numbers."""

    def __init__(self, adduct: Adduct, typical: Floats) -> None:
        self._adduct = adduct
        tips, _ = adduct.ports(typical)
        reach = np.linalg.norm(tips - tips.mean(axis=0), axis=1).mean()
        self._scale = 2 / (reach + _PARTNER_REACH)

    def ports(self, outline: Floats) -> tuple[Floats, Floats]:
        """Return an outline's tips, round the origin, and its unit directions."""
        tips, directions = outline.swapaxes(0, 1)
        return tips / self._scale, directions / np.linalg.norm(directions, axis=1, keepdims=True)

    def __call__(self, positions: Floats) -> Floats:
        """Return the outline of a conformer."""
        tips, directions = self._adduct.ports(positions)
        return np.stack([(tips - tips.mean(axis=0)) * self._scale, directions], axis=1)


def symmetrised(outline: Floats, images: Floats) -> Floats:
    """Return the mean of an outline's near images, each laid over it, which has their symmetry."""
    mean = outline
    for _ in range(3):
        overlaps = [mean.reshape(-1, 3).T @ image.reshape(-1, 3) for image in images]
        turns = best_rotation(np.array(overlaps))
        mean = np.mean([image @ turn.T for image, turn in zip(images, turns, strict=True)], axis=0)
    return mean


def distances(
    outline: Floats, others: Sequence[Floats], turns: Sequence[int] = (0,), reflect: bool = False
) -> Floats:
    """Return how far an outline is from each of the others, when best laid over it.

    The ports may be shifted round by any of `turns`. With `reflect`, mirror images are the same.
    """
    ours = np.array([np.roll(outline, turn, axis=0).reshape(-1, 3) for turn in turns])
    theirs = np.array(others).reshape(len(others), -1, 3)
    overlap = np.einsum("tpi,opj->otij", ours, theirs)
    if reflect:
        overlap = np.concatenate([overlap, -overlap], axis=1)
    laid = (best_rotation(overlap) * overlap).sum(axis=(2, 3)).max(axis=1)
    squares = (outline**2).sum() + (theirs**2).sum(axis=(1, 2)) - 2 * laid
    return np.asarray(np.degrees(np.sqrt(np.maximum(squares, 0) / len(outline))))
