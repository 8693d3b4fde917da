"""Look up the cages of a structure file: their rows, and their ranks in predictions."""

import json
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from functools import cache, partial
from itertools import islice, product

import numpy as np
from rdkit import Chem, rdBase

from cage_catalog.atoms.colours import fingerprint
from cage_catalog.atoms.conversion import pack
from cage_catalog.atoms.record import Molecule
from cage_catalog.cage import Cage
from cage_catalog.errors import CatalogueError, InputError
from cage_catalog.identify.structures.mapping import as_stored
from cage_catalog.identify.structures.precursors import colouring
from cage_catalog.identify.structures.results import FoundCage, Standing
from cage_catalog.model.base import Base, same_cages
from cage_catalog.model.cagemap import CageMap
from cage_catalog.model.mixture import Mixture
from cage_catalog.model.motif import Motif, period
from cage_catalog.model.signature import encode
from cage_catalog.store.bases import read_bases
from cage_catalog.store.blocks import DAMAGE
from cage_catalog.store.chances import read_ranking
from cage_catalog.store.connect import StrPath, explained, open_readonly
from cage_catalog.store.lookup import find_cage
from cage_catalog.store.mixtures import find_mixture, mixture_rows, warn_unfinished

_MOST_TRIES = 1000


def look_up(path: StrPath, found: list[FoundCage]) -> list[FoundCage]:
    """Fill in the `cages` and the `standings` of each."""
    with explained(path), closing(open_readonly(path)) as connection:
        found = [_looked_up(connection, one, one.map) if one.map else one for one in found]
        warn_unfinished(connection, path, {s.mixture for one in found for s in one.standings})
    return found


def _looked_up(connection: sqlite3.Connection, found: FoundCage, cage: CageMap) -> FoundCage:
    mixed = list(in_mixtures(connection, cage))
    bases = sorted(read_bases(connection).values(), key=lambda b: not same_cages(b, cage.base))
    others = (
        in_base(cage, base, _has_same_name if same_cages(base, cage.base) else lambda _a, _b: True)
        for base in bases
    )
    rows: dict[str, Cage] = {}
    for each in filter(None, [*(translated for _, translated in mixed), *others]):
        with suppress(CatalogueError):
            rows.setdefault(each.base.name, find_cage(connection, encode(each), each.base.name))
    standings = tuple(_standing(connection, *pair) for pair in mixed)
    return replace(found, cages=tuple(rows.values()), standings=standings)


def in_mixtures(connection: sqlite3.Connection, cage: CageMap) -> Iterator[tuple[Mixture, CageMap]]:
    """Yield each mixture that has a cage's blocks, in either hand, with the cage in its base."""
    wanted = skeletons_of(motif.smiles for motif in cage.base.motifs)
    for row in mixture_rows(connection, "WHERE scan IS NULL ORDER BY id"):
        with suppress(*DAMAGE):
            blocks = json.loads(row["blocks"]).values()
            if wanted <= skeletons_of(block.get("smiles") for block in blocks):
                mixture = find_mixture(connection, row["id"])
                both = (in_base(cage, mixture.base, partial(_is_same, n)) for n in (1, 0))
                yield from ((mixture, each) for each in islice(filter(None, both), 1))


def skeletons_of(blocks: Iterable[str | None]) -> set[int]:
    """Return a number for each SMILES that ignores its spelling, its protons and its hands."""
    return {_skeletons(smiles)[0] for smiles in blocks}


def _has_same_name(ours: Motif, theirs: Motif) -> bool:
    return ours.name == theirs.name


def _is_same(with_hands: int, ours: Motif, theirs: Motif) -> bool:
    return _skeletons(ours.smiles)[with_hands] == _skeletons(theirs.smiles)[with_hands]


@cache
def _skeletons(smiles: str | None) -> tuple[int, ...]:
    """Return numbers for a block's skeleton and its number of C–H, without and with its hands."""
    with rdBase.BlockLogs():
        molecule = Chem.MolFromSmiles(smiles or "", sanitize=False)
    if not molecule or not molecule.GetNumAtoms():
        return 0, 0
    molecule.UpdatePropertyCache(strict=False)
    hydrogens = sum(a.GetTotalNumHs() for a in molecule.GetAtoms() if a.GetAtomicNum() == 6)
    return tuple(fingerprint(np.array(c, np.uint64)) + hydrogens for c in colouring(molecule))


def in_base(cage: CageMap, base: Base, allows: Callable[[Motif, Motif], bool]) -> CageMap | None:
    """Write a cage with another base's motifs, one for each of its own, or return None.

    The motifs may have other names and colours, but must have the same labels. Where two would
    serve, as a Δ and a Λ metal would, neither is chosen.
    """
    options = [
        [
            (number, turn)
            for number, theirs in enumerate(base.motifs)
            if theirs.degree == ours.degree and allows(ours, theirs)
            for turn in range(period(theirs))
            if ours.labels[turn:] + ours.labels[:turn] == theirs.labels
        ]
        for ours in cage.base.motifs
    ]
    if any(len({number for number, _ in each}) != 1 for each in options):
        return None
    for choice in islice(product(*options), _MOST_TRIES):
        image = [cage.turn(p, -choice[cage.motifs[o]][1]) for p, o in enumerate(cage.owners)]
        mates = [image[mate] for _, mate in sorted(zip(image, cage.mates, strict=True))]
        if len({number for number, _ in choice}) == len(choice):
            with suppress(InputError):  # the colours do not match
                return CageMap(base, tuple(choice[m][0] for m in cage.motifs), tuple(mates))
    return None


def observation_in(
    there: CageMap, cage: CageMap, molecule: Molecule
) -> tuple[dict[str, str], Molecule]:
    """Return a cage's SMILES by motif, and its molecule, as what `in_base` made of it has them."""
    blocks = {there.motif(n).name: cage.motif(n).smiles or "" for n in range(cage.size)}
    packed = pack(as_stored(there, molecule.atoms)[1])
    return dict(sorted(blocks.items())), Molecule(molecule.record, packed)


def _standing(connection: sqlite3.Connection, mixture: Mixture, cage: CageMap) -> Standing:
    ranking, signature = read_ranking(connection, mixture), encode(cage)
    counts = tuple(cage.motifs.count(motif) for motif in range(len(cage.base.motifs)))
    listed = enumerate([*ranking.bests, *ranking.lesser], 1)
    rank = next(
        (n for n, entry in listed if signature in (entry.signature, entry.mirror_signature)), None
    )
    for place, best in enumerate(ranking.bests, 1):
        if best.measurement.formula == counts:
            return Standing(mixture.name, rank, place, ranking.by_cage().get(best.id))
    return Standing(mixture.name, None, None, None)
