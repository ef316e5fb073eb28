/* The table of observables. Nothing stands above its header, so that any reader finds it. */
#include "module/analysis/combine.h"

#include "config/numbers.h"
#include "module/io/naming.h"
#include "module/io/output.h"

#include <math.h>
#include <string.h>
#include <sys/stat.h>

enum { COLUMNS = 7 };

static pz_status write_line(pz_output *output, const char *const fields[COLUMNS],
                            const char *separator, pz_error *err) {
    for (int i = 0; i < COLUMNS; i++) {
        PZ_TRY(pz_output_puts(output, fields[i], err));
        PZ_TRY(pz_output_puts(output, i + 1 < COLUMNS ? separator : "\n", err));
    }
    return PZ_OK;
}

static pz_numeral numeral_of(double value) {
    return isfinite(value) ? pz_numeral_of(value) : (pz_numeral){"nan"};
}

static pz_status write_table(const pz_combination *classes, pz_output *output,
                             const char *separator, pz_error *err) {
    static const char *const header[COLUMNS] = {"deltaf", "selection", "observable", "low",
                                                "high",   "value",     "error"};
    PZ_TRY(write_line(output, header, separator, err));
    const pz_centrality_class *c;
    for (size_t i = 0; (c = pz_combination_class(classes, i)); i++) {
        const pz_numeral low = numeral_of(c->low), high = numeral_of(c->high);
        for (size_t j = 0; j < c->count; j++) {
            const char *selection, *name = pz_combination_observable(classes, j, &selection);
            const pz_numeral value = numeral_of(c->values[j]), error = numeral_of(c->errors[j]);
            const char *const fields[COLUMNS] = {c->deltaf, selection,  name,      low.text,
                                                 high.text, value.text, error.text};
            PZ_TRY(write_line(output, fields, separator, err));
        }
    }
    return pz_output_commit(output, err);
}

static pz_status write_analysis(const pz_combination *classes, const char *table, pz_error *err) {
    const pz_path path = pz_path_of("%.*s.analysis.xml", (int)pz_stem_length(table), table);
    pz_bytes text = {0};
    pz_status status = pz_bytes_print(
        &text, err,
        "<!-- The table beside this file has these selections, and the settings: %s -->\n%s",
        classes->settings, classes->analysis->text);
    if (status == PZ_OK)
        status = pz_file_write(path.text, text.data, text.size, err);
    pz_bytes_release(&text);
    return status;
}

bool pz_is_csv_name(const char *path) {
    return strncmp(path + pz_stem_length(path), ".csv", 4) == 0;
}

pz_status pz_combination_write(const pz_combination *classes, const char *path, pz_error *err) {
    pz_output *output;
    PZ_TRY(pz_output_open(path, &output, err));
    const pz_status status = write_table(classes, output, pz_is_csv_name(path) ? "," : "\t", err);
    pz_output_free(output);
    PZ_TRY(status);
    struct stat info;
    const bool is_file =
        !pz_is_stream_name(path) && stat(path, &info) == 0 && S_ISREG(info.st_mode);
    return is_file ? write_analysis(classes, path, err) : PZ_OK;
}
