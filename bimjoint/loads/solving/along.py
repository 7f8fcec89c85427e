"""Section forces and deflections along one bar, by statics from its loads and ties. Units are kN and m.

Section forces are those of `Solution.sections`. A deflection comes from the bar's own curvature, so the rigid
movements that soft springs allow play no part in it.
"""

import math
from bisect import bisect
from itertools import pairwise

import numpy as np

from bimjoint.geometry.space import Array

_ONE_STATION_M = 0.00507
_BESIDE_M = 1e-6
_PARTS_OF_SPAN = 16
_FINEST_M = 0.103


def place_stations(length: float, breaks: list[float], carriers: list[float]) -> Array:
    """On each side of every break, and evenly between them; the same from either end of the bar."""
    runs: list[list[float]] = []
    for at in sorted([0.0, length, *(min(max(at, 0.0), length) for at in breaks)]):
        if runs and at - runs[-1][1] < _ONE_STATION_M:
            runs[-1][1] = at
        else:
            runs.append([at, at])
    bays, stations = [0.0, *carriers, length], list[float]()
    for (_, start), (stop, _) in pairwise(runs):
        bay = bisect(carriers, (start + stop) / 2)
        step = max((bays[bay + 1] - bays[bay]) / _PARTS_OF_SPAN, _FINEST_M)
        parts = math.ceil((stop - start) / step - 0.0137) or 1
        inner = (start + (stop - start) * part / parts for part in range(1, parts))
        stations += [start + _BESIDE_M, *inner, stop - _BESIDE_M]
    return np.array(stations or [0.0, length])


def of_loads(x: Array, length: float, stations: Array, intensities: Array, directions: Array) -> Array:
    """(stations, 6, loads) from loads as in `BarLoads`, with directions in the bar's axes.

    Statics from the two ends are blended, so that what the stabilisers carry does not gather at one of them.
    """
    start, run, first = stations[:, 0], stations[:, 1] - stations[:, 0], intensities[:, 0]
    spread = run > 0
    slope = (intensities[:, 1] - first) / np.where(spread, run, np.inf)
    past = np.append(x, np.inf)[:, None] - start
    reach = np.minimum(np.maximum(past, 0.0), run)
    force = np.where(spread, reach * (first + slope * reach / 2), first * (past > 0))
    lever = reach * reach * (first / 2 + slope * reach / 3)
    blend = (x / length)[:, None]
    force, lever = force[:-1] - blend * force[-1], lever[:-1] - blend * lever[-1]
    moment = force * past[:-1] - lever
    sections = np.zeros((len(x), 6, len(start)))
    sections[:, :3] = -force[:, None] * directions.T
    sections[:, 4], sections[:, 5] = -moment * directions[:, 2], moment * directions[:, 1]
    return sections


def of_wrenches(x: Array, length: float, stations: Array, wrenches: Array) -> Array:
    """The same (stations, 6, wrenches) from forces and moments (n, 6) in the bar's axes."""
    past = x[:, None] - stations
    share = (past > 0) - (x / length)[:, None]
    sections = -share[:, None] * wrenches.T
    sections[:, 4] -= share * past * wrenches[:, 2]
    sections[:, 5] += share * past * wrenches[:, 1]
    return sections


def deflections(x: Array, sections: Array, bending: Array, shear: Array, carriers: list[list[float]]) -> Array:
    """(stations, 2, columns) along z and y, from the line through the carriers on either side.

    `bending` (stations, 2) is EI and `shear` (stations,) is κ·G·A. Beyond the last carrier the line runs on, and a bar
    with one carrier is clamped there. The curvature is a cubic between stations, as it is under a linear load.
    """
    force = sections[:, 2:0:-1]
    curvature = sections[:, 4:] * (np.array([-1.0, 1.0]) / bending)[..., None]
    change, slip = force / -bending[..., None], force / shear[:, None, None]
    h = np.diff(x)[:, None, None]
    (k0, k1), (c0, c1) = (curvature[:-1], curvature[1:]), (change[:-1], change[1:])
    slope, moved = np.zeros(force.shape), np.zeros(force.shape)
    np.cumsum(h / 2 * (k0 + k1) + h * h / 12 * (c0 - c1), axis=0, out=slope[1:])
    mean = slope[:-1] + (slip[:-1] + slip[1:]) / 2 + h * (0.35 * k0 + 0.15 * k1) + h * h * (c0 / 20 - c1 / 30)
    np.cumsum(h * mean, axis=0, out=moved[1:])
    for axis, own in enumerate(carriers):
        at = np.unique(abs(x[:, None] - (own or [x[0], x[-1]])).argmin(axis=0))
        w = moved[:, axis]
        if len(at) == 1:
            w -= w[at] + (x - x[at])[:, None] * slope[at, axis]
            continue
        bay = np.minimum(np.maximum(np.searchsorted(x[at], x) - 1, 0), len(at) - 2)
        low, high = at[bay], at[bay + 1]
        w -= w[low] + ((x - x[low]) / (x[high] - x[low]))[:, None] * (w[high] - w[low])
    return moved
