/* Through a link with the name of another sampler, the program takes that sampler's arguments. */
#ifndef PZ_CLI_LINKS_H
#define PZ_CLI_LINKS_H

#include "module/cli/commands.h"

/* `link` is the path by which the program was started, and `words` are the arguments after it in
 * argv, which end with NULL. The request has default settings. Each yields the exit status. */
typedef int pz_link_fn(const char *link, char **words, pz_command_line *request);

pz_link_fn pz_run_as_iss, pz_run_as_hadron_sampler;

#endif
