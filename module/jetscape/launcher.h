/* Starting the user's runJetscape with the module loaded. */
#ifndef PZ_JETSCAPE_LAUNCHER_H
#define PZ_JETSCAPE_LAUNCHER_H

#include "core/base/base.h"

#include <stdio.h>

typedef struct {
    const char *program, *user_xml;
    const char *main_xml; /* NULL: the one that runJetscape would take, or that of its build */
    const char *module;   /* the shared library */
} pz_jetscape_launch;

/* Checks the XML and that the module loads, and then replaces this process by runJetscape. Returns
 * only a failure. For a program: it changes the environment. */
pz_status pz_jetscape_exec(const pz_jetscape_launch *launch, pz_error *err);

/* The block of defaults that the main XML needs. */
void pz_jetscape_print_defaults(FILE *stream);

#endif
