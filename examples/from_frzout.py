#!/usr/bin/env python3
"""The usual frzout script, rewritten. Each comment shows the line of frzout that is replaced."""

from pathlib import Path

import numpy as np

import particlize

# The arrays that frzout takes, which would come from your hydro code: positions (tau, x, y),
# covariant normals without the factor tau, velocities, and stresses in GeV/fm^3.
table = np.loadtxt(Path(__file__).with_name("gpuvh_pbpb_b5_tp180_coarse.dat.gz"))
HBARC = 0.1973269804
x = table[:, 0:3]
sigma = table[:, 4:7] / table[:, :1]
v = table[:, 8:10] / np.sqrt(1 + (table[:, 8:10] ** 2).sum(axis=1, keepdims=True))
pi = {"xx": HBARC * table[:, 14], "xy": HBARC * table[:, 15], "yy": HBARC * table[:, 17]}
Pi = HBARC * table[:, 19]

# surface = frzout.Surface(x, sigma, v, pi=pi, Pi=Pi, ymax=2)
# osu-hydro's surface.dat needs none of this: give its path in place of the columns.
gamma = 1 / np.sqrt(1 - (v**2).sum(axis=1))
columns = {
    **dict(zip(("tau", "x", "y"), x.T, strict=True)),
    **dict(zip(("dsigma_tau", "dsigma_x", "dsigma_y"), x[:, 0] * sigma.T, strict=True)),
    **dict(zip(("u_x", "u_y"), gamma * v.T, strict=True)),
    **{f"pi_{indices}": values for indices, values in pi.items()},
    "Pi": Pi,
}

# hrg = frzout.HRG(0.150, species="urqmd", res_width=True)
sampler = particlize.Sampler(
    columns, y_max=2, temperature=0.150, hadrons="urqmd-duke", widths=True, deltaf="ptb", seed=1
)

# for _ in range(100): parts = frzout.sample(surface, hrg)
pT = []
for parts in sampler.events(100):
    # pions = parts[parts["ID"] == 211]; E, px, py, pz = pions["p"].T
    pions = parts[parts["pdg"] == 211]
    pT.append(np.hypot(pions["px"], pions["py"]))

every_pT = np.concatenate(pT)
print(f"pi+: dN/dy = {len(every_pT) / len(pT) / 4:.1f}, <pT> = {every_pT.mean():.3f} GeV")
