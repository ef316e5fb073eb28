#include "module/cli/commands.h"

#include "core/base/base.h"

#define COMMANDS(X) \
    X(run)          \
    X(sample)       \
    X(measure)      \
    X(combine)      \
    X(spectra)      \
    X(validate)     \
    X(inspect)      \
    X(convert)      \
    X(coefficients) \
    X(jetscape)     \
    X(describe)

#define DECLARE(name) extern const pz_command pz_command_##name;
#define ADDRESS(name) &pz_command_##name,

COMMANDS(DECLARE)

const pz_command *pz_command_at(size_t index) {
    static const pz_command *const commands[] = {COMMANDS(ADDRESS)};
    return index < PZ_LENGTH(commands) ? commands[index] : NULL;
}

void pz_list_commands(unsigned work, char *text, size_t size) {
    text[0] = '\0';
    const pz_command *command;
    for (size_t i = 0; (command = pz_command_at(i)); i++)
        if (work & command->settings)
            pz_join(text, size, ", ", command->name);
}
