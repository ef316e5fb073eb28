#include "config/text/bytes.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

pz_status pz_bytes_append(pz_bytes *bytes, const void *data, size_t size, pz_error *err) {
    PZ_TRY(pz_bytes_reserve(bytes, size + 1, err));
    if (size > 0)
        memcpy(bytes->data + bytes->size, data, size);
    bytes->size += size;
    bytes->data[bytes->size] = '\0';
    return PZ_OK;
}

pz_status pz_bytes_print(pz_bytes *bytes, pz_error *err, const char *format, ...) {
    char *text;
    va_list args;
    va_start(args, format);
    const int length = vasprintf(&text, format, args);
    va_end(args);
    if (length < 0)
        return pz_out_of_memory(err);
    const pz_status status = pz_bytes_append(bytes, text, length, err);
    free(text);
    return status;
}
