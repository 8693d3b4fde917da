"""Write about a mixture and its cages in the terms of the chemist who made it."""

import re
import shlex
from collections.abc import Mapping, Sequence
from string import ascii_uppercase

from cage_catalog.model.base import Base
from cage_catalog.model.mixture import Mixture
from cage_catalog.model.motif import Motif
from cage_catalog.text.display import formula_text

#: The metal atoms that a block counts for, by the kind of its reacting groups.
_METAL_ATOMS = {"metal": 1, "paddlewheel": 2}
_METAL_NAME = re.compile(r"M[0-9]+L")


def unfinished_notice(mixture: Mixture, database: str = "DB") -> str | None:
    """Say that a prediction is unfinished and how to finish it, or return None if it is finished.

    `database` is the catalogue's path, as the reader would type it.
    """
    if mixture.state == "finished":
        return None
    subject = f"Scan {mixture.scan}" if mixture.scan else f"Mixture {mixture.id}"
    advice = "run the same `cages predict` or `cages fit` again."
    if mixture.command:
        advice = "run: " + mixture.command.replace(" DB ", f" {shlex.quote(database)} ", 1)
    return (
        f"{subject} is unfinished: only some of its candidates are fitted, so the best cage may "
        f"be missing. To finish it, {advice}"
    )


def metal_atoms(motif: Motif) -> int:
    """Count the metal atoms that a block joins the cage with: 2 for a paddlewheel, 0 for none."""
    return max((_METAL_ATOMS.get(group.partition(":")[0], 0) for group in motif.groups), default=0)


def is_lettered(base: Base) -> bool:
    """Tell whether a base's motifs are named A, B, C, as the molecules of a mixture are."""
    return {motif.name for motif in base.motifs} <= set(ascii_uppercase[: 2 * len(base.motifs)])


def block_order(mixture: Mixture) -> list[Motif]:
    """Return a mixture's motifs in the order in which the user gave them.

    Molecules are named A, B, C in that order, with a gap for one that only caps another. A base
    keeps no order, so its metals come first, and then the motifs with most ports.
    """
    motifs = mixture.base.motifs
    if is_lettered(mixture.base):
        return list(motifs)
    return sorted(motifs, key=lambda motif: (not metal_atoms(motif), -motif.degree))


def mixture_formula(mixture: Mixture, formula: Mapping[str, int]) -> str:
    """Write a cage's formula with the blocks in the user's order, such as `A₆B₄`."""
    return formula_text(mixture.base, formula, block_order(mixture))


def mixture_names(mixture: Mixture, formula: Mapping[str, int], names: Sequence[str]) -> list[str]:
    """Return what a chemist would call a cage of this mixture, the most usual name first.

    `names` are those of the cage's shape, in which M is whichever block has most ports. Here M is
    the metal, so Pd6L4 is `M6L4`, and a cage without metal has no such name. Blocks that are given
    only by angles could be anything, and keep the shape's names.
    """
    motifs = [motif for motif in block_order(mixture) if formula.get(motif.name)]
    metals = [motif for motif in motifs if metal_atoms(motif)]
    if not metals and not all(motif.groups for motif in motifs):
        return list(names)
    own = ""
    if metals and metals != motifs:
        own = "".join(_symbol(mixture, motif, formula) for motif in metals)
        own += "".join(_symbol(mixture, motif, formula) for motif in motifs if motif not in metals)
    # A longer name with the right start, such as M2L4Lantern, tells the shapes of a formula apart.
    kept = [n for n in names if not _METAL_NAME.match(n) or (own and n.startswith(own))]
    return list(dict.fromkeys(filter(None, [own, *kept])))


def _symbol(mixture: Mixture, motif: Motif, formula: Mapping[str, int]) -> str:
    """Write one block of a name: `M6`, `L4`, or `L'2` for the mixture's second ligand."""
    atoms = metal_atoms(motif)
    alike = [other for other in block_order(mixture) if bool(metal_atoms(other)) == bool(atoms)]
    primes = "'" * alike.index(motif)
    return f"{'M' if atoms else 'L'}{primes}{formula[motif.name] * (atoms or 1)}"
