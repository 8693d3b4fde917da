"""The compiled fit, against reference values, its own definition and plain geometry."""

from dataclasses import replace
from itertools import combinations

import numba
import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.spatial.distance import cdist
from scipy.spatial.transform import Rotation

from cage_catalog.model.geometry import explicit_geometry, hinge_across, regular_geometry
from cage_catalog.model.mixture import placed_blocks
from cage_catalog.parsing.load import load_base
from cage_catalog.strain.arrays import placed_arrays
from cage_catalog.strain.bodies import body_arrays, list_bodies
from cage_catalog.strain.energy import energy
from cage_catalog.strain.fitter import Fitter, laid_out
from cage_catalog.strain.fitting import fit_cage, is_achiral
from cage_ingest import generate
from cage_ingest.audit.fits import strain_of

XI, YI = load_base("XI"), load_base("YI")


def palladium(bend):
    return [[regular_geometry(2, bend, 10)], [regular_geometry(4, 90, 2.828)]]


def trigonal(bend):
    return [[regular_geometry(2, bend, 4)], [regular_geometry(3, 120, 6)]]


def named(base, name):
    return next(generate(base, shape=name)).map


def twisted_linker(twist):
    """A linker whose two bonds leave on opposite sides of its plane, so that it has a hand."""
    return explicit_geometry([(5, 0, 0), (-5, 0, 0)], [(1, twist, -1), (-1, -twist, -1)])


@pytest.mark.parametrize(
    ("name", "bend", "strain"),
    [
        ("M2L4", 0, 0),
        ("M2L4", 20, 9.99),
        ("M3L6", 60, 9.28),
        ("M6L12", 90, 0),
        ("M6L12", 120, 14.96),
        ("M8L16", 105, 4.74),
        ("M12L24", 120, 1.40),
        ("M12L24", 127, 4.90),
        ("M24L48", 135, 0.43),
        ("M24L48", 149, 7.40),
        ("Tri4Di6", 70.53, 0),
        ("Tri6Di9", 100, 3.17),
        ("Tri8Di12", 109.47, 0),
    ],
)
def test_reference_strains(name, bend, strain):
    base, forms = (XI, palladium(bend)) if name[0] == "M" else (YI, trigonal(bend))
    cage = named(base, name)
    fit = fit_cage(cage, forms)
    assert fit.strain == pytest.approx(strain, abs=0.05)
    assert strain_of(cage, placed_blocks(cage, forms, fit.poses)) == pytest.approx(strain, abs=0.05)


@numba.njit
def energy_and_gradient(cage, bodies, placed, repel, gradient):
    return energy(cage, bodies, placed, repel, gradient)


def test_gradients_match_finite_differences():
    cage, forms = laid_out(named(XI, "M3L6")), palladium(75)
    for own, (stiffness, cosine) in zip(forms, [(20, 0.5), (0, 0)], strict=True):
        hinges = (
            hinge_across(each, (0.1, 0.2, 1), stiffness, cosine) for each in own[0].directions
        )
        own[0] = replace(own[0], hinges=tuple(hinges))
    bodies = body_arrays(list_bodies(XI, forms))
    placed = placed_arrays(cage, int(np.diff(bodies.first_point).max()))
    placed.body[:], placed.lengths[:] = cage.motif, (7, 2.4)
    start = np.random.default_rng(1).normal(0, 4, placed.poses.shape)

    def evaluate(poses, repel):
        placed.poses[:], gradient = poses, np.zeros_like(poses)
        return energy_and_gradient(cage, bodies, placed, repel, gradient), gradient

    assert evaluate(start, True)[0] > evaluate(start, False)[0] + 0.1
    for repel in (False, True):
        slopes = [
            (evaluate(start + step, repel)[0] - evaluate(start - step, repel)[0]) / 2e-6
            for step in 1e-6 * np.eye(len(start))
        ]
        assert evaluate(start, repel)[1] == pytest.approx(slopes, abs=1e-6)


