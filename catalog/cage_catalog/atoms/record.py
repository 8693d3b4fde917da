"""The one record that describes a molecule, whether it was built or read from a file."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cage_catalog.atoms.atoms import Atoms


@dataclass(frozen=True, kw_only=True)
class MoleculeRecord:
    """What a chemist would measure of a cage. It is the key `molecule` in JSON.

    The sample values are those of the crystal of CC3.

    Attributes:
        formula: In Hill order and without the charge, such as `"C72H84N12"`.
        charge: The net charge, such as `0`.
        mass: The monoisotopic mass of the formula, such as `1116.6942`.
        point_group: The symmetry that NMR sees, such as `"T"`. It and the next two are None if
            the molecule has no map, or a file has damaged copies of a block.
        chiral: Whether it differs from its mirror image, such as `True`.
        environments: The number of classes of bonds between blocks, such as `1`.
        cavity: The diameter in Å of the widest sphere at the centre, such as `5.4`.
        cavity_closed: The same for the least open form that was found. A file has one form.
        window: The diameter in Å of the widest sphere that can leave, such as `3.6`.
        volume: The volume of the cavity in Å³, such as `190.0`.
        diameter: The outer diameter in Å, such as `22.2`.
        warnings: What is wrong with the atoms, or was assumed of them, such as `()`.

    Example:
        >>> from cage_ingest import predict
        >>> (prediction,) = predict("cc1.db", "O=Cc1cc(C=O)cc(C=O)c1", "NCCN", sizes=10, limit=1)
        >>> molecule = prediction.shortlist[0].molecule
        >>> molecule.formula, molecule.point_group, molecule.environments
        ('C48H48N12', 'Td', 1)
    """

    formula: str
    charge: int
    mass: float
    point_group: str | None
    chiral: bool | None
    environments: int | None
    cavity: float
    cavity_closed: float
    window: float
    volume: float
    diameter: float
    warnings: tuple[str, ...] = ()

    def guest(self, smiles: str) -> dict[str, Any]:
        """Set a guest's size against the cavity and the window. Nothing else is considered.

        Args:
            smiles: The guest, such as `"c1ccccc1"`.

        Returns:
            Its `smiles`, its `volume` in Å³, its narrowest `section` in Å, its `share` of the
            cavity (None if there is no cavity), and whether it `passes` the window.

        Raises:
            InputError: If the SMILES is not of one molecule or ion.

        Example:
            >>> from cage_ingest import predict
            >>> (found,) = predict("cc1.db", "O=Cc1cc(C=O)cc(C=O)c1", "NCCN", sizes=10, limit=1)
            >>> found.shortlist[0].molecule.guest("c1ccccc1")["passes"]
            False
        """
        from cage_catalog.atoms.guests import read_guest  # slow to import

        return read_guest(smiles).in_pores(self.volume, self.window)


@dataclass(frozen=True)
class Molecule:
    """A cage's record with its atoms, as plain data that can be stored or sent to a process.

    Attributes:
        record: What was measured, or None if the molecule could not be built.
        packed: The atoms of its open form, as `conversion.pack` writes them.
        problem: Why it could not be built.
        notes: What was assumed in reading its blocks. These are not stored.
    """

    record: MoleculeRecord | None
    packed: bytes = field(default=b"", repr=False)
    problem: str | None = None
    notes: tuple[str, ...] = ()

    @cached_property
    def atoms(self) -> "Atoms":
        """Unpack the atoms."""
        from cage_catalog.atoms.conversion import unpack  # slow to import

        return unpack(self.packed)
