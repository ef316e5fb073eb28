#include "module/output/native_surface.h"

#include "config/text/print.h"
#include "core/base/base.h"
#include "core/surface/surface.h"
#include "module/hydro/native.h"
#include "module/io/output.h"
#include "module/output/formats.h"

#include <stdio.h>

enum { CELLS_PER_PROGRESS = 1 << 14 };

/* The format could not say what gradients that were rebuilt only in part leave out. */
static size_t columns_written(const pz_surface *surface) {
    return surface->gradient_gaps ? 0 : surface->columns.count;
}

static pz_status write_header(pz_output *output, const pz_surface *surface, pz_error *err) {
    char text[256];
    snprintf(text, sizeof text,
             "# particlize surface %d %s\n"
             "# written by particlize %s from format %s; GeV and fm, orthonormal Milne frame\n",
             PZ_NATIVE_VERSION, surface->boost_invariant ? "boost-invariant" : "3+1d", pz_version(),
             surface->format);
    PZ_TRY(pz_output_puts(output, text, err));
    const size_t count = PZ_CELL_FIELDS + columns_written(surface);
    for (size_t i = 0; i < count; i++) {
        const char *name = i < PZ_CELL_FIELDS ? pz_cell_field_name(i)
                                              : pz_surface_column_name(surface, i - PZ_CELL_FIELDS);
        PZ_TRY(pz_output_puts(output, name, err));
        PZ_TRY(pz_output_puts(output, i + 1 < count ? " " : "\n", err));
    }
    return PZ_OK;
}

static pz_status write_cell(pz_output *output, const pz_surface *surface, size_t index,
                            pz_error *err) {
    double values[PZ_CELL_FIELDS + PZ_MAX_SURFACE_COLUMNS];
    char text[PZ_LENGTH(values) * (PZ_NUMBER_SIZE + 1)], *end = text;
    size_t count = PZ_CELL_FIELDS;
    memcpy(values, &surface->cells[index], sizeof(pz_cell));
    for (size_t k = 0; k < columns_written(surface); k++)
        values[count++] = surface->columns.at[k].values[index];
    for (size_t i = 0; i < count; i++) {
        end = pz_print_brief(end, values[i]);
        *end++ = i + 1 < count ? ' ' : '\n';
    }
    return pz_output_write(output, text, end - text, err);
}

static pz_status write_all(pz_output *output, const pz_surface *surface,
                           const pz_listener *listener, pz_error *err) {
    if (columns_written(surface) < surface->columns.count)
        pz_notify(
            listener, PZ_WARNING,
            "the gradients are not written, because this surface has only a part of them; use "
            "the original file for polarization");
    PZ_TRY(write_header(output, surface, err));
    for (size_t i = 0; i < surface->count; i++) {
        if (i % CELLS_PER_PROGRESS == 0)
            PZ_TRY(pz_progress(listener, "writing the surface", (double)i / surface->count, err));
        PZ_TRY(write_cell(output, surface, i, err));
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
