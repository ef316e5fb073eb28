#include "module/analysis/hadron_files.h"

#include "config/text/stream.h"

#include <stdlib.h>

pz_status pz_measure_hadron_file(const char *path, pz_final_hadrons *to, pz_error *err) {
    pz_input *input;
    PZ_TRY(pz_input_open(path, &input, err));
    const pz_status status = pz_input_is_binary(input) ? pz_read_hadron_hdf5(path, to, err)
                                                       : pz_read_hadron_text(input, to, err);
    pz_input_close(input);
    free(to->event.hadrons);
    to->event = (pz_event){0};
    if (status == PZ_OK && to->measurement->events == 0)
        return pz_fail(err, PZ_BAD_INPUT, "%s holds no events", pz_shown_name(path));
    return status;
}
