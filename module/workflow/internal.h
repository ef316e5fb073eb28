/* The inside of a run. Only module/workflow and module/campaign see it; others use run.h and
 * task.h. */
#ifndef PZ_WORKFLOW_INTERNAL_H
#define PZ_WORKFLOW_INTERNAL_H

#include "core/chemistry/chemistry.h"
#include "module/hydro/residuals.h"
#include "module/io/lock.h"
#include "module/io/naming.h"
#include "module/io/paths.h"
#include "module/workflow/task.h"

#define PZ_MAX_STAGES 64

struct pz_task {
    pz_run *run;
    const pz_stage_type *type;
    const pz_node *node; /* NULL if the stage was implied */
    void *state;
    /* The settings in its element, if an earlier use of the same stage has set the run's. */
    pz_settings *own_settings;
    const char *output_pattern; /* of an output that is a parameter, not the setting */
    pz_sums *sums;              /* from pz_task_accumulate, or NULL */
    pz_paths asked;             /* the names of the parameters that it has looked for */
    pz_paths *lists;
    size_t list_count, list_capacity;
    const pz_task *cascade;      /* the one whose final hadrons it takes, or NULL */
    const char *gathered_output; /* the one file for all surfaces, or NULL; set by its init */
    const char *encoded;
    size_t encoded_size;
};

struct pz_run {
    const pz_workflow *workflow;
    pz_task tasks[PZ_MAX_STAGES]; /* hydro, particlization, afterburners */
    size_t task_count;
    size_t started, begun; /* So many tasks have had their init, and their begin. */
    const pz_node *random; /* the <Random> block, or NULL */
    pz_settings *settings;
    pz_listener listener; /* the caller's; ranks other than 0 keep notices out of the settings' */
    bool seed_is_automatic;
    const char *surfaces, *surfaces_folder; /* a campaign's list, or NULL, and where it starts */
    bool surfaces_are_in_file;
    pz_error shortfall;       /* a failure that lets the run end, and keep its summary */
    uint64_t failed_surfaces; /* A campaign sets this before it gathers. */
    pz_lock *output_lock;     /* It is held until the stages have finished, and may be NULL. */
    pz_gas *gas;
    pz_paths models; /* the words of `deltaf` */
    size_t model;    /* the one in hand */
    pz_paths inputs;
    pz_summary *summary;
    bool is_located; /* the error names its place already */

    /* Of the surface in hand. */
    const char *surface_path, *surface_name; /* in a campaign */
    pz_ranks *ranks;                         /* the ranks that share it, or NULL */
    bool has_begun;                          /* every stage's begin has passed */
    const pz_surface *surface;
    pz_surface *own_surface; /* the same, unless it is lent */
    pz_matter matter;        /* has `surface`, and the gas that goes with it; may be empty */
    pz_sampler *sampler;     /* from <particlize> */
    uint64_t events_per_call;
    pz_residual *residuals; /* if a stage sets it, the surface's files are measured into it */
    pz_paths outputs;
    pz_bytes kept; /* from pz_task_keep; the campaign takes and empties it */
    const pz_event *event;
    pz_event_fn *also; /* of pz_run_sample */
    void *also_context;
    pz_run_totals tally;
    double seconds; /* spent on preparing and sampling since the outputs began */
};

/* As pz_task_assists. */
static inline bool pz_run_assists(const pz_run *run) {
    return pz_own_rank(run->ranks) > 0;
}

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

/* Here and not in the sampler, since outputs record the seed and are opened first. */
pz_status pz_run_draw_seed(pz_run *run, pz_error *err);

/* gather.c */

/* Returns NULL if no stage gathers, and "" if one does but writes no file. */
const char *pz_run_gathered_output(const pz_run *run);

/* Gives what was kept of one surface back to the stage that kept it. */
pz_status pz_run_gather(pz_run *run, const char *data, size_t size, pz_error *err);

/* run.c. These are the steps of pz_run_begin, pz_run_set_surface and pz_run_end, of which cycle.c
 * repeats some. The hydro stage takes part only with the first model. */

pz_status pz_run_begin_stages(pz_run *run, pz_error *err);
pz_status pz_run_make_surface(pz_run *run, const pz_surface *lent, pz_error *err);
pz_status pz_run_prepare_stages(pz_run *run, pz_error *err);
pz_status pz_run_clear_stages(pz_run *run, pz_status status, pz_error *err);
void pz_run_drop_surface(pz_run *run);

/* models.c */

/* Fills run->models, and refuses a list that the stages cannot serve. */
pz_status pz_run_list_models(pz_run *run, pz_error *err);
/* The name that an output has for one of those models. */
pz_path pz_run_model_output(const pz_run *run, const char *path, size_t model);
/* What a task's `output_pattern` means for the surface and the model in hand. */
pz_path pz_run_output_name(const pz_run *run, const char *pattern);

/* The settings that name outputs, and their values before a model is put into them. */
typedef struct {
    struct {
        pz_settings *settings;
        const char *name;
    } homes[PZ_MAX_STAGES + 2];
    pz_paths patterns;
} pz_output_patterns;

/* Lists those whose names depend on the model. The caller clears `patterns`, even on failure. */
pz_status pz_run_find_patterns(pz_run *run, pz_output_patterns *out, pz_error *err);
/* Puts the model in hand into `deltaf` and into those names. */
pz_status pz_run_enter_model(pz_run *run, const pz_output_patterns *outputs, pz_error *err);
/* Puts the whole list and the patterns back. */
pz_status pz_run_leave_models(pz_run *run, const pz_output_patterns *outputs, pz_error *err);

/* parameters.c */

/* The child of `parent` with this tag, or NULL. Fails if there are several, or it holds tags. */
pz_status pz_find_leaf(pz_run *run, const pz_node *parent, const char *tag, const pz_node **leaf,
                       pz_error *err);
/* Reads the parameters of the task's type into its state. */
pz_status pz_task_read_parameters(pz_task *task, pz_error *err);

/* task.c */

/* Puts the element's file, line and tag in front of a failure, once. Yields the status, which for a
 * bad setting in a file is PZ_BAD_INPUT. */
pz_status pz_locate(pz_run *run, const pz_node *node, pz_status status, pz_error *err);
#define pz_fail_at(run, node, err, ...)                                                     \
    (pz_error_set(err, PZ_BAD_INPUT, __VA_ARGS__), pz_locate(run, node, PZ_BAD_INPUT, err), \
     PZ_BAD_INPUT)

/* Calls a stage's clear or finish after work that ended with `status`. Keeps the first failure,
 * since later ones follow from it. */
typedef pz_status pz_closing_fn(pz_task *task, bool complete, pz_error *err);
pz_status pz_task_close(pz_task *task, pz_closing_fn *function, pz_status status, pz_error *err);

/* Where the paths in its element start; NULL for the current folder. */
const char *pz_task_folder(const pz_task *task);

/* claims.c */

/* Adds to the run's inputs the files that the parts of a surface stand for. */
pz_status pz_run_protect_surface(pz_run *run, const char *const *paths, size_t count,
                                 pz_error *err);

/* Fails if writing `path` would destroy an input. */
pz_status pz_run_spare_inputs(const pz_run *run, const char *path, pz_error *err);
/* Fails also if it would destroy another output of this surface. */
pz_status pz_run_claim_output(pz_run *run, const char *path, pz_error *err);

#endif
