/* Printing a summary, and reading its JSON back. That JSON has one member or closing bracket on
 * each line, and its keys need no escapes. */
#include "module/summary/summary.h"

#include "config/text/bytes.h"

#include <stdio.h>
#include <string.h>

#define print(summary, bytes, ...) \
    ((summary)->failed |= pz_bytes_print(bytes, NULL, __VA_ARGS__) != PZ_OK)

/* Prints the nodes of this depth from `next` on, and returns the index of the first that is less
 * deep. */
static size_t print_members(pz_summary *summary, size_t next, int depth) {
    pz_bytes *json = &summary->json;
    const int indent = 2 * depth + 2;
    for (const char *comma = ""; next < summary->count && summary->nodes[next].depth >= depth;) {
        const pz_summary_node *node = &summary->nodes[next++];
        if (node->kind == PZ_SUMMARY_LINE)
            continue;
        const char *key = summary->strings.data + node->key;
        print(summary, json, "%s\n%*s", comma, indent, "");
        if (key[0])
            print(summary, json, "\"%s\": ", key);
        comma = ",";
        if (node->kind == PZ_SUMMARY_VALUE) {
            print(summary, json, "%s", summary->strings.data + node->text);
            continue;
        }
        const char *brackets = node->kind == PZ_SUMMARY_LIST ? "[]" : "{}";
        print(summary, json, "%c", brackets[0]);
        next = print_members(summary, next, depth + 1);
        print(summary, json, "\n%*s%c", indent, "", brackets[1]);
    }
    return next;
}

pz_status pz_summary_end(pz_summary *summary, pz_error *err) {
    if (summary->failed)
        return pz_out_of_memory(err);
    summary->json.size = summary->report.size = 0;
    print(summary, &summary->json, "{");
    print_members(summary, 0, 0);
    print(summary, &summary->json, "\n}\n");
    const char *strings = summary->strings.data;
    for (size_t i = 0; i < summary->count; i++)
        if (summary->nodes[i].kind == PZ_SUMMARY_LINE)
            print(summary, &summary->report, "%-12s %s\n", strings + summary->nodes[i].key,
                  strings + summary->nodes[i].text);
    return summary->failed ? pz_out_of_memory(err) : PZ_OK;
}

const char *pz_summary_members(pz_summary *summary) {
    summary->json.size = 0;
    if (!summary->failed)
        print_members(summary, 0, summary->depth);
    return summary->json.size > 0 ? summary->json.data : "";
}

static void read_line(pz_summary *summary, const char *text, const char *end, int least_depth) {
    text += strspn(text, " ");
    end -= end > text && end[-1] == ',';
    char key[64] = "";
    const char *quote = *text == '"' ? memchr(text + 1, '"', end - text - 1) : NULL;
    if (quote && end - quote > 3 && quote[1] == ':') {
        snprintf(key, sizeof key, "%.*s", (int)(quote - text - 1), text + 1);
        text = quote + 3;
    }
    if (text == end)
        return;
    if (*text == '[' || *text == '{')
        pz_summary_open(summary, key, *text);
    else if (*text != ']' && *text != '}')
        pz_summary_add(summary, PZ_SUMMARY_VALUE, key, "%.*s", (int)(end - text), text);
    else if (summary->depth > least_depth)
        pz_summary_close(summary, *text);
}

/* Brackets that do not match, as in a damaged record, cannot reach beyond the open object. */
void pz_summary_add_members(pz_summary *summary, const char *members) {
    const int depth = summary->depth;
    while (*members) {
        const char *end = members + strcspn(members, "\n");
        read_line(summary, members, end, depth);
        members = end + (*end == '\n');
    }
    summary->depth = depth;
}

bool pz_members_disagree(const char *members) {
    pz_summary summary = {0};
    pz_summary_add_members(&summary, members);
    const bool disagrees = pz_summary_disagrees(&summary);
    pz_summary_release(&summary);
    return disagrees;
}
