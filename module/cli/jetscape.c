#include "module/cli/console.h"
#include "module/jetscape/launcher.h"

#include <libgen.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#define MODULE_FILE "libparticlize_jetscape.so"

/* It lies beside the program in a build folder, and with the libraries once installed. */
static const char *find_module(char path[PATH_MAX]) {
    const char *named = getenv("PARTICLIZE_JETSCAPE_MODULE");
    char program[PATH_MAX];
    if (named && named[0])
        return named;
    if (!realpath("/proc/self/exe", program))
        return MODULE_FILE;
    const char *folder = dirname(program);
    snprintf(path, PATH_MAX, "%.*s/" PZ_BIN_TO_LIB "/" MODULE_FILE, PATH_MAX - 512, folder);
    if (access(path, F_OK) != 0)
        snprintf(path, PATH_MAX, "%.*s/" MODULE_FILE, PATH_MAX - 512, folder);
    return path;
}

static int run(const pz_command_line *request) {
    if (request->json)
        return pz_exit_usage("--json does not apply to 'jetscape'");
    if (request->operand_count < 2 || request->operand_count > 3)
        return pz_exit_usage("usage: particlize jetscape RUNJETSCAPE USER.xml [MAIN.xml]");
    char module[PATH_MAX];
    const pz_jetscape_launch launch = {.program = request->operands[0],
                                       .user_xml = request->operands[1],
                                       .main_xml =
                                           request->operand_count > 2 ? request->operands[2] : NULL,
                                       .module = find_module(module)};
    /* runJetscape would inherit what this program ignores. */
    signal(SIGPIPE, SIG_DFL);
    signal(SIGXFSZ, SIG_DFL);
    pz_error err;
    pz_jetscape_exec(&launch, &err);
    return pz_exit_failed(&err);
}

const pz_command pz_command_jetscape = {
    .name = "jetscape",
    .operand = "FILE",
    .repeats = true,
    .purpose = "run JETSCAPE or X-SCAPE with the particlize module",
    .details = "The files are runJetscape, its user XML and, if it is not the stock one, its main "
               "XML. Settings go in the user XML's <CustomModuleParticlize>. The exit status is "
               "runJetscape's. PARTICLIZE_JETSCAPE_MODULE names the module's library, if that is "
               "not the one built with this program.",
    .run = run};
