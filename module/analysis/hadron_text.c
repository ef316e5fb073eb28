/* The events of text files. In every format a line announces a block of so many particles. SMASH
 * and UrQMD may write an event at several times, and its last block is then the final one. */
#include "module/analysis/final_hadrons.h"

#include "config/numbers.h"
#include "config/text/fields.h"
#include "module/analysis/hadron_lines.h"

#include <inttypes.h>
#include <string.h>

enum { LINES_PER_REPORT = 16384, MAX_WORDS = PZ_MAX_HADRON_COLUMNS + 2 };

typedef enum { UNKNOWN, OSCAR2013, OSCAR1997A, URQMD, DUKE } text_format;

typedef struct {
    pz_final_hadrons *to;
    text_format format;
    pz_hadron_columns columns;
    uint64_t missing; /* the particles that the block still owes */
    bool has_block;   /* An event has been begun, and not yet handed on. */
    int skipped;      /* the lines to pass over */

    bool is_initial, has_end_lines; /* OSCAR2013 */
    uint64_t number;
    bool is_in_header; /* UrQMD */
} reader;

typedef struct {
    const char *word[MAX_WORDS];
    int count;
} words;

static words split(char *line) {
    words w = {.count = 0};
    for (const char *word; w.count < MAX_WORDS && (word = strsep(&line, " \t"));)
        if (word[0])
            w.word[w.count++] = word;
    return w;
}

/* The place of a word from `first` on, counted from there, or -1. */
static int find(const words *w, int first, const char *word) {
    for (int i = first; i < w->count; i++)
        if (strcmp(w->word[i], word) == 0)
            return i - first;
    return -1;
}

static bool starts_with(const char *line, const char *start) {
    return strncmp(line, start, strlen(start)) == 0;
}

static pz_status refuse_cut(const reader *r, pz_error *err) {
    return pz_fail(err, PZ_BAD_INPUT, "an event is cut short, after %" PRIu64 " whole ones",
                   r->to->measurement->events);
}

static void hand_on(reader *r) {
    if (r->has_block)
        pz_final_hadrons_end_event(r->to);
    r->has_block = false;
}

static pz_status open_block(reader *r, const words *w, int place, pz_error *err) {
    if (place >= w->count || !pz_read_whole(w->word[place], &r->missing))
        return pz_fail(err, PZ_BAD_INPUT, "the number of particles is missing");
    r->to->event.count = 0;
    r->has_block = true;
    return PZ_OK;
}

static pz_status read_oscar_header(reader *r, char *line, pz_error *err) {
    const words w = split(line);
    if (find(&w, 1, "particle_lists") != 0)
        return pz_fail(err, PZ_BAD_INPUT, "only particle_lists hold final hadrons");
    static const char *const needed[] = {"p0", "px", "py", "pz", "pdg"};
    int places[5];
    for (int i = 0; i < 5; i++)
        if ((places[i] = find(&w, 2, needed[i])) < 0)
            return pz_fail(err, PZ_BAD_INPUT, "the header names no column %s", needed[i]);
    r->columns = (pz_hadron_columns){places[0], places[1], places[2],
                                     places[3], places[4], find(&w, 2, "charge")};
    return PZ_OK;
}

/* "# event 0 [ensemble 0] in|out COUNT" opens a block, and "# event 0 ... end" closes the event. */
static pz_status read_oscar_comment(reader *r, char *line, pz_error *err) {
    if (starts_with(line, "#!"))
        return read_oscar_header(r, line, err);
    pz_final_hadrons_note_model(r->to, line);
    const words w = split(line + 1);
    uint64_t number;
    if (find(&w, 0, "event") != 0 || w.count < 3 || !pz_read_whole(w.word[1], &number))
        return PZ_OK;
    const int in = find(&w, 0, "in"), out = find(&w, 0, "out");
    const bool ends = find(&w, 0, "end") >= 0, is_next = r->has_block && number != r->number;
    if (is_next && (r->has_end_lines || r->is_initial))
        return refuse_cut(r, err);
    if (is_next)
        hand_on(r);
    r->number = number;
    if (!ends) {
        r->is_initial = out < 0;
        return open_block(r, &w, in < 0 && out < 0 ? w.count : 1 + (out < 0 ? in : out), err);
    }
    if (r->has_block && r->is_initial)
        return pz_fail(err, PZ_BAD_INPUT, "the event has only its initial particles");
    r->has_end_lines = r->has_block = true; /* SMASH writes no block for an empty event. */
    hand_on(r);
    return PZ_OK;
}

/* A header runs from "UQMD" to "pvec:". A block has a line with its size and time, and then one
 * with the numbers of collisions. */
