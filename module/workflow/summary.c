#include "module/workflow/summary.h"

#include "config/numbers.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

PZ_PRINTF(3, 0)
static void append_list(pz_summary *summary, pz_bytes *bytes, const char *format, va_list args) {
    va_list again;
    va_copy(again, args);
    const int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length < 0 || pz_bytes_reserve(bytes, (size_t)length + 1, NULL) != PZ_OK)
        summary->failed = true;
    else
        bytes->size += vsnprintf(bytes->data + bytes->size, (size_t)length + 1, format, args);
}

PZ_PRINTF(3, 4) static void append(pz_summary *summary, pz_bytes *bytes, const char *format, ...) {
    va_list args;
    va_start(args, format);
    append_list(summary, bytes, format, args);
    va_end(args);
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
static void append_string(pz_summary *summary, const char *text) {
    append(summary, &summary->json, "\"");
    while (*text) {
        const unsigned char first = *text;
        const int length = character_length((const unsigned char *)text);
        if (length == 0 || first < ' ' || first == '"' || first == '\\')
            append(summary, &summary->json, "\\u%04x", length == 0 ? 0xFFFD : first);
        else
            append(summary, &summary->json, "%.*s", length, text);
        text += length > 0 ? length : 1;
    }
    append(summary, &summary->json, "\"");
}

static void begin_member(pz_summary *summary, const char *key) {
    const char *before = summary->json.size == 0 ? "{" : summary->is_bare ? "" : ",";
    append(summary, &summary->json, "%s\n%*s", before, 2 * summary->depth + 2, "");
    summary->is_bare = false;
    if (key) {
        append_string(summary, key);
        append(summary, &summary->json, ": ");
    }
}

void pz_summary_real(pz_summary *summary, const char *key, double value) {
    const pz_numeral numeral = pz_numeral_of(value);
    begin_member(summary, key);
    append(summary, &summary->json, "%s", isfinite(value) ? numeral.text : "null");
}

void pz_summary_count(pz_summary *summary, const char *key, uint64_t value) {
    begin_member(summary, key);
    append(summary, &summary->json, "%" PRIu64, value);
}

void pz_summary_integer(pz_summary *summary, const char *key, int64_t value) {
    begin_member(summary, key);
    append(summary, &summary->json, "%" PRId64, value);
}

void pz_summary_flag(pz_summary *summary, const char *key, bool value) {
    begin_member(summary, key);
    append(summary, &summary->json, "%s", value ? "true" : "false");
}

void pz_summary_verdict(pz_summary *summary, bool passed) {
    pz_summary_flag(summary, "passed", passed);
    summary->disagrees = !passed;
}

/* No text can look like this member, since quotes in it are escaped. */
bool pz_members_disagree(const char *members) {
    return strstr(members, "\"passed\": false");
}

void pz_summary_text(pz_summary *summary, const char *key, const char *value) {
    begin_member(summary, key);
    append_string(summary, value);
}

void pz_summary_open(pz_summary *summary, const char *key, char bracket) {
    begin_member(summary, key);
    append(summary, &summary->json, "%c", bracket);
    summary->depth++;
    summary->is_bare = true;
}

void pz_summary_close(pz_summary *summary, char bracket) {
    append(summary, &summary->json, "\n%*s%c", 2 * summary->depth--, "", bracket);
    summary->is_bare = false;
}

const char *pz_summary_members(const pz_summary *summary) {
    return summary->json.size > 0 ? summary->json.data + 1 : "";
}

void pz_summary_add_members(pz_summary *summary, const char *members) {
    if (!members[0])
        return;
    append(summary, &summary->json, "%s%s", summary->is_bare ? "" : ",", members);
    summary->is_bare = false;
}

void pz_summary_line(pz_summary *summary, const char *label, const char *format, ...) {
    append(summary, &summary->report, "%-12s ", label);
    va_list args;
    va_start(args, format);
    append_list(summary, &summary->report, format, args);
    va_end(args);
    append(summary, &summary->report, "\n");
}

pz_status pz_summary_end(pz_summary *summary, pz_error *err) {
    append(summary, &summary->json, "\n}\n");
    return summary->failed ? pz_out_of_memory(err) : PZ_OK;
}

void pz_summary_release(pz_summary *summary) {
    pz_bytes_release(&summary->json);
    pz_bytes_release(&summary->report);
    *summary = (pz_summary){0};
}
