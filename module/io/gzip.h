/* One gzip stream from pieces that are compressed independently, so on any thread or rank. */
#ifndef PZ_IO_GZIP_H
#define PZ_IO_GZIP_H

#include <particlize/base.h>

/* A compressor for one thread. Start with NULL. */
typedef struct pz_gzip pz_gzip;
void pz_gzip_free(pz_gzip *gzip);

/* Appends one piece, which depends on the text alone. */
pz_status pz_gzip_pack(pz_gzip **gzip, const char *text, size_t size, pz_bytes *piece,
                       pz_error *err);

/* The checksum and length of the text so far. Start with zeros. */
typedef struct {
    uint64_t crc, size;
} pz_gzip_sum;

/* A stream is the head, then of each piece the first pz_gzip_add bytes, then the tail. */
enum { PZ_GZIP_FRAME_SIZE = 10 };
extern const unsigned char pz_gzip_head[PZ_GZIP_FRAME_SIZE];
size_t pz_gzip_add(pz_gzip_sum *sum, const char *piece, size_t size);
void pz_gzip_tail(const pz_gzip_sum *sum, unsigned char tail[PZ_GZIP_FRAME_SIZE]);

#endif
