"""Identify the structure files of a folder, and compare with the answers that it holds.

Usage: python benchmarks/structures.py FOLDER

FOLDER/answers.json lists, for each `file`, its cage's heavy `atoms`, its `blocks` as SMILES with
their `counts`, and perhaps its `cavity` in Å and its `volume` in Å³. Blocks are compared without
their charges and stereochemistry, and with a cap apart from its metal.
"""

import json
import resource
import sys
import time
from collections import Counter
from pathlib import Path

from rdkit import Chem

from cage_catalog import CageError, identify_structure
from cage_catalog.chemistry.data.patterns import is_metal


def pieces(blocks):
    """Count the molecules of some (SMILES, count) pairs in one spelling."""
    total = Counter()
    for smiles, count in blocks:
        molecule = Chem.RWMol(Chem.MolFromSmiles(smiles))
        for atom in molecule.GetAtoms():
            for other in atom.GetNeighbors() if is_metal(atom) else ():
                molecule.RemoveBond(atom.GetIdx(), other.GetIdx())
        for piece in Chem.GetMolFrags(molecule, asMols=True):
            # The first block of an InChIKey knows nothing of protons, tautomers or hands.
            total[Chem.MolToInchiKey(piece)[:14]] += count
    return total


def main(folder):
    answers, right = json.loads((folder / "answers.json").read_text("utf-8")), 0
    print("| file | CPU s | name | group | blocks | cavity Å | known | volume Å³ | known |")
    print("| --- " * 9 + "|")
    for answer in answers:
        start = time.process_time()
        try:
            found = identify_structure(folder / answer["file"])[0]
        except CageError as error:
            print(f"| {answer['file']} | | {error} |")
            continue
        seconds, record = time.process_time() - start, found.molecule
        known = pieces(zip(answer["blocks"], answer["counts"], strict=True))
        agrees = found.atoms == answer["atoms"] and pieces(found.blocks) == known
        right += agrees and abs(record.cavity - answer.get("cavity", record.cavity)) <= 0.3
        cells = (
            *(answer["file"], f"{seconds:.1f}", found.reason or next(iter(found.names), "")),
            *(record.point_group, "right" if agrees else "WRONG", f"{record.cavity:.1f}"),
            *(answer.get("cavity", ""), f"{record.volume:.0f}", answer.get("volume", "")),
        )
        print("|", " | ".join(map(str, cells)), "|", flush=True)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    print(f"\n{right} of {len(answers)} are right. The peak memory was {peak:.0f} MB.")


if __name__ == "__main__":
    Chem.rdBase.DisableLog("rdApp.warning")
    main(Path(sys.argv[1]))
