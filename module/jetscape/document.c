#include "module/jetscape/document.h"

#include "config/names.h"
#include "module/jetscape/records.h"

#include <libxml/parser.h>
#include <stdlib.h>
#include <string.h>

/* Published files have comments before the declaration, or "--" inside one. Lines are kept. */
static void blank_comments_and_declarations(char *text) {
    while ((text = strchr(text, '<'))) {
        const char *closing = strncmp(text, "<!--", 4) == 0 ? "-->" : text[1] == '?' ? "?>" : NULL;
        const char *end = closing ? strstr(text + 2, closing) : NULL;
        if (!end)
            text++;
        for (; end && text < end + strlen(closing); text++)
            *text = *text == '\n' ? '\n' : ' ';
    }
}

static pz_status add_text(const pz_document *document, pz_node *node, const xmlNode *part,
                          bool ours, pz_error *err) {
    size_t length;
    const char *text = pz_trim((const char *)part->content, &length);
    if (length == 0)
        return PZ_OK;
    if (ours && (part->prev || part->next))
        return pz_document_fail(document, node, err, "mixes tags with the text '%.*s'",
                                (int)(length < 40 ? length : 40), text);
    char *copy = strndup(text, length);
    if (!copy)
        return pz_out_of_memory(err);
    free(node->text);
    node->text = copy;
    return PZ_OK;
}

static pz_status add_element(pz_document *document, pz_node *parent, const xmlNode *element,
                             bool ours, pz_error *err) {
    pz_node *node = pz_node_add(parent, (const char *)element->name, "");
    if (!node)
        return pz_out_of_memory(err);
    document->root = parent ? document->root : node;
    node->line = (int)xmlGetLineNo(element);
    ours |= strcmp(node->tag, PZ_JETSCAPE_MODULE) == 0;
    if (ours && element->properties)
        return pz_document_fail(document, node, err,
                                "has the attribute '%.80s'; write it as a tag of its own",
                                (const char *)element->properties->name);
    for (const xmlNode *child = element->children; child; child = child->next) {
        if (child->type == XML_ELEMENT_NODE)
            PZ_TRY(add_element(document, node, child, ours, err));
        else if (child->type == XML_TEXT_NODE)
            PZ_TRY(add_text(document, node, child, ours, err));
    }
    return PZ_OK;
}

static void keep_first_error(void *parser, const xmlError *error) {
    pz_error *failure = ((xmlParserCtxtPtr)parser)->_private;
    const char *message = error->message ? error->message : "";
    if (error->level == XML_ERR_FATAL && failure->status == PZ_OK)
        pz_error_set(failure, PZ_BAD_INPUT, "%d: not valid XML: %.*s", error->line,
                     (int)strcspn(message, "\n"), message);
}

static pz_status parse(pz_document *document, pz_error *err) {
    const pz_bytes *text = &document->text;
    if (strstr(text->data, "<!ENTITY"))
        return pz_fail(err, PZ_BAD_INPUT, "%s declares entities, which JETSCAPE never expands",
                       document->path);
    xmlInitParser();
    xmlParserCtxtPtr parser = xmlNewParserCtxt();
    if (!parser)
        return pz_out_of_memory(err);
    pz_error failure = {.message = "1: not valid XML"};
    parser->_private = &failure;
    parser->sax->serror = (xmlStructuredErrorFunc)keep_first_error;
    const char *encoding = xmlCheckUTF8((const xmlChar *)text->data) ? "UTF-8" : "ISO-8859-1";
    xmlDoc *tree = xmlCtxtReadMemory(parser, text->data, (int)text->size, NULL, encoding,
                                     XML_PARSE_NONET | XML_PARSE_NOCDATA | XML_PARSE_BIG_LINES);
    const xmlNode *root = xmlDocGetRootElement(tree);
    const pz_status status =
        root ? add_element(document, NULL, root, false, err)
             : pz_fail(err, PZ_BAD_INPUT, "%s:%s", document->path, failure.message);
    xmlFreeDoc(tree);
    xmlFreeParserCtxt(parser);
    return status;
}

pz_status pz_document_read(const char *path, pz_document *document, pz_error *err) {
    *document = (pz_document){.path = strdup(path)};
    if (!document->path)
        return pz_out_of_memory(err);
    PZ_TRY(pz_xml_read_text(path, &document->text, err));
    blank_comments_and_declarations(document->text.data);
    PZ_TRY(parse(document, err));
    if (strcmp(document->root->tag, "jetscape") != 0)
        return pz_document_fail(document, document->root, err,
                                "the outermost tag must be <jetscape>");
    return PZ_OK;
}

void pz_document_release(pz_document *document) {
    free(document->path);
    pz_node_free(document->root);
    pz_bytes_release(&document->text);
    *document = (pz_document){0};
}

pz_node *pz_node_below(const pz_node *parent, const char *path) {
    const size_t length = strcspn(path, "/");
    for (pz_node *node = parent ? parent->first : NULL; node; node = node->next)
        if (strncmp(node->tag, path, length) == 0 && !node->tag[length])
            return path[length] ? pz_node_below(node, path + length + 1) : node;
    return NULL;
}

pz_status pz_document_locate(const pz_document *document, const pz_node *node, pz_status status,
                             pz_error *err) {
    if (status != PZ_OK)
        pz_error_prefix(err, "%s:%d: <%.80s>", document->path, node->line, node->tag);
    return status;
}
