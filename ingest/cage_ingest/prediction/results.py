"""What `predict` and `fit` return."""

from dataclasses import dataclass

from cage_catalog.model.mixture import Mixture
from cage_catalog.store.fits import FittedCage


@dataclass(frozen=True)
class Prediction:
    """The cages that fit one mixture, or one angle of a scan.

    Attributes:
        mixture: The mixture, with its name, the geometry of its blocks and what was assumed.
        shortlist: The fitted cages, best first. Any lesser isomers follow every formula's best.
        covered: Which cages were tried, in words.
        verdict: A warning if nothing closes with little strain, or else None.
        answer: The result in plain words: one clear product, a close call, or nothing that closes.
            For three or more blocks, it also says whether they mix or sort themselves.
        basis: What the chances were fitted to, and whether this mixture is unlike all of that.

    Example:
        >>> from cage_ingest import predict
        >>> (prediction,) = predict("cages.db", "XI", angle={"I": 0}, sizes="3-18")
        >>> prediction.mixture.name, prediction.shortlist[0].cage.size, prediction.verdict
        ('XI angle I=0', 6, None)
    """

    mixture: Mixture
    shortlist: tuple[FittedCage, ...]
    covered: str
    verdict: str | None
    answer: str = ""
    basis: str = ""
