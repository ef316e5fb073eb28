#include "module/hydro/analytic/flows.h"
#include "module/workflow/internal.h"

#define FREEZE_OUT_TEMPERATURE 0.15 /* GeV, unless `temperature` is set */

#define PARAMETER(flow, id, member, type, from, to, value, text)                         \
    {                                                                                    \
        .name = #id, .kind = (type), .field = 1 + offsetof(flow, member), .low = (from), \
        .high = (to), .fallback = #value, .help = (text)                                 \
    }
#define REAL(flow, id, ...) PARAMETER(flow, id, id, PZ_REAL, __VA_ARGS__)
#define GRID(flow)                                                \
    PARAMETER(flow, rings, isotherm.rings, PZ_INT, 1, 10000, 200, \
              "Cells from the axis to the rim."),                 \
        PARAMETER(flow, sectors, isotherm.sectors, PZ_INT, 1, 1000, 64, "Cells around the axis.")

static void read_isotherm(const pz_settings *settings, pz_isotherm *isotherm) {
    isotherm->T = settings->temperature > 0.0 ? settings->temperature : FREEZE_OUT_TEMPERATURE;
    isotherm->mu[0] = pz_config_real(settings, "mu_b");
    isotherm->mu[1] = pz_config_real(settings, "mu_s");
    isotherm->mu[2] = pz_config_real(settings, "mu_q");
}

static pz_status exec_blast_wave(pz_task *task, pz_error *err) {
    pz_blast_wave *flow = task->state;
    read_isotherm(pz_task_settings(task), &flow->isotherm);
    pz_surface *surface;
    PZ_TRY(pz_blast_wave_surface(flow, pz_task_settings(task), &surface, err));
    pz_task_give_surface(task, surface);
    return PZ_OK;
}

static pz_status exec_gubser(pz_task *task, pz_error *err) {
    pz_gubser *flow = task->state;
    read_isotherm(pz_task_settings(task), &flow->isotherm);
    pz_surface *surface;
    PZ_TRY(pz_gubser_surface(flow, pz_task_settings(task), &surface, err));
    pz_task_give_surface(task, surface);
    return PZ_OK;
}

static const pz_row blast_wave_parameters[] = {
    REAL(pz_blast_wave, tau, 0.01, 1000, 10, "Proper time of freeze-out in fm."),
    REAL(pz_blast_wave, radius, 0.01, 1000, 10, "Radius of the disc in fm."),
    REAL(pz_blast_wave, velocity, 0, 0.999, 0.7, "Radial velocity at the rim."),
    REAL(pz_blast_wave, exponent, 0, 10, 1, "The velocity grows as this power of r."),
    GRID(pz_blast_wave),
    {0}};

static const pz_row gubser_parameters[] = {
    REAL(pz_gubser, q, 0.01, 10, 0.25, "Inverse transverse size in 1/fm."),
    REAL(pz_gubser, tau0, 0.01, 100, 1, "Starting time in fm."),
    REAL(pz_gubser, T0, 0.01, 2, 0.45, "Temperature on the axis at tau0, in GeV."),
    GRID(pz_gubser),
    {0}};

const pz_stage_type pz_stage_blast_wave = {
    .stage = {"blast_wave", PZ_HYDRO, .state_size = sizeof(pz_blast_wave), .exec = exec_blast_wave},
    .help = "A boost-invariant disc that freezes out at one proper time.",
    .settings = PZ_FOR_FLOW,
    .parameters = blast_wave_parameters,
    .shareable = true};

const pz_stage_type pz_stage_gubser = {
    .stage = {"gubser", PZ_HYDRO, .state_size = sizeof(pz_gubser), .exec = exec_gubser},
    .help = "An isotherm of ideal Gubser flow. Matter that starts colder is left out.",
    .settings = PZ_FOR_FLOW,
    .parameters = gubser_parameters,
    .shareable = true};
