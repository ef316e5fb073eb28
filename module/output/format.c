#include "module/output/formats.h"

#include "config/config.h"
#include "core/base/base.h"
#include "module/io/output.h"
#include "module/output/format.h"

#include <string.h>
#include <strings.h>

static const pz_format pz_format_none = {.name = "none"};

/* The first is the default. */
#define FORMATS(X) \
    X(oscar2013) X(oscar1997a) X(urqmd_duke) X(hepmc3) X(hdf5) X(iss_binary) X(iss_gzip)

#define DECLARE(name) extern const pz_format pz_format_##name;
#define ADDRESS(name) &pz_format_##name,
FORMATS(DECLARE)

static const pz_format *const formats[] = {FORMATS(ADDRESS) ADDRESS(none)};

const char *pz_output_format_name(int i) {
    return i >= 0 && (size_t)i < PZ_LENGTH(formats) ? formats[i]->name : NULL;
}

static bool has_extension(const char *path, const char *extension) {
    const size_t end = strlen(path) - (pz_is_gzip_name(path) ? strlen(".gz") : 0);
    const size_t length = strlen(extension);
    return end >= length && strncasecmp(path + end - length, extension, length) == 0;
}

static bool is_implied(const pz_format *format, const char *path) {
    for (size_t i = 0; i < PZ_LENGTH(format->extensions); i++)
        if (format->extensions[i] && has_extension(path, format->extensions[i]))
            return true;
    return false;
}

const pz_format *pz_format_chosen(const pz_settings *settings) {
    const char *path = pz_settings_get(settings, "output");
    if (path[0] == '\0')
        return &pz_format_none;
    const bool given = pz_config_given(settings, "output_format");
    for (size_t i = 0; i < PZ_LENGTH(formats); i++)
        if (given ? pz_config_is(settings, "output_format", formats[i]->name)
                  : is_implied(formats[i], path))
            return formats[i];
    return formats[0];
}

/* These belong to formats and compressors that we do not write. */
static const char *const foreign_extensions[] = {
    ".root",   ".parquet", ".pq",        ".arrow", ".feather", ".npy",  ".npz",  ".pkl",
    ".pickle", ".mat",     ".nc",        ".hdf",   ".fits",    ".vtk",  ".bin",  ".db",
    ".sqlite", ".csv",     ".json",      ".xml",   ".yaml",    ".xlsx", ".yoda", ".lhe",
    ".hepmc2", ".hepevt",  ".oscar1999", ".pdf",   ".png",     ".bz2",  ".xz",   ".zst",
    ".lz4",    ".zip",     ".7z",        ".tar",   ".tgz"};

void pz_warn_of_extension(const char *path, const char *written, const pz_listener *listener) {
    bool misleads = strcmp(written, pz_format_hdf5.name) == 0 &&
                    (has_extension(path, ".tsv") || has_extension(path, ".txt"));
    for (size_t i = 0; i < PZ_LENGTH(foreign_extensions); i++)
        misleads |= has_extension(path, foreign_extensions[i]);
    misleads &= !(has_extension(path, ".bin") && strcmp(written, pz_format_iss_binary.name) == 0);
    for (size_t i = 0; i < PZ_LENGTH(formats); i++) {
        /* People call both OSCAR formats ".oscar", and a cascade writes the text it is told to. */
        const bool fits = strcmp(written, formats[i]->name) == 0 ||
                          (has_extension(path, ".oscar") && strncmp(written, "oscar", 5) == 0) ||
                          (strncmp(written, "text", 4) == 0 && formats[i] != &pz_format_hdf5);
        misleads |= is_implied(formats[i], path) && !fits;
    }
    if (misleads)
        pz_notify(listener, PZ_WARNING,
                  "%s is written as %s, although its extension promises another format", path,
                  written);
}
