/* One <selection> of an analysis file. */
#ifndef PZ_ANALYSIS_SELECTION_ELEMENT_H
#define PZ_ANALYSIS_SELECTION_ELEMENT_H

#include "config/xml.h"
#include "core/analysis/analysis.h"

typedef struct {
    pz_selection selection; /* Its windows span all bins, and it has no reference yet. */
    size_t bins;            /* 0 if no window is divided */
    int binned_window;
    const char *reference; /* a name in the node, or NULL */
} pz_selection_element;

/* The caller puts the file and the line in front of a failure. */
pz_status pz_read_selection(const pz_node *node, pz_selection_element *out, pz_error *err);

/* Appends the element in a fixed spelling, with codes for names and in their rising order. */
pz_status pz_print_selection(const pz_selection_element *element, pz_bytes *text, pz_error *err);

#endif
