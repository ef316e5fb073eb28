/* The linear equations of one Newton step. */
#ifndef PZ_DELTAF_MATCHING_ELIMINATION_H
#define PZ_DELTAF_MATCHING_ELIMINATION_H

enum { PZ_MAX_UNKNOWNS = 16 };

/* matrix step = residual */
typedef struct {
    int size;
    double matrix[PZ_MAX_UNKNOWNS][PZ_MAX_UNKNOWNS], residual[PZ_MAX_UNKNOWNS];
} pz_equations;

/* Solves by Gaussian elimination in the given order, and overwrites the equations. An unknown gets
 * a step of 0 if those before it fix its equation, as far as single precision can tell. That
 * happens to a charge that the gas lacks, and to T' in a gas so cold that its pressure follows from
 * its energy. Returns what is then left of the last residual, or else 0. */
double pz_eliminate(pz_equations *equations, double *step);

#endif