def test_another_minimiser_cannot_improve_a_fit():
    cage, forms = named(XI, "Tet4_2Di8"), [[twisted_linker(0.3)], palladium(0)[1]]
    fit = fit_cage(cage, forms)
    blocks = placed_blocks(cage, forms, fit.poses)
    tips = np.concatenate([block.tips for block in blocks])
    directions = np.concatenate([block.directions for block in blocks])
    owners, mates = np.array(cage.owners), np.array(cage.mates)

    def squared_strain(moves):
        turn, shift = np.hsplit(moves.reshape(-1, 6)[owners], 2)
        turn = Rotation.from_rotvec(turn / 5)
        t, d = turn.apply(tips) + shift, turn.apply(directions)
        return (((d + d[mates]) ** 2).sum() + 4 * ((t - t[mates]) ** 2).sum() / 7**2) / len(mates)

    best = minimize(squared_strain, np.zeros(6 * cage.size), method="L-BFGS-B")
    assert np.degrees(best.fun**0.5) == pytest.approx(fit.strain, abs=0.05)


def test_mirror_partners_have_equal_strain_with_achiral_blocks():
    pair = [[twisted_linker(0.3), twisted_linker(-0.3)], palladium(0)[1]]
    cages = {cage.signature: cage for cage in generate(XI, 21, min_face=3)}
    fitted = 0
    for forms in (palladium(100), pair):
        assert is_achiral(XI, forms)
        for cage in (cage for cage in cages.values() if cage.chiral):
            fit = fit_cage(cage.map, forms, keep_invalid=True)
            partner = fit_cage(cages[cage.mirror_signature].map, forms, keep_invalid=True)
            assert (fit.strain, fit.valid) == (partner.strain, partner.valid)
            blocks = placed_blocks(cage.map, forms, fit.poses)
            assert strain_of(cage.map, blocks) == pytest.approx(fit.strain, abs=1e-3)
            fitted += fit.valid
    assert fitted > 20


def test_the_search_itself_has_no_hand():
    fitter, goldberg = Fitter(XI, palladium(150)), list(generate(XI, shape="Goldberg tet-G(2,1)"))
    left, right = (fitter.fit(laid_out(cage.map)).strain for cage in goldberg)
    assert left == pytest.approx(right, abs=0.01)


def test_chiral_blocks_tell_mirror_partners_apart():
    base = load_base("X(a,a,a,a) L(-a:x,-a:y)")
    # It leans to one side only, so it does not matter which way a hub's ring turns.
    skew = explicit_geometry([(5, 0, 0), (-5, 0, 0)], [(1, 0.8, -1), (-0.2, 0, -1)])
    forms = [[skew], palladium(0)[1]]
    assert not is_achiral(base, forms)
    cages = {cage.signature: cage for cage in generate(base, shape="M6L12") if cage.chiral}
    strains = {key: fit_cage(c.map, forms, keep_invalid=True).strain for key, c in cages.items()}
    assert max(abs(strains[key] - strains[c.mirror_signature]) for key, c in cages.items()) > 0.5


def test_each_copy_of_a_lopsided_linker_finds_its_better_end():
    lopsided = explicit_geometry([(5, 0, 0), (-5, 0, 0)], [(1.2, 0, -1), (0.3, 0, -1)])
    forms = [[lopsided], palladium(0)[1]]
    isomers = generate("X(a,a,a,a) L(-a:x,-a:y)", shape="M2L4")
    best = min(fit_cage(cage.map, forms, keep_invalid=True).strain for cage in isomers)
    assert fit_cage(named(XI, "M2L4"), forms).strain == pytest.approx(best, abs=0.05)


def test_the_best_form_is_chosen_among_many():
    forms = [[regular_geometry(2, bend, 10) for bend in range(0, 181, 10)], palladium(0)[1]]
    cage = named(XI, "M12L24")
    fit = fit_cage(cage, forms)
    assert fit.strain == pytest.approx(1.40, abs=0.05)
    assert {pose.form for pose, motif in zip(fit.poses, cage.motifs, strict=True) if not motif} == {
        12
    }


def test_a_cage_that_would_lie_twice_on_a_smaller_one_does_not():
    ring = next(c for c in generate(XI, 24, min_symmetry=16) if dict(c.faces) == {4: 8, 16: 2})
    fit = fit_cage(ring.map, palladium(60))
    assert fit is None or fit.strain > 3


