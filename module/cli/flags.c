#include "module/cli/flags.h"

#include "config/values.h"
#include "core/base/base.h"

#include <stdio.h>
#include <string.h>

/* The flags that are not settings. */
static const pz_flag options[] = {
    {"--json", NULL, .help = "Print the summary as JSON, alone, on standard output."},
    {"--quiet", "-q", .help = "Print no notes, progress or closing summary."},
    {"--help", "-h", .help = "Print the command's flags."}};

static pz_flag flag_named(const char *name) {
    pz_flag flag = {.brief = strcmp(name, "output") == 0 ? "-o" : NULL};
    snprintf(flag.text, sizeof flag.text, "--%s", name);
    for (char *at = flag.text; (at = strchr(at, '_'));)
        *at = '-';
    return flag;
}

bool pz_flag_at(size_t index, pz_flag *flag) {
    if (index >= pz_row_count() + PZ_LENGTH(options))
        return false;
    if (index < pz_row_count()) {
        const pz_row *row = pz_row_at(index);
        *flag = flag_named(row->name);
        flag->row = row, flag->help = row->help, flag->commands = row->commands;
    } else {
        *flag = options[index - pz_row_count()];
        flag->commands = PZ_FOR_ANY;
    }
    for (size_t i = 0; i <= index && i < pz_row_count(); i++)
        if (pz_row_at(i)->heading)
            flag->heading = pz_row_at(i)->heading;
    return true;
}

void pz_flag_explain(const pz_flag *flag, const pz_vocabulary *vocabulary, char *text,
                     size_t size) {
    if (!flag->row) {
        snprintf(text, size, "%s", flag->help);
        return;
    }
    char takes[1024];
    pz_row_describe(flag->row, vocabulary, takes, sizeof takes);
    snprintf(text, size, "%s [%s%s%s]", flag->help, takes,
             flag->row->fallback[0] ? "; default " : "", flag->row->fallback);
}

/* Where the request holds one of the `options`. NULL for any other flag. */
static bool *find_option(pz_command_line *request, const char *name) {
    if (pz_same_name(name, "json"))
        return &request->json;
    if (pz_same_name(name, "quiet") || pz_same_name(name, "q"))
        return &request->quiet;
    return pz_same_name(name, "help") || pz_same_name(name, "h") ? &request->help : NULL;
}

static pz_status refuse_flag(const pz_command *command, const char *word, const char *name,
                             pz_error *err) {
    if (pz_row_named(name))
        return pz_fail(err, PZ_BAD_SETTING, "%s does not apply to '%s'", word, command->name);
    pz_guess guess = {.typed = name};
    for (size_t i = 0; i < PZ_LENGTH(options); i++)
        pz_guess_offer(&guess, options[i].text + 2);
    for (size_t i = 0; i < pz_row_count(); i++)
        if (pz_row_at(i)->commands & command->settings)
            pz_guess_offer(&guess, pz_row_at(i)->name);
    if (guess.nearest)
        return pz_fail(err, PZ_BAD_SETTING, "unknown flag %.80s; did you mean %s?", word,
                       flag_named(guess.nearest).text);
    return pz_fail(err, PZ_BAD_SETTING, "unknown flag %.80s; see 'particlize %s --help'", word,
                   command->name);
}

/* Moves the cursor past the value, if that is a word of its own. */
static pz_status parse_flag(const pz_command *command, char ***cursor, pz_command_line *request,
                            pz_error *err) {
    char *value = **cursor;
    const char *word = strsep(&value, "=");
    const char *name = strcmp(word, "-o") == 0 ? "output" : word + (word[1] == '-' ? 2 : 1);
    bool *option = find_option(request, name);
    if (option) {
        *option = true;
        return value ? pz_fail(err, PZ_BAD_SETTING, "%s takes no value", word) : PZ_OK;
    }
    const pz_row *row = pz_row_named(name);
    if (!row || !(row->commands & command->settings))
        return refuse_flag(command, word, name, err);

    const char *next = (*cursor)[1];
    if (!value && next && strncmp(next, "--", 2) != 0)
        value = *++*cursor;
    /* An empty value is most often an unset shell variable. */
    const pz_status status = value && value[0]
                                 ? pz_config_set(request->settings, row, value, NULL, err)
                                 : pz_fail(err, PZ_BAD_SETTING, "the value is missing");
    if (status != PZ_OK)
        pz_error_prefix(err, "%s", word);
    return status;
}

static pz_status check_request(const pz_command *command, const pz_command_line *request,
                               pz_error *err) {
    const bool campaign = command->repeats && pz_config_given(request->settings, "surfaces");
    if (campaign && request->operand_count > 0)
        return pz_fail(err, PZ_BAD_SETTING,
                       "'%.200s' stands beside --surfaces; put a pattern in quotes, and commas "
                       "between paths",
                       request->operands[0]);
    const size_t needed =
        command->operand && !campaign && !pz_config_given(request->settings, "hadron_file");
    if (request->operand_count < needed)
        return pz_fail(err, PZ_BAD_SETTING, "'%s' needs a %s; see 'particlize %s --help'",
                       command->name, command->operand, command->name);
    if (request->operand_count > needed && !command->repeats)
        return pz_fail(err, PZ_BAD_SETTING,
                       "unexpected argument '%.200s'; see 'particlize %s --help'",
                       request->operands[needed], command->name);
    if (request->json && pz_config_is(request->settings, "output", "-"))
        return pz_fail(err, PZ_BAD_SETTING, "--json and --output - both want standard output");
    return PZ_OK;
}

pz_status pz_parse_request(const pz_command *command, char **words, pz_command_line *request,
                           pz_error *err) {
    request->operands = (const char *const *)words;
    bool only_operands = false;
    for (char **cursor = words; *cursor && !request->help; cursor++) {
        if (only_operands || (*cursor)[0] != '-' || (*cursor)[1] == '\0')
            words[request->operand_count++] = *cursor;
        else if (strcmp(*cursor, "--") == 0)
            only_operands = true;
        else
            PZ_TRY(parse_flag(command, &cursor, request, err));
    }
    return request->help ? PZ_OK : check_request(command, request, err);
}
