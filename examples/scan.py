#!/usr/bin/env python3
"""A parameter scan on several processes: how the bulk pressure changes the final hadrons.

Each point scales the surface's bulk pressure, at a fixed flow, and samples it with decays.
"""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

import particlize

SCALES = (0.0, 0.5, 1.0, 1.5)
EVENTS = 400
Y_MAX = 3  # decays move hadrons in rapidity, so sample well beyond the |y| < 0.5 that is counted


def measure(surface: particlize.Surface, index: int, scale: float) -> tuple[float, float]:
    """dN/dy and <pT> of charged hadrons at mid-rapidity."""
    cells = surface.cells.copy()
    cells["Pi"] *= scale
    # With its own surface_index, each point has its own random numbers under one seed.
    events = particlize.sample(
        cells, events=EVENTS, y_max=Y_MAX, decays=True, seed=1, surface_index=index, threads=1
    )
    count, total_pT = 0, 0.0
    for hadrons in events:
        chosen = (hadrons["charge"] != 0) & (np.abs(hadrons["pz"]) < np.tanh(0.5) * hadrons["E"])
        count += int(chosen.sum())
        total_pT += np.hypot(hadrons["px"][chosen], hadrons["py"][chosen]).sum()
    return count / EVENTS, total_pT / count


def main() -> None:
    surface = particlize.Surface(Path(__file__).with_name("gpuvh_pbpb_b5_tp180_coarse.dat.gz"))
    print(f"{'scale':>6} {'dN/dy':>8} {'<pT>/GeV':>9}")
    with ProcessPoolExecutor() as pool:
        results = pool.map(partial(measure, surface), range(len(SCALES)), SCALES)
        for scale, (dN_dy, mean_pT) in zip(SCALES, results, strict=True):
            print(f"{scale:6.1f} {dN_dy:8.1f} {mean_pT:9.3f}")


if __name__ == "__main__":
    main()
