/* Rows of a grid: the spectrum at each azimuth, for one pT and y, summed over a group of cells.
 * They wait in queues, so that the back end gets many at once. */
#ifndef PZ_INTEGRATE_GRID_ROWS_H
#define PZ_INTEGRATE_GRID_ROWS_H

#include "core/integrate/batch.h"
#include "core/integrate/tally.h"

/* Cells that need the same resolution. */
typedef struct {
    pz_work work;
    double share; /* of the surface */
    int azimuth_level, radial_level;
    bool only_at_pT; /* leaves out the tables that are integrated over pT */
} pz_group;

/* Integrals over pT use Gauss panels in rho = asinh(pT/m), in which flow shifts a spectrum and does
 * not narrow it. */
typedef struct {
    const pz_batch *batch;
    pz_gauss panel_rule, y_rule, paper_rule;
    float paper_nodes[PZ_PAPER_ORDER];

    /* Of the group in hand. */
    const pz_group *group;
    const pz_tally *tally;
    double refinement;
    pz_azimuths azimuths;
    pz_composite rho;
} pz_lab_grid;

/* At the precision that the batch has now. */
void pz_grid_init(pz_lab_grid *grid, const pz_batch *batch);
void pz_grid_fit(pz_lab_grid *grid, const pz_group *group, const pz_tally *tally);

/* The rule for integrals over pT dpT. Each PZ_PANEL_ORDER nodes make a panel. */
size_t pz_grid_pT_count(const pz_lab_grid *grid);
pz_rule_node pz_grid_pT_node(const pz_lab_grid *grid, size_t i);

/* From a node in rho to one in pT dpT. */
pz_rule_node pz_grid_pT_at(const pz_lab_grid *grid, pz_rule_node rho);

pz_composite pz_grid_y_rule(const pz_lab_grid *grid, double low, double high);

typedef struct {
    double pT, y;
    double weight; /* of its y, or all of it */
    size_t slice, entry;
} pz_grid_row;

/* Takes a queue's `stride` rows, and their values at each azimuth. */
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
} pz_queue;

/* `stride` divides PZ_QUEUE_ROWS. Closing a queue of zeros is harmless. */
pz_status pz_queue_open(pz_queue *queue, const pz_lab_grid *grid, size_t stride, pz_use_rows *use,
                        void *context, pz_error *err);
void pz_queue_close(pz_queue *queue);

/* Flushes the queue if that fills it. */
pz_status pz_queue_push(pz_queue *queue, pz_grid_row row, pz_error *err);
pz_status pz_queue_flush(pz_queue *queue, pz_error *err);

#endif