static pz_status read_urqmd_line(reader *r, char *line, pz_error *err) {
    if (starts_with(line, "UQMD")) {
        hand_on(r);
        r->is_in_header = true;
    }
    if (r->is_in_header) {
        r->is_in_header = !starts_with(line, "pvec:");
        return PZ_OK;
    }
    const words w = split(line);
    if (w.count > 2)
        return pz_fail(err, PZ_BAD_INPUT, "this line belongs to no event");
    r->skipped = 1;
    return open_block(r, &w, 0, err);
}

/* A line that is not a particle's. */
static pz_status read_between(reader *r, char *line, pz_error *err) {
    if (r->format == URQMD)
        return read_urqmd_line(r, line, err);
    if (r->format == OSCAR2013 && line[0] == '#')
        return read_oscar_comment(r, line, err);
    const bool is_comment = line[0] == '#';
    const words w = split(line);
    const bool opens = r->format == DUKE ? is_comment && find(&w, 0, "particles") >= 0
                                         : r->format == OSCAR1997A && !is_comment && w.count <= 4;
    if (!opens)
        return is_comment ? PZ_OK : pz_fail(err, PZ_BAD_INPUT, "this line belongs to no event");
    hand_on(r);
    return open_block(r, &w, r->format == DUKE ? find(&w, 0, "particles") + 1 : 1, err);
}

static pz_status detect(reader *r, const char *line, pz_error *err) {
    const bool is_event = line[0] == '#' && starts_with(pz_skip_blanks(line + 1), "event");
    if (starts_with(line, "OSC1997A")) {
        *r = (reader){r->to, OSCAR1997A, {5, 2, 3, 4, .pdg = 1, .charge = -1}, .skipped = 3};
    } else if (starts_with(line, "UQMD")) {
        r->format = URQMD;
    } else if (is_event && strstr(line, "particles")) {
        r->format = DUKE;
    } else if (is_event || starts_with(line, "#!OSCAR2013") || starts_with(line, "#!ASCII")) {
        *r = (reader){r->to, OSCAR2013, .columns = {5, 6, 7, 8, .pdg = 9, .charge = 11}};
    } else {
        return pz_fail(err, PZ_BAD_INPUT,
                       "this is not a file of final hadrons: OSCAR2013, OSCAR1997A, UrQMD's output "
                       "or particlize's HDF5");
    }
    return PZ_OK;
}

static pz_status read_particle(reader *r, const char *line, size_t length, pz_error *err) {
    if (line[0] == '#' || starts_with(line, "UQMD"))
        return refuse_cut(r, err);
    pz_hadron hadron;
    PZ_TRY(r->format == URQMD  ? pz_read_urqmd_hadron(line, length, &hadron, err)
           : r->format == DUKE ? pz_read_duke_hadron(line, length, &hadron, err)
                               : pz_read_listed_hadron(&r->columns, line, length, &hadron, err));
    r->missing--;
    return pz_final_hadrons_add(r->to, &hadron, err);
}

/* A particle's line without its end may have lost digits. */
static pz_status read_line(reader *r, char *line, size_t length, bool is_whole, pz_error *err) {
    const size_t blanks = pz_skip_blanks(line) - line;
    line += blanks;
    if (!line[0])
        return PZ_OK;
    if (r->format == UNKNOWN)
        PZ_TRY(detect(r, line, err));
    if (r->skipped > 0) {
        r->skipped--;
        pz_final_hadrons_note_model(r->to, line);
        return PZ_OK;
    }
    if (r->missing == 0)
        return read_between(r, line, err);
    return is_whole ? read_particle(r, line, length - blanks, err) : refuse_cut(r, err);
}

static pz_status finish(reader *r, pz_error *err) {
    const bool lacks_end = r->has_block ? r->has_end_lines || r->is_initial : r->format == URQMD;
    if (r->missing > 0 || r->skipped > 0 || lacks_end)
        return refuse_cut(r, err);
    hand_on(r);
    return PZ_OK;
}

pz_status pz_read_hadron_text(pz_input *input, pz_final_hadrons *to, pz_error *err) {
    reader r = {.to = to};
    for (;;) {
        char *line;
        size_t length;
        PZ_TRY(pz_input_line(input, &line, &length, err));
        const size_t number = pz_input_line_number(input);
        if (number % LINES_PER_REPORT == 0)
            PZ_TRY(pz_progress(to->listener, "measuring", pz_input_progress(input), err));
        const pz_status status =
            line ? read_line(&r, line, length, pz_input_line_ended(input), err) : finish(&r, err);
        if (status != PZ_OK)
            pz_error_prefix(err, "%s:%zu", pz_input_name(input), number);
        if (status != PZ_OK || !line)
            return status;
    }
}
