"""A catalogue file, open for reading."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Self

from cage_catalog.atoms.record import MoleculeRecord
from cage_catalog.cage import Cage
from cage_catalog.errors import CageWarning, InputError
from cage_catalog.model.base import Base
from cage_catalog.parsing.options import Faces, Formula, Number, Sizes, Texts
from cage_catalog.selection.arguments import read_criteria
from cage_catalog.selection.gaps import gaps
from cage_catalog.selection.result import Selection
from cage_catalog.store.bases import read_bases
from cage_catalog.store.connect import StrPath, explained, open_readonly
from cage_catalog.store.fits import FittedCage, fits_of
from cage_catalog.store.lookup import find_cage, stored_base_name
from cage_catalog.store.mixtures import find_mixture, warn_unfinished
from cage_catalog.store.molecules import read_molecule
from cage_catalog.store.query import run_query, warn_about_sql
from cage_catalog.store.rank import read_rank

if TYPE_CHECKING:
    from cage_catalog.identify.finding import Identification


class Catalogue:
    """A catalogue file, open for reading. It is never created or changed.

    Use it in a `with` block, or call `close`, from the thread that opened it.

    Args:
        path: The file, such as `"cages.db"`.

    Raises:
        CatalogueError: If the file is missing, damaged, too new or not a catalogue.

    Example:
        >>> from cage_catalog import Catalogue
        >>> with Catalogue("cages.db") as catalogue:
        ...     catalogue.select(base="YI", size=10).count()
        6
    """

    def __init__(self, path: StrPath) -> None:
        self._path = path
        self._connection = open_readonly(path)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Catalogue {self._path}>"

    def close(self) -> None:
        """Close the file. Cages that were already read stay usable; selections do not.

        Example:
            >>> from cage_catalog import Catalogue
            >>> Catalogue("cages.db").close()
        """
        self._connection.close()

    @property
    def bases(self) -> dict[str, Base]:
        """Return each stored base, by name.

        Example:
            >>> from cage_catalog import Catalogue
            >>> with Catalogue("cages.db") as catalogue:
            ...     catalogue.bases["YI"].notation
            'I(-a,-a) Y(a,a,a)'
        """
        with explained(self._path):
            return read_bases(self._connection)

    def coverage(self) -> list[dict[str, Any]]:
        """Tell how complete each base is at each size.

        Returns:
            The rows of the view `coverage`, with the keys `base`, `size`, `status`,
            `complete_for`, `cages` and `best_sparsity`.

        Example:
            >>> from cage_catalog import Catalogue
            >>> with Catalogue("cages.db") as catalogue:
            ...     first = catalogue.coverage()[0]
            >>> first["base"], first["size"], first["status"], first["cages"]
            ('JVV', 3, 'complete', 2)
        """
        return list(self.query("SELECT * FROM coverage ORDER BY base, size"))

    def cage(self, key: int | str, base: str | Base | None = None) -> Cage:
        """Find one cage.

        Args:
            key: An id, a signature or a unique start of one, such as `17` or `"ctn6ms"`.
            base: The base, such as `"YI"`, where two bases have the same signature.

        Returns:
            The cage.

        Raises:
            InputError: If the key is neither an id nor a signature.
            CatalogueError: If no cage has the key, or several do.

        Example:
            >>> from cage_catalog import Catalogue
            >>> with Catalogue("cages.db") as catalogue:
            ...     catalogue.cage("ctn6ms")
            <Cage YI ctn6ms00p1zy: size 10, Td>
        """
        with explained(self._path):
            return find_cage(self._connection, key, base)

    def rank(self, cage: Cage) -> int:
        """Rank a cage by sparsity among the stored cages of its base and size.

        Args:
            cage: A cage, such as `catalogue.cage(17)`.

        Returns:
            1 more than the number of those cages that are sturdier. Ties share a rank.

        Example:
            >>> from cage_catalog import Catalogue
            >>> with Catalogue("cages.db") as catalogue:
            ...     catalogue.rank(catalogue.cage("ctn6ms"))
            1
        """
        with explained(self._path):
            return int(read_rank(self._connection, cage)["rank"])

    def fits(self, cage: Cage) -> list[FittedCage]:
        """List a cage's stored fits, which `predict` and `fit` make.

        A `CageWarning` tells of each prediction among them that is unfinished.

        Args:
            cage: A cage of this catalogue, such as `catalogue.cage(17)`.

        Returns:
            One for each mixture that the cage fits, the oldest mixture first.

        Example:
            >>> from cage_catalog import Catalogue
            >>> with Catalogue("cages.db") as catalogue:
            ...     catalogue.fits(catalogue.cage("ctn6ms"))
            []
        """
        with explained(self._path):
            stored = find_cage(self._connection, cage.signature, cage.base)
            fits = fits_of(self._connection, stored)
            warn_unfinished(self._connection, self._path, [fit.mixture for fit in fits])
            return fits

    def molecule(self, cage: Cage, mixture: str | int) -> MoleculeRecord:
        """Describe a cage as a molecule of a mixture. It is built if it is not stored.

        Args:
            cage: A cage of this catalogue, such as `catalogue.cage(17)`.
            mixture: The mixture's name or id, such as `"CC1"`.

        Returns:
            Its formula, symmetry and pores.

        Raises:
            InputError: If the molecule cannot be built.
            CatalogueError: If the catalogue lacks the cage or the mixture.

        Example:
            >>> from cage_catalog import Catalogue
            >>> from cage_ingest import predict
            >>> _ = predict("cc1.db", "O=Cc1cc(C=O)cc(C=O)c1", "NCCN", sizes=10, limit=1)
            >>> with Catalogue("cc1.db") as catalogue:
            ...     catalogue.molecule(catalogue.cage("can6ms"), 1).formula
            'C48H48N12'
        """
        with explained(self._path):
            mixed = find_mixture(self._connection, mixture)
            cage = find_cage(self._connection, cage.signature, cage.base)
            molecule = read_molecule(self._connection, mixed, cage)
        if not (molecule and molecule.record):
            from cage_catalog.molecules.describe import describe_cage  # slow to import

            molecule = describe_cage(cage, mixed)
        if molecule.record is None:
            raise InputError(molecule.problem)
        return molecule.record

    def identify(
        self, file: StrPath | bytes, base: str | Base | None = None
    ) -> "list[Identification]":
        """Look up each structure in a file, such as an edge list or GraphML.

        Args:
            file: The file's path, such as `"cage.graphml"`, or its content.
            base: The only base to search, such as `"YI"`. By default, all.

        Returns:
            For each structure, the stored cages that match it, or the reason that none does.

        Raises:
            InputError: If the file cannot be read as structures.
            CatalogueError: If the catalogue lacks the base.

        Example:
            >>> from cage_catalog import Catalogue, export
            >>> with Catalogue("cages.db") as catalogue:
            ...     _ = export(catalogue.cage("ctn6ms"), "tetrahedron.graphml")
            ...     catalogue.identify("tetrahedron.graphml", "YI")[0].cages
            (<Cage YI ctn6ms00p1zy: size 10, Td>,)
        """
        from cage_catalog.identify.finding import identify_in

        name = None if base is None else stored_base_name(self.bases, base)
        with explained(self._path):
            return list(identify_in(self._connection, file, name))

    def query(
        self, sql: str, parameters: Mapping[str, object] | Sequence[object] = ()
    ) -> Iterator[dict[str, Any]]:
        """Run one SQL statement that only reads.

        Args:
            sql: The statement, such as `"SELECT * FROM cages WHERE size = :size"`.
            parameters: Its values, such as `{"size": 10}`, or `[10]` for `?`.

        Returns:
            The rows, lazily, each by column name.

        Raises:
            InputError: If the SQL is wrong, or would write.

        Example:
            >>> from cage_catalog import Catalogue
            >>> with Catalogue("cages.db") as catalogue:
            ...     list(catalogue.query("SELECT count(*) AS n FROM cages WHERE size = ?", [20]))
            [{'n': 191}]
        """
        with explained(self._path):
            result = run_query(self._connection, sql, parameters)
        warn_about_sql(self._connection, self._path, sql, result)
        return (dict(zip(result.columns, row, strict=True)) for row in result.rows)

    def select(
        self,
        *,
        base: str | Base | Iterable[str | Base] | None = None,
        size: Sizes | None = None,
        formula: Formula | None = None,
        min_sparsity: Number | None = None,
        max_sparsity: Number | None = None,
        faces: Faces | None = None,
        min_face: int | None = None,
        max_face: int | None = None,
        no_loops: bool = False,
        min_entrance: Number | None = None,
        max_entrance: Number | None = None,
        chiral: bool | None = None,
        min_classes: int | None = None,
        max_classes: int | None = None,
        min_symmetry: int | None = None,
        point_group: Texts = None,
        name: Texts = None,
        mirror_once: bool = False,
        pareto: bool = False,
        sort: Texts = None,
        limit: int | None = None,
        environments: Texts | int | Mapping[str, int | range] = None,
        ring: Texts = None,
        mixture: str | int | None = None,
        max_strain: Number | None = None,
        max_score: Number | None = None,
        min_cavity: Number | None = None,
        max_cavity: Number | None = None,
        min_window: Number | None = None,
        max_window: Number | None = None,
        min_chance: Number | None = None,
        observed: bool = False,
    ) -> Selection:
        """Choose the cages that pass every filter. Bounds are inclusive.

        Each keyword is an option of `cages select`, and takes that option's text or the plain
        Python value. A `CageWarning` tells of sizes that may lack cages which would match, and
        of a prediction that is unfinished.

        Args:
            base: One base or several, each a name such as `"YI"` or a `Base`.
            size: The numbers of motifs, such as `12`, `"3-18"` or `range(3, 19)`.
            formula: Counts of motifs, such as `"Y=4,I=6"` or `{"Y": 4}`. Others are free.
            min_sparsity: The least sparsity, such as `"2/5"` or `5 / 6`. It is compared exactly.
            max_sparsity: The greatest sparsity, such as `0.5`.
            faces: All the faces, such as `{4: 2, 6: 4}`, or their sizes alone: `"5,6"`.
            min_face: The least size of every face, such as `4`.
            max_face: The greatest size of every face, such as `8`.
            no_loops: If `True`, no motif may be bonded to itself.
            min_entrance: The least entrance, such as `0.667`. A decimal admits all that round
                to it.
            max_entrance: The greatest entrance, such as `"2/3"`.
            chiral: `True` for cages that differ from their mirror image, `False` for the rest.
            min_classes: The fewest classes of motifs, such as `2`.
            max_classes: The most classes of motifs, such as `3`.
            min_symmetry: The least symmetry order, such as `6`.
            point_group: One point group or several, such as `"Td"` or `["D3h", "Oh"]`.
            name: One common name or several, such as `"cube"`, `"Pd6L12"` or `"M6*"`.
            mirror_once: If `True`, keep one cage of each mirror pair that matches.
            pareto: If `True`, keep the matches that no other beats on sparsity, entrance and
                few classes together.
            sort: The columns to sort by, such as `"entrance,size:desc"`. By default the
                sturdiest come first, or with a mixture the likeliest.
            limit: The most cages to give, such as `10`. By default, all.
            environments: The number of NMR environments of a motif, such as `"L=1"` or
                `{"L": range(1, 4)}`. A number alone is for every motif.
            ring: The ring of neighbours that every hub must have, such as `"cis"`, `"X=trans"`
                or `"I I K K"`. With several, each hub may have any of them.
            mixture: The name or id of a mixture that the cages must fit, such as `1`. The
                bounds below imply it, if the catalogue has just one.
            max_strain: The greatest strain in degrees, such as `5`.
            max_score: The greatest score, such as `0`.
            min_cavity: The least diameter of the cavity in Å, such as `8`.
            max_cavity: The greatest diameter of the cavity in Å, such as `12`.
            min_window: The least diameter of the widest window in Å, such as `4`.
            max_window: The greatest diameter of the widest window in Å, such as `6.5`.
            min_chance: The least chance, such as `0.1` or `"10%"`. Only the best cage of each
                formula has one.
            observed: If `True`, keep the cages for which a structure file was added.

        Returns:
            The matches, which are read as you iterate.

        Raises:
            InputError: If a value cannot be read.
            CatalogueError: If the catalogue lacks the base or the mixture.

        Example:
            >>> from cage_catalog import Catalogue
            >>> with Catalogue("cages.db") as catalogue:
            ...     for cage in catalogue.select(base="YI", size="10-20", environments="I=1"):
            ...         print(cage.size, cage.sparsity, cage.point_group)
            10 3/4 Td
            20 2/5 Oh
        """
        keywords = dict(locals())
        with explained(self._path):
            criteria = read_criteria(self._connection, keywords)
            for gap in gaps(self._connection, criteria, str(self._path)):
                warnings.warn(gap, CageWarning, stacklevel=2)
        return Selection(self._connection, self._path, criteria)
