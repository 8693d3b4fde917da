"""What the tables and columns mean, as metadata for Datasette."""

from typing import Any, NamedTuple

from cage_catalog.model.figures import SHOWN_FIGURES


class Column(NamedTuple):
    """A column's heading and its explanation."""

    label: str
    meaning: str


COLUMNS = {
    "id": Column("Id", "A short number for the cage, valid in this file only."),
    "base": Column("Base", "The set of motifs that the cage is built from."),
    "size": Column("Size", "The number of motifs, two-port linkers included."),
    "signature": Column(
        "Signature", "The permanent name of the cage. With the base, it encodes every bond."
    ),
    "formula": Column("Formula", "How many of each motif the cage has."),
    "sparsity": Column(
        "Sparsity",
        "The least ratio of bonds cut to motifs on the smaller side, over all ways to split "
        "the cage in two. Higher is sturdier.",
    ),
    "faces": Column(
        "Faces", "The face distribution: 4²6⁴ is two faces of four bonds and four faces of six."
    ),
    "face_count": Column("Face count", "The number of faces, which are the cage's windows."),
    "smallest_face": Column("Smallest face", "The number of bonds round the smallest face."),
    "largest_face": Column("Largest face", "The number of bonds on a walk round the largest face."),
    "entrance": Column(
        "Entrance",
        "How far the largest face stands out: (largest − second largest) / mean face size. "
        "0 on a tie.",
    ),
    "loop_count": Column("Loops", "The number of bonds from a motif to itself."),
    "chiral": Column("Graph chirality", "Whether the graph differs from its mirror image: 1 or 0."),
    "mirror_signature": Column(
        "Mirror image", "The signature of a chiral cage's mirror image, if the base can build it."
    ),
    "class_count": Column(
        "Class count",
        "The number of motif positions that no rotation makes alike. Fewer is simpler.",
    ),
    "classes": Column("Classes", "The class of each motif, in the order of the signature."),
    "symmetry_order": Column(
        "Symmetry order", "The number of rotations that take the cage onto itself, σ."
    ),
    "point_group": Column(
        "Graph group", "The point group of the graph: the most symmetry that its molecule can have."
    ),
    "profile": Column("Profile", "The row of the summary table, profiles, that counts this cage."),
}

#: The values of a molecule's record, which are also columns of `molecules` and `candidates`.
MOLECULE_COLUMNS = {
    "mass": Column("Mass", "The monoisotopic mass, in daltons."),
    "point_group": Column("Point group", "The molecule's symmetry, as NMR would see it."),
    "chiral": Column("Chirality", "Whether the molecule differs from its mirror image."),
    "environments": Column("Environments", "The number of classes of bonds between blocks."),
    "cavity": Column("Cavity", "The diameter of the widest sphere at the centre when open, in Å."),
    "cavity_closed": Column("When closed", "The cavity of the least open form found, in Å."),
    "window": Column("Window", "The diameter of the widest sphere that can leave, in Å."),
    "volume": Column("Volume", "The volume of the cavity, in Å³."),
    "diameter": Column("Diameter", "The outer diameter, in Å."),
}

FACETS = (
    "base",
    "size",
    "formula",
    "sparsity",
    "faces",
    "largest_face",
    "chiral",
    "class_count",
    "point_group",
)
FURTHER_FACETS = ("entrance", "smallest_face", "face_count", "symmetry_order", "loop_count")
#: The columns that `profiles` has too. Every cage of a profile has the same value in them.
SUMMARISED = frozenset(FACETS + FURTHER_FACETS)
PAGE_SIZE = 60

