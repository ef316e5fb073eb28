#!/usr/bin/env python3
"""Compares the paper's five δf models on one surface, and draws their spectra and flow.

usage: compare_models.py [PICTURE]
"""

import sys
from pathlib import Path

import particlize

MODELS = ("ideal", "grad", "chapman-enskog", "ptm", "ptb")

surface = particlize.Surface(Path(__file__).with_name("gpuvh_pbpb_b5_tp180_coarse.dat.gz"))
results = {model: particlize.spectra(surface, deltaf=model) for model in MODELS}

print(f"{'model':15} {'species':8} {'dN/dy':>8} {'<pT>/GeV':>9} {'v2':>7}")
for model, spectra in results.items():
    for pdg, tables in spectra.items():
        # The first axis of a table is the rapidity, and the last of v_n is n, from 1.
        dN_dy, mean_pT = tables["dN_dy"].values[0], tables["mean_pT"].values[0]
        v2 = abs(tables["vn_real"].values[0, 1] + 1j * tables["vn_imag"].values[0, 1])
        print(f"{model:15} {spectra.names[pdg]:8} {dN_dy:8.2f} {mean_pT:9.3f} {v2:7.4f}")

picture = sys.argv[1] if len(sys.argv) > 1 else "models.png"
particlize.plot.spectra(results).savefig(picture, dpi=90)
print("wrote", picture)
