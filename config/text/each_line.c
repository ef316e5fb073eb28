#include "config/text/each_line.h"

#include "config/text/lines.h"

static pz_status take_lines(pz_input *input, pz_line_fn *take, void *context, pz_error *err) {
    for (;;) {
        pz_line line;
        PZ_TRY(pz_input_line(input, &line.text, &line.length, err));
        if (!line.text)
            return PZ_OK;
        line.number = pz_input_line_number(input);
        const pz_status status = take(context, line, err);
        if (status == PZ_BAD_INPUT || status == PZ_BAD_SETTING) {
            pz_error_prefix(err, "%s:%zu", pz_input_name(input), line.number);
            if (err)
                err->status = PZ_BAD_INPUT;
            return PZ_BAD_INPUT;
        }
        PZ_TRY(status);
    }
}

pz_status pz_each_line(const char *path, pz_line_fn *take, void *context, pz_error *err) {
    pz_input *input;
    PZ_TRY(pz_input_open(path, &input, err));
    const pz_status status = take_lines(input, take, context, err);
    pz_input_close(input);
    return status;
}
