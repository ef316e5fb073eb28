/* The program under the name iSS.e. */
#include "module/pipelines/iss.h"
#include "module/cli/console.h"
#include "module/cli/launch.h"
#include "module/cli/links.h"
#include "module/pipelines/iss_keys.h"

#include <string.h>

enum { PARAMETERS, RESULTS, SURFACE, PATHS };

typedef struct {
    const char *paths[PATHS];
    char **words;
    pz_pairs keys;
    pz_iss_run run;
} invocation;

static pz_status plan(void *context, pz_workflow *workflow, pz_settings *settings, pz_error *err) {
    invocation *call = context;
    PZ_TRY(pz_pairs_read_equations(call->paths[PARAMETERS], &call->keys, err));
    if (!pz_are_iss_keys(&call->keys))
        return pz_fail(err, PZ_BAD_INPUT, "%s lacks the keys of iSS, such as hydro_mode",
                       call->paths[PARAMETERS]);
    for (char **word = call->words; *word; word++)
        if (strchr(*word, '='))
            PZ_TRY(pz_pairs_add_equation(&call->keys, *word, "the command line", err));
    const pz_iss_folder folder = {call->paths[PARAMETERS], "", call->paths[RESULTS],
                                  call->paths[SURFACE], &call->keys};
    return pz_iss_plan(&folder, &call->run, workflow, settings, err);
}

static int print_help(void) {
    printf("usage: iSS.e [PARAMETERS [FOLDER [SURFACE]]] [KEY=VALUE ...]\n\n"
           "This is particlize %s in the place of iSS. The three paths are by default\n"
           "iSS_parameters.dat, results and surface.dat. A key is one of iSS's, or a setting of\n"
           "'particlize sample'.\n",
           pz_version());
    return PZ_EXIT_DONE;
}

/* As in iSS, a word's position says which path it is, even if a key stands before it. */
int pz_run_as_iss(const char *link, char **words, pz_command_line *request) {
    (void)link;
    invocation call = {.paths = {"iSS_parameters.dat", "results", "surface.dat"}, .words = words};
    for (size_t i = 0; words[i]; i++) {
        if (strcmp(words[i], "--help") == 0 || strcmp(words[i], "-h") == 0)
            return print_help();
        const bool is_key = strchr(words[i], '=') != NULL;
        if (words[i][0] == '-' || (!is_key && i >= PATHS))
            return pz_exit_usage("unexpected argument '%.200s'; see 'iSS.e --help'", words[i]);
        if (!is_key)
            call.paths[i] = words[i];
    }
    pz_console_attach(request);
    const int status = pz_launch_plan(request, plan, &call, stdout);
    pz_pairs_clear(&call.keys);
    return status;
}
