#include "core/spin/spin.h"

const char *const pz_spin_column_names[PZ_SPIN_COLUMNS] = {"spin0", "spinx", "spiny", "spinz",
                                                           "P_x",   "P_y",   "P_z"};

bool pz_spin_columns_of(const pz_event *event, pz_spin_columns *columns) {
    for (int k = 0; k < PZ_SPIN_COLUMNS; k++)
        *(k < 4 ? &columns->S[k] : &columns->P[k - 4]) =
            pz_event_column(event, pz_spin_column_names[k], NULL);
    return columns->S[0] != NULL;
}

pz_spin_momentum pz_spin_momentum_of(const pz_hadron *hadron) {
    const pz_hadron *h = hadron;
    const double mT = sqrt(h->mass * h->mass + h->px * h->px + h->py * h->py);
    return (pz_spin_momentum){h->mass, mT, h->px, h->py, h->E / mT, h->pz / mT};
}

/* The time component follows from S.p = 0. */
void pz_spin_in_lab(const pz_spin_momentum *p, const double spin[3], double lab[4]) {
    const double time = (spin[0] * p->px + spin[1] * p->py) / p->mT;
    lab[0] = p->cosh_y * time + p->sinh_y * spin[2];
    lab[1] = spin[0];
    lab[2] = spin[1];
    lab[3] = p->sinh_y * time + p->cosh_y * spin[2];
}

void pz_spin_at_rest(const pz_spin_momentum *p, const double spin[3], double rest[3]) {
    double lab[4];
    pz_spin_in_lab(p, spin, lab);
    const double momentum[3] = {p->px, p->py, p->mT * p->sinh_y};
    const double scale = lab[0] / (p->mT * p->cosh_y + p->mass);
    for (int i = 0; i < 3; i++)
        rest[i] = lab[i + 1] - scale * momentum[i];
}
