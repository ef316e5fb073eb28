/* Deflate (RFC 1951) for text that is mostly random digits. These hold no repeats to search for,
 * and their frequencies are known, so one fixed code does nearly as well as zlib in a fraction of
 * its time. Other text grows. */
#ifndef PZ_IO_HUFFMAN_H
#define PZ_IO_HUFFMAN_H

#include <particlize/base.h>

/* Appends blocks that end on a byte boundary and are not the last of their stream. */
pz_status pz_huffman_pack(const char *text, size_t size, pz_bytes *out, pz_error *err);

#endif
