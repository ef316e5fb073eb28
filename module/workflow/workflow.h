/* A workflow: the stages that it knows, the elements that choose among them, and the summary of its
 * last run. */
#ifndef PZ_WORKFLOW_WORKFLOW_H
#define PZ_WORKFLOW_WORKFLOW_H

#include "config/xml.h"
#include "module/parallel/ranks.h"
#include "module/summary/summary.h"
#include "module/workflow/stages.h"

#include <particlize/analysis.h>
#include <particlize/validation.h>

/* Is shown a stage's finished tables. `validation` is NULL unless they were compared. */
typedef void pz_tables_fn(const pz_spectra *spectra, const pz_validation *validation);

/* Is shown the finished rows of <measure>. */
typedef void pz_rows_fn(const pz_rows *rows);

struct pz_workflow {
    pz_node *root;
    pz_node *last_stage; /* where pz_workflow_add_parameter goes */
    char *path, *folder; /* of the XML file, or NULL */
    pz_stage_type *types;
    size_t type_count, type_capacity;
    bool stdout_is_taken; /* by the program's --json */
    bool is_brief;        /* nobody will read the JSON, so a campaign need not list its surfaces */
    bool has_twins;       /* Other tasks of a batch job may run the same command, unknown to MPI. */
    pz_ranks *ranks;      /* NULL without other ranks */
    pz_gas *lent_gas;     /* If it is not NULL, runs use it and do not load one. */
    pz_summary summary;
    pz_tables_fn *on_tables; /* may be NULL */
    pz_rows_fn *on_rows;     /* may be NULL */
};

/* Copies the type. */
pz_status pz_workflow_learn(pz_workflow *workflow, const pz_stage_type *type, pz_error *err);
/* The built-in stages, then the registered ones; NULL past the last. */
const pz_stage_type *pz_workflow_stage(const pz_workflow *workflow, size_t index);
/* NULL if there is none. */
const pz_stage_type *pz_workflow_find(const pz_workflow *workflow, const char *tag);

/* As pz_workflow_run. If `lent` is not NULL, it takes the place of the hydro stage's surface. */
pz_status pz_workflow_run_on(pz_workflow *workflow, const pz_surface *lent,
                             const pz_settings *overrides, pz_error *err);

#endif
