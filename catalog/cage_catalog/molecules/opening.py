"""Find the most open and the least open forms of a relaxed cage.

Relaxing often stops with the linkers turned in, though a guest or the solvent would turn them
out. So the cage is shaken round a soft sphere at its centre, and relaxed again without it. It is
also squeezed, which shows whether it can close.
"""

import numpy as np

from cage_catalog.atoms.atoms import Atoms
from cage_catalog.atoms.pores import cavity
from cage_catalog.molecules.forcefield import Softness
from cage_catalog.molecules.motion import EnergyFunction, shake
from cage_catalog.molecules.relax import Relaxed, finish
from cage_catalog.molecules.structure import HYDROGEN
from cage_catalog.molecules.vectors import Floats, Indices

#: A larger molecule is left as it is.
MOST_ATOMS = 6000
#: The share of the heavy atoms that the sphere reaches.
_REACHED = 0.3
#: The stiffness of the sphere that pushes out, and of the pull to the centre, in kcal/mol/Å².
_PUSH, _PULL = 1.0, 0.1
_SOFTNESS = Softness(rotors=0.5, repulsion=0.5, hands=3)
_TEMPERATURES = np.linspace(0.8, 0.1, 20)
#: How far above the lowest a form may lie, in kcal/mol for each bond between blocks.
_ENERGY_WINDOW = 0.5
#: A form must be this much wider, in Å, to replace one that was found before it.
_CLEAR_GAIN = 0.2


def open_and_closed(built: Relaxed) -> tuple[Relaxed, Relaxed]:
    """Return the forms of low energy with the widest and the narrowest cavity."""
    structure, random = built.field.structure, np.random.default_rng(0)
    elements = np.array(structure.elements)
    heavy, energy = (
        np.flatnonzero(elements != HYDROGEN),
        built.field.energy(_SOFTNESS, built.released),
    )

    def reshaped(start: Relaxed, inflating: bool) -> Relaxed:
        reach = np.linalg.norm(start.points[heavy] - start.points[heavy].mean(axis=0), axis=1)
        pressed = _pressed(energy, heavy, float(np.quantile(reach, _REACHED)), inflating)
        return finish(
            built.field, shake(pressed, start.points, _TEMPERATURES, random), built.released
        )

    def width(form: Relaxed) -> float:
        return cavity(Atoms(elements, form.points, {}))

    forms = [built, reshaped(built, True), reshaped(built, False)]
    if width(forms[1]) > width(built) + _CLEAR_GAIN:
        forms.append(reshaped(forms[1], True))
    forms = [form for form in forms if len(form.faults) == min(len(one.faults) for one in forms)]
    highest = min(form.energy for form in forms) + _ENERGY_WINDOW * len(structure.new) / 2
    forms = [form for form in forms if form.energy <= highest]
    widths = list(map(width, forms))
    widest = next(place for place, each in enumerate(widths) if each > max(widths) - _CLEAR_GAIN)
    return forms[widest], forms[widths.index(min(widths))]


def _pressed(
    energy: EnergyFunction, heavy: Indices, radius: float, inflating: bool
) -> EnergyFunction:
    """Add a sphere that pushes out the heavy atoms within its radius, or else draws them in."""

    def with_sphere(points: Floats) -> tuple[float, Floats]:
        value, gradient = energy(points)
        arms = points[heavy] - points[heavy].mean(axis=0)
        reach = np.sqrt(np.einsum("ij,ij->i", arms, arms)) + 1e-9
        depths = np.maximum(radius - reach, 0)
        stiffness = _PUSH if inflating else -_PULL
        slopes = arms * (-2 * stiffness * depths / reach)[:, None]
        gradient[heavy] += slopes - slopes.mean(axis=0)
        return value + stiffness * float((depths**2).sum()), gradient

    return with_sphere
