#include "module/io/naming.h"

#include "config/names.h"
#include "config/user_models.h"
#include "module/io/output.h"
#include "module/io/paths.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

bool pz_is_stream_name(const char *path) {
    static const char *const starts[] = {"/dev/null", "/dev/std", "/dev/fd/", "/proc/self/fd/"};
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++)
        if (strncmp(path, starts[i], strlen(starts[i])) == 0)
            return true;
    return strcmp(path, "-") == 0;
}

pz_path pz_glob_quote(const char *path) {
    pz_path quoted = {0};
    for (size_t n = 0; *path && n + 2 < sizeof quoted.text; quoted.text[n++] = *path++)
        if (strchr(PZ_WILDCARDS "\\", *path))
            quoted.text[n++] = '\\';
    return quoted;
}

void pz_cut_slashes(char *path) {
    for (size_t n = strlen(path); n > 1 && path[n - 1] == '/';)
        path[--n] = '\0';
}

void pz_flatten(char *path) {
    for (char *slash = path; (slash = strchr(slash, '/'));)
        *slash = '_';
}

pz_path pz_with_slash(const char *folder) {
    const bool has_one = folder[0] && !pz_base_name(folder)[0];
    return pz_path_of("%s%s", folder, has_one ? "" : "/");
}

size_t pz_stem_length(const char *path) {
    const char *base = pz_base_name(path);
    const char *end = path + strlen(path) - (pz_is_gzip_name(base) ? strlen(".gz") : 0);
    const char *dot = end > base ? memrchr(base, '.', end - base) : NULL;
    const bool is_number = dot && dot[1] >= '0' && dot[1] <= '9'; /* as in b0.5 */
    return (dot && dot > base && !is_number ? dot : end) - path;
}

static const char *first_blank(const char *pattern) {
    const char *name = strstr(pattern, "{name}"), *index = strstr(pattern, "{index}");
    return !name || (index && index < name) ? index : name;
}

pz_status pz_check_placeholders(const char *pattern, pz_error *err) {
    for (const char *brace = pattern; (brace = strchr(brace, '{')); brace++) {
        if (brace == first_blank(brace) || brace == strstr(brace, PZ_MODEL_BLANK))
            continue;
        const int length = (int)strcspn(brace + 1, "}/.");
        const pz_path word = pz_path_of("%.*s", length, brace + 1);
        pz_guess guess = {.typed = word.text};
        pz_guess_offer(&guess, "name");
        pz_guess_offer(&guess, "index");
        pz_guess_offer(&guess, "deltaf");
        return pz_fail(err, PZ_BAD_INPUT, "unknown placeholder {%.80s%s in the output %s%s",
                       word.text, brace[1 + length] == '}' ? "}" : "", pattern,
                       guess.nearest ? pz_guess_phrase(&guess, "{", "}")
                                     : "; use {name} or {index}");
    }
    return PZ_OK;
}

static pz_path fill_blanks(const char *pattern, const char *name, const char *index) {
    pz_path path = {0};
    for (const char *blank; (blank = first_blank(pattern)); pattern = strchr(blank, '}') + 1) {
        path = pz_path_of("%s%.*s%s", path.text, (int)(blank - pattern), pattern,
                          blank[1] == 'n' ? name : index);
        if (!path.text[0])
            return path;
    }
    return pz_path_of("%s%s", path.text, pattern);
}

static bool names_folder(const char *pattern) {
    const char *base = pz_base_name(pattern);
    return !base[0] || strcmp(base, ".") == 0 || strcmp(base, "..") == 0;
}

static pz_path with_suffix(const char *path, const char *suffix) {
    if (names_folder(path))
        return pz_path_of("%s%s", pz_with_slash(path).text, suffix);
    const size_t stem = pz_stem_length(path);
    return pz_path_of("%.*s-%s%s", (int)stem, path, suffix, path + stem);
}

pz_path pz_output_name(const char *pattern, const char *name, uint64_t index) {
    if (!pattern[0] || pz_is_stream_name(pattern))
        return pz_path_of("%s", pattern);
    char number[24];
    snprintf(number, sizeof number, "%" PRIu64, index);
    return first_blank(pattern) ? fill_blanks(pattern, name, number) : with_suffix(pattern, name);
}

pz_path pz_model_output_name(const char *path, const char *deltaf, bool must_differ) {
    const pz_model_text label = pz_model_label(deltaf);
    const char *model = label.text;
    if (must_differ && path[0] && !pz_is_stream_name(path) && !strstr(path, PZ_MODEL_BLANK))
        return with_suffix(path, model);
    pz_path filled = {0};
    for (const char *blank; (blank = strstr(path, PZ_MODEL_BLANK));
         path = blank + strlen(PZ_MODEL_BLANK)) {
        filled = pz_path_of("%s%.*s%s", filled.text, (int)(blank - path), path, model);
        if (!filled.text[0])
            return filled;
    }
    return pz_path_of("%s%s", filled.text, path);
}

int pz_fixed_folder_length(const char *pattern) {
    const char *end = first_blank(pattern) ? first_blank(pattern) : pattern + strlen(pattern);
    const char *model = strstr(pattern, PZ_MODEL_BLANK);
    if (model && model < end)
        end = model;
    while (end > pattern && end[-1] != '/')
        end--;
    return (int)(end - pattern);
}

pz_path pz_records_name(const char *pattern) {
    if (!first_blank(pattern) && !strstr(pattern, PZ_MODEL_BLANK) && names_folder(pattern))
        return pz_output_name(pattern, "all" PZ_RECORDS_ENDING, 0);
    const int fixed = pz_fixed_folder_length(pattern);
    pz_path rest = fill_blanks(pattern + fixed, "all", "all");
    pz_cut_slashes(rest.text);
    pz_flatten(rest.text);
    return pz_path_of("%.*s%s" PZ_RECORDS_ENDING, fixed, pattern, rest.text);
}
