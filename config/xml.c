#include "config/xml.h"

#include "config/names.h"
#include "config/text/each_line.h"

#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <stdlib.h>
#include <string.h>

/* libxml2 takes quadratic time over a tag's attributes, before we can refuse the first. */
enum { MAX_ATTRIBUTES = 10000 };

pz_node *pz_node_add(pz_node *parent, const char *tag, const char *text) {
    pz_node *node = calloc(1, sizeof *node);
    if (!node)
        return NULL;
    *node = (pz_node){.tag = strdup(tag), .text = strdup(text), .parent = parent};
    if (!node->tag || !node->text) {
        pz_node_free(node);
        return NULL;
    }
    if (parent) {
        *(parent->last ? &parent->last->next : &parent->first) = node;
        parent->last = node;
    }
    return node;
}

void pz_node_free(pz_node *root) {
    if (!root)
        return;
    for (pz_node *child = root->first, *next; child; child = next) {
        next = child->next;
        pz_node_free(child);
    }
    free(root->tag);
    free(root->text);
    free(root);
}

typedef struct {
    xmlParserCtxtPtr parser;
    pz_node *root, *open;
    int depth;
    pz_bytes text;    /* since the last tag */
    pz_error failure; /* the first */
    int failed_line;
    bool takes_attributes;
} reader;

static reader *reader_of(void *parser) {
    return ((xmlParserCtxtPtr)parser)->_private;
}

static void stop_on_failure(reader *r, pz_status status) {
    if (status == PZ_OK)
        return;
    r->failed_line = xmlSAX2GetLineNumber(r->parser);
    xmlStopParser(r->parser);
}

/* Gives the open element the text that has gathered, unless that is blank. */
static pz_status settle_text(reader *r, bool before_child) {
    if (r->text.size == 0)
        return PZ_OK;
    r->text.data[r->text.size] = '\0';
    r->text.size = 0;
    size_t length;
    const char *text = pz_trim(r->text.data, &length);
    if (length == 0)
        return PZ_OK;
    if (before_child || r->open->first) {
        const size_t line = strcspn(text, "\n"), shown = line < length ? line : length;
        return pz_fail(&r->failure, PZ_BAD_INPUT, "<%s> mixes tags with the text '%.*s'",
                       r->open->tag, (int)(shown < 40 ? shown : 40), text);
    }
    char *copy = strndup(text, length);
    if (!copy)
        return pz_out_of_memory(&r->failure);
    free(r->open->text);
    r->open->text = copy;
    return PZ_OK;
}

/* libxml2 gives its name, prefix, namespace, value and the value's end. */
static pz_status take_attribute(reader *r, const xmlChar **attribute) {
    const char *name = (const char *)attribute[0];
    if (!r->takes_attributes)
        return pz_fail(&r->failure, PZ_BAD_INPUT,
                       "<%s> has the attribute '%s'; write it as a tag of its own", r->open->tag,
                       name);
    char *value = strndup((const char *)attribute[3], attribute[4] - attribute[3]);
    size_t length = 0;
    char *start = value ? value + (pz_trim(value, &length) - value) : NULL;
    if (start)
        start[length] = '\0';
    pz_node *node = start ? pz_node_add(r->open, name, start) : NULL;
    free(value);
    if (!node)
        return pz_out_of_memory(&r->failure);
    node->line = r->open->line;
    return PZ_OK;
}

static pz_status open_element(reader *r, const char *tag, int count, const xmlChar **attributes) {
    PZ_TRY(settle_text(r, true));
    if (++r->depth > PZ_MAX_XML_DEPTH)
        return pz_fail(&r->failure, PZ_BAD_INPUT, "tags may nest at most %d deep",
                       PZ_MAX_XML_DEPTH);
    pz_node *node = pz_node_add(r->open, tag, "");
    if (!node)
        return pz_out_of_memory(&r->failure);
    node->line = xmlSAX2GetLineNumber(r->parser);
    r->root = r->root ? r->root : node;
    r->open = node;
    for (; count > 0; count--, attributes += 5)
        if (!attributes[1])
            PZ_TRY(take_attribute(r, attributes));
    return PZ_OK;
}

static void on_start(void *parser, const xmlChar *tag, const xmlChar *prefix, const xmlChar *uri,
                     int namespace_count, const xmlChar **namespaces, int count, int defaulted,
                     const xmlChar **attributes) {
    (void)prefix, (void)uri, (void)namespace_count, (void)namespaces, (void)defaulted;
    reader *r = reader_of(parser);
    if (r->failure.status == PZ_OK)
        stop_on_failure(r, open_element(r, (const char *)tag, count, attributes));
}

static void on_end(void *parser, const xmlChar *tag, const xmlChar *prefix, const xmlChar *uri) {
    (void)tag, (void)prefix, (void)uri;
    reader *r = reader_of(parser);
    if (r->failure.status != PZ_OK)
        return;
    stop_on_failure(r, settle_text(r, false));
    r->open = r->open->parent;
    r->depth--;
}

static void on_text(void *parser, const xmlChar *text, int length) {
    reader *r = reader_of(parser);
    if (r->failure.status == PZ_OK)
        stop_on_failure(r, pz_bytes_append(&r->text, text, length, &r->failure));
}

