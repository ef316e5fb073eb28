/* An XML file as a tree of tags and text. */
#ifndef PZ_CONFIG_XML_H
#define PZ_CONFIG_XML_H

#include "config/text/bytes.h"

#define PZ_MAX_XML_BYTES 4000000
#define PZ_MAX_XML_DEPTH 16

typedef struct pz_node pz_node;
struct pz_node {
    char *tag;
    char *text; /* without the blanks around it; never NULL */
    int line;   /* 0 if it is not from a file */
    pz_node *parent, *first, *last, *next;
};

/* Refuses a DOCTYPE, and with it all entities but XML's own, so that nothing else is ever opened or
 * expanded. Refuses attributes too, but for those with a namespace, which name a schema. */
pz_status pz_xml_read(const char *path, pz_node **root, pz_error *err);
/* The same from text, where each attribute becomes a child of its element. `name` is for messages.
 */
pz_status pz_xml_parse_with_attributes(const char *name, const char *text, pz_node **root,
                                       pz_error *err);
/* Appends the file unparsed, as UTF-8 with a closing NUL. */
pz_status pz_xml_read_text(const char *path, pz_bytes *text, pz_error *err);

/* A new last child of `parent`, or a root if that is NULL. NULL without memory. */
pz_node *pz_node_add(pz_node *parent, const char *tag, const char *text);
void pz_node_free(pz_node *root);

#endif
