#include "module/io/huffman.h"

#include "core/base/base.h"

#include <string.h>

enum { END_OF_BLOCK = 256, SYMBOLS = 257, MAX_LENGTH = 11 };

typedef struct {
    uint16_t bits, length;
} codeword;

/* Bits go out lowest first, eight bytes at a time on a little-endian processor. */
typedef struct {
    char *next;
    uint64_t bits;
    unsigned count;
} bit_writer;

/* The code must be complete: the sum of 2^-length over the symbols is exactly 1. */
static unsigned code_length(int symbol) {
    if (symbol == '0')
        return 3;
    if (symbol == ' ' || (symbol >= '1' && symbol <= '9'))
        return 4;
    if (symbol == '.' || symbol == 'e' || symbol == '+' || symbol == '-')
        return 5;
    return symbol == '\n' ? 8 : symbol >= 'P' && symbol <= 'V' ? 10 : MAX_LENGTH;
}

/* A codeword goes out highest bit first. */
static codeword reversed(unsigned bits, unsigned length) {
    codeword word = {0, (uint16_t)length};
    for (unsigned i = 0; i < length; i++)
        word.bits = (uint16_t)(word.bits << 1 | (bits >> i & 1));
    return word;
}

/* The canonical code of section 3.2.2. */
static void make_code(codeword code[SYMBOLS]) {
    unsigned next[MAX_LENGTH + 2] = {0};
    for (int symbol = 0; symbol < SYMBOLS; symbol++)
        next[code_length(symbol) + 1]++;
    for (int length = 1; length <= MAX_LENGTH; length++)
        next[length] = 2 * (next[length - 1] + next[length]);
    for (int symbol = 0; symbol < SYMBOLS; symbol++) {
        const unsigned length = code_length(symbol);
        code[symbol] = reversed(next[length]++, length);
    }
}

/* Up to 56 bits. */
static inline void put_bits(bit_writer *out, uint64_t bits, unsigned count) {
    out->bits |= bits << out->count;
    out->count += count;
    memcpy(out->next, &out->bits, sizeof out->bits);
    out->next += out->count / 8;
    out->bits >>= out->count / 8 * 8;
    out->count %= 8;
}

static inline void put_word(bit_writer *out, codeword word) {
    put_bits(out, word.bits, word.length);
}

/* Section 3.2.7. */
static void put_header(bit_writer *out, const codeword code[SYMBOLS]) {
    put_bits(out, 2 << 1, 3); /* not the last block; a code of its own */
    put_bits(out, 0, 5 + 5);  /* 257 symbols and one distance */
    put_bits(out, 19 - 4, 4); /* lengths are in a code of 19 words: */
    for (int i = 0; i < 19; i++)
        put_bits(out, i < 3 ? 0 : 4, 3); /* none for the three repeats, 4 bits for the others */
    for (int symbol = 0; symbol < SYMBOLS; symbol++)
        put_word(out, reversed(code[symbol].length, 4));
    put_word(out, reversed(1, 4)); /* the distance, which is never used */
}

static bit_writer put_text(bit_writer out, const codeword code[SYMBOLS], const unsigned char *text,
                           size_t size) {
    enum { GROUP = 56 / MAX_LENGTH };
    size_t done = 0;
    for (; done + GROUP <= size; done += GROUP) {
        uint64_t bits = 0;
        unsigned count = 0;
        for (int i = 0; i < GROUP; i++) {
            bits |= (uint64_t)code[text[done + i]].bits << count;
            count += code[text[done + i]].length;
        }
        put_bits(&out, bits, count);
    }
    for (; done < size; done++)
        put_word(&out, code[text[done]]);
    return out;
}

pz_status pz_huffman_pack(const char *text, size_t size, pz_bytes *out, pz_error *err) {
    PZ_TRY(pz_bytes_reserve(out, size / 8 * MAX_LENGTH + 256, err));
    codeword code[SYMBOLS];
    make_code(code);
    bit_writer writer = {.next = out->data + out->size};
    put_header(&writer, code);
    writer = put_text(writer, code, (const unsigned char *)text, size);
    put_word(&writer, code[END_OF_BLOCK]);

    /* An empty stored block reaches a byte boundary. */
    put_bits(&writer, 0, 3);
    put_bits(&writer, 0, (8 - writer.count) % 8);
    put_bits(&writer, 0xffff0000, 32);
    out->size = (size_t)(writer.next - out->data);
    return PZ_OK;
}
