"""The steps of one prediction, as workers take them. None opens the catalogue."""

from collections.abc import Mapping, Sequence

from cage_catalog.chemistry.blocks import Block
from cage_catalog.chemistry.preparation import prepare
from cage_catalog.model.geometry import Geometry
from cage_catalog.model.mixture import BlockKey, Mixture
from cage_ingest.prediction.batch import Fitted, fit_likely
from cage_ingest.prediction.blocks import Blocks, read_blocks
from cage_ingest.prediction.bound import LEAST_CHANCE
from cage_ingest.prediction.candidates import Candidate
from cage_ingest.prediction.mixtures import Options
from cage_ingest.prediction.ranking_options import Ratio, with_ranking


def read_mixture(smiles: Sequence[str], options: Options) -> tuple[Blocks, dict[str, BlockKey]]:
    """Decide how some molecules react, and give the key of each motif that has conformers."""
    blocks = read_blocks("", smiles, options)
    return blocks, {motif: block.key for motif, block in _prepared(blocks).items() if block.key}


def search_conformers(blocks: Blocks, motif: str) -> tuple[Geometry, ...]:
    """Find the forms of one motif."""
    return _prepared(blocks)[motif].forms


def fit_mixture(
    blocks: Blocks,
    ratio: Ratio,
    known: Mapping[BlockKey, tuple[Geometry, ...]],
    candidates: Sequence[Candidate],
) -> tuple[Mixture, Fitted]:
    """Make the mixture from its blocks' forms, and fit the candidates that could win."""
    (mixture,) = with_ranking(blocks.mixtures(known.get), blocks.options, ratio)
    fitted = fit_likely(mixture, candidates)
    # Poses would be most of the file. A fit without them is repeated if its shape is ever wanted.
    posed = {cage for cage, chance in fitted.ranking.by_cage().items() if chance >= LEAST_CHANCE}
    rows = [row if row.cage in posed else row._replace(poses=None) for row in fitted.rows]
    return mixture, fitted._replace(rows=rows)


def _prepared(blocks: Blocks) -> dict[str, Block]:
    return prepare(blocks.base.motifs, metal=blocks.options.metals)
