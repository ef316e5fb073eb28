/* Files that users take for a surface, or keep one in, but that no reader reads. The refusal names
 * what the file is and what to do with it. */
#ifndef PZ_HYDRO_FOREIGN_H
#define PZ_HYDRO_FOREIGN_H

#include "module/hydro/records.h"

/* Binary cells can start with any bytes, so this is asked only once no layout fits. */
pz_status pz_refuse_packaging(const pz_records *rows, pz_error *err);

/* This needs only the header, and so serves even if the rows could not be opened. */
pz_status pz_refuse_foreign_text(const pz_records *rows, pz_error *err);

#endif
