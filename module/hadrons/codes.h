/* The digits of a code in the PDG's Monte Carlo numbering scheme give a particle's quarks and spin.
 */
#ifndef PZ_HADRONS_CODES_H
#define PZ_HADRONS_CODES_H

#include <particlize/base.h>

typedef struct {
    int degeneracy, baryon, strangeness, charge, charm;
    int twice_I3;       /* twice the third component of isospin */
    bool heavy_flavour; /* it holds a charm or bottom quark, even if paired with its antiquark */
    bool has_antiparticle;
} pz_quantum_numbers;

/* Returns false if the code is not that of a hadron, a light nucleus, a lepton or the photon. */
bool pz_decode(int32_t pdg, pz_quantum_numbers *out);

#endif
