#include "config/names.h"

#include "config/text/fields.h"

#include <stdio.h>
#include <string.h>

enum { LONGEST_NAME = 63 };

/* Not tolower, which follows the locale. */
static int fold(char c) {
    return c == '-' ? '_' : c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

const char *pz_trim(const char *text, size_t *length) {
    text = pz_skip_blanks(text);
    const char *end = text;
    for (const char *p = text; *p; p = pz_skip_blanks(p))
        end = ++p;
    *length = end - text;
    return text;
}

static size_t common_prefix(const char *a, const char *b) {
    size_t i = 0;
    while (a[i] && fold(a[i]) == fold(b[i]))
        i++;
    return i;
}

bool pz_same_name(const char *typed, const char *name) {
    size_t length;
    typed = pz_trim(typed, &length);
    return length == strlen(name) && common_prefix(typed, name) == length;
}

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Insertions, deletions, replacements and swaps of neighbours that turn a into b. */
static size_t edit_distance(const char *a, size_t m, const char *b, size_t n) {
    unsigned char d[LONGEST_NAME + 1][LONGEST_NAME + 1];
    for (size_t i = 0; i <= m; i++)
        for (size_t j = 0; j <= n; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0)
                best = least(least(d[i - 1][j], d[i][j - 1]) + 1,
                             d[i - 1][j - 1] + (fold(a[i - 1]) != fold(b[j - 1])));
            if (i > 1 && j > 1 && fold(a[i - 1]) == fold(b[j - 2]) &&
                fold(a[i - 2]) == fold(b[j - 1]))
                best = least(best, d[i - 2][j - 2] + 1);
            d[i][j] = best;
        }
    return d[m][n];
}

void pz_guess_offer(pz_guess *guess, const char *name) {
    size_t m;
    const char *typed = pz_trim(guess->typed, &m);
    const size_t n = strlen(name);
    if (m > LONGEST_NAME || n > LONGEST_NAME)
        return;
    const size_t distance = edit_distance(typed, m, name, n);
    const bool misspelt = distance <= (m > n ? m + 1 : n + 1) / 3 && distance < least(m, n);
    const bool shortened = least(m, n) >= 3 && common_prefix(typed, name) == least(m, n);
    if ((misspelt || shortened) && (!guess->nearest || distance < guess->distance)) {
        guess->nearest = name;
        guess->distance = distance;
    }
}

const char *pz_guess_phrase(pz_guess *guess, const char *open, const char *close) {
    if (!guess->nearest)
        return "";
    snprintf(guess->phrase, sizeof guess->phrase, "; did you mean %s%s%s?", open, guess->nearest,
             close);
    return guess->phrase;
}

void pz_join(char *text, size_t size, const char *separator, const char *word) {
    const size_t used = strlen(text);
    snprintf(text + used, size - used, "%s%s", used > 0 ? separator : "", word);
}
