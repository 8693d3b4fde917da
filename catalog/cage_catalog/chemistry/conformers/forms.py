"""Choose the few rigid forms in which a block is offered to the fit."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, count, islice
from typing import NamedTuple

import numpy as np
from rdkit import Chem

from cage_catalog.chemistry.conformers.adduct import Adduct
from cage_catalog.chemistry.conformers.outline import Outliner, distances, symmetrised
from cage_catalog.chemistry.conformers.search import Conformer
from cage_catalog.chemistry.metals.ions import MOST_OUTWARD, as_points, outward_lean
from cage_catalog.chemistry.reading.ring import Site, bonds_between, directed_rings, shortest_tour
from cage_catalog.chemistry.symmetry import mirror_atoms
from cage_catalog.model.geometry import Geometry
from cage_catalog.model.superpose import Floats

#: How far above the lowest a conformer may lie, in kcal/mol for each port.
ENERGY_WINDOW = 1.5
#: The most forms that differ by more than a reflection, or by which face is outside.
MAX_SHAPES = 8
_SAME_FORM = 4.0  # degrees


class _Candidate(NamedTuple):
    conformer: Conformer
    #: For each port of the motif, the port of the adduct that it is.
    order: list[int]
    outline: Floats


def choose_forms(
    block: Chem.Mol,
    adduct: Adduct,
    conformers: Sequence[Conformer],
    sites: Sequence[Site],
    turns: Sequence[int],
    heads: set[int],
) -> tuple[Geometry, ...]:
    """Return distinct forms, lowest in energy first, with their mirror images and other faces.

    `turns` are the shifts of the ports that the fit may make by itself. The atoms in `heads`
    are left to the metal that holds them.
    """
    lowest = conformers[0].energy
    highest = lowest + ENERGY_WINDOW * len(sites)
    outline = Outliner(adduct, conformers[0].positions)
    reflection = mirror_atoms(adduct.molecule)
    steps = bonds_between(block, sites)
    # The ports of one metal are alike only if they take equally many donors.
    kinds = [
        (site.group, site.symmetry_class, len(guests))
        for site, guests in zip(sites, adduct.guests, strict=True)
    ]
    mirror_sets = []
    for conformer in (one for one in conformers if one.energy <= highest):
        hands = [conformer]
        if reflection:
            hands.append(conformer._replace(positions=-conformer.positions[reflection]))
        mirror_sets.append([c for hand in hands for c in _orderings(hand, outline, kinds, steps)])
    chosen: list[_Candidate] = []
    for mirror_set in _pick_diverse(
        [mirror_set for mirror_set in mirror_sets if mirror_set], turns
    ):
        images = [np.roll(one.outline, turn, axis=0) for one in mirror_set for turn in turns]
        for candidate in mirror_set:
            if _distance_to_nearest(candidate, chosen, turns) > _SAME_FORM:
                # A form that is nearly symmetric is made exactly so, which spares the fit a search.
                near = np.array(images)[distances(candidate.outline, images) <= _SAME_FORM]
                chosen.append(candidate._replace(outline=symmetrised(candidate.outline, near)))
    first = conformers[0]
    chosen = chosen or [_Candidate(first, list(range(len(sites))), outline(first.positions))]
    forms = []
    for conformer, order, shape in chosen:
        tips, directions = map(as_points, outline.ports(shape))
        body = _body(block, adduct, conformer.positions, sites, heads)
        matches, energy = tuple(body.sites[i] for i in order), round(conformer.energy - lowest, 2)
        forms.append(replace(body, tips=tips, directions=directions, sites=matches, energy=energy))
    return tuple(forms)


def _orderings(
    conformer: Conformer, outline: Outliner, kinds: Sequence[object], steps: Floats
) -> list[_Candidate]:
    """Return the ways to give the conformer's groups to the ports, with its hollow side in."""
    shape = outline(conformer.positions)
    points = shape.sum(axis=1)
    # Space decides only where the bonds do not, as between the arms of tetraphenylethylene.
    ring = shortest_tour(steps + np.linalg.norm(points[:, None] - points, axis=2) / 100)
    orders = [
        order for order in sorted(directed_rings(ring)) if [kinds[i] for i in order] == [*kinds]
    ]
    inward = [
        order for order in orders if outward_lean(*shape[order].swapaxes(0, 1)) < MOST_OUTWARD
    ]
    return [_Candidate(conformer, order, shape[order]) for order in inward or orders]


def _distance_to_nearest(
    candidate: _Candidate, chosen: Sequence[_Candidate], turns: Sequence[int]
) -> float:
    others = [one.outline for one in chosen]
    return float(distances(candidate.outline, others, turns).min()) if others else np.inf


def _pick_diverse(
    mirror_sets: list[list[_Candidate]], turns: Sequence[int]
) -> list[list[_Candidate]]:
    """Keep the lowest of each set of like conformers, and of those the farthest apart."""
    distinct: list[list[_Candidate]] = []
    for mirror_set in mirror_sets:
        if (
            _distance_to_nearest(mirror_set[0], [one for kept in distinct for one in kept], turns)
            > _SAME_FORM
        ):
            distinct.append(mirror_set)
    picked = [0][: len(distinct)]
    while len(picked) < min(len(distinct), MAX_SHAPES):
        taken = [one for place in picked for one in distinct[place]]
        gaps = [_distance_to_nearest(mirror_set[0], taken, turns) for mirror_set in distinct]
        picked.append(int(np.argmax(gaps)))
    return [distinct[place] for place in sorted(picked)]


def atom_radii(block: Chem.Mol, atoms: Sequence[int]) -> dict[int, float]:
    """Return the van der Waals radius of each of these atoms."""
    radius = Chem.GetPeriodicTable().GetRvdw
    return {atom: radius(block.GetAtomWithIdx(atom).GetAtomicNum()) for atom in atoms}


def _body(
    block: Chem.Mol, adduct: Adduct, positions: Floats, sites: Sequence[Site], heads: set[int]
) -> Geometry:
    """Return a conformer's atoms and bulk, round the mean of its tips, but not its ports.

    The atoms go on with the donors that partners bring to a metal, and so do the sites.
    """
    positions = positions - adduct.ports(positions)[0].mean(axis=0)
    rows = [*adduct.places, *sum(adduct.guests, ())]
    atoms, extra = as_points(positions[rows]), count(len(adduct.places))
    body = [atom for atom in adduct.kept if atom not in heads]
    steps = Chem.GetDistanceMatrix(block)
    ends = [atom for site in sites for atom in site.match if atom in adduct.kept]
    skeleton = [
        atom
        for atom in body
        if block.GetAtomWithIdx(atom).GetAtomicNum() > 1
        and any(
            steps[one, atom] + steps[atom, other] == steps[one, other]
            for one, other in combinations(ends + ends[:1], 2)
        )
    ]
    return Geometry(
        tips=(),
        directions=(),
        skeleton=tuple(atoms[atom] for atom in skeleton),
        spheres=tuple((*atoms[atom], radius) for atom, radius in atom_radii(block, body).items()),
        atoms=atoms,
        sites=tuple(
            (*site.match, *islice(extra, len(guests)))
            for site, guests in zip(sites, adduct.guests, strict=True)
        ),
    )
