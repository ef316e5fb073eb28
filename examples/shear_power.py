"""A δf model in Python: δf = f_eq f̄ c p·π·p / E^a, clamped to ±f_eq.

The hadrons carry the cell's shear stress if c = 1 / (2 J_{4-a,2}).
"""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

import particlize


def shear_power(a: float) -> particlize.Model:
    def weight(p: particlize.Momenta, fluid: particlize.Fluid) -> ArrayLike:
        p_pi_p = np.einsum("in,ijn,jn->n", p.vector, fluid.pi, p.vector)
        ratio = p.f_bar * p_pi_p / (2 * fluid.integrals[0] * p.E**a)
        return np.asarray(1 + np.clip(ratio, -1, 1))

    return particlize.Model(weight, bound=2, integrals=[(4 - a, 2)])


if __name__ == "__main__":
    surface = Path(__file__).parent / "gpuvh_pbpb_b5_tp180_coarse.dat.gz"
    for a in (0, 0.5, 1):
        events = particlize.sample(surface, deltaf=shear_power(a), species=211, events=20, seed=1)
        pions = np.concatenate(list(events))
        print(f"a = {a}: <pT> of pi+ = {np.hypot(pions['px'], pions['py']).mean():.3f} GeV")
