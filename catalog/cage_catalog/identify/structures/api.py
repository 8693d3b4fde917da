"""`identify_structure`, which imports what is slow only when it is called."""

from cage_catalog.identify.structures.results import FoundCage
from cage_catalog.store.connect import StrPath


def identify_structure(file: StrPath | bytes, catalogue: StrPath | None = None) -> list[FoundCage]:
    """Name each distinct cage in a CIF, PDB, MOL2, XYZ, MOL or SDF file.

    Args:
        file: The file's path, such as `"cage.cif"`, or its content. It may be gzipped.
        catalogue: A catalogue in which to look the cages up, such as `"cages.db"`.

    Returns:
        The cages, the largest first. Mirror images count as copies of one cage.

    Raises:
        InputError: The file cannot be read, or has no cage. The message says what it has.
        LimitError: It has too many atoms or symmetry operations.
        CatalogueError: The catalogue cannot be read.

    Example:
        >>> from cage_catalog import identify_structure
        >>> identify_structure(b"3\\n\\nO 0 0 0\\nH 0.96 0 0\\nH -0.24 0.93 0\\n")
        Traceback (most recent call last):
        cage_catalog.errors.InputError: the input: there is no cage: no molecule has a ring of \
blocks. The largest is H2O
    """
    from cage_catalog.identify.structures.finding import find_cages
    from cage_catalog.identify.structures.stored import look_up

    found = find_cages(file)
    return found if catalogue is None else look_up(catalogue, found)
