/* The distribution function f = f_eq + delta-f of each cell. This is the header that other folders
 * include; kernels, which CUDA compiles too, take forms/distribution.h alone.
 *
 * A viscous fluid has a shear stress pi, a bulk pressure Pi and a baryon current V, which the
 * equilibrium distribution f_eq = 1 / (exp((E - mu)/T) + Theta) cannot carry. Here Theta is no step
 * function, but +1 for fermions and -1 for bosons; the code calls it `sign`. A *model* says how f
 * departs from f_eq so that the hadrons carry them. Equation numbers are those of the paper,
 * arXiv:1912.08271. Each cell goes through three steps.
 *
 * 1. The medium takes the cell to the fluid's rest frame, sets to zero what the settings switch
 *    off, and looks up the coefficients of the hadron gas at the cell's T and mu (pz_fluid).
 * 2. The model turns that into the coefficients of a *form*, which is a formula for f in terms of
 *    the rest-frame momentum and the species (pz_distribution). Where a model breaks down, its
 *    fallback is used, and the cell is counted.
 * 3. The sampler and the integrator evaluate the form. They never see the model, and they treat all
 *    forms through the same few functions.
 *
 * Many models share a form:
 *
 *     equilibrium   f = f_eq                         ideal, and any cell without stress
 *     linear        f = f_eq (1 + polynomial in p)   grad, chapman-enskog, and fallbacks
 *     mixed         the same, with two powers of E   grad-ce
 *     modified      f = Z f_eq(A^-1 p), reshaped     ptm, ptb, ptma
 *     maxent        f = 1 / (exp X(p) + Theta)       maxent
 *     weighted      f = w(p) f_eq, for any w         a user's own model
 *
 * The files, in the order in which to read them:
 *
 *     forms/form.h          what every form provides, and the thermal gas (bath) it starts from
 *     forms/NAME.h, NAME.c  one form: its pointwise formulas, and its bound for the sampler
 *     forms/distribution.h  the choice among the forms of forms/list.h
 *     model.h               what a model is given, and what it returns
 *     models/NAME.c         one model; models.c lists them
 *     models/user.c         a user's own model, as one of those
 *     matching/matching.h   the solvers of maxent and ptma
 *     medium.c              steps 1 and 2 for one cell
 *     survey.c              a pass over the surface that counts skipped cells and fallbacks
 *     linear_density.c      the density of a linear model, for `mean_yields = linear`
 *     matrix.c              symmetric 3 x 3 matrices */
#ifndef PZ_DELTAF_DELTAF_H
#define PZ_DELTAF_DELTAF_H

#include "core/deltaf/linear_density.h"
#include "core/deltaf/medium.h"
#include "core/deltaf/models/user.h"
#include "core/deltaf/names.h"

#endif
