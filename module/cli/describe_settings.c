/* The manual's page of settings and stages. */
#include "config/values.h"
#include "module/cli/commands.h"
#include "module/cli/describe.h"
#include "module/workflow/run.h"

#include <stdio.h>

static void print_row(const pz_row *row, const pz_vocabulary *vocabulary) {
    char takes[1024];
    pz_row_describe(row, vocabulary, takes, sizeof takes);
    const char *quote = row->fallback[0] ? "`" : "";
    printf("| `%s` | %s%s%s | %s | %s |", row->name, quote, row->fallback, quote, takes, row->help);
}

/* A setting that no command takes is left out. */
static void print_settings(const pz_vocabulary *vocabulary) {
    const char *heading = NULL;
    for (size_t i = 0; i < pz_row_count(); i++) {
        const pz_row *row = pz_row_at(i);
        heading = row->heading ? row->heading : heading;
        char commands[256];
        pz_list_commands(row->commands, commands, sizeof commands);
        if (!commands[0])
            continue;
        if (heading)
            printf("\n## %s\n\n| setting | default | values | meaning | commands |\n"
                   "|---|---|---|---|---|\n",
                   heading);
        heading = NULL;
        print_row(row, vocabulary);
        printf(" %s |\n", commands);
    }
}

static void print_stage(const pz_stage_type *type, const pz_vocabulary *vocabulary) {
    printf("\n### `<%s>` in `<%s>`\n\n%s\n", type->stage.tag, pz_block_tag(type->stage.kind),
           type->help);
    if (type->alias)
        printf("It may be spelt `<%s>`.\n", type->alias);
    const char *separator = "\nSettings: ";
    for (size_t i = 0; i < pz_row_count(); i++)
        if (pz_row_at(i)->commands & type->settings) {
            printf("%s`%s`", separator, pz_row_at(i)->name);
            separator = ", ";
        }
    if (separator[0] == ',')
        puts(".");
    if (type->parameters)
        puts("\n| parameter | default | values | meaning |\n|---|---|---|---|");
    for (const pz_row *row = type->parameters; row && row->name; row++) {
        print_row(row, vocabulary);
        putchar('\n');
    }
}

void pz_print_reference(const pz_vocabulary *vocabulary) {
    puts("<!-- Written by `particlize describe settings`; do not edit. -->\n"
         "# Settings\n\n"
         "To see which settings a command takes, ask it, as in `particlize sample --help`. This "
         "page lists them all.\n\n"
         "A setting has one name everywhere: `<y_max>` in XML, `--y-max` as a flag, `\"y_max\"` in "
         "C, `y_max=` in Python.\n\n"
         "- Names and values take any letter case, `-` or `_`, and blanks around them.\n"
         "- `on` and `off` may be written `true` and `false`, `yes` and `no`, or `1` and `0`.\n"
         "- A whole number may be written `1e7`.\n"
         "- Species are PDG codes or [names](hadrons.md#names), separated by commas or blanks. In "
         "a file of them, `#` starts a comment.\n"
         "- Values and lists have [limits](program.md#limits-of-size) of size.");
    print_settings(vocabulary);
    puts("\n## Stages\n\nThe elements of a [workflow](workflows.md), and what each may hold.");
    const pz_stage_type *type;
    for (size_t i = 0; (type = pz_builtin_stage(i)); i++)
        if (type->help)
            print_stage(type, vocabulary);
}
