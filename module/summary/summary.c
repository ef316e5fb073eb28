#include "module/summary/summary.h"

#include "config/numbers.h"
#include "config/text/bytes.h"
#include "core/base/base.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void append(pz_summary *summary, const char *text, size_t size) {
    summary->failed |= pz_bytes_append(&summary->strings, text, size, NULL) != PZ_OK;
}

/* The caller appends the node's text, with its NUL. */
static void begin_node(pz_summary *summary, pz_summary_kind kind, const char *key) {
    const size_t start = summary->strings.size;
    key = key ? key : "";
    append(summary, key, strlen(key) + 1);
    summary->failed |= pz_grow(&summary->nodes, &summary->capacity, summary->count + 1,
                               sizeof *summary->nodes, NULL) != PZ_OK;
    if (!summary->failed)
        summary->nodes[summary->count++] =
            (pz_summary_node){kind, summary->depth, start, summary->strings.size};
    summary->depth += kind == PZ_SUMMARY_LIST || kind == PZ_SUMMARY_OBJECT;
}

PZ_PRINTF(4, 0)
static void add_node(pz_summary *summary, pz_summary_kind kind, const char *key, const char *format,
                     va_list args) {
    begin_node(summary, kind, key);
    pz_bytes *strings = &summary->strings;
    va_list again;
    va_copy(again, args);
    const int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length < 0 || pz_bytes_reserve(strings, (size_t)length + 1, NULL) != PZ_OK)
        summary->failed = true;
    else
        strings->size +=
            1 + vsnprintf(strings->data + strings->size, (size_t)length + 1, format, args);
}

void pz_summary_add(pz_summary *summary, pz_summary_kind kind, const char *key, const char *format,
                    ...) {
    va_list args;
    va_start(args, format);
    add_node(summary, kind, key, format, args);
    va_end(args);
}

void pz_summary_line(pz_summary *summary, const char *label, const char *format, ...) {
    va_list args;
    va_start(args, format);
    add_node(summary, PZ_SUMMARY_LINE, label, format, args);
    va_end(args);
}

void pz_summary_real(pz_summary *summary, const char *key, double value) {
    const pz_numeral numeral = pz_numeral_of(value);
    pz_summary_add(summary, PZ_SUMMARY_VALUE, key, "%s", isfinite(value) ? numeral.text : "null");
}

void pz_summary_count(pz_summary *summary, const char *key, uint64_t value) {
    pz_summary_add(summary, PZ_SUMMARY_VALUE, key, "%" PRIu64, value);
}

void pz_summary_integer(pz_summary *summary, const char *key, int64_t value) {
    pz_summary_add(summary, PZ_SUMMARY_VALUE, key, "%" PRId64, value);
}

void pz_summary_flag(pz_summary *summary, const char *key, bool value) {
    pz_summary_add(summary, PZ_SUMMARY_VALUE, key, "%s", value ? "true" : "false");
}

/* The bytes of the UTF-8 character at `text`, or 0 if it is not one. */
static int character_length(const unsigned char *text) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (text[0] < 0x80)
        return 1;
    const int length = text[0] < 0xC0 ? 0 : text[0] < 0xE0 ? 2 : text[0] < 0xF0 ? 3 : 4;
    uint32_t code = text[0] & (0xFFu >> length);
    for (int i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3F);
    }
    const bool surrogate = code >= 0xD800 && code < 0xE000;
    return code >= least[length] && code <= 0x10FFFF && !surrogate ? length : 0;
}

/* A file's name may hold any bytes, but JSON must be UTF-8. */
void pz_summary_text(pz_summary *summary, const char *key, const char *value) {
    begin_node(summary, PZ_SUMMARY_VALUE, key);
    append(summary, "\"", 1);
    while (*value) {
        const unsigned char first = *value;
        const int length = character_length((const unsigned char *)value);
        char escape[8];
        if (length == 0 || first < ' ' || first == '"' || first == '\\')
            append(summary, escape,
                   snprintf(escape, sizeof escape, "\\u%04x", length == 0 ? 0xFFFD : first));
        else
            append(summary, value, length);
        value += length > 0 ? length : 1;
    }
    append(summary, "\"", 2);
}

void pz_summary_open(pz_summary *summary, const char *key, char bracket) {
    begin_node(summary, bracket == '[' ? PZ_SUMMARY_LIST : PZ_SUMMARY_OBJECT, key);
    append(summary, "", 1);
}

void pz_summary_close(pz_summary *summary, char bracket) {
    (void)bracket; /* It shows the reader what is closed. */
    summary->depth--;
}

const pz_summary_node *pz_summary_find(const pz_summary *summary, const pz_summary_node *parent,
                                       const char *key) {
    if (summary->count == 0 || summary->failed)
        return NULL;
    const int depth = parent ? parent->depth + 1 : summary->nodes[0].depth;
    for (const pz_summary_node *node = parent ? parent + 1 : summary->nodes;
         node < summary->nodes + summary->count && node->depth >= depth; node++)
        if (node->depth == depth && node->kind != PZ_SUMMARY_LINE &&
            strcmp(summary->strings.data + node->key, key) == 0)
            return node;
    return NULL;
}

void pz_summary_verdict(pz_summary *summary, bool passed) {
    pz_summary_flag(summary, "passed", passed);
}

bool pz_summary_disagrees(const pz_summary *summary) {
    const pz_summary_node *passed = pz_summary_find(summary, NULL, "passed");
    return passed && strcmp(summary->strings.data + passed->text, "false") == 0;
}

void pz_summary_release(pz_summary *summary) {
    free(summary->nodes);
    pz_bytes_release(&summary->strings);
    pz_bytes_release(&summary->json);
    pz_bytes_release(&summary->report);
    *summary = (pz_summary){0};
}
