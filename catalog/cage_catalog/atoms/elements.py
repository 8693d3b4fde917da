"""The periodic table as arrays and sets, by atomic number."""

import gemmi
import numpy as np
from rdkit import Chem

HYDROGEN, BORON, CARBON, NITROGEN, OXYGEN, FLUORINE = 1, 5, 6, 7, 8, 9

PERIODIC_TABLE = Chem.GetPeriodicTable()
_NUMBERS = range(104)

SYMBOLS: list[str] = [PERIODIC_TABLE.GetElementSymbol(number) for number in _NUMBERS]
ATOMIC_NUMBERS = {symbol: number for number, symbol in enumerate(SYMBOLS) if number}
#: In Å. The van der Waals radii are those that the rigid fit uses.
VDW_RADII = np.array([PERIODIC_TABLE.GetRvdw(number) for number in _NUMBERS])
COVALENT_RADII = np.array([gemmi.Element(number).covalent_r for number in _NUMBERS])
#: Germanium and antimony make ordinary covalent bonds, though gemmi counts them as metals.
IS_METAL = np.array([gemmi.Element(n).is_metal and n not in (32, 51) for n in _NUMBERS])
