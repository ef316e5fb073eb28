/* Messages, the progress bar and signals. Everything here goes to standard error. */
#ifndef PZ_CLI_CONSOLE_H
#define PZ_CLI_CONSOLE_H

#include "module/cli/commands.h"

/* Routes the request's notices and progress here, and lets signals cancel its work. */
void pz_console_attach(const pz_command_line *request);

/* Takes the progress bar off the screen. */
void pz_console_clear(void);

/* Each prints its message and yields the exit status. */
int pz_exit_failed(const pz_error *err);
int pz_exit_usage(const char *format, ...) PZ_PRINTF(1, 2);

#endif
