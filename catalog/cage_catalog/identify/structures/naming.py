"""Name one molecule: its blocks, its map and its record, as far as each can be known."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from cage_catalog.atoms.atoms import Atoms
from cage_catalog.atoms.conversion import pack
from cage_catalog.atoms.describe import describe
from cage_catalog.atoms.orders import with_orders
from cage_catalog.atoms.symmetry import metal_hands, molecular_symmetry
from cage_catalog.errors import InputError, LimitError
from cage_catalog.identify.structures.cutting import Cut, cut_cage, with_acceptors_cut
from cage_catalog.identify.structures.embedding import shape_of_cut
from cage_catalog.identify.structures.mapping import Kind, as_stored, kinds_of_block, map_of
from cage_catalog.identify.structures.metals import with_oxidation_states
from cage_catalog.identify.structures.precursors import Precursor, precursor
from cage_catalog.identify.structures.results import BlockCount, FoundCage
from cage_catalog.identify.structures.tautomers import with_imines_unmasked
from cage_catalog.limits import MAX_SIZE
from cage_catalog.model.cagemap import CageMap
from cage_catalog.model.mixture import Mixture
from cage_catalog.model.rings import rings
from cage_catalog.model.shape import Shape
from cage_catalog.names.naming import shape_names
from cage_catalog.text.messages import counted
from cage_catalog.text.mixtures import mixture_names


def name_molecule(listed: Atoms) -> tuple[FoundCage, Cut | None]:
    """Return what a molecule's own atoms say of it, and the cut that this rests on."""
    atoms, assumed = with_oxidation_states(with_orders(listed))
    atoms = replace(atoms, positions=atoms.positions - atoms.centre)
    warnings = [f"the charge assumes {' and '.join(assumed)}"] * bool(assumed)
    if missing := sum(atoms.unplaced.values()):
        warnings.append(
            f"the formula has {counted(missing, 'hydrogen')} that the file lacks, and that the "
            "pores take no account of"
        )
    atoms, masked = with_imines_unmasked(atoms)
    if masked:
        warnings.append(f"{counted(masked, 'imine')} with a hydrogen on N got the plain form")
    cut, symmetry = cut_cage(atoms), None
    known: dict[str, Any] = {"reason": "unknown_link", "message": "no link of the table opens it"}
    if cut and len(cut.pieces) > MAX_SIZE:
        raise LimitError(f"a molecule has more blocks than the limit, {MAX_SIZE:,}")
    if cut:
        shape, is_plain = shape_of_cut(atoms, cut)
        fine = cut if all(joint.link for joint in cut.joints) else with_acceptors_cut(atoms, cut)
        pieces = [
            precursor(atoms, fine, *each) for each in zip(fine.pieces, fine.ports, strict=True)
        ]
        kinds = kinds_of_block(atoms, fine, pieces)
        known = _identity(atoms, cut, shape, pieces, kinds)
        warnings += _doubts(atoms, cut, pieces, kinds, is_plain or not shape)
        # A damaged copy of a block would break a symmetry that the molecule has.
        if shape and all(
            pieces[n].kind == kind.typical.kind for kind in kinds for n in kind.pieces
        ):
            port_atoms = [cut.bonding(port) for port in range(len(cut.owners))]
            symmetry = molecular_symmetry(atoms, shape, port_atoms)
        if cage := known.get("map"):
            blocks = {atom: place for place, piece in enumerate(cut.pieces) for atom in piece}
            known["map"], atoms = as_stored(cage, replace(atoms, blocks=blocks))
    record = describe(atoms, symmetry, warnings=warnings)
    return FoundCage(molecule=record, atoms=len(atoms.heavy), _packed=pack(atoms), **known), cut


def _identity(
    atoms: Atoms, cut: Cut, shape: Shape | None, pieces: list[Precursor], kinds: list[Kind]
) -> dict[str, Any]:
    """Return the attributes of `FoundCage` that say which cage this is, or why that is unknown."""
    known: dict[str, Any] = {
        "blocks": tuple(BlockCount(kind.typical.smiles, len(kind.pieces)) for kind in kinds),
        "names": tuple(shape_names(shape)) if shape else (),
    }
    if shape is None:
        message = "the graph of its blocks fits no sphere, so it has no signature"
        return known | {"reason": "not_planar", "message": message}
    if unknown := sorted({joint.name(atoms) for joint in cut.joints if not joint.link}):
        message = (
            f"the link table lacks its {' and '.join(unknown)} link, so it has no signature. "
            "The blocks are only the pieces that it falls into"
        )
        return known | {"reason": "unknown_link", "message": message}
    try:
        cage, request = map_of(atoms, cut, shape, pieces, kinds)
    except InputError as error:
        message = f"`cages predict` has no base for these blocks as they are bound here: {error}"
        return known | {"reason": "no_base", "message": message}
    formula = Counter(cage.motif(place).name for place in range(cage.size))
    return known | {
        "map": cage,
        "blocks": tuple(
            # In the spelling that `predict` stores, unless that has map numbers or is in pieces.
            block if {":", "."} & set(str(motif.smiles)) else block._replace(smiles=motif.smiles)
            for block, motif in zip(known["blocks"], cage.base.motifs, strict=True)
        ),
        "names": tuple(mixture_names(Mixture("", cage.base, ()), formula, known["names"])),
        "isomer": "; ".join(_isomer(atoms, cage)) or None,
        "command": request.command,
    }


def _isomer(atoms: Atoms, cage: CageMap) -> Iterator[str]:
    found = rings(cage)
    for ring in found:
        if len({end for other in found if other.hub == ring.hub for end in other.neighbours}) > 1:
            yield f"{ring.count} {ring.hub} with {ring}"
    if hands := Counter(metal_hands(atoms)):
        yield "metals: " + ", ".join(f"{hands[hand]} {hand}" for hand in sorted(hands))


def _doubts(
    atoms: Atoms, cut: Cut, pieces: list[Precursor], kinds: list[Kind], is_plain: bool
) -> Iterator[str]:
    """Yield a warning for each thing that was chosen, and not read."""
    links = [joint.link for joint in cut.joints if joint.link]
    if names := sorted({k.row.name for k in links if not (k.is_dative or k.row.always)}):
        yield f"it was cut at its {' and '.join(names)} links, but other blocks could give it too"
    for kind in kinds:
        if odd := sum(pieces[piece].smiles != kind.typical.smiles for piece in kind.pieces):
            yield (
                f"{odd} of the {len(kind.pieces)} copies of {kind.typical.smiles} read a little "
                "differently, and were counted with the rest"
            )
    if not is_plain:
        yield (
            "its blocks do not lie round one cavity, so the map is the nearest that their graph "
            "allows: the cage may be collapsed or knotted"
        )