static void on_doctype(void *parser, const xmlChar *name, const xmlChar *public_id,
                       const xmlChar *system_id) {
    (void)name, (void)public_id, (void)system_id;
    reader *r = reader_of(parser);
    stop_on_failure(r, pz_fail(&r->failure, PZ_BAD_INPUT,
                               "a DOCTYPE is not allowed, since its entities are never loaded"));
}

static void on_error(void *parser, const xmlError *error) {
    reader *r = reader_of(parser);
    if (error->level < XML_ERR_ERROR || r->failure.status != PZ_OK)
        return;
    const char *message = error->message ? error->message : "";
    pz_error_set(&r->failure, PZ_BAD_INPUT, "not valid XML: %.*s", (int)strcspn(message, "\n"),
                 message);
    r->failed_line = error->line;
}

static size_t count_attributes(const char *text) {
    size_t count = 0;
    while ((text = strchr(text, '='))) {
        text += 1 + strspn(text + 1, " \t\n");
        count += *text == '"' || *text == '\'';
    }
    return count;
}

/* XML forbids even a blank line or a comment above its declaration. We need nothing from that, so
 * it is wiped, and its line ends stay. */
static void wipe_late_declaration(char *start) {
    char *text = start + strspn(start, " \t\n");
    for (char *end; strncmp(text, "<!--", 4) == 0 && (end = strstr(text + 4, "-->"));)
        text = end + 3 + strspn(end + 3, " \t\n");
    if (text == start || strncmp(text, "<?xml ", 6) != 0)
        return;
    const char *end = text + strcspn(text, ">");
    for (; *end && text <= end; text++)
        *text = *text == '\n' ? '\n' : ' ';
}

/* The text is already Unicode, whatever it declares. If it is not, it can only be Latin-1. */
static void parse(reader *r, const char *text, size_t size) {
    *r->parser->sax = (xmlSAXHandler){.initialized = XML_SAX2_MAGIC,
                                      .startElementNs = on_start,
                                      .endElementNs = on_end,
                                      .characters = on_text,
                                      .cdataBlock = on_text,
                                      .ignorableWhitespace = on_text,
                                      .internalSubset = on_doctype,
                                      .serror = (xmlStructuredErrorFunc)on_error};
    r->parser->_private = r;
    const char *encoding = xmlCheckUTF8((const xmlChar *)text) ? "UTF-8" : "ISO-8859-1";
    xmlFreeDoc(xmlCtxtReadMemory(r->parser, text, (int)size, NULL, encoding,
                                 XML_PARSE_NONET | XML_PARSE_IGNORE_ENC));
}

static pz_status build_tree(const char *name, pz_bytes *text, bool takes_attributes, pz_node **root,
                            pz_error *err) {
    if (count_attributes(text->data) > MAX_ATTRIBUTES)
        return pz_fail(err, PZ_BAD_INPUT, "%s has more than %d attributes", name, MAX_ATTRIBUTES);
    wipe_late_declaration(text->data);
    xmlInitParser();
    reader r = {.parser = xmlNewParserCtxt(), .takes_attributes = takes_attributes};
    if (!r.parser)
        return pz_out_of_memory(err);
    parse(&r, text->data, text->size);
    xmlFreeParserCtxt(r.parser);
    pz_bytes_release(&r.text);
    if (r.failure.status == PZ_OK && r.root) {
        *root = r.root;
        return PZ_OK;
    }
    pz_node_free(r.root);
    if (r.failure.status == PZ_OK)
        return pz_fail(err, PZ_BAD_INPUT, "%s holds no XML", name);
    return pz_fail(err, r.failure.status, "%s:%d: %s", name, r.failed_line, r.failure.message);
}

static pz_status add_line(void *context, pz_line line, pz_error *err) {
    pz_bytes *text = context;
    if (text->size + line.length >= PZ_MAX_XML_BYTES)
        return pz_fail(err, PZ_BAD_INPUT, "an XML file may have at most %d bytes",
                       PZ_MAX_XML_BYTES);
    PZ_TRY(pz_bytes_append(text, line.text, line.length, err));
    return pz_bytes_append(text, "\n", 1, err);
}

pz_status pz_xml_read_text(const char *path, pz_bytes *text, pz_error *err) {
    PZ_TRY(pz_bytes_append(text, "", 0, err));
    return pz_each_line(path, add_line, text, err);
}

pz_status pz_xml_read(const char *path, pz_node **root, pz_error *err) {
    *root = NULL;
    pz_bytes text = {0};
    pz_status status = pz_xml_read_text(path, &text, err);
    if (status == PZ_OK)
        status = build_tree(pz_shown_name(path), &text, false, root, err);
    pz_bytes_release(&text);
    return status;
}

pz_status pz_xml_parse_with_attributes(const char *name, const char *text, pz_node **root,
                                       pz_error *err) {
    *root = NULL;
    pz_bytes copy = {0};
    pz_status status = pz_bytes_append(&copy, text, strlen(text), err);
    if (status == PZ_OK)
        status = build_tree(name, &copy, true, root, err);
    pz_bytes_release(&copy);
    return status;
}
