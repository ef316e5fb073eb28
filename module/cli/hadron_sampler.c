/* The program under the name `sampler`, which is smash-hadron-sampler's. */
#include "module/pipelines/hadron_sampler.h"

#include "config/text/path.h"
#include "module/cli/console.h"
#include "module/cli/launch.h"
#include "module/cli/links.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    const char *config, *surface, *folder;
    pz_path table;
    pz_pairs keys;
    pz_sampler_job job;
} invocation;

/* smash-hadron-sampler has SMASH's table compiled in. SMASH_DIR is how its build finds SMASH. */
static pz_path find_table(const char *link) {
    const pz_path beside = pz_path_beside(link, "particles.txt");
    if (access(beside.text, F_OK) == 0)
        return beside;
    const char *smash = getenv("SMASH_DIR");
    return smash && smash[0] ? pz_path_of("%s/input/particles.txt", smash) : (pz_path){""};
}

static pz_status plan(void *context, pz_workflow *workflow, pz_settings *settings, pz_error *err) {
    invocation *call = context;
    PZ_TRY(pz_pairs_read_words(call->config, &call->keys, err));
    if (call->surface)
        PZ_TRY(pz_pairs_add(&call->keys, "surface_file", call->surface, "--surface", err));
    if (call->folder)
        PZ_TRY(pz_pairs_add(&call->keys, "output_dir", call->folder, "--output", err));
    const pz_sampler_request request = {call->config, &call->keys,
                                        call->table.text[0] ? call->table.text : NULL};
    return pz_hadron_sampler_plan(&request, &call->job, workflow, settings, err);
}

static int launch(invocation *call, const pz_command_line *request) {
    pz_console_attach(request);
    const int status = pz_launch_plan(request, plan, call, request->quiet ? stderr : stdout);
    pz_pairs_clear(&call->keys);
    return status;
}

static int print_help(void) {
    printf(
        "usage: sampler -c FILE [-s FILE] [-o FOLDER] [-n NUMBER] [-q]\n\n"
        "This is particlize %s in the place of smash-hadron-sampler.\n\n"
        "  -c, --config FILE    its configuration, which may hold settings of 'particlize sample'\n"
        "  -s, --surface FILE   replaces surface_file\n"
        "  -o, --output FOLDER  replaces output_dir\n"
        "  -n, --num NUMBER     has no effect, since every run draws a seed of its own\n"
        "  -q, --quiet          prints no notes and no summary\n",
        pz_version());
    return PZ_EXIT_DONE;
}

/* The Hybrid-handler takes the first number here for the version, and chooses its flags by it. */
static int print_version(void) {
    printf("SMASH-hadron-sampler-3.3 interface of particlize %s\n", pz_version());
    return PZ_EXIT_DONE;
}

int pz_run_as_hadron_sampler(const char *link, char **words, pz_command_line *request) {
    static const struct option options[] = {
        {"config", required_argument, NULL, 'c'}, {"surface", required_argument, NULL, 's'},
        {"output", required_argument, NULL, 'o'}, {"num", required_argument, NULL, 'n'},
        {"quiet", no_argument, NULL, 'q'},        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},      {0}};
    invocation call = {.table = find_table(link)};
    int count = 0;
    while (words[count])
        count++;
    /* Before its version 3.2, the command was `sampler events NUMBER FILE`. */
    if (count == 3 && strcmp(words[0], "events") == 0) {
        call.config = words[2];
        return launch(&call, request);
    }
    for (int flag; (flag = getopt_long(count + 1, words - 1, "c:s:o:n:qh", options, NULL)) != -1;) {
        switch (flag) {
        case 'c':
            call.config = optarg;
            break;
        case 's':
            call.surface = optarg;
            break;
        case 'o':
            call.folder = optarg;
            break;
        case 'n':
            break;
        case 'q':
            request->quiet = true;
            break;
        case 'h':
            return print_help();
        case 'v':
            return print_version();
        default:
            return pz_exit_usage("see 'sampler --help'"); /* getopt has named the flag. */
        }
    }
    if (optind <= count)
        return pz_exit_usage("unexpected argument '%.200s'; see 'sampler --help'",
                             words[optind - 1]);
    if (!call.config)
        return pz_exit_usage("'sampler' needs --config FILE; see 'sampler --help'");
    return launch(&call, request);
}
