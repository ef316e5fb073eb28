#include "module/hydro/foreign.h"

#include "core/base/base.h"

#include <string.h>

#define USE_NATIVE "write its cells in the native format"
#define NO_SURFACE                                                                           \
    "is a list of particles, not a surface; `particlize measure --hadron-file` reads final " \
    "hadrons"

pz_status pz_refuse_packaging(const pz_records *rows, pz_error *err) {
    static const struct {
        size_t offset;
        const char *mark, *advice;
    } kinds[] = {
        {0, "\3757zXZ", "is compressed by xz; unpack it, or pipe it in with xzcat"},
        {0, "BZh", "is compressed by bzip2; unpack it, or pipe it in with bzcat"},
        {0, "\x28\xb5\x2f\xfd", "is compressed by zstd; unpack it, or pipe it in with zstdcat"},
        {0, "PK\3\4", "is a zip archive; unpack it"},
        {257, "ustar", "is a tar archive; unpack it"},
        {0, "\211HDF", "is HDF5, in which no surface is read; " USE_NATIVE},
        {0, "root", "is ROOT's, in which no surface is read; " USE_NATIVE},
        {0, "\223NUMPY", "is NumPy's; give its columns to the Python package, or " USE_NATIVE},
    };
    for (size_t i = 0; i < PZ_LENGTH(kinds) && rows->binary; i++) {
        const size_t length = strlen(kinds[i].mark);
        if (kinds[i].offset + length <= rows->ahead_count &&
            memcmp(rows->bytes + kinds[i].offset, kinds[i].mark, length) == 0)
            return pz_fail(err, PZ_BAD_INPUT, "%s: the file %s", rows->name, kinds[i].advice);
    }
    return PZ_OK;
}

pz_status pz_refuse_foreign_text(const pz_records *rows, pz_error *err) {
    static const struct {
        const char *start, *advice;
    } kinds[] = {
        {"<HYPERSURFACE",
         "is a hypersurface in THERMINATOR's XML, which gives a distance for each direction and "
         "has no cells; convert it to the native format, with a position, dsigma, u and T for "
         "each cell"},
        {"<?xml", "is XML, in which no surface is read; `particlize run` runs a workflow, and "
                  "cells go in the native format"},
        {"#!OSCAR2013", NO_SURFACE},
        {"OSC1997A", NO_SURFACE},
        {"OSC1999A", NO_SURFACE},
        {"HepMC::", NO_SURFACE},
        {"OSCAR2008H",
         "is in the OSCAR2008H format of hydro codes, which is not read; " USE_NATIVE},
        {"version https://git-lfs", "is a pointer of Git LFS; fetch the file with `git lfs pull`"},
    };
    for (size_t k = 0; k < PZ_LENGTH(kinds); k++)
        for (size_t i = 0; i < rows->header_count; i++) {
            const char *line = rows->header[i].text + strspn(rows->header[i].text, " \t");
            const char *found = strstr(line, kinds[k].start);
            if (found && (found == line || *line == '<'))
                return pz_fail(err, PZ_BAD_INPUT, "%s:%zu: the file %s", rows->name,
                               rows->header[i].number, kinds[k].advice);
        }
    return PZ_OK;
}
