#!/usr/bin/env python3
"""Plots net-proton C2/C1 against the rapidity window, with no, global and local conservation.

The surface is a toy for a small collision of the beam-energy scan: a Bjorken fireball whose volume
falls off in eta_s like a Gaussian.

usage: net_protons.py [PICTURE] [EVENTS]
"""

import sys

import numpy as np
from matplotlib import pyplot

import particlize

picture = sys.argv[1] if len(sys.argv) > 1 else "net_protons.png"
events = int(sys.argv[2]) if len(sys.argv) > 2 else 10000

eta = np.linspace(-2.5, 2.5, 51)
volume = np.exp(-0.5 * eta**2)
volume *= 600 / volume.sum()  # fm^3
surface = {"tau": 8, "eta": eta, "dsigma_tau": volume, "T": 0.155, "mu_B": 0.3, "mu_S": 0.07}
widths = np.array([0.2, 0.5, 1, 1.5, 2, 3, 4, 5, 6])
LAWS: dict[str, dict[str, str | float]] = {
    "none": {},
    "global": {"conserve": "charges"},
    "local": {"conserve": "all", "patch_energy": 10},
}


def ratio(counts: np.ndarray) -> np.ndarray:
    return np.asarray(counts.var(axis=0, ddof=1) / counts.mean(axis=0))


figure, axes = pyplot.subplots(figsize=(5.5, 4), layout="constrained")
print(f"{'width':8}", *(f"{width:6.1f}" for width in widths))
for name, settings in LAWS.items():
    net = np.zeros((events, len(widths)))
    stream = particlize.sample(surface, events=events, decays=True, seed=1, **settings)
    for row, event in zip(net, stream, strict=True):
        protons = event[abs(event["pdg"]) == 2212]
        y = np.arctanh(protons["pz"] / protons["E"])
        row[:] = np.sign(protons["pdg"]) @ (abs(y)[:, None] < widths / 2)
    batches = [ratio(batch) for batch in np.array_split(net, 20)]
    errors = np.std(batches, axis=0, ddof=1) / np.sqrt(len(batches))
    axes.errorbar(widths, ratio(net), errors, marker="o", markersize=4, label=name)
    print(f"{name:8}", *(f"{value:6.3f}" for value in ratio(net)))

axes.set(xlabel=r"width $\Delta y$ of the window", ylabel=r"net protons, $C_2/C_1$", xlim=0)
axes.legend(title="conservation")
figure.savefig(picture, dpi=90)
print("wrote", picture)
