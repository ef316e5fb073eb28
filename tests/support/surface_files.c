#include "tests/support/surface_files.h"

#include "core/base/memory.h"
#include "core/surface/cell.h"
#include "tests/support/fixtures.h"

#include <limits.h>
#include <locale.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zlib.h>

pz_surface *loaded;
char notices[8192];

void put_bytes(const char *path, const void *bytes, size_t size) {
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0)
        fail_here("cannot write %s", path);
}

void put_text(const char *path, const char *text) {
    put_bytes(path, text, strlen(text));
}

void append_gzip(const char *path, const void *bytes, size_t size) {
    gzFile file = gzopen(path, "ab1");
    if (!file || gzwrite(file, bytes, size) != (int)size || gzclose(file) != Z_OK)
        fail_here("cannot write %s", path);
}

static void transform(double by[4][4], const double from[4], double to[4]) {
    for (int i = 0; i < 4; i++)
        to[i] = by[i][0] * from[0] + pz_dot3(by[i] + 1, from + 1);
}

static fluid transformed(double by[4][4], const fluid *from) {
    fluid to = {.cell = from->cell};
    transform(by, from->u, to.u);
    transform(by, from->V, to.V);
    for (int n = 0; n < 256; n++) {
        const int i = n & 3, j = n >> 2 & 3, k = n >> 4 & 3, l = n >> 6;
        to.pi[i][j] += by[i][k] * by[j][l] * from->pi[k][l];
    }
    return to;
}

fluid model_fluid(int number, bool invariant) {
    const double z = invariant ? 0.0 : 1.0, a = cos(0.7 * number), b = cos(1.9 * number);
    const fluid rest = {.cell = {.tau = 6.0 - a,
                                 .x = 1.5 * b,
                                 .y = -2.5 * a,
                                 .eta = z * b,
                                 .dsigma = {2.0 + b, 0.4 * b, -0.7 * a, 0.3 * z},
                                 .T = 0.15 + 0.002 * b,
                                 .e = 0.3,
                                 .P = 0.048,
                                 .Pi = -0.006 * a,
                                 .mu = {0.21, 0.05, -0.012},
                                 .n_B = 0.04},
                        .u = {1.0},
                        .pi = {{0.0},
                               {0.0, 0.008, 0.003 * a, -0.002 * z},
                               {0.0, 0.003 * a, 0.005 * b, 0.004 * z},
                               {0.0, -0.002 * z, 0.004 * z, -0.008 - 0.005 * b}},
                        .V = {0.0, 0.003, -0.002 * b, 0.001 * z}};
    double u[4] = {0.0, 0.6 * b, -0.4 * a, 0.25 * z * a}, boost[4][4];
    u[0] = sqrt(1.0 + pz_dot3(u + 1, u + 1));
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            boost[i][j] = i == 0 || j == 0 ? u[i + j] : (i == j) + u[i] * u[j] / (1.0 + u[0]);

    fluid f = transformed(boost, &rest);
    const double pi[5] = {f.pi[1][1], f.pi[1][2], f.pi[1][3], f.pi[2][2], f.pi[2][3]};
    memcpy(f.cell.u, f.u + 1, sizeof f.cell.u);
    memcpy(f.cell.V, f.V + 1, sizeof f.cell.V);
    memcpy(f.cell.pi, pi, sizeof pi);
    return f;
}

static fluid in_lab(const fluid *milne) {
    const double c = cosh(milne->cell.eta), s = sinh(milne->cell.eta);
    double upper[4][4] = {{c, 0, 0, s}, {0, 1, 0, 0}, {0, 0, 1, 0}, {s, 0, 0, c}};
    double lower[4][4] = {{c, 0, 0, -s}, {0, 1, 0, 0}, {0, 0, 1, 0}, {-s, 0, 0, c}};
    fluid lab = transformed(upper, milne);
    transform(lower, milne->cell.dsigma, lab.cell.dsigma);
    return lab;
}

static double quantity(const char *name, const fluid *element, size_t column) {
    const bool cartesian = *name == 'c';
    const fluid f = cartesian ? in_lab(element) : *element;
    const pz_cell *c = &f.cell;
    const struct {
        const char *name;
        double value;
    } scalars[] = {{"tau", c->tau},
                   {"x", c->x},
                   {"y", c->y},
                   {"eta", c->eta},
                   {"T", c->T},
                   {"e", c->e},
                   {"P", c->P},
                   {"Pi", c->Pi},
                   {"muB", c->mu[0]},
                   {"muS", c->mu[1]},
                   {"muQ", c->mu[2]},
                   {"nB", c->n_B},
                   {"w", (c->e + c->P) / c->T},
                   {"t", c->tau * cosh(c->eta)},
                   {"z", c->tau * sinh(c->eta)},
                   {"h", c->e + c->P},
                   {"flux", pz_cell_volume(c)},
                   {"junk", 0.05 * sin(c->tau * column)},
                   {"0", 0.0}};
    name += cartesian;
    for (size_t i = 0; i < PZ_LENGTH(scalars); i++)
        if (strcmp(name, scalars[i].name) == 0)
            return scalars[i].value;
    const int index = name[strlen(name) - 1] - '0';
    assert_in_range(index, 0, 3);
    switch (*name) {
    case 'd':
        return c->dsigma[index];
    case 'n':
        return c->dsigma[index] /
               sqrt(fabs(c->dsigma[0] * c->dsigma[0] - pz_dot3(c->dsigma + 1, c->dsigma + 1)));
    case 'u':
        return f.u[index];
    case 'v':
        return f.u[index] / f.u[0];
    case 'V':
        return f.V[index];
    case 'p':
        return f.pi[name[1] - '0'][index];
    default:
        fail_here("unknown quantity %s", name);
    }
}

