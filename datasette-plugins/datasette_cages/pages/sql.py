"""The query that the SQL editor opens on."""

import sqlite3

from datasette import Forbidden

from cage_catalog.selection.shared_sql import sql_text
from cage_catalog.store.chances import chance_sql
from datasette_cages.browse.other_tables import any_view
from datasette_cages.internals import BuiltInView, ViewResult
from datasette_cages.reading.predictions import stored_mixture
from datasette_cages.web.request import PageRequest

_OF_SIZE = """\
-- The sturdiest cages of one size. A row with a signature has a drawing and a tick.
select signature, base, size, formula, sparsity, faces, point_group, chiral
from cages
where base = {base} and size = {size}
order by sparsity desc
limit 20"""
_OF_MIXTURE = """\
-- The likeliest cages of one mixture. With the column mixture, links and ticks keep to it.
select signature, formula, mixtures.name as mixture,
  {chance} as chance, round(strain, 1) as strain
from fits
  join mixtures on mixtures.id = fits.mixture
  join cages on cages.id = fits.cage
where mixtures.name = {name} and score is not null
order by chance desc, score
limit 20"""


async def sql_page(request: PageRequest, built_in: BuiltInView) -> ViewResult:
    """Open the editor on a query about `?mixture=`, or else on the `starting_query`."""
    if not await request.may_run_sql():
        raise Forbidden("You do not have permission to run SQL")
    if name := request.args.get("mixture"):
        mixture = await request.read(stored_mixture, name)
        chance = await request.read(chance_sql, [mixture.id])
        query = _OF_MIXTURE.format(name=sql_text(mixture.name), chance=chance)
    else:
        query = await request.read(starting_query)
    return await any_view(request, built_in, await built_in.run(changed={"sql": query}))


def starting_query(connection: sqlite3.Connection) -> str:
    """Return a query for the sturdiest cages of the base and size that has the most cages."""
    query = "select base, size from profiles group by base, size order by sum(cages) desc limit 1"
    base, size = connection.execute(query).fetchone() or ("YI", 10)
    return _OF_SIZE.format(base=sql_text(base), size=size)
