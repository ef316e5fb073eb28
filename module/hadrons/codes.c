#include "module/hadrons/codes.h"

#include "core/base/base.h"

#include <stdlib.h>

enum { DOWN = 1, UP, STRANGE, CHARM, BOTTOM, FLAVOURS };
enum { PHOTON = 22, FIRST_NUCLEUS = 1000000000 };

/* A hadron's code ends in three quark digits, of which a meson's first is 0, and then 2s + 1. Where
 * 2s + 1 exceeds 9, SMASH writes the remainder as the eighth digit from the right. */
static bool decode_hadron(int code, int quarks[FLAVOURS], pz_quantum_numbers *out) {
    const int q1 = code / 1000 % 10, q2 = code / 100 % 10, q3 = code / 10 % 10;
    if (code >= 100000000 || code % 10 == 0 || q2 == 0 || q3 == 0 || q1 > BOTTOM || q2 > BOTTOM ||
        q3 > BOTTOM)
        return false;
    out->degeneracy = code % 10 + code / 10000000;
    out->has_antiparticle = q1 != 0 || q2 != q3;
    out->heavy_flavour = q1 >= CHARM || q2 >= CHARM || q3 >= CHARM;
    if (q1 != 0) {
        quarks[q1]++;
        quarks[q2]++;
        quarks[q3]++;
    } else {
        const int sign = q2 % 2 == 0 ? 1 : -1; /* An up-type q2 is the quark. */
        quarks[q2] += sign;
        quarks[q3] -= sign;
    }
    return (out->degeneracy % 2 == 0) == (q1 != 0);
}

/* A nucleus has the code 10LZZZAAAI, with Z protons and L lambdas among its A baryons. The code
 * does not give the spin, so only the nuclei listed here are known. */
static bool decode_nucleus(int code, int quarks[FLAVOURS], pz_quantum_numbers *out) {
    static const int degeneracies[][2] = {{1000010020, 3}, {1000010021, 3}, {1000010030, 2},
                                          {1000020030, 2}, {1010010030, 2}, {1000020040, 1}};
    const int lambdas = code / 10000000 % 10, Z = code / 10000 % 1000, A = code / 10 % 1000;
    quarks[UP] = A + Z;
    quarks[DOWN] = 2 * A - Z - lambdas;
    quarks[STRANGE] = lambdas;
    out->has_antiparticle = true;
    for (size_t i = 0; i < PZ_LENGTH(degeneracies); i++)
        if (degeneracies[i][0] == code)
            out->degeneracy = degeneracies[i][1];
    return out->degeneracy != 0;
}

bool pz_decode(int32_t pdg, pz_quantum_numbers *out) {
    *out = (pz_quantum_numbers){.degeneracy = 2};
    if (pdg == PHOTON || pdg == INT32_MIN)
        return pdg == PHOTON;
    const int code = abs(pdg), sign = pdg < 0 ? -1 : 1;
    if (code >= 11 && code <= 18) {
        out->charge = -sign * (code % 2);
        out->has_antiparticle = true;
        return true;
    }
    int n[FLAVOURS] = {0};
    out->degeneracy = 0;
    if (!(code >= FIRST_NUCLEUS ? decode_nucleus(code, n, out) : decode_hadron(code, n, out)))
        return false;
    out->baryon = sign * (n[DOWN] + n[UP] + n[STRANGE] + n[CHARM] + n[BOTTOM]) / 3;
    out->charge = sign * (2 * (n[UP] + n[CHARM]) - n[DOWN] - n[STRANGE] - n[BOTTOM]) / 3;
    out->strangeness = -sign * n[STRANGE];
    out->charm = sign * n[CHARM];
    out->twice_I3 = sign * (n[UP] - n[DOWN]);
    return pdg > 0 || out->has_antiparticle;
}