size_t fill_row(const char *recipe, const fluid *element, double *row) {
    size_t width = 0;
    for (const char *p = recipe; *p; p += strspn(p, " ")) {
        long repeats = 1;
        if (*p >= '1' && *p <= '9') {
            repeats = strtol(p, NULL, 10);
            p = strchr(p, '*') + 1;
        }
        double factor = *p == '-' ? -1.0 : 1.0;
        p += *p == '-';
        char name[8] = "";
        const size_t length = strcspn(p, "/* ");
        memcpy(name, p, length);
        for (p += length; *p == '/' || *p == '*'; p += 2)
            factor *= pow(p[1] == 't' ? element->cell.tau : 0.1973269804, *p == '/' ? -1 : 1);
        for (; repeats > 0; repeats--, width++)
            row[width] = factor * quantity(name, element, width + 1);
    }
    return width;
}

void write_row(FILE *file, pz_storage storage, const double *row, size_t width) {
    for (size_t i = 0; i < width; i++) {
        const float single = (float)row[i];
        if (storage == PZ_TEXT)
            fprintf(file, "%.16e%c", row[i], i + 1 < width ? ' ' : '\n');
        else if (storage == PZ_FLOAT32)
            fwrite(&single, sizeof single, 1, file);
        else
            fwrite(&row[i], sizeof row[i], 1, file);
    }
}

void put_rows(const char *path, const char *header, const char *recipe, pz_storage storage,
              int count, bool invariant) {
    FILE *file = fopen(path, "wb");
    if (!file)
        fail_here("cannot write %s", path);
    fputs(header, file);
    for (int i = 0; i < count; i++) {
        const fluid element = model_fluid(i, invariant);
        pz_columns row;
        write_row(file, storage, row, fill_row(recipe, &element, row));
    }
    assert_int_equal(fclose(file), 0);
}

static void collect(void *context, pz_notice_level level, const char *message) {
    (void)context;
    const size_t used = strlen(notices);
    snprintf(notices + used, sizeof notices - used, "%s%s\n",
             level == PZ_WARNING ? "warning: " : "", message);
}

pz_status load(const char *paths, ...) {
    pz_settings *settings = settings_with(NULL);
    va_list args;
    va_start(args, paths);
    for (const char *name; (name = va_arg(args, const char *));)
        assert_ok(pz_settings_set(settings, name, va_arg(args, const char *), &error));
    va_end(args);
    pz_settings_on_notice(settings, collect, NULL);

    char list[PATH_MAX], *rest = list;
    const char *parts[8];
    size_t count = 0;
    snprintf(list, sizeof list, "%s", paths);
    while (rest && count < PZ_LENGTH(parts))
        parts[count++] = strsep(&rest, "|");
    notices[0] = '\0';
    pz_surface_free(loaded);
    const pz_status status = pz_surface_load_parts(parts, count, settings, &loaded, &error);
    pz_settings_free(settings);
    return status;
}

void assert_same_cells(const pz_cell *got, const pz_cell *expected, size_t count, double tolerance,
                       const char *what) {
    for (size_t n = 0; n < count; n++) {
        double a[PZ_CELL_FIELDS], b[PZ_CELL_FIELDS];
        memcpy(a, got + n, sizeof a);
        memcpy(b, expected + n, sizeof b);
        for (size_t i = 0; i < PZ_CELL_FIELDS; i++)
            if (!(fabs(a[i] - b[i]) <= tolerance * (fabs(b[i]) + 0.01)))
                fail_here("%s, cell %zu: %s = %.17g, expected %.17g", what, n,
                          pz_cell_field_name(i), a[i], b[i]);
    }
}

/* Few machines have such a locale installed, but glibc's localedef can make one. */
static void define_locale(void) {
    put_text("comma.txt", "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\ngrouping 3\n"
                          "END LC_NUMERIC\n");
    char *const words[] = {"localedef", "--quiet", "-c", "-i", "./comma.txt", "./comma", NULL};
    char folder[PATH_MAX];
    pid_t child;
    if (posix_spawnp(&child, words[0], NULL, NULL, words, environ) == 0 &&
        waitpid(child, NULL, 0) == child && getcwd(folder, sizeof folder))
        setenv("LOCPATH", folder, 1);
}

void enter_decimal_comma_locale(void) {
    if (!setlocale(LC_NUMERIC, "de_DE.UTF-8")) {
        define_locale();
        const bool found = setlocale(LC_NUMERIC, "comma");
        unsetenv("LOCPATH");
        if (!found)
            skip();
    }
    assert_string_equal(localeconv()->decimal_point, ",");
}
