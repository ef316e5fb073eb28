/* The man page, in the macros of man(7). */
#include "module/cli/describe.h"
#include "module/cli/flags.h"

#include <stdio.h>

/* So that roff takes none of it for a request, and prints the characters that a shell needs. */
static void print_escaped(const char *text) {
    if (text[0] == '.')
        fputs("\\&", stdout);
    for (; *text; text++) {
        const char *escape = *text == '-'    ? "\\-"
                             : *text == '\'' ? "\\(aq"
                             : *text == '\\' ? "\\e"
                                             : NULL;
        if (escape)
            fputs(escape, stdout);
        else
            putchar(*text);
    }
}

static void print_line(const char *text) {
    print_escaped(text);
    putchar('\n');
}

static void print_bold(const char *text, const char *after) {
    fputs("\\fB", stdout);
    print_escaped(text);
    printf("\\fR%s", after);
}

static void print_commands(void) {
    puts(".SH COMMANDS");
    const pz_command *command;
    for (size_t i = 0; (command = pz_command_at(i)); i++) {
        puts(".TP");
        print_bold(command->name, command->operand ? " " : "\n");
        if (command->operand)
            printf("\\fI%s\\fR%s\n", command->operand, command->repeats ? "..." : "");
        print_line(command->details);
    }
}

static void print_flags(const pz_vocabulary *vocabulary) {
    puts(".SH OPTIONS\n"
         "A setting has one name everywhere:\n"
         "\\fB\\-\\-y\\-max 3\\fR or \\fB\\-\\-y\\-max=3\\fR as a flag, and <y_max> in XML.\n"
         "Flags override XML, and \\fB\\-\\-\\fR ends them.");
    const char *heading = NULL;
    pz_flag flag;
    for (size_t i = 0; pz_flag_at(i, &flag); i++) {
        char commands[256], text[2048];
        pz_list_commands(flag.commands, commands, sizeof commands);
        if (!commands[0])
            continue;
        if (flag.heading != heading)
            printf(".SS %s\n", flag.heading);
        heading = flag.heading;
        puts(".TP");
        if (flag.brief)
            print_bold(flag.brief, ", ");
        print_bold(flag.text, flag.row ? " \\fIVALUE\\fR\n" : "\n");
        pz_flag_explain(&flag, vocabulary, text, sizeof text);
        print_line(text);
        if (flag.row)
            printf(".br\nFor %s.\n", commands);
    }
}

static void print_item(const char *name, const char *text) {
    printf(".TP\n.B %s\n", name);
    print_line(text);
}

static void print_exit_statuses(void) {
    puts(".SH EXIT STATUS");
    print_item("0", "Done.");
    print_item("1", "Bad input, or a run that failed or was interrupted.");
    print_item("2", "A bad command line.");
    print_item("3", "validate found a disagreement.");
}

static void print_environment(void) {
    puts(".SH ENVIRONMENT");
    print_item("PARTICLIZE_ISA", "avx512, avx2 or plain forces an instruction set. A seed gives "
                                 "the same bytes only on one of them.");
    print_item("PARTICLIZE_MPI", "With off, processes that mpirun or srun starts work alone.");
    print_item("OMP_NUM_THREADS", "The number of threads, unless --threads gives it.");
}

static void print_examples(void) {
    puts(".SH EXAMPLES\n.nf");
    print_line("particlize inspect surface.dat");
    print_line("particlize sample surface.dat --events 100 -o hadrons.oscar");
    print_line("particlize spectra surface.dat --deltaf grad -o tables");
    puts(".fi");
}

void pz_print_man_page(const pz_vocabulary *vocabulary) {
    /* There is no date, so that a build can be repeated byte for byte. */
    printf(".\\\" Written by `particlize describe man`; do not edit.\n"
           ".TH PARTICLIZE 1 \"\" \"particlize %s\" \"User Commands\"\n.nh\n.ad l\n",
           pz_version());
    puts(".SH NAME\n"
         "particlize \\- turn a hydrodynamic freeze-out surface into hadrons\n"
         ".SH SYNOPSIS\n"
         "\\fBparticlize\\fR \\fICOMMAND\\fR [\\fIOPERAND\\fR...] [\\fIFLAG\\fR...]\n.br\n"
         "\\fBparticlize \\-\\-help\\fR | \\fB\\-\\-version\\fR\n"
         ".SH DESCRIPTION\n"
         "particlize evaluates the Cooper-Frye formula on the surface of a heavy-ion\n"
         "hydro simulation, by sampling hadrons or by integrating.\n"
         "Units are GeV and fm.\n"
         "Messages go to standard error, and an output takes its name only when it is\n"
         "complete.");
    print_commands();
    print_flags(vocabulary);
    print_exit_statuses();
    print_environment();
    print_examples();
    puts(".SH SEE ALSO\n"
         "The manual and the examples, in\n"
         ".I share/doc/particlize\n"
         "under the prefix of the installation.\n"
         ".PP\n"
         "The method is that of M. McNelis, D. Everett and U. Heinz, arXiv:1912.08271.");
}
