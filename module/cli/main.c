#include "module/cli/console.h"
#include "module/cli/flags.h"
#include "module/cli/help.h"
#include "module/cli/links.h"
#include "module/cli/ranks.h"
#include "module/io/paths.h"

#include <errno.h>
#include <signal.h>
#include <string.h>

static int run_command(const pz_command *command, char **words, bool help) {
    pz_command_line request = {.help = help};
    pz_error err;
    if (pz_settings_create(&request.settings, &err) != PZ_OK)
        return pz_exit_failed(&err);
    const pz_status parsed = pz_parse_request(command, words, &request, &err);
    int status = PZ_EXIT_DONE;
    if (parsed != PZ_OK) {
        status = parsed == PZ_BAD_SETTING ? pz_exit_usage("%s", err.message) : pz_exit_failed(&err);
    } else if (request.help) {
        pz_print_help(command, pz_config_vocabulary(request.settings));
    } else {
        pz_console_attach(&request);
        status = command->run(&request);
    }
    pz_settings_free(request.settings);
    return status;
}

static int dispatch(char **words) {
    if (!words[0]) {
        pz_print_overview(stderr);
        return PZ_EXIT_USAGE;
    }
    if (pz_same_name(words[0], "--version")) {
        printf("particlize %s\n", pz_version());
        return PZ_EXIT_DONE;
    }
    const bool help = pz_same_name(words[0], "--help") || pz_same_name(words[0], "-h") ||
                      pz_same_name(words[0], "help");
    const char *name = words[help];
    if (!name) {
        pz_print_overview(stdout);
        return PZ_EXIT_DONE;
    }

    if (pz_same_name(name, "plot")) /* the package's command takes it, and passes on the others */
        return pz_exit_usage("'plot' belongs to the command that the Python package installs: in "
                             "the source folder, run pip install '.[plot]'");

    pz_guess guess = {.typed = name};
    pz_guess_offer(&guess, "--help");
    pz_guess_offer(&guess, "--version");
    const pz_command *command;
    for (size_t i = 0; (command = pz_command_at(i)); i++) {
        if (pz_same_name(name, command->name))
            return run_command(command, words + help + 1, help);
        pz_guess_offer(&guess, command->name);
    }
    return pz_exit_usage("unknown command '%.80s'%s", name,
                         guess.nearest ? pz_guess_phrase(&guess, "'", "'")
                                       : "; see 'particlize --help'");
}

static int run_link(pz_link_fn *run, const char *link, char **words) {
    pz_command_line request = {0};
    pz_error err;
    if (pz_settings_create(&request.settings, &err) != PZ_OK)
        return pz_exit_failed(&err);
    const int status = run(link, words, &request);
    pz_settings_free(request.settings);
    return status;
}

static int dispatch_by_name(const char *link, char **words) {
    if (strcmp(pz_base_name(link), "iSS.e") == 0)
        return run_link(pz_run_as_iss, link, words);
    if (strcmp(pz_base_name(link), "sampler") == 0)
        return run_link(pz_run_as_hadron_sampler, link, words);
    return dispatch(words);
}

static int run_and_flush(const char *link, char **words) {
    const int status = dispatch_by_name(link, words);
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    pz_error err;
    pz_error_set(&err, PZ_IO_ERROR, "cannot write standard output: %s", strerror(errno));
    return pz_exit_failed(&err);
}

int main(int argc, char **argv) {
    /* A closed pipe or a limit on file size is then an error like any other. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    char **words = argv + (argc > 0);
    pz_error err;
    const bool joined = pz_mpi_join(words, &err) == PZ_OK;
    return pz_mpi_leave(joined ? run_and_flush(argc > 0 ? argv[0] : "", words)
                               : pz_exit_failed(&err));
}
