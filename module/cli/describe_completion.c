/* The scripts with which bash and zsh complete commands, flags and values. */
#include "module/cli/describe.h"
#include "module/cli/flags.h"

#include <stdio.h>
#include <string.h>

/* What may stand in some place of a command line. */
typedef struct {
    char words[1024]; /* separated by blanks */
    bool files;
} offer;

static offer offer_value(const pz_row *row, const pz_vocabulary *vocabulary) {
    offer value = {.files = row->kind == PZ_PATH || row->kind == PZ_CODES};
    if (row->kind == PZ_SWITCH)
        pz_join(value.words, sizeof value.words, " ", "on off");
    /* The shell would fill in a lone word such as "auto", where a number or a file is meant. */
    if (row->kind != PZ_CHOICE && !pz_row_word(row, vocabulary, 1))
        return value;
    const char *word;
    for (int i = 0; (word = pz_row_word(row, vocabulary, i)); i++)
        pz_join(value.words, sizeof value.words, " ", word);
    return value;
}

static offer offer_operand(const pz_command *command) {
    offer operand = {.files = command->operand && !command->choices};
    const char *word;
    for (int i = 0; command->choices && (word = command->choices(i)); i++)
        pz_join(operand.words, sizeof operand.words, " ", word);
    return operand;
}

static bool takes(const pz_command *command, const pz_flag *flag) {
    return (flag->commands & command->settings) || strcmp(flag->text, "--help") == 0;
}

/* One branch of a `case`, after its pattern. */
static void print_bash_offer(offer what) {
    printf(") words='%s'%s ;;\n", what.words, what.files ? " files=yes" : "");
}

static void print_bash_commands(void) {
    const pz_command *command;
    for (size_t i = 0; (command = pz_command_at(i)); i++) {
        printf("    %s)\n        flags='", command->name);
        pz_flag flag;
        for (size_t k = 0; pz_flag_at(k, &flag); k++)
            if (takes(command, &flag))
                printf(" %s", flag.text);
        const offer operand = offer_operand(command);
        printf("'\n        operands='%s'%s\n        ;;\n", operand.words,
               operand.files ? " paths=yes" : "");
    }
    fputs("    *)\n        flags='--help --version'\n        operands='", stdout);
    for (size_t i = 0; (command = pz_command_at(i)); i++)
        printf(" %s", command->name);
    puts("'\n        ;;");
}

void pz_print_bash_completion(const pz_vocabulary *vocabulary) {
    puts("# Written by `particlize describe bash-completion`; do not edit.\n"
         "_particlize() {\n"
         "    local word=$2 previous=$3 command='' flags operands paths='' words files=''\n"
         "    ((COMP_CWORD > 1)) && command=${COMP_WORDS[1]}\n"
         "    # Bash splits --flag=value in three.\n"
         "    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}\n"
         "    case $command in");
    print_bash_commands();
    puts("    esac\n    case $previous in");
    pz_flag flag;
    for (size_t i = 0; pz_flag_at(i, &flag); i++)
        if (flag.row) {
            printf("    %s%s%s", flag.text, flag.brief ? " | " : "", flag.brief ? flag.brief : "");
            print_bash_offer(offer_value(flag.row, vocabulary));
        }
    puts("    *)\n"
         "        words=$operands files=$paths\n"
         "        [[ $word == -* || -z $words$files ]] && words=$flags\n"
         "        ;;\n"
         "    esac\n"
         "    [[ $files ]] && compopt -o default # file names, if no word fits\n"
         "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n"
         "}\n"
         "complete -F _particlize particlize");
}

/* A description within single quotes, with what _arguments would interpret escaped. */
static void print_zsh_text(const char *text) {
    for (; *text; text++) {
        if (*text == '\'')
            fputs("'\\'", stdout);
        else if (strchr("[]:\\", *text))
            putchar('\\');
        putchar(*text);
    }
}

static void print_zsh_action(offer what) {
    if (what.files && what.words[0])
        printf("{compadd %s; _files}", what.words);
    else if (what.words[0])
        printf("(%s)", what.words);
    else
        fputs(what.files ? "_files" : " ", stdout);
}

static void print_zsh_flag(const char *spelling, const pz_flag *flag,
                           const pz_vocabulary *vocabulary) {
    const bool is_long = spelling[1] == '-';
    printf(" \\\n        '%s%s[", spelling, flag->row && is_long ? "=" : "");
    print_zsh_text(flag->help);
    putchar(']');
    if (flag->row) {
        printf(":%s:", flag->row->name);
        print_zsh_action(offer_value(flag->row, vocabulary));
    }
    putchar('\'');
}

static void print_zsh_command(const pz_command *command, const pz_vocabulary *vocabulary) {
    printf("%s)\n    _arguments -S", command->name);
    pz_flag flag;
    for (size_t i = 0; pz_flag_at(i, &flag); i++) {
        if (!takes(command, &flag))
            continue;
        print_zsh_flag(flag.text, &flag, vocabulary);
        if (flag.brief)
            print_zsh_flag(flag.brief, &flag, vocabulary);
    }
    if (command->operand) {
        printf(" \\\n        '%s:%s:", command->repeats ? "*" : "", command->operand);
        print_zsh_action(offer_operand(command));
        putchar('\'');
    }
    puts("\n    ;;");
}

void pz_print_zsh_completion(const pz_vocabulary *vocabulary) {
    puts("#compdef particlize\n"
         "# Written by `particlize describe zsh-completion`; do not edit.\n"
         "local commands=(");
    const pz_command *command;
    for (size_t i = 0; (command = pz_command_at(i)); i++) {
        printf("    '%s:", command->name);
        print_zsh_text(command->purpose);
        puts("'");
    }
    puts(")\n"
         "if ((CURRENT == 2)); then\n"
         "    _describe command commands || compadd -- --help --version\n"
         "    return\n"
         "fi\n"
         "shift words\n"
         "((CURRENT--))\n"
         "case $words[1] in");
    for (size_t i = 0; (command = pz_command_at(i)); i++)
        print_zsh_command(command, vocabulary);
    puts("esac");
}
