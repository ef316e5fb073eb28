#include "module/cli/help.h"

#include "module/cli/flags.h"

#include <string.h>

enum { PAGE_WIDTH = 80, TEXT_COLUMN = 22 };

static void print_call(FILE *stream, const pz_command *command, int width) {
    char call[64];
    snprintf(call, sizeof call, "%s%s%s%s", command->name, command->operand ? " " : "",
             command->operand ? command->operand : "", command->repeats ? "..." : "");
    fprintf(stream, "%-*s", width, call);
}

void pz_print_overview(FILE *stream) {
    fputs("Usage: particlize COMMAND [FLAGS]\n\n"
          "Turns a hydrodynamic freeze-out surface into hadrons.\n\nCommands:\n",
          stream);
    const pz_command *command;
    for (size_t i = 0; (command = pz_command_at(i)); i++) {
        fputs("  ", stream);
        print_call(stream, command, TEXT_COLUMN);
        fprintf(stream, "%s\n", command->purpose);
    }
    fputs("\nWith the Python package, 'particlize plot' draws surfaces and their results.\n"
          "\nFor example:\n"
          "  particlize sample surface.dat --deltaf grad --events 100 -o hadrons.oscar\n\n"
          "'particlize COMMAND --help' lists its flags, and --version gives the version.\n",
          stream);
}

/* `label`, then the words of `text` from column `indent` on. */
static void print_wrapped(const char *label, int indent, const char *text) {
    int column = printf("%-*s", indent, label);
    while (*text) {
        const int length = (int)strcspn(text, " ");
        if (column > indent && column + 1 + length > PAGE_WIDTH)
            column = printf("\n%*s", indent, "") - 1;
        column += printf("%s%.*s", column > indent ? " " : "", length, text);
        text += length + strspn(text + length, " ");
    }
    putchar('\n');
}

static void print_flag(const pz_flag *flag, const pz_vocabulary *vocabulary) {
    char label[80], text[2048];
    snprintf(label, sizeof label, "  %s%s%s", flag->brief ? flag->brief : "",
             flag->brief ? ", " : "", flag->text);
    pz_flag_explain(flag, vocabulary, text, sizeof text);
    print_wrapped(label, TEXT_COLUMN, text);
}

void pz_print_help(const pz_command *command, const pz_vocabulary *vocabulary) {
    fputs("Usage: particlize ", stdout);
    print_call(stdout, command, 0);
    puts(command->settings ? " [FLAGS]\n" : "\n");
    print_wrapped("", 0, command->details);

    const char *heading = NULL;
    pz_flag flag;
    for (size_t i = 0; pz_flag_at(i, &flag); i++) {
        if (!(flag.commands & command->settings))
            continue;
        if (flag.heading != heading)
            printf("\n%s:\n", flag.heading);
        heading = flag.heading;
        print_flag(&flag, vocabulary);
    }
}
