#include "core/analysis/sums.h"

#include "core/base/memory.h"

#include <stdio.h>

#define SUM(field) .key = #field, .first = offsetof(pz_selection_sums, field) / sizeof(double)

static bool has_reference(const pz_selection *selection) {
    return selection->has_reference;
}

static bool has_spin(const pz_selection *selection) {
    return selection->has_spin;
}

static const pz_sum_kind kinds[] = {{SUM(N), .is_count = true},
                                    {SUM(sum_pT)},
                                    {SUM(sum_pT2)},
                                    {SUM(sum_ET)},
                                    {SUM(Q), .length = PZ_FLOW_HARMONICS, .is_complex = true},
                                    {SUM(powers), .length = PZ_COUNT_POWERS},
                                    {SUM(shared), .is_count = true, .is_kept = has_reference},
                                    {SUM(sum_P), .length = 3, .is_kept = has_spin},
                                    {SUM(sum_Pz_sin2phi), .is_kept = has_spin}};

const pz_sum_kind *pz_sum_kind_at(const pz_selection *selection, size_t index) {
    for (const pz_sum_kind *kind = kinds; kind < kinds + PZ_LENGTH(kinds); kind++)
        if ((!kind->is_kept || kind->is_kept(selection)) && index-- == 0)
            return kind;
    return NULL;
}

void pz_sum_entry_name(const pz_sum_kind *kind, size_t entry, char *name, size_t size) {
    const char *part = !kind->is_complex ? "" : entry % 2 == 0 ? "_re" : "_im";
    if (kind->length == 0)
        snprintf(name, size, "%s%s", kind->key, part);
    else
        snprintf(name, size, "%s%d%s", kind->key, 1 + (int)entry / (kind->is_complex ? 2 : 1),
                 part);
}
