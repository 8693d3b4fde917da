"""The one record that describes a molecule, whether it was built or read from a file."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class MoleculeRecord:
    """What a chemist would measure of a cage. It is the key `molecule` in JSON.

    The sample values are those of the crystal of CC3.

    Attributes:
        formula: In Hill order and without the charge, such as `"C72H84N12"`.
        charge: The net charge, such as `0`.
        mass: The monoisotopic mass of the formula, such as `1116.6942`.
        point_group: The symmetry that NMR sees, such as `"T"`. It and the next two are None if
            the molecule has no map.
        chiral: Whether it differs from its mirror image, such as `True`.
        environments: The number of classes of bonds between blocks, such as `1`.
        cavity: The diameter in Å of the widest sphere at the centre, such as `5.4`.
        cavity_closed: The same for the least open form that was found. A file has one form.
        window: The diameter in Å of the widest sphere that can leave, such as `3.6`.
        volume: The volume of the cavity in Å³, such as `190.0`.
        diameter: The outer diameter in Å, such as `22.2`.
        warnings: What is wrong with the atoms, or was assumed of them, such as `()`.

    Example:
        >>> from cage_catalog import identify_structure
        >>> (found,) = identify_structure("cage.mol")
        >>> found.molecule.formula, found.molecule.point_group
        ('C24H24N6', 'D3h')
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
