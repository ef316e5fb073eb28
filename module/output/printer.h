/* The printer turns events into lines of text. It converts the numbers, many at a time, and a
 * layout puts them in the order of its format. */
#ifndef PZ_OUTPUT_PRINTER_H
#define PZ_OUTPUT_PRINTER_H

#include "config/text/print.h"
#include "core/base/base.h"

#include <particlize/event.h>
#include <particlize/gas.h>

/* A layout may write this many bytes for each hadron, and for the event besides. */
enum { PZ_HADRON_SIZE = 384, PZ_EVENT_SIZE = 256 };

/* A hadron with its numbers as text. */
typedef struct {
    const pz_event *event; /* for its columns */
    const pz_hadron *hadron;
    size_t index;             /* in its event, from 0 */
    const pz_label *position; /* t, x, y, z */
    const pz_label *momentum; /* E, px, py, pz */
    const pz_label *spin;     /* S^t, S^x, S^y, S^z, if the layout has_spin */
    const pz_label *mass, *pdg, *charge;
} pz_hadron_text;

static inline char *pz_print_labels(char *text, const pz_label *labels, int count) {
    for (int i = 0; i < count; i++)
        text = pz_print_label(text, &labels[i]);
    return text;
}

typedef struct pz_text_layout {
    /* The header stands before the events, and the run's summary ends its last line. A
     * format that allows no header leaves it NULL. */
    const char *header;
    /* Each returns the end of what it wrote, and is called from several threads at once. */
    char *(*print_opening)(char *text, const pz_event *event);
    char *(*print_hadron)(char *text, const pz_hadron_text *hadron);
    char *(*print_closing)(char *text, const pz_event *event); /* may be NULL */
    const char *footer;                                        /* may be NULL */
    bool is_compressed;                                        /* whatever the name of the file */
    int length_shift; /* lengths are in units of 10^-length_shift fm */
    bool has_spin;
    const struct pz_text_layout
        *with_spin; /* It replaces this one with polarization, if not NULL. */
} pz_text_layout;

/* iS3D writes its particle list in this layout too. */
extern const pz_text_layout pz_urqmd_duke_layout;

typedef struct pz_printer pz_printer;

/* The printer keeps no pointer to the gas, and free() releases it. */
pz_status pz_printer_create(const pz_text_layout *layout, const pz_gas *gas, pz_printer **out,
                            pz_error *err);

/* Appends the event to `bytes`. */
pz_status pz_printer_print(const pz_printer *printer, const pz_event *event, pz_bytes *bytes,
                           pz_error *err);

#endif
