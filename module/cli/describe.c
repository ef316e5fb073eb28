#include "module/cli/describe.h"

#include "core/base/base.h"
#include "module/cli/console.h"
#include "module/jetscape/launcher.h"

#include <stdio.h>

static void print_jetscape_defaults(const pz_vocabulary *vocabulary) {
    (void)vocabulary;
    puts("<!-- Written by `particlize describe jetscape`; do not edit.\n"
         "     JETSCAPE refuses a tag that its main XML lacks, so this block goes into that file,\n"
         "     under SoftParticlization. -->");
    pz_jetscape_print_defaults(stdout);
}

static const struct {
    const char *name;
    void (*print)(const pz_vocabulary *vocabulary);
} topics[] = {{"settings", pz_print_reference},
              {"schema", pz_print_schema},
              {"jetscape", print_jetscape_defaults},
              {"man", pz_print_man_page},
              {"bash-completion", pz_print_bash_completion},
              {"zsh-completion", pz_print_zsh_completion}};

static const char *topic_name(int index) {
    return (size_t)index < PZ_LENGTH(topics) ? topics[index].name : NULL;
}

static int run(const pz_command_line *request) {
    if (request->json)
        return pz_exit_usage("--json does not apply to 'describe'");
    char names[128] = "";
    for (size_t i = 0; i < PZ_LENGTH(topics); i++) {
        if (pz_same_name(request->operands[0], topics[i].name)) {
            topics[i].print(pz_config_vocabulary(request->settings));
            return PZ_EXIT_DONE;
        }
        pz_join(names, sizeof names, ", ", topics[i].name);
    }
    return pz_exit_usage("unknown topic '%.80s'; there are %s", request->operands[0], names);
}

const pz_command pz_command_describe = {
    .name = "describe",
    .operand = "TOPIC",
    .choices = topic_name,
    .purpose = "print the settings, XML schema, man page or completion",
    .details = "TOPIC is 'settings' for the reference of all settings and stages in Markdown, "
               "'schema' for the XSD of workflow files, 'jetscape' for the block of defaults "
               "that JETSCAPE's main XML needs, 'man' for the man page, or 'bash-completion' and "
               "'zsh-completion' for the scripts that complete commands in bash and zsh.",
    .run = run};
