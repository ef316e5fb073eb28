#include "core/deltaf/matching/elimination.h"

#include <math.h>

/* A pivot below this share of its original diagonal element is rounding noise. */
static const double LEAST_PIVOT = 3e-6;

double pz_eliminate(pz_equations *equations, double *step) {
    const int size = equations->size;
    double(*matrix)[PZ_MAX_UNKNOWNS] = equations->matrix, *residual = equations->residual;
    double least[PZ_MAX_UNKNOWNS], inverse_pivot[PZ_MAX_UNKNOWNS], unmet = 0.0;
    for (int i = 0; i < size; i++)
        least[i] = LEAST_PIVOT * fabs(matrix[i][i]) + 1e-290;
    for (int i = 0; i < size; i++) {
        inverse_pivot[i] = fabs(matrix[i][i]) > least[i] ? 1.0 / matrix[i][i] : 0.0;
        unmet = inverse_pivot[i] == 0.0 ? residual[i] : 0.0;
        for (int j = i + 1; j < size; j++) {
            const double factor = matrix[j][i] * inverse_pivot[i];
            residual[j] -= factor * residual[i];
            for (int k = i + 1; k < size; k++)
                matrix[j][k] -= factor * matrix[i][k];
        }
    }
    for (int i = size; i-- > 0;) {
        double sum = residual[i];
        for (int j = i + 1; j < size; j++)
            sum -= matrix[i][j] * step[j];
        step[i] = sum * inverse_pivot[i];
    }
    return unmet;
}
