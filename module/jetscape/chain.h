/* The chain of modules that JETSCAPE will build from its XML, and our place in it. */
#ifndef PZ_JETSCAPE_CHAIN_H
#define PZ_JETSCAPE_CHAIN_H

#include "core/base/base.h"
#include "module/jetscape/document.h"
#include "module/jetscape/records.h"

/* The one tag of our block that is not a setting, since it stands for a workflow's hydro stage. */
#define PZ_SOURCE_TAG "surface"

typedef struct {
    pz_document user, main;
    const pz_node *block; /* ours, in the user's file */
    /* The first module of each kind, or NULL. JETSCAPE connects no other. */
    const pz_node *hydro, *particlization, *afterburner;
    const pz_node *second_hydro; /* It runs for every event, since only the first is reused. */
    const pz_node *rival;        /* another particlization module, or NULL */
} pz_chain;

/* Refuses a chain in which the module would not be created, or stands in the wrong place. Release
 * the chain even after a failure. */
pz_status pz_chain_read(const char *user_path, const char *main_path, pz_chain *chain,
                        pz_error *err);
void pz_chain_release(pz_chain *chain);

/* A parameter as JETSCAPE finds it: in the user's file, or else the main one. NULL if in neither.
 */
const pz_node *pz_chain_find(const pz_chain *chain, const char *path);
/* The same, as text and as a number; "" and 0 if it is absent. */
const char *pz_chain_text(const pz_chain *chain, const char *path);
double pz_chain_number(const pz_chain *chain, const char *path);

/* The file that holds a node. */
const pz_document *pz_chain_document(const pz_chain *chain, const pz_node *node);
#define pz_chain_fail(chain, node, err, ...) \
    pz_document_fail(pz_chain_document(chain, node), node, err, __VA_ARGS__)

/* Whether `module`, which may be NULL, has this tag. */
bool pz_module_is(const pz_node *module, const char *tag);

/* Whether one of the framework's writers of hadrons is on. */
bool pz_chain_writes_hadrons(const pz_chain *chain);
/* Whether a hydro run serves several events. */
bool pz_chain_reuses_hydro(const pz_chain *chain);

#endif
