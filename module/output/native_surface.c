#include "module/output/native_surface.h"

#include "config/text/print.h"
#include "core/surface/surface.h"
#include "module/hydro/native.h"
#include "module/io/output.h"
#include "module/output/formats.h"

#include <stdio.h>

enum { CELLS_PER_PROGRESS = 1 << 14 };

static pz_status write_header(pz_output *output, const pz_surface *surface, pz_error *err) {
    char text[256];
    snprintf(text, sizeof text,
             "# particlize surface %d %s\n"
             "# written by particlize %s from format %s; GeV and fm, orthonormal Milne frame\n",
             PZ_NATIVE_VERSION, surface->boost_invariant ? "boost-invariant" : "3+1d", pz_version(),
             surface->format);
    PZ_TRY(pz_output_puts(output, text, err));
    for (size_t i = 0; i < PZ_CELL_FIELDS; i++) {
        PZ_TRY(pz_output_puts(output, pz_cell_field_name(i), err));
        PZ_TRY(pz_output_puts(output, i + 1 < PZ_CELL_FIELDS ? " " : "\n", err));
    }
    return PZ_OK;
}

static pz_status write_cell(pz_output *output, const pz_cell *cell, pz_error *err) {
    double values[PZ_CELL_FIELDS];
    char text[PZ_CELL_FIELDS * (PZ_NUMBER_SIZE + 1)], *end = text;
    memcpy(values, cell, sizeof values);
    for (size_t i = 0; i < PZ_CELL_FIELDS; i++) {
        end = pz_print_brief(end, values[i]);
        *end++ = i + 1 < PZ_CELL_FIELDS ? ' ' : '\n';
    }
    return pz_output_write(output, text, end - text, err);
}

static pz_status write_all(pz_output *output, const pz_surface *surface,
                           const pz_listener *listener, pz_error *err) {
    PZ_TRY(write_header(output, surface, err));
    for (size_t i = 0; i < surface->count; i++) {
        if (i % CELLS_PER_PROGRESS == 0)
            PZ_TRY(pz_progress(listener, "writing the surface", (double)i / surface->count, err));
        PZ_TRY(write_cell(output, &surface->cells[i], err));
    }
    return pz_output_commit(output, err);
}

pz_status pz_surface_write_native(const pz_surface *surface, const char *path,
                                  const pz_settings *settings, pz_error *err) {
    pz_warn_of_extension(path, "a native surface", &settings->listener);
    pz_output *output;
    PZ_TRY(pz_output_open(path, &output, err));
    const pz_status status = write_all(output, surface, &settings->listener, err);
    pz_output_free(output);
    return status;
}
