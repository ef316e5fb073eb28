#include "module/hadrons/names.h"

#include "core/base/base.h"
#include "module/hadrons/builtin.h"

#include <string.h>

/* A name without a charge is here only if it has one usual meaning: Xi and Sigma are not. */
static const struct {
    const char *name;
    int32_t pdg;
} SHORT_NAMES[] = {{"photon", 22},
                   {"K_S", 310},
                   {"KS", 310},
                   {"K0S", 310},
                   {"K0_S", 310},
                   {"K_L", 130},
                   {"KL", 130},
                   {"K0L", 130},
                   {"K0_L", 130},
                   {"rho0", 113},
                   {"rho+", 213},
                   {"rho-", -213},
                   {"omega", 223},
                   {"eta'", 331},
                   {"phi", 333},
                   {"K*0", 313},
                   {"K*+", 323},
                   {"K*-", -323},
                   {"sigma", 9000221},
                   {"proton", 2212},
                   {"neutron", 2112},
                   {"Delta++", 2224},
                   {"Delta+", 2214},
                   {"Delta0", 2114},
                   {"Delta-", 1114},
                   {"Omega", 3334},
                   {"deuteron", 1000010020},
                   {"triton", 1000010030},
                   {"3He", 1000020030},
                   {"4He", 1000020040},
                   {"alpha", 1000020040}};

static int32_t code_of(const char *name, size_t length) {
    const pz_species *species;
    for (size_t i = 0; (species = pz_builtin_particle(i)); i++)
        if (strlen(species->name) == length && memcmp(species->name, name, length) == 0)
            return species->pdg;
    for (size_t i = 0; i < PZ_LENGTH(SHORT_NAMES); i++)
        if (strlen(SHORT_NAMES[i].name) == length && memcmp(SHORT_NAMES[i].name, name, length) == 0)
            return SHORT_NAMES[i].pdg;
    return 0;
}

static int32_t antiparticle_of(int32_t pdg) {
    const pz_species *species;
    for (size_t i = 0; (species = pz_builtin_particle(i)); i++)
        if (species->pdg == -pdg)
            return -pdg;
    return 0;
}

int32_t pz_species_code(const char *name) {
    const size_t length = strlen(name);
    if (strncmp(name, "anti", 4) == 0) {
        const size_t prefix = name[4] == '-' || name[4] == '_' ? 5 : 4;
        return antiparticle_of(code_of(name + prefix, length - prefix));
    }
    if (length > 3 && strcmp(name + length - 3, "bar") == 0)
        return antiparticle_of(code_of(name, length - 3 - (name[length - 4] == '-')));
    return code_of(name, length);
}
