#include "module/workflow/decayed.h"

#include "core/decay/decay.h"

pz_status pz_warn_of_decayed(pz_task *task, const char *counter, const int32_t *codes, size_t count,
                             pz_error *err) {
    const pz_settings *settings = pz_task_settings(task);
    if (!settings->decays || count == 0)
        return PZ_OK;
    const pz_gas *gas;
    PZ_TRY(pz_task_gas(task, &gas, err));
    const pz_decay_rules rules = pz_decay_rules_of(settings);
    for (size_t i = 0; i < count; i++)
        if (pz_is_decayed(gas, &rules, codes[i])) {
            pz_notify(&settings->listener, PZ_WARNING,
                      "%s names %s (%d), which decays here and so is not counted; to count it, "
                      "name it in keep_stable, whereupon its daughters lack its feed-down",
                      counter, pz_particles_find(gas->table, codes[i])->name, codes[i]);
            break;
        }
    return PZ_OK;
}
