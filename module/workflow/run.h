/* A workflow and a run of it, as the runner and the built-in stages see them. */
#ifndef PZ_WORKFLOW_RUN_H
#define PZ_WORKFLOW_RUN_H

#include "config/config.h"
#include "config/xml.h"
#include "module/hydro/residuals.h"
#include "module/io/naming.h"
#include "module/io/paths.h"
#include "module/parallel/ranks.h"
#include "module/workflow/stages.h"
#include "module/workflow/summary.h"

#include <particlize/sampler.h>
#include <particlize/validation.h>

#define PZ_MAX_STAGES 64

/* Is shown a stage's finished tables. `validation` is NULL unless they were compared. */
typedef void pz_tables_fn(const pz_spectra *spectra, const pz_validation *validation);

struct pz_workflow {
    pz_node *root;
    pz_node *last_stage; /* where pz_workflow_add_parameter goes */
    char *path, *folder; /* of the XML file, or NULL */
    pz_stage_type *types;
    size_t type_count, type_capacity;
    bool stdout_is_taken; /* by the program's --json */
    bool is_brief;        /* nobody will read the JSON, so a campaign need not list its surfaces */
    pz_ranks *ranks;      /* NULL without other ranks */
    pz_summary summary;
    pz_tables_fn *on_tables; /* may be NULL */
};

typedef struct pz_run pz_run;

struct pz_task {
    pz_run *run;
    const pz_stage_type *type;
    const pz_node *node; /* NULL if the stage was implied */
    void *state;
    /* The settings in its element, if an earlier use of the same stage has set the run's. */
    pz_settings *own_settings;
    const char *output_pattern; /* of an output that is a parameter, not the setting */
    /* If a stage sets it, called on every rank after the last event, to add up their sums. */
    pz_status (*join)(pz_task *task, pz_error *err);
    pz_paths asked; /* the names of the parameters that it has looked for */
    pz_paths *lists;
    size_t list_count, list_capacity;
    const char *encoded;
    size_t encoded_size;
};

/* The events of one surface. */
typedef struct {
    uint64_t events, hadrons;
    double energy; /* GeV */
} pz_run_totals;

struct pz_run {
    const pz_workflow *workflow;
    pz_task tasks[PZ_MAX_STAGES]; /* hydro, particlization, afterburners */
    size_t task_count;
    const pz_node *random; /* the <Random> block, or NULL */
    pz_settings *settings;
    pz_listener listener; /* the caller's; ranks other than 0 keep notices out of the settings' */
    bool seed_is_automatic;
    const char *surfaces, *surfaces_folder; /* a campaign's list, or NULL, and where it starts */
    bool surfaces_are_in_file;
    pz_error shortfall; /* a failure that lets the run end, and keep its summary */
    pz_gas *gas;
    pz_paths inputs;
    pz_summary *summary;
    bool is_located; /* the error names its place already */

    /* Of the surface in hand. */
    const char *surface_path, *surface_name; /* in a campaign */
    pz_ranks *ranks;                         /* the ranks that share it, or NULL */
    bool has_begun;                          /* every stage's begin has passed */
    pz_surface *surface;
    pz_residual *residuals; /* if a stage sets it, the surface's files are measured into it */
    pz_paths outputs;
    const pz_event *event;
    pz_run_totals tally;
};

enum { PZ_HYDRO_TASK, PZ_PARTICLIZATION_TASK, PZ_FIRST_AFTERBURNER };

/* Whether this rank only helps rank 0 with the surface, and so must write nothing. Its stages are
 * cleared as if they had failed. */
static inline bool pz_run_assists(const pz_run *run) {
    return pz_own_rank(run->ranks) > 0;
}

/* cycle.c */

/* Begin, exec and clear, for the surface in hand. */
pz_status pz_run_surface(pz_run *run, pz_error *err);

/* catalogue.c */

/* Copies the type. */
pz_status pz_workflow_learn(pz_workflow *workflow, const pz_stage_type *type, pz_error *err);
/* The built-in stages, then the registered ones; NULL past the last. */
const pz_stage_type *pz_workflow_stage(const pz_workflow *workflow, size_t index);
/* NULL if there is none. */
const pz_stage_type *pz_workflow_find(const pz_workflow *workflow, const char *tag);

/* plan.c */

/* Turns the workflow's blocks into tasks. */
pz_status pz_run_plan(pz_run *run, pz_error *err);
/* Adds the tasks that the settings imply. */
pz_status pz_run_add_implied(pz_run *run, pz_error *err);
/* Refuses an element that has no meaning where it stands: says where it belongs, or else what
 * `guess` found. */
pz_status pz_refuse_tag(pz_run *run, const pz_node *node, pz_guess *guess, pz_error *err);

/* configure.c */

/* Fills the run's settings from its elements, and then from `overrides`, which may be NULL. */
pz_status pz_run_configure(pz_run *run, const pz_settings *overrides, pz_error *err);

pz_status pz_run_set_number(pz_run *run, const char *name, uint64_t value, pz_error *err);
/* Here and not in the sampler, since outputs record the seed and are opened first. */
pz_status pz_run_draw_seed(pz_run *run, pz_error *err);

/* parameters.c */

/* The child of `parent` with this tag, or NULL. Fails if there are several, or it holds tags. */
pz_status pz_find_leaf(pz_run *run, const pz_node *parent, const char *tag, const pz_node **leaf,
                       pz_error *err);
/* Reads the parameters of the task's type into its state. */
pz_status pz_task_read_parameters(pz_task *task, pz_error *err);
/* Fails on an element that the task has not asked for; if `misspelt_only`, just on a near miss. */
pz_status pz_task_check_unread(pz_task *task, bool misspelt_only, pz_error *err);

/* task.c */

/* Puts the element's file, line and tag in front of a failure, once. Yields the status, which for a
 * bad setting in a file is PZ_BAD_INPUT. */
pz_status pz_locate(pz_run *run, const pz_node *node, pz_status status, pz_error *err);
#define pz_fail_at(run, node, err, ...)                                                     \
    (pz_error_set(err, PZ_BAD_INPUT, __VA_ARGS__), pz_locate(run, node, PZ_BAD_INPUT, err), \
     PZ_BAD_INPUT)

/* Calls one of a stage's functions, and locates its failure. */
pz_status pz_task_call(pz_task *task, pz_status (*function)(pz_task *, pz_error *), pz_error *err);

/* Calls its clear or finish after work that ended with `status`. Keeps the first failure, since
 * later ones follow from it. */
typedef pz_status pz_closing_fn(pz_task *task, bool complete, pz_error *err);
pz_status pz_task_close(pz_task *task, pz_closing_fn *function, pz_status status, pz_error *err);

/* Where the paths in its element start; NULL for the current folder. */
const char *pz_task_folder(const pz_task *task);

/* claims.c */

/* Adds to the run's inputs the files that the parts of a surface stand for. */
pz_status pz_run_protect_surface(pz_run *run, const char *const *paths, size_t count,
                                 pz_error *err);

/* What a task's `output_pattern` means for the surface in hand. */
pz_path pz_run_output_name(const pz_run *run, const char *pattern);

/* Fails if writing `path` would destroy an input, or another output of this surface. */
pz_status pz_run_claim_output(pz_run *run, const char *path, pz_error *err);

#endif
