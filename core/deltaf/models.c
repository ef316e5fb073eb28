#include "core/base/memory.h"
#include "core/deltaf/model.h"
#include "core/deltaf/names.h"

#define MODELS(X) X(ptm) X(ptb) X(grad) X(chapman_enskog) X(ideal) X(grad_ce) X(maxent) X(ptma)

#define DECLARE(name) extern const pz_model pz_model_##name;
#define ADDRESS(name) &pz_model_##name,
MODELS(DECLARE)

const pz_model *pz_model_at(int index) {
    static const pz_model *const models[] = {MODELS(ADDRESS)};
    return index >= 0 && (size_t)index < PZ_LENGTH(models) ? models[index] : NULL;
}

const char *pz_model_name(int index) {
    const pz_model *model = pz_model_at(index);
    return model ? model->name : NULL;
}
