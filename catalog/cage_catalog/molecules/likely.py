"""The rule for which cages of a prediction are built as molecules. This imports nothing slow."""

from collections.abc import Sequence

from cage_catalog.cage import Cage
from cage_catalog.model.mixture import Mixture

FAIR_CHANCE, MOST_BUILT = 0.1, 4
#: A larger molecule is built only if the user asks for that cage.
UNASKED_ATOMS = 6000


def likely(mixture: Mixture, ranked: Sequence[tuple[Cage, float | None]]) -> list[Cage]:
    """Choose the first cage and those with a fair chance, if their blocks are molecules."""
    abstract = [motif.name for motif in mixture.base.motifs if not motif.smiles]
    return [
        cage
        for place, (cage, chance) in enumerate(() if mixture.scan else ranked)
        if not place or (chance or 0) >= FAIR_CHANCE
        if not any(map(cage.formula.get, abstract))
    ][:MOST_BUILT]
