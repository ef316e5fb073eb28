/* Files made from the tables of settings and stages. Each goes to standard output. */
#ifndef PZ_CLI_DESCRIBE_H
#define PZ_CLI_DESCRIBE_H

#include "config/table.h"

void pz_print_schema(const pz_vocabulary *vocabulary);
void pz_print_reference(const pz_vocabulary *vocabulary);
void pz_print_man_page(const pz_vocabulary *vocabulary);
void pz_print_bash_completion(const pz_vocabulary *vocabulary);
void pz_print_zsh_completion(const pz_vocabulary *vocabulary);

#endif
