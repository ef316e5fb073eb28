/* Turns events into the bytes of a format. */
#ifndef PZ_OUTPUT_PRINTER_H
#define PZ_OUTPUT_PRINTER_H

#include "module/output/format.h"

typedef struct pz_printer pz_printer;

/* Keeps no pointer to the gas. Released by free(). */
pz_status pz_printer_create(const pz_format *format, const pz_gas *gas, pz_printer **out,
                            pz_error *err);

/* Appends to `bytes`. */
pz_status pz_printer_print(const pz_printer *printer, const pz_event *event, pz_bytes *bytes,
                           pz_error *err);

#endif
