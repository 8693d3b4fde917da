"""Apply the options that change how a mixture is ranked, and none of its fits."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from cage_catalog.errors import InputError
from cage_catalog.model.colours import complement
from cage_catalog.model.mixture import Mixture
from cage_catalog.parsing.options import read_real
from cage_catalog.scoring.amounts import amount_of, rival_blocks
from cage_catalog.text.messages import quoted, warn
from cage_catalog.text.mixtures import block_order
from cage_ingest.prediction.mixtures import Options

Ratio = Mapping[str, float | str] | Sequence[float] | str | None

_MOST_AMOUNT = 1e6


def with_ranking(mixtures: list[Mixture], options: Options, ratio: Ratio) -> list[Mixture]:
    """Give a mixture, or the steps of a scan, a ratio and the order that the options ask for."""
    amounts = read_ratio(mixtures[0], ratio) if ratio else ()
    ranking = "chance" if options.credit is None else "score"
    old = new = mixtures[0].scan or mixtures[0].name
    if amounts and options.name is None:
        new += " ratio " + " ".join(f"{name}={amount:g}" for name, amount in amounts)
    return [
        replace(
            mixture,
            name=mixture.name.replace(old, new, 1),
            scan=mixture.scan and new,
            ranking=ranking,
            ratio=amounts,
        )
        for mixture in mixtures
    ]


def ratio_text(ratio: Ratio) -> str | None:
    """Write a ratio as `--ratio` takes it."""
    if isinstance(ratio, Mapping):
        return ",".join(f"{name}={amount}" for name, amount in ratio.items()) or None
    if isinstance(ratio, Sequence) and not isinstance(ratio, str):
        return ":".join(map(str, ratio)) or None
    return None if ratio is None else str(ratio)


def read_ratio(mixture: Mixture, ratio: Ratio) -> tuple[tuple[str, float], ...]:
    """Return the amounts of the rival blocks, with 1 for the least, unless they are as usual."""
    motifs = mixture.base.motifs
    groups = [[motifs[block[0]] for block in group] for group in rival_blocks(mixture.base)]
    if not groups:
        raise InputError(
            "--ratio is for three or more blocks, of which some compete for the same partner. "
            "Here the ports fix the amounts"
        )
    every = [motif.name for motif in block_order(mixture)]
    rivals = [name for name in every if any(m.name == name for group in groups for m in group)]
    given = _parse(ratio_text(ratio) or "", every, rivals)
    amounts: dict[str, float] = {}
    for group in groups:
        missing = [motif.name for motif in group if motif.name not in given]
        if missing and (len(missing) < len(group) or not given.keys() & set(rivals)):
            names = " and ".join(motif.name for motif in group)
            raise InputError(
                f"--ratio lacks {missing[0]}: give the amounts of {names}, which compete"
            )
        own, usual = ([amount_of(motif, each) for motif in group] for each in (given, {}))
        own, usual = ([round(x / min(each), 9) for x in each] for each in (own, usual))
        if own != usual:
            amounts |= {motif.name: amount for motif, amount in zip(group, own, strict=True)}
    if given.keys() == set(every) and not _ports_balance(mixture, given):
        warn("", "--ratio leaves ports without a partner: only the ratio among rivals is used")
    return tuple(sorted(amounts.items()))


def _parse(text: str, every: list[str], rivals: list[str]) -> dict[str, float]:
    """Read `B=1,C=3` or `B:C=1:3`, or bare amounts for the rivals or for every block, in order."""
    pairs: list[tuple[str, str]] = []
    for part in re.split(r"[,;\s]+", re.sub(r"\s*([:=])\s*", r"\1", text).strip(" ,")):
        named, _, listed = part.rpartition("=")
        values = listed.split(":")
        names = named.split(":") if named else rivals if len(values) == len(rivals) else every
        if len(names) != len(values):
            example = ",".join(f"{name}={number}" for number, name in enumerate(rivals, 1))
            raise InputError(f"{quoted(text)} is not a ratio of these blocks: write {example}")
        pairs += zip(names, values, strict=True)
    amounts: dict[str, float] = {}
    for name, value in pairs:
        if name not in every or name in amounts:
            problem = "twice" if name in amounts else f"but the blocks are {', '.join(every)}"
            raise InputError(f"--ratio names {quoted(name)}, {problem}")
        amounts[name] = read_real(value, f"the amount of {name}")
        if not 1 / _MOST_AMOUNT <= amounts[name] <= _MOST_AMOUNT:
            raise InputError(
                f"the amount of {name} must be from 0.000001 to 1,000,000, not {value}. "
                "To have none of a block, leave it out of the mixture"
            )
    return amounts


def _ports_balance(mixture: Mixture, amounts: Mapping[str, float]) -> bool:
    def ports(colour: str) -> float:
        return sum(amounts[m.name] * m.ports.count(colour) for m in mixture.base.motifs)

    colours = {colour for motif in mixture.base.motifs for colour in motif.ports}
    return all(math.isclose(ports(each), ports(complement(each)), rel_tol=0.01) for each in colours)
