"""The SQL of a selection. Values are written out, so that the text runs in any SQLite shell.

Filters and sorting work on `profiles`, which is small. The cages of the chosen profiles then
stream from an index, so the first row never waits for the last. With a mixture, the rows come
from its fits instead.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from textwrap import fill

from cage_catalog.model.figures import OWN_COLUMNS
from cage_catalog.selection.conditions import cage_conditions, fit_conditions, profile_conditions
from cage_catalog.selection.criteria import Criteria
from cage_catalog.selection.isomers import Isomers
from cage_catalog.selection.shared_sql import (
    ON_PARETO_FRONT,
    formula_conditions,
    mirror_once,
    pareto_tables,
)

COLUMNS = (
    *("id", "base", "size", "signature", "formula", "sparsity", "faces", "face_count"),
    *("smallest_face", "largest_face", "entrance", "loop_count", "chiral", "mirror_signature"),
    *("class_count", "classes", "symmetry_order", "point_group", "names"),
)
NAME_SEPARATOR = "; "

_SELECT = f"""\
{fill("SELECT cages." + ", ".join(COLUMNS[:-1]), 90, subsequent_indent="  ")},
  (SELECT group_concat(name, '{NAME_SEPARATOR}') FROM names
   WHERE names.base = cages.base AND names.signature = cages.signature) AS names"""

# At a complete size, where each motif is its own mirror, a chiral profile is made of whole pairs.
# The cages of the other profiles have to be visited.
_PAIRED = """\
paired AS (
  SELECT id, cages / (1 + chiral) AS pairs FROM profiles
  WHERE id IN chosen
    AND (base, size) IN (SELECT base, size FROM coverage WHERE status = 'complete')
    AND base NOT IN (SELECT base FROM motifs WHERE mirror IS NOT name)
),
rest AS (SELECT id FROM chosen EXCEPT SELECT id FROM paired)"""

_FITTED = "fits CROSS JOIN cages ON cages.id = fits.cage"
_TIE_BREAKS = (("sparsity", True), ("symmetry_order", True), ("base", False), ("size", False))
_FIT_TIE_BREAKS = (("score", False), ("symmetry_order", True), ("signature", False))


@dataclass(frozen=True)
class SelectionSql:
    """The queries for some criteria. `isomers` are the cages found for environments and rings."""

    criteria: Criteria
    isomers: Isomers | None

    def rows(self) -> str:
        """Write the query for the rows, in order."""
        criteria, order, columns = self.criteria, dict(self.criteria.order), _SELECT
        if criteria.mixture is not None:
            columns += ",\n  " + ", ".join(f"fits.{column}" for column in OWN_COLUMNS)
            columns += f", {criteria.chance} AS chance"
            if criteria.mixture.ranking == "chance":
                order.setdefault("chance", True)
        for key, descending in _TIE_BREAKS if criteria.mixture is None else _FIT_TIE_BREAKS:
            order.setdefault(key, descending)
        if order.keys() & {"id", "signature"}:  # a profile lacks these
            order.setdefault("id", False)
            inner, outer = "", f"\nORDER BY {_terms(order)}"
        else:
            inner = f"\n  ORDER BY {_terms(order)}, id"
            inner += "\n  LIMIT -1  -- no limit: this and CROSS JOIN make SQLite keep the order"
            outer = ""
        limit = "" if criteria.limit is None else f"\nLIMIT {criteria.limit}"
        return f"{self._with(inner)}\n{columns}\n{self._from()}{outer}{limit};"

    def count(self) -> str:
        """Write the query for the number of cages that match, whatever the limit."""
        if self.criteria.mixture is not None or self._on_cage("cages"):
            count = f"\nSELECT count(*) {self._from()}"
        elif self.criteria.mirror_once:
            pairs = "(SELECT coalesce(sum(pairs), 0) FROM paired)"
            count = f",\n{_PAIRED}\nSELECT {pairs} + count(*) {self._from('rest')}"
        else:
            count = "\nSELECT coalesce(sum(cages), 0) FROM profiles WHERE id IN chosen"
        return f"{self._with()}{count};"

    def _with(self, order: str = "") -> str:
        """Write the `WITH` clause, which ends in `chosen`: the profiles to take cages from."""
        tables, conditions = [], list(profile_conditions(self.criteria))
        if self.isomers:
            tables.append(_isomer_tables(self.isomers))
            conditions.append("(id IN isomer_profiles OR id IN (SELECT profile FROM isomers))")
        if self.criteria.pareto:
            conditions += self._has_a_match()
            tables.append(pareto_tables(f"FROM profiles{_where(conditions, '  ')}"))
            conditions.append(ON_PARETO_FRONT)
        tables.append(
            "chosen AS (  -- a profile stands for all the cages that share their index values\n"
            f"  SELECT id FROM profiles{_where(conditions, '  ')}{order}\n)"
        )
        return "WITH " + ",\n".join(tables)

    def _has_a_match(self) -> list[str]:
        """Keep a profile off the Pareto front unless one cage of it passes every filter."""
        on_cage = self._on_cage("cages")
        if self.criteria.mixture is not None:
            where = _where([*fit_conditions(self.criteria, "fits"), *on_cage], "      ")
            return [f"id IN (SELECT profile FROM {_FITTED}{where})"]
        if len(on_cage) > 1:  # one alone has its own condition on the profile
            where = _where(["cages.profile = profiles.id", *on_cage], "      ")
            return [f"EXISTS (SELECT 1 FROM cages{where})"]
        return []

    def _from(self, profiles: str = "chosen") -> str:
        criteria, conditions = self.criteria, self._on_cage("cages")
        if criteria.mirror_once:
            conditions.append(self._mirror_once())
        if criteria.mixture is None:
            source = f"{profiles} CROSS JOIN cages ON cages.profile = {profiles}.id"
        else:
            source = _FITTED
            conditions[:0] = [*fit_conditions(criteria, "fits"), "+cages.profile IN chosen"]
        return f"FROM {source}{_where(conditions)}"

    def _on_cage(self, cage: str) -> list[str]:
        """List the conditions in which the cages of one profile can differ, apart from fits."""
        conditions = list(cage_conditions(self.criteria, cage))
        if self.isomers and self.isomers.cages:
            conditions.append(  # + keeps SQLite from going through the list for each profile
                f"(+{cage}.profile IN isomer_profiles OR +{cage}.id IN (SELECT id FROM isomers))"
            )
        return conditions

    def _mirror_once(self) -> str:
        # A mirror image has the same indices, but perhaps other motifs.
        criteria = self.criteria
        matches = list(formula_conditions("mirror.formula", criteria.formula))
        matches += cage_conditions(criteria, "mirror")
        if self.isomers:
            matches.append(
                "(+mirror.profile IN isomer_profiles OR +mirror.id IN (SELECT id FROM isomers))"
            )
        if criteria.mixture is None:
            return mirror_once("cages", *matches)
        matches += [
            "mirror.base = cages.base AND mirror.signature = cages.mirror_signature",
            *fit_conditions(criteria, "rival"),
            "(rival.score, mirror.signature) < (fits.score, cages.signature)",
        ]
        return (
            "NOT EXISTS (  -- with chiral blocks, one mirror image can fit better\n"
            "  SELECT 1 FROM cages AS mirror CROSS JOIN fits AS rival ON rival.cage = mirror.id"
            f"{_where(matches, '  ')}\n)"
        )


def _isomer_tables(isomers: Isomers) -> str:
    return (
        "isomer_profiles AS (  -- environments and rings are not stored, so ids stand in\n"
        f"  SELECT id FROM profiles WHERE id IN ({_ids(isomers.profiles)})\n),\n"
        f"isomers AS (SELECT id, profile FROM cages WHERE id IN ({_ids(isomers.cages)}))"
    )


def _ids(ids: Iterable[int]) -> str:
    return ", ".join(map(str, ids))


def _where(conditions: list[str], indent: str = "") -> str:
    return f"\n{indent}WHERE " + f"\n{indent}  AND ".join(conditions) if conditions else ""


def _terms(order: Mapping[str, bool]) -> str:
    def term(key: str, descending: bool) -> str:
        ascending = " NULLS LAST" if key in ("sparsity", "chance") else ""
        table = "cages." if key == "id" else "fits." if key in OWN_COLUMNS else ""
        return table + key + (" DESC" if descending else ascending)

    return ", ".join(term(key, descending) for key, descending in order.items())
