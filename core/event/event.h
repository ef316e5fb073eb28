/* Whole events. This is the one header that module/ includes.
 *
 * An event is made by a list of steps, and each step works on the hadrons that the one before has
 * left. The first step draws the primary hadrons from core/sample, in independent Poisson numbers
 * as in Eq. (36) of the paper, arXiv:1912.08271, or with fixed totals in each patch, which is a
 * group of cells. Later steps impose conservation laws on the whole event, and decay the
 * resonances. The settings choose the steps when the sampler is created.
 *
 * Each step takes its random numbers from a stream that is named by the seed, the surface, the
 * event's number and the step. Events are therefore independent, any one can be drawn again by
 * itself, and no result depends on the number of threads.
 *
 * A step may give the hadrons further values, which lie in named columns beside the array of
 * hadrons. Decay products inherit the values of their primary hadron.
 *
 * In this folder and in the manual, a patch is always such a group of cells. The patches of the
 * table in gas/density.h, which core/sample reads, have nothing to do with it.
 *
 * The files, from the top down:
 *
 *     stream.c      many events on many threads, delivered in order
 *     sampler.c     creating the steps, and what a sampler tells about itself
 *     pipeline.c    running the steps for one event
 *     step.h        what a step is, and the list of steps
 *     steps/        the steps, each with its method
 *     conserve/     the parts of the conservation laws; start at patches.h
 *     blocks.c      sharing one event's work between threads
 *     columns.c     an event's memory: its hadrons and their columns */
#ifndef PZ_EVENT_EVENT_H
#define PZ_EVENT_EVENT_H

#include <particlize/columns.h>
#include <particlize/sampler.h>

/* An event with more candidates (trial hadrons; see sample/sample.h) than this is drawn by all
 * threads together, so that only one such event is in memory. */
enum { PZ_LARGE_EVENT = 400000 };

/* Returns the mean number of trial hadrons in an event, which measures its cost and bounds its
 * size. */
double pz_sampler_candidates(const pz_sampler *sampler);

/* Tells whether `y_max` bounds the eta_s of a boost-invariant surface's hadrons, and not their y.
 */
bool pz_y_max_bounds_eta(const pz_settings *settings);

/* Does what pz_sampler_draw does, on at most this many threads. */
pz_status pz_sampler_draw_on(const pz_sampler *sampler, int threads, uint64_t number,
                             pz_event *event, pz_error *err);

/* Does the same, but puts the hadrons after those that `event` holds from this sampler. */
pz_status pz_sampler_append(const pz_sampler *sampler, int threads, uint64_t number,
                            pz_event *event, pz_error *err);

#endif
