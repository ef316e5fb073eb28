/* The program's commands. A new one is a file and a line in commands.c. */
#ifndef PZ_CLI_COMMANDS_H
#define PZ_CLI_COMMANDS_H

#include "config/config.h"

enum { PZ_EXIT_DONE, PZ_EXIT_FAILED, PZ_EXIT_USAGE, PZ_EXIT_DISAGREEMENT };

/* A command line, less the command. */
typedef struct {
    const char *const *operands;
    size_t operand_count;
    pz_settings *settings; /* the flags */
    bool json, quiet, help;
} pz_command_line;

typedef struct {
    const char *name;
    const char *operand; /* its name in the help; NULL if the command takes none */
    bool repeats;        /* the operand may come several times */
    pz_name_fn *choices; /* the operand's values; NULL if it is a path */
    const char *purpose; /* one line */
    const char *details;
    unsigned settings;                          /* the flags that it takes: PZ_FOR_... */
    int (*run)(const pz_command_line *request); /* yields the exit status */
} pz_command;

/* NULL past the last. */
const pz_command *pz_command_at(size_t index);

/* The names of the commands that take a setting of this work, with commas; empty if none does. */
void pz_list_commands(unsigned work, char *text, size_t size);

#endif
