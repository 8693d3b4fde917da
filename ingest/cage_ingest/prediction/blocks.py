"""Read the blocks of a prediction, a base or some SMILES, and find the base that they share."""

import os
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import count
from string import ascii_uppercase
from typing import NamedTuple

from cage_catalog.chemistry.options import is_molecule_file, smiles_and_label
from cage_catalog.errors import InputError
from cage_catalog.model.base import MAX_NAME_LENGTH, Base, same_cages
from cage_catalog.model.mixture import Mixture
from cage_catalog.model.motif import Motif
from cage_catalog.parsing.built_in import built_in_file
from cage_catalog.parsing.load import load_base
from cage_catalog.store.bases import read_bases
from cage_catalog.store.connect import explained, open_readonly
from cage_ingest.api.request import BaseSource
from cage_ingest.prediction.mixtures import KnownForms, Options, make_mixtures


class Blocks(NamedTuple):
    """The blocks that the user named, as a base."""

    base: Base  # with the chemistry that was given
    shared: Base  # the base with the same cages that is stored, or is to be
    title: str  # how the mixture's default name starts
    options: Options  # those that are still to be applied
    notes: Mapping[str, tuple[str, ...]] = {}  # what was assumed in reading each motif

    def mixtures(self, known: KnownForms | None = None) -> list[Mixture]:
        """Return the mixture, or the steps of a scan. `known` looks up a block's stored forms."""
        base = replace(self.base, name=self.shared.name)
        return make_mixtures(base, self.options, self.title, known, self.notes)


def has_content(path: str | os.PathLike[str]) -> bool:
    """Return whether there is a file to read."""
    return os.path.exists(path) and os.path.getsize(path) > 0


def read_blocks(
    path: str | os.PathLike[str], blocks: Sequence[BaseSource], options: Options
) -> Blocks:
    """Read one base, which may be a stored one, or the SMILES or files of some blocks."""
    stored = {}
    if has_content(path):
        with explained(path), closing(open_readonly(path)) as connection:
            stored = read_bases(connection)
    if not blocks:
        raise InputError("name a base, or give the SMILES of the blocks")
    first = blocks[0]
    if len(blocks) == 1 and not is_molecule_file(str(first)):
        try:
            is_stored = isinstance(first, str) and first in stored and not os.path.exists(first)
            base = stored[str(first)] if is_stored else load_base(first)
            return Blocks(base, shared_base(base, stored), base.name, options)
        except InputError:
            from cage_catalog.chemistry.reading.mixing import looks_like_smiles  # slow to import

            if not isinstance(first, str) or not looks_like_smiles(first):
                raise
    if any(not isinstance(one, str | os.PathLike) or built_in_file(str(one)) for one in blocks):
        raise InputError("give either one base, or the SMILES of the blocks")
    if options.smiles:
        raise InputError("--smiles gives molecules to a base, but these blocks are SMILES already")
    from cage_catalog.chemistry.reading.mixing import mix

    smiles, labels = zip(*(smiles_and_label(str(block)) for block in blocks), strict=True)
    base, notes = mix(smiles, groups=options.groups or {}, metal=options.metals)
    label_of = dict(zip(ascii_uppercase, labels, strict=False))
    title = " + ".join(dict.fromkeys(label_of[m.name] or m.smiles or "" for m in base.motifs))
    notes = {name: (*filter(None, [label_of[name]]), *own) for name, own in notes.items()}
    # Other molecules will share the stored base, so it keeps none of these.
    bare = tuple(Motif(motif.name, motif.labelled_ports, motif.mirror) for motif in base.motifs)
    shared = shared_base(Base(base.name, bare), stored)
    return Blocks(base, shared, title, replace(options, groups=None), notes)


def shared_base(base: Base, stored: Mapping[str, Base]) -> Base:
    """Return a stored base with the same cages, as it is stored, or this one under a free name."""
    same = {name: other for name, other in stored.items() if same_cages(other, base)}
    if same:
        return same.get(base.name) or next(iter(same.values()))
    numbered = (f"{base.name[: MAX_NAME_LENGTH - 10]}-{number}" for number in count(2))
    free = next(name for name in numbered if name not in stored)
    return replace(base, name=free) if base.name in stored else base
