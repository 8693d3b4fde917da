"""Choose one atom for each place in a crystal: drop duplicates, and the minor parts of disorder."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from cage_catalog.atoms.atoms import Ints
from cage_catalog.atoms.contacts import STRETCHED, Contacts, covalent, lengths_by_atom, stretch
from cage_catalog.atoms.elements import CARBON, COVALENT_RADII, FLUORINE, HYDROGEN, IS_METAL
from cage_catalog.atoms.files.listing import Site
from cage_catalog.atoms.rings import connected_pieces

Flags = NDArray[np.bool_]

#: In Å. Heavy atoms of two alternatives that come this near cannot both be there.
RIVAL_REACH = 2.2
#: Two atoms overlap if they are nearer than this share of a single bond. A triple bond has 0.8.
_OVERLAP = 0.68
_FULL = 0.99
#: In Å: two neighbours of an atom are farther apart than this, or else about this far.
_FORK_REACH, _IN_RING_OF_THREE = 1.9, 1.49


def overlapping(elements: Ints, contacts: Contacts) -> Flags:
    """Tell which contacts are too short for both atoms to be there."""
    ends = elements[np.stack([contacts.one, contacts.other])]
    hydrogens = (ends == HYDROGEN).sum(axis=0)
    # Poor data can put a large atom very near a small one that it is bonded to.
    limits = np.choose(hydrogens, [2 * _OVERLAP * COVALENT_RADII[ends].min(axis=0), 0.5, 1.0])
    return np.asarray(contacts.distance < limits)


def _forked(elements: Ints, contacts: Contacts) -> Flags:
    """Tell which contacts are between two places for one neighbour of an atom.

    They make too acute an angle at that atom, and no sound ring of three with it. This finds the
    disorder of a file that has lost its labels and occupancies.
    """
    is_light = (elements >= CARBON) & (elements <= FLUORINE)
    can_hold = is_light | np.isin(elements, (14, 15, 16, 17))
    sound = (stretch(elements, contacts) < STRETCHED) & ~overlapping(elements, contacts)
    bonds = contacts.where(sound & can_hold[contacts.one] & can_hold[contacts.other])
    lengths, forked = lengths_by_atom(len(elements), bonds), np.zeros(len(contacts.one), bool)
    near = is_light[contacts.one] & is_light[contacts.other] & (contacts.distance < _FORK_REACH)
    for place in np.flatnonzero(near).tolist():
        one, other, across = contacts.one[place], contacts.other[place], contacts.distance[place]
        for apex in lengths[one].keys() & lengths[other]:
            sides = [lengths[one][apex], lengths[other][apex], across]
            oddness = [abs(side - _IN_RING_OF_THREE) for side in sides]
            is_ring = max(oddness) < 0.09 and max(len(lengths[a]) for a in (one, other, apex)) < 5
            if is_light[apex]:  # each side could be the false one
                forked[place] |= not is_ring and oddness[2] == max(oddness)
            else:
                forked[place] |= CARBON not in elements[[one, other]]
    return forked


def major_atoms(sites: Sequence[Site], sources: Ints, copies: Ints, contacts: Contacts) -> Flags:
    """Tell which atoms of a cell to keep. Each is a copy, by some operation, of a listed site.

    The bonded atoms of one alternative stay or go together. The best occupied are taken first,
    and each rules out its rivals.
    """
    elements = np.array([site.element for site in sites])[sources]
    occupancies = np.array([site.occupancy for site in sites])[sources]
    groups, assemblies = (
        np.unique(["", *labels], return_inverse=True)[1][1:][sources]
        for labels in zip(*((site.group, site.assembly) for site in sites), strict=True)
    )
    on_element = np.array([site.group.startswith("-") for site in sites])[sources]
    one, other = contacts.one, contacts.other
    unlike = (groups[one] != groups[other]) | (on_element[one] & (copies[one] != copies[other]))
    labelled = (groups[one] > 0) & (groups[other] > 0)
    both_heavy = (elements[one] != HYDROGEN) & (elements[other] != HYDROGEN)
    clash = overlapping(elements, contacts) | _forked(elements, contacts)
    rivals = clash | (
        labelled
        & unlike
        & both_heavy
        & (assemblies[one] == assemblies[other])
        & (contacts.distance < RIVAL_REACH)
    )
    alike = np.where(labelled, ~unlike, occupancies[one] == occupancies[other])
    partial = (occupancies < _FULL) | (groups > 0)
    joined = covalent(elements, contacts) & ~clash & alike & partial[one] & partial[other]
    joined &= labelled | ~(IS_METAL[elements[one]] | IS_METAL[elements[other]])
    parts = connected_pieces(len(elements), contacts.where(joined).pairs())
    # A hydrogen never displaces a heavy atom.
    merit = (occupancies + (elements != HYDROGEN)).round(3).tolist()
    parts.sort(key=lambda part: (-max(merit[atom] for atom in part), groups[part[0]]))
    return _take_in_turn(parts, contacts.where(rivals), elements != HYDROGEN)


def _take_in_turn(parts: list[list[int]], rivals: Contacts, heavy: Flags) -> Flags:
    excludes: list[list[int]] = [[] for _ in heavy]
    for one, other in rivals.pairs():
        excludes[one].append(other)
        excludes[other].append(one)
    kept = np.zeros(len(heavy), bool)
    for part in parts:
        if any(
            kept[rival] and heavy[atom] and heavy[rival]
            for atom in part
            for rival in excludes[atom]
        ):
            continue
        for atom in part:
            kept[atom] = not any(
                kept[rival] and heavy[rival] >= heavy[atom] for rival in excludes[atom]
            )
    return kept
