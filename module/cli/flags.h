/* Settings as flags: <y_max> is --y-max. */
#ifndef PZ_CLI_FLAGS_H
#define PZ_CLI_FLAGS_H

#include "module/cli/commands.h"

typedef struct {
    char text[64];       /* "--output" */
    const char *brief;   /* "-o"; NULL if there is no such form */
    const char *heading; /* of its group */
    const char *help;
    const pz_row *row; /* NULL if it is no setting, and takes no value */
    unsigned commands; /* PZ_FOR_... */
} pz_flag;

/* The settings in their order, and then the other flags. False past the last. */
bool pz_flag_at(size_t index, pz_flag *flag);

/* The flag's help, with its values and its default. */
void pz_flag_explain(const pz_flag *flag, const pz_vocabulary *vocabulary, char *text, size_t size);

/* Fills the request, whose settings exist already, from the words after the command. They end with
 * NULL, and are rearranged. A wrong command line is PZ_BAD_SETTING. */
pz_status pz_parse_request(const pz_command *command, char **words, pz_command_line *request,
                           pz_error *err);

#endif
