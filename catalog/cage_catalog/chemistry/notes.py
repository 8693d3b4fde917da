"""Say what was assumed about a block."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rdkit import Chem

from cage_catalog.chemistry.blocks import Block
from cage_catalog.chemistry.conformers.forms import ENERGY_WINDOW
from cage_catalog.chemistry.data.links import CHELATES, DENTICITY, GROUPS, reacting_atoms
from cage_catalog.chemistry.data.metals import oxidation_state
from cage_catalog.chemistry.metals.coordination import donor_element, held_donors, port_length
from cage_catalog.chemistry.metals.geometries import (
    DELTA,
    OCTAHEDRAL,
    SQUARE_PLANAR,
    usual_geometry,
)
from cage_catalog.chemistry.reading.groups import compatible_groups
from cage_catalog.model.geometry import Geometry


def describe(block: Block, forms: Sequence[Geometry]) -> tuple[str, ...]:
    """Return short phrases on the reading, the groups that react, the metal and these forms."""
    return (
        *assumptions(block),
        *_groups(block),
        *_metal(block, len(forms) > len(block.forms)),
        *_open_centres(block),
        *_shapes(block.forms),
    )


def assumptions(block: Block) -> Iterator[str]:
    """Yield what was assumed in reading a block's SMILES, and any switch of force field."""
    yield from block.reactant.precursor.notes
    if not block.has_mmff_parameters:
        yield "MMFF94s lacks one of its atoms, so the force field is UFF, which is rougher"


def _groups(block: Block) -> Iterator[str]:
    reactant, ligating = block.reactant, [port for port in block.ports if not port.is_on_metal]

    def narrowest(kind: str, match: tuple[int, ...]) -> str:
        names = (
            k for k, at in reactant.matches.items() if GROUPS[k].kind_of == kind and match in at
        )
        return next(names, kind)

    for words, count in Counter(
        narrowest(link.first.kind, match)
        + (" on the metal" if link.is_dative else f" as {link.row.name}")
        for match, link, *_ in ligating
    ).items():
        yield f"{count} {words}"
    if any(reactant.is_in_chelate(p.link.first.kind, p.match) for p in ligating if p.arcs):
        yield "a third donor beside a chelate is taken not to bind"
    used = {atom for port in block.ports for atom in port.match}
    spare = [
        f"{len(compatible_groups(kind, idle))} {kind}"
        for kind in reactant.kinds
        # A group that is made of others would be counted twice.
        if not GROUPS[kind].compound and kind not in CHELATES
        if (idle := [at for at in reactant.matches[kind] if not used & reacting_atoms(kind, at)])
    ]
    if spare:
        yield f"{', '.join(spare)} left unreacted"


def _metal(block: Block, has_isomers: bool) -> Iterator[str]:
    ports = [port for port in block.ports if port.is_on_metal]
    if not ports:
        return
    metal, partner = block.molecule.GetAtomWithIdx(ports[0].match[0]), ports[0].link.second
    geometry, choice = block.geometries[metal.GetIdx()], block.choice
    words = [geometry.replace("_", " ")]
    if block.hand:
        is_tris = len(ports) == 3 and DENTICITY[partner.kind] == 2
        if has_isomers:
            words += ["facial or meridional" if is_tris else "", "Δ or Λ"]
        else:
            words += [("meridional" if choice.is_opposed else "facial") * is_tris]
            words += ["Δ" if block.hand == DELTA else "Λ"]
    elif held_donors(metal) and not block.is_bare:
        words += ["capped", choice.isomer]
    elif usual_geometry(metal) == OCTAHEDRAL and len(ports) == 4 and geometry == SQUARE_PLANAR:
        words = ["four sites in a plane, with the two axial ones left to solvent"]
    if (state := oxidation_state(metal)) != metal.GetFormalCharge():
        words.append(f"oxidation state {state}")
    bond = f"{metal.GetSymbol()}–{donor_element(partner)}"
    yield ", ".join(filter(None, [*words, f"{bond} {port_length(metal, partner, geometry):.2f} Å"]))


def _open_centres(block: Block) -> Iterator[str]:
    molecule = block.molecule
    # The hand of a bridgehead follows from its rings.
    open_ = [
        atom
        for centre in Chem.FindPotentialStereo(Chem.Mol(molecule))
        if centre.type == Chem.StereoType.Atom_Tetrahedral
        and centre.specified == Chem.StereoSpecified.Unspecified
        for atom in [molecule.GetAtomWithIdx(centre.centeredOn)]
        if atom.GetHybridization() == Chem.HybridizationType.SP3 and not atom.GetIsAromatic()
        if atom.GetSymbol() == "C" and sum(bond.IsInRing() for bond in atom.GetBonds()) < 3
    ]
    if len(open_) > 1:
        yield f"{len(open_)} stereocentres are not specified: took the isomer of least energy"


def _shapes(forms: Sequence[Geometry]) -> Iterator[str]:
    sizes = list(dict.fromkeys((round(f.angle or 0), round(f.span or 0, 1)) for f in forms))
    if len(forms[0].tips) == 1:
        return
    yield f"angle {sizes[0][0]}°, span {sizes[0][1]} Å"
    if others := ", ".join(f"{angle}° and {span} Å" for angle, span in sizes[1:]):
        yield f"within {ENERGY_WINDOW * len(forms[0].tips):g} kcal/mol also {others}"
