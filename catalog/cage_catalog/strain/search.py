"""Search the forms, turns and starts of a cage's blocks for the fit with the least strain."""

import math
from typing import NamedTuple

from cage_catalog.jit import inner, kernel
from cage_catalog.strain.arrays import Bodies, MapArrays, Placed, Scratch
from cage_catalog.strain.embedding import is_embedded
from cage_catalog.strain.energy import energy
from cage_catalog.strain.minimise import copy, minimise
from cage_catalog.strain.overlap import repulsion
from cage_catalog.strain.start import place_blocks
from cage_catalog.strain.vectors import Ints, as_bool, as_int

_TRIAL_STEPS, _ROUGH_STEPS, _FULL_STEPS = 14, 40, 250
# Even the first start is shaken a little, as a symmetric one may lie on a saddle.
_FIRST_SHAKE, _LATER_SHAKE = 0.05, 0.6
#: A cage that may win gets more starts, as a buckled shape can have less strain than a round one.
_PROMISING = math.radians(12) ** 2
#: A rough result is given up if it is worse than this multiple of the best, plus a little.
_ROUGH_GAIN, _ROUGH_LEEWAY = 1.5, math.radians(2) ** 2
_PERFECT = math.radians(0.01) ** 2
#: A larger cage that only contacts hold open is not worth the time that it takes to find.
_LARGEST_PROPPED = 30
#: Skeletons that stay this far within the contact distance, despite the repulsion, overlap.
_DEEPEST_OVERLAP = 0.3
#: A later result must be better by this much, so that the first of equals stays.
_MARGIN = 1e-7
_TURN_SWEEPS, _MOST_TURN_TRIALS = 3, 200


class Effort(NamedTuple):
    """How hard to search."""

    finalists: int  # how many choices of forms are relaxed in full
    starts: int  # from how many starts each
    starts_if_promising: int
    finish_invalid: bool  # whether the poses of an invalid fit are wanted


@kernel
def search(
    cage: MapArrays,
    bodies: Bodies,
    choices: Ints,
    effort: Effort,
    placed: Placed,
    scratch: Scratch,
) -> tuple[bool, float]:
    """Leave the best fit in `placed`, and return whether it is valid, and its strain.

    Each row of `choices` gives a form for each motif, as its first body. Every choice gets a few
    steps, and the best of them are then relaxed in full.
    """
    no, yes, zero = as_bool(False), as_bool(True), as_int(0)
    trial_steps = _TRIAL_STEPS if len(choices) > effort.finalists else 0
    for choice in range(len(choices) if trial_steps else 0):
        _start(cage, bodies, placed, choices[choice], zero)
        scratch.energies[choice] = minimise(cage, bodies, placed, scratch, no, trial_steps)
    best, found = math.inf, False
    for finalist in range(min(effort.finalists, len(choices))):
        choice = finalist
        for other in range(len(choices)):
            if scratch.energies[other] < scratch.energies[choice]:
                choice = other
        scratch.energies[choice] = math.inf
        for start in range(max(effort.starts, effort.starts_if_promising)):
            if (found and best < _PERFECT) or (start >= effort.starts and best > _PROMISING):
                break
            to_beat = best - _MARGIN if found else math.inf
            reached, valid = _relax(cage, bodies, placed, scratch, choices[choice], start, to_beat)
            if (valid and reached < to_beat) or (not found and not reached >= best):
                best, found = reached, valid
                copy(placed.poses, scratch.best_poses)
                for block in range(len(placed.body)):
                    scratch.best_body[block] = placed.body[block]
            if not found and start + 1 >= effort.starts:
                break
    for block in range(len(placed.body)):
        placed.body[block] = scratch.best_body[block]
    place_blocks(cage, bodies, placed, zero, 0.0)  # for the lengths that go with these bodies
    copy(scratch.best_poses, placed.poses)
    if effort.finish_invalid and not found:
        minimise(cage, bodies, placed, scratch, yes, as_int(_FULL_STEPS))
    squared = energy(cage, bodies, placed, no, scratch.vectors[0])
    repulsion(cage, bodies, placed)  # for the middles of the blocks
    return found, math.degrees(math.sqrt(max(squared - placed.twist[0], 0.0)))


@inner
def _start(cage: MapArrays, bodies: Bodies, placed: Placed, choice: Ints, start: int) -> None:
    for block in range(len(placed.body)):
        body = choice[cage.motif[block]]
        # Each start deals the turns differently.
        placed.body[block] = body + (start * (block * block // 2 + 1)) // 2 % bodies.turns[body]
    place_blocks(cage, bodies, placed, start, _LATER_SHAKE if start else _FIRST_SHAKE)


@inner
def _relax(
    cage: MapArrays,
    bodies: Bodies,
    placed: Placed,
    scratch: Scratch,
    choice: Ints,
    start: int,
    to_beat: float,
) -> tuple[float, bool]:
    """Relax one start, and return its energy and whether it is valid.

    Most fits need no repulsion, which is slow. So the stages are rough, full, and only if blocks
    then touch, full with repulsion. A small cage that collapses starts again with the repulsion on.
    """
    reached = math.inf
    for attempt in range(2 if len(cage.motif) <= _LARGEST_PROPPED else 1):
        _start(cage, bodies, placed, choice, start)
        for stage in range(3):
            repel, steps = attempt == 1 or stage == 2, _FULL_STEPS if stage else _ROUGH_STEPS
            reached = minimise(cage, bodies, placed, scratch, repel, steps)
            if stage == 0:
                reached = _swap_bodies(cage, bodies, placed, scratch, choice, repel, reached)
            if reached >= (to_beat if stage else _ROUGH_GAIN * to_beat + _ROUGH_LEEWAY):
                return reached, False
            depth = repulsion(cage, bodies, placed)[1]
            if not is_embedded(cage, placed, scratch.rays):
                break
            if stage and (repel or depth == 0):
                if depth < _DEEPEST_OVERLAP:
                    return reached, True
                break
    return reached, False


@inner
def _swap_bodies(
    cage: MapArrays,
    bodies: Bodies,
    placed: Placed,
    scratch: Scratch,
    choice: Ints,
    repel: bool,
    reached: float,
) -> float:
    """Try each block in the other turns of its form, and in other forms if `swaps` allows."""
    saved, trials, steps = scratch.vectors[3], 0, as_int(_TRIAL_STEPS)
    for _ in range(_TURN_SWEEPS):
        before, trials_before = reached, trials
        for block in range(len(placed.body)):
            first = choice[cage.motif[block]]
            for body in range(bodies.swaps[first, 0], bodies.swaps[first, 1]):
                kept = placed.body[block]
                if body == kept or trials == _MOST_TURN_TRIALS:
                    continue
                copy(placed.poses, saved)
                placed.body[block], trials = body, trials + 1
                tried = minimise(cage, bodies, placed, scratch, repel, steps)
                if tried < reached - _MARGIN:
                    reached = tried
                else:
                    placed.body[block] = kept
                    copy(saved, placed.poses)
        if trials > trials_before:  # this also brings `placed` up to date with the poses
            reached = minimise(cage, bodies, placed, scratch, repel, 2 * steps)
        if reached > 0.99 * before:
            break
    return reached
