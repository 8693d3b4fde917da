"""Read a counter-ion from its name, its formula or its SMILES."""

import re
import tomllib
import unicodedata
from collections import Counter
from contextlib import suppress
from pathlib import Path

from rdkit import Chem, rdBase

from cage_catalog.atoms.ions import Partner, hill_formula, parse_formula
from cage_catalog.errors import InputError
from cage_catalog.parsing.options.values import tidy
from cage_catalog.text.messages import quoted, suggestion

#: A name or a formula, perhaps in brackets, and then perhaps a charge: `[SO4]2-`, `SO4^2-`, `BF4-`.
_WRITTEN = re.compile(r"-?[\[(]?([A-Za-z0-9]+)(?:[\]) ^]+([1-9])?)?([-+])?")


def read_counter_ion(text: str, cage_charge: int) -> Partner:
    """Read `OTf`, `nitrate`, `ReO4`, `MoO4 2-` or a SMILES.

    A bare formula is taken to have a single charge, opposite to the cage's.
    """
    written = tidy(unicodedata.normalize("NFKC", text))
    table = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    known = [Partner(row["formula"], row["charge"], name) for name, row in table.items()]
    by_name = {word: one for one in known for word in (one.name, *table[one.name]["synonyms"])}
    for word, one in by_name.items():
        if re.fullmatch(rf"-?[\[(]?{word}[\]) ^]*({abs(one.charge)}?[-+])?", written, re.I):
            return one
    found = _from_smiles(written) or _from_formula(written, cage_charge)
    if not found:
        raise InputError(
            f"{quoted(text)} is not a counter-ion.{suggestion(written, by_name)} Give a name such "
            "as BF4, PF6 or OTf, a formula such as ReO4 or 'MoO4 2-', or a SMILES with a charge"
        )
    atoms = parse_formula(found.formula)
    return next((one for one in known if parse_formula(one.formula) == atoms), found)


def _from_smiles(text: str) -> Partner | None:
    with rdBase.BlockLogs():
        molecule = Chem.MolFromSmiles(text) if text.isascii() else None
    if not molecule or not (charge := Chem.GetFormalCharge(molecule)):
        return None
    return Partner(
        hill_formula(Counter(a.GetSymbol() for a in Chem.AddHs(molecule).GetAtoms())), charge
    )


def _from_formula(text: str, cage_charge: int) -> Partner | None:
    if found := _WRITTEN.fullmatch(text):
        formula, size, sign = found.groups()
        is_positive = sign == "+" if sign else cage_charge < 0
        with suppress(InputError):
            parse_formula(formula)
            return Partner(formula, int(size or 1) * (1 if is_positive else -1))
    return None