def closest_approach(cage, blocks):
    """The least distance between unbonded blocks, each drawn as a dense path between its tips."""
    shares, paths = np.linspace(0, 1, 12)[:, None, None], []
    for block in blocks:
        tips, reach = np.array(block.tips), 5 if len(block.tips) == 2 else 2
        elbows = tips - reach * np.array(block.directions)
        lines = [tips + shares * (elbows - tips), elbows + shares * (elbows.mean(axis=0) - elbows)]
        paths.append(np.concatenate(lines).reshape(-1, 3))
    bonded = {(cage.owners[one], cage.owners[other]) for one, other in enumerate(cage.mates)}
    centres = np.array([block.centre for block in blocks])
    near = cdist(centres, centres) < 16  # no path is more than 7.1 from its centre
    pairs = (p for p in combinations(range(cage.size), 2) if near[p] and p not in bonded)
    return min((cdist(paths[one], paths[other]).min() for one, other in pairs), default=np.inf)


def signed_volume(cage, blocks):
    tips = np.concatenate([block.tips for block in blocks])
    volume = 0
    for face in cage.faces:
        ring = np.array([tips[end] for port in face for end in (port, cage.mates[port])])
        volume += np.cross(ring, np.roll(ring, -1, axis=0)).sum(axis=0) @ ring.mean(axis=0) / 6
    return volume


def check_no_blocks_cross(cages, bend):
    forms, fitted = palladium(bend), 0
    fitter = Fitter(XI, forms)
    for cage in cages:
        if (fit := fitter.fit(laid_out(cage.map))).valid:
            blocks = placed_blocks(cage.map, forms, fit.poses)
            assert closest_approach(cage.map, blocks) > 1, cage.signature
            fitted += 1
    assert fitted


@pytest.mark.parametrize("bend", [0, 30, 60, 90])
def test_no_fit_has_blocks_through_one_another(bend):
    check_no_blocks_cross([*generate(XI, "3-15"), *generate(XI, "18-21", min_face=3)], bend)


@pytest.mark.slow
@pytest.mark.parametrize("bend", [0, 30, 60, 90])
def test_no_fit_to_size_24_has_blocks_through_one_another(bend):
    # A mirror partner's fit is the reflection of this one.
    cages = (c for c in generate(XI, "3-24") if not c.chiral or c.signature < c.mirror_signature)
    check_no_blocks_cross(cages, bend)


def test_the_outside_is_out():
    for cage in generate(XI, 18, min_face=3):
        if fit := fit_cage(cage.map, palladium(110)):
            assert signed_volume(cage.map, placed_blocks(cage.map, palladium(110), fit.poses)) > 0


def test_cavity_and_window_of_a_cube():
    # Twelve linkers along the edges of a cube of side 12, as beads of radius 1.7.
    corner = regular_geometry(3, 90, 2 * 2**0.5)
    fit = fit_cage(named(YI, "Tri8Di12"), [[regular_geometry(2, 180, 8)], [corner]])
    assert fit.strain < 0.05
    assert (fit.cavity, fit.window) == pytest.approx((12 * 2**0.5 - 3.4, 12 - 3.4), abs=0.3)


@pytest.mark.parametrize(
    ("notation", "size", "shapes"),
    [
        ("C(a,a) I(-a,-a)", 8, {"C": (90, 2.828), "I": (180, 7)}),  # a flat square
        ("K(-a) X(a,a,a,a)", 5, {"K": (0, 2), "X": (90, 2.828)}),  # a tree of caps
        ("K(+-a)", 2, {"K": (0, 2)}),
        ("K(-b) I(-a,-a) X(a,a,b,b)", 16, {"K": (0, 2), "I": (180, 7), "X": (90, 2.828)}),
    ],
)
def test_rings_and_caps_close_without_strain(notation, size, shapes):
    base = load_base(notation)
    forms = [[regular_geometry(motif.degree, *shapes[motif.name])] for motif in base.motifs]
    fits = filter(None, (fit_cage(cage.map, forms) for cage in generate(base, size)))
    assert min(fit.strain for fit in fits) < 0.1


def test_a_block_bonded_to_itself_has_the_strain_of_its_own_ports():
    (cage,) = generate("I(+-a,+-a)", 1)
    fit = fit_cage(cage.map, [[regular_geometry(2, 180, 10)]])
    assert fit.strain == pytest.approx(np.degrees(2))  # the directions oppose, and gap = ℓ
