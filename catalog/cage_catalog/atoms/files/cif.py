"""Read CIF, in the dialects for small molecules and for macromolecules."""

import re
from collections.abc import Iterator
from typing import cast

import gemmi
import numpy as np
from gemmi import cif

from cage_catalog.atoms.atoms import Floats
from cage_catalog.atoms.files.listing import (
    Listing,
    Site,
    cell_vectors,
    element_of,
    numbers_of,
    operations_of,
)
from cage_catalog.errors import InputError
from cage_catalog.text.messages import at, quoted

#: The values of each tag, with "" for one that is unknown.
Columns = dict[str, list[str]]

_WANTED = ("_atom_site_", "_cell_", "_symmetry_", "_space_group_")
_CELL = [f"_cell_length_{x}" for x in "abc"] + [
    f"_cell_angle_{x}" for x in ("alpha", "beta", "gamma")
]
_OPERATIONS = ("_space_group_symop_operation_xyz", "_symmetry_equiv_pos_as_xyz")
_GROUP_NAMES = (
    "_space_group_name_h-m_alt",
    "_symmetry_space_group_name_h-m",
    "_space_group_it_number",
    "_symmetry_int_tables_number",
)


def read_cif(text: str) -> Iterator[Listing]:
    """Yield a listing for each data block that has atoms."""
    start = re.search(r"^[ \t]*data_", text, re.MULTILINE | re.IGNORECASE)
    # A title before the first block is blanked, so that lines keep their numbers.
    text = (
        "\n" * text.count("\n", 0, start.start()) + text[start.start() :]
        if start
        else f"data_a {text}"
    )
    try:
        document = cif.read_string(text)
    except (ValueError, RuntimeError) as error:
        cause = re.sub(r"^\w+:(\d+)\S*", r"line \1:", str(error))
        raise InputError(f"this is not valid CIF: {cause[:200]}") from None
    for block in document:
        columns = _columns(block)
        if "_atom_site_fract_x" in columns or "_atom_site_cartn_x" in columns:
            yield _listing(columns)


def _columns(block: cif.Block) -> Columns:
    """Collect a block's values under tags in one spelling, as the two dialects differ by a dot."""
    columns = {}
    for item in block:
        pair = cast(tuple[str, str] | None, item.pair)
        for tag in item.loop.tags if item.loop else pair[:1] if pair else ():
            if (name := tag.lower().replace(".", "_")).startswith(_WANTED):
                columns[name] = [cif.as_string(value) for value in block.find_values(tag)]
    return columns


def _listing(columns: Columns) -> Listing:
    lengths = ["".join(columns.get(tag, ())) for tag in _CELL]
    cell = cell_vectors([*lengths[:3], *(a or "90" for a in lengths[3:])]) if any(lengths) else None
    kind = "cartn" if "_atom_site_cartn_x" in columns else "fract"
    if kind == "fract" and (cell is None or not cell.any()):
        raise InputError("the coordinates are fractions of a cell, but the file gives no cell")
    frame = cell if kind == "fract" and cell is not None else np.eye(3)
    names = [name for name in columns if name.startswith("_atom_site_") and "aniso" not in name]
    count = len(columns[f"_atom_site_{kind}_x"])
    table = {n.removeprefix("_atom_site_"): columns[n] for n in names if len(columns[n]) == count}
    rows = [dict(zip(table, values, strict=True)) for values in zip(*table.values(), strict=True)]
    sites = [
        _site(row, kind, frame)
        for row in rows
        if row.get("pdbx_pdb_model_num") == rows[0].get("pdbx_pdb_model_num")
        and row.get("calc_flag") != "dum"
    ]
    return Listing(sites, cell, () if cell is None else _operations(columns, cell))


def _site(row: dict[str, str], kind: str, frame: Floats) -> Site:
    label, symbol = row.get("label") or row.get("label_atom_id", ""), row.get("type_symbol")
    group = row.get("disorder_group") or row.get("label_alt_id", "")
    with at(f"atom {quoted(label)}"):
        return Site(
            element_of(symbol or label, is_symbol=bool(symbol)),
            numbers_of([row.get(f"{kind}_{x}", "?") for x in "xyz"], 3, "coordinates") @ frame,
            numbers_of([row.get("occupancy") or "1"], 1, "an occupancy")[0],
            "" if group == "0" else group,
            row.get("disorder_assembly", ""),
        )


def _operations(columns: Columns, cell: Floats) -> list[gemmi.Op]:
    """Read the listed operations, or else look them up by the space group's name."""
    listed = next((columns[tag] for tag in _OPERATIONS if any(columns.get(tag, ()))), [])
    hall = "".join(columns.get("_space_group_name_hall", ()))
    try:
        if listed or hall:
            return [gemmi.Op(text) for text in listed] or list(gemmi.symops_from_hall(hall))
    except (ValueError, RuntimeError) as error:
        raise InputError(f"a symmetry operation cannot be read: {str(error)[:200]}") from None
    names = (name for tag in _GROUP_NAMES for name in columns.get(tag, ()) if name)
    return operations_of(next(names, ""), cell)
