#include "module/output/formats.h"

#include "config/config.h"
#include "core/base/memory.h"
#include "module/io/output.h"
#include "module/output/format.h"

#include <strings.h>

const pz_format pz_format_none = {.name = "none"};

/* The first is the default. */
#define FORMATS(X) X(oscar2013) X(oscar1997a) X(urqmd_duke) X(hepmc3) X(hdf5)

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
