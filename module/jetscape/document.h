/* JETSCAPE's two XML files. Unlike a workflow, they have attributes, and were written for a parser
 * that forgives more than the standard does. */
#ifndef PZ_JETSCAPE_DOCUMENT_H
#define PZ_JETSCAPE_DOCUMENT_H

#include "config/xml.h"

#include <particlize/sampler.h>

typedef struct {
    char *path;
    pz_node *root;
    pz_bytes text; /* ends with NUL; comments are blanked */
} pz_document;

/* Our own block is held to the rules of a workflow. Release the document even after a failure. */
pz_status pz_document_read(const char *path, pz_document *document, pz_error *err);
void pz_document_release(pz_document *document);

/* Follows tags separated by '/', in JETSCAPE's way: by the first match, and in exact spelling. NULL
 * if there is none, or if `parent` is NULL. */
pz_node *pz_node_below(const pz_node *parent, const char *path);

/* Puts the file, the line and the tag in front of a failure, and yields its status. */
pz_status pz_document_locate(const pz_document *document, const pz_node *node, pz_status status,
                             pz_error *err);
#define pz_document_fail(document, node, err, ...) \
    (pz_error_set(err, PZ_BAD_INPUT, __VA_ARGS__), \
     pz_document_locate(document, node, PZ_BAD_INPUT, err), PZ_BAD_INPUT)

#endif
