/* Values that are lists. Each function fills `as` and `text`, and may cut up its input. */
#ifndef PZ_CONFIG_LISTS_H
#define PZ_CONFIG_LISTS_H

#include "config/value.h"

/* PDG codes or names of species, or a file of them. The text has codes alone. */
pz_status pz_parse_codes(const pz_vocabulary *vocabulary, char *text, const char *folder,
                         pz_value *value, pz_error *err);

/* Points, as in 0.2,0.5,1, or bins, as in 0:3:30. */
pz_status pz_parse_grid(const pz_row *row, char *text, pz_value *value, pz_error *err);

/* One interval, as in 0:60. */
pz_status pz_parse_range(const pz_row *row, char *text, pz_value *value, pz_error *err);

#endif