_TABLES = {
    "bases": "The sets of motifs that this catalogue has cages of.",
    "motifs": "The building blocks of each base, with their ports in clockwise order.",
    "profiles": "The summary of cages: each combination of index values, with its exact count.",
    "names": "The names by which the field knows some of the cages.",
    "runs": "Every ingest: its method, filter, result and certificate.",
    "coverage": "For each base and size, whether the catalogue holds every cage or only some.",
    "cage_faces": "One row for each cage and face size.",
    "cage_motifs": "One row for each cage and motif.",
    "named_cages": "The cages that have a common name.",
    "mixtures": "The blocks of each prediction. A scan has one row for each angle.",
    "fits": "How well each cage suits each mixture, with the blocks held rigid.",
    "molecules": "Each molecule that was built for a mixture, or observed in a file.",
    "screens": "Each screen, with the titles of its lists.",
    "screen_blocks": "The entries of each screen's lists, with their own columns as JSON.",
    "screen_mixtures": "Each combination of a screen's blocks, with its verdict or its problem.",
    "candidates": "Each likely cage of each screened mixture, with what its molecule measures.",
    "blocks": "The rigid forms of each block, kept so that no block is searched twice.",
}
#: Bookkeeping. These are left out of the lists of tables, and work as before.
_HIDDEN = ("_sqlite_migrations", "profiles", "blocks")
_MOLECULE = {name: column.meaning for name, column in MOLECULE_COLUMNS.items()}
_OTHER_COLUMNS = {
    "candidates": _MOLECULE,
    "molecules": _MOLECULE | {"problem": "Why the molecule could not be built."},
    "motifs": {
        "ports": "The colour of each port, clockwise.",
        "labels": "The label of each port. Labels tell apart ports that bond alike.",
        "angle": "The angle between the directions of neighbouring ports, in degrees.",
        "span": "The distance between the tips of neighbouring ports, in Å.",
        "tips": "Where each port makes its bond, in Å.",
        "directions": "The direction in which each port's bond leaves.",
    },
    "runs": {
        "filter": "All that the run asked of its cages, in words.",
        "min_symmetry": "The fewest rotations that a cage could have.",
        "max_classes": "The most classes of motif positions that a cage could have.",
        "point_groups": "The point groups that were asked for.",
        "shape": "The name or file of the shape whose isomers were listed.",
        "shape_maps": "The shapes that it stood for: each vertex's bonds, clockwise.",
        "rooted_count": "The count by formula that the run was checked against.",
        "certificate": "The same count, summed over the cages that the run found.",
    },
    "mixtures": {
        "blocks": "Each motif's SMILES, or its angle and span.",
        "credit": "The size credit in the score, in square degrees.",
        "scan": "The scan of which this mixture is one step.",
        "angle": "The scanned angle at this step, in degrees.",
        "covered": "Which cages were fitted.",
        "state": "Unfinished until every candidate has been dealt with, and then finished.",
        "command": "The command that makes the prediction, or finishes it. DB is this file.",
        "ranking": "Whether the cages are ranked by chance, or by score as a credit was given.",
        "ratio": "The amounts of the blocks, if they were given.",
        "weights": "A digest of the weights that gave the stored chances.",
        "notes": "What was assumed of each motif.",
        "model": "The version of the search that made the fits.",
        "geometries": "The rigid forms that each motif may take.",
    },
    "fits": {
        "chance": "The probability that the formula is the main product, given that some cage "
        "forms. Only a formula's best cage has it.",
        "strain": "About how far each bond must bend, in degrees. Empty if the cage has no fit.",
        "twist": "About how far each bond is turned from its best torsion, in degrees.",
        "score": "The strain squared, less the size credit for each bond. Lower is better.",
        "cavity": "The diameter of the widest sphere at the centre of the rigid blocks, in Å.",
        "window": "The diameter of the widest sphere that passes between the rigid blocks, in Å.",
        "poses": "Where each block lies. If it is empty, the fit is repeated when it is wanted.",
    },
}
#: The figures of a fit, in the order in which they are shown.
FIT_FIGURES = {
    figure.name: Column(
        f"Fit {figure.name}" if figure.unit == "Å" else figure.name.capitalize(),
        _OTHER_COLUMNS["fits"][figure.name],
    )
    for figure in SHOWN_FIGURES
}


def catalogue_metadata() -> dict[str, Any]:
    """Return a new dictionary each time, because Datasette merges the user's metadata into it."""
    tables: dict[str, Any] = {name: {"description": text} for name, text in _TABLES.items()}
    for name, columns in _OTHER_COLUMNS.items():
        tables[name]["columns"] = dict(columns)
    for name in _HIDDEN:
        tables.setdefault(name, {})["hidden"] = True
    tables["cages"] = {
        "size": PAGE_SIZE,
        "facets": list(FACETS),
        "columns": {name: column.meaning for name, column in COLUMNS.items()},
    }
    return {"tables": tables}
