/* The rows of a grid. A row holds the spectrum at each azimuth for one pT and one y, summed over a
 * group of cells. Rows wait in queues, so that the back end gets many of them at once. */
#ifndef PZ_INTEGRATE_GRID_ROWS_H
#define PZ_INTEGRATE_GRID_ROWS_H

#include "core/integrate/polarization.h"

typedef struct {
    double pT, y;
    double weight; /* its weight in y; in a queue of stride 1, times that in pT */
    size_t slice, entry;
    const double *spin; /* With polarization, the queue sets this to the row's three runs. */
} pz_grid_row;

/* A group is a set of terms that need the same resolution. */
typedef struct {
    pz_work work;
    double share; /* of the surface */
    int azimuth_level, radial_level;
    bool only_at_pT; /* The tables that are integrated over pT are left out. */
    /* The daughters of decays are a group without terms. This function then gives a row's values in
     * place of the back end, and the integrals over pT end at `highest_pT`. */
    void (*evaluate)(const void *context, const pz_grid_row *row, const pz_azimuths *azimuths,
                     double *values);
    const void *context;
    double highest_pT;
} pz_group;

/* The rules of a grid. Integrals over pT use Gauss panels in the transverse rapidity
 * rho = asinh(pT/m), because flow shifts a spectrum in rho without narrowing it. */
typedef struct {
    pz_batch *batch;
    pz_gauss panel_rule, y_rule, paper_rule;
    float paper_nodes[PZ_PAPER_ORDER];

    /* The rest belongs to the current group. */
    const pz_group *group;
    const pz_tally *tally;
    double refinement;
    pz_azimuths azimuths;
    pz_composite rho;
    /* The group's cells have rapidities from `y_low` to `y_high`. Outside them, a row is empty if
     * mT (cosh(distance) - 1) exceeds `reach`, in GeV. */
    double y_low, y_high, reach;
} pz_lab_grid;

/* Stores the positive half of the paper's nodes in y - eta_s, Eq. (32), each with its weight.
 * `rule` has the order PZ_PAPER_ORDER, and `nodes` has room for that many floats. */
void pz_set_paper_nodes(const pz_gauss *rule, float *nodes);

/* Returns where the batch's azimuths start, as a fraction of their step. */
double pz_azimuth_offset(const pz_batch *batch);

/* pz_grid_init takes the precision that the batch has now, and pz_grid_fit takes up a group. */
void pz_grid_init(pz_lab_grid *grid, pz_batch *batch);
void pz_grid_fit(pz_lab_grid *grid, const pz_group *group, const pz_tally *tally);

/* The rule for integrals over pT dpT. A panel is one interval of this composite rule, with
 * PZ_PANEL_ORDER nodes. */
size_t pz_grid_pT_count(const pz_lab_grid *grid);
pz_rule_node pz_grid_pT_node(const pz_lab_grid *grid, size_t i);

/* Turns a node of a rule in rho into a node of a rule in pT dpT. */
pz_rule_node pz_grid_pT_at(const pz_lab_grid *grid, pz_rule_node rho);

pz_composite pz_grid_y_rule(const pz_lab_grid *grid, double low, double high);

/* Receives `stride` rows of a queue, with their values at each azimuth. */
typedef pz_status pz_use_rows(void *context, const pz_grid_row *rows, const double *values,
                              pz_error *err);

enum { PZ_QUEUE_ROWS = 512 };

typedef struct {
    const pz_lab_grid *grid;
    pz_use_rows *use;
    void *context;
    size_t stride, count;
    pz_grid_row rows[PZ_QUEUE_ROWS];
    double *values;
    bool with_spin;
} pz_queue;

/* `stride` divides PZ_QUEUE_ROWS. Closing a queue of zeros is harmless. */
pz_status pz_queue_open(pz_queue *queue, const pz_lab_grid *grid, size_t stride, pz_use_rows *use,
                        void *context, pz_error *err);
void pz_queue_close(pz_queue *queue);

/* Flushes the queue if that fills it. */
pz_status pz_queue_push(pz_queue *queue, pz_grid_row row, pz_error *err);
pz_status pz_queue_flush(pz_queue *queue, pz_error *err);

#endif
