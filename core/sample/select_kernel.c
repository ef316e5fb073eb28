/* Drawing candidates and deciding on them. A candidate is a cell, a species and a pair of opposite
 * momenta; at most one of the pair is kept. Trying both wastes almost nothing on the flux weight,
 * which is where a sampler that tries one loses half its candidates.
 *
 * Each step is a loop over a batch. The loops are short, so that the processor overlaps their
 * rounds. */
#include "core/base/memory.h"
#include "core/sample/columns.h"

#include <float.h>

/* Which terms a process has. Each combination is compiled with the others left out. */
typedef struct {
    bool modified, shifted, charged;
} variant;

enum { WORD_SPECIES, WORD_SIZE, WORD_POLAR, WORD_AZIMUTH, WORD_KEEP, WORDS };

/* A candidate's thermal states: at the cell's T and mu, and, if `shifted`, at the modified ones. */
enum { OWN, SHIFTED, STATES };

typedef struct {
    _Alignas(64) uint32_t word[WORDS][PZ_BATCH];
    uint32_t species[PZ_BATCH];
    pz_column row[PZ_ROW_TAU + 1], extra[PZ_EXTRA_CHARGED_SIZE], kind[PZ_KIND_SIZE];
    pz_column log_bound, line; /* of the species; its Breit-Wigner form at the mass drawn */
    pz_column z[STATES], u[STATES];
    uint32_t slot[STATES][PZ_BATCH], strip[STATES][PZ_BATCH];
    pz_column terms[STATES][PZ_PATCH_TERMS];
    float box[PZ_BATCH][2]; /* its edges on the ladder */
    pz_column weight;       /* the factors of the keep probability found so far */
    pz_column kappa, p[3];
    int32_t keep[PZ_BATCH];
} batch;

PZ_KERNEL pz_vec3 charge_vector(batch *b, variant v, int column, int i) {
    return v.charged ? pz_column_vector(b->extra + column, i) : pz_vec(0.0F, 0.0F, 0.0F);
}

PZ_KERNEL pz_kind kind_at(batch *b, variant v, int i) {
    const pz_vec3 none = {0.0F, 0.0F, 0.0F};
    return (pz_kind){b->kind[PZ_KIND_MASS][i], b->kind[PZ_KIND_SIGN][i],
                     v.charged ? pz_column_vector(b->kind + PZ_KIND_CHARGES, i) : none};
}

PZ_KERNEL pz_sym3 matrix_at(batch *b, int i) {
    return (pz_sym3){b->row[PZ_ROW_XX][i], b->row[PZ_ROW_XY][i],     b->extra[PZ_EXTRA_XZ][i],
                     b->row[PZ_ROW_YY][i], b->extra[PZ_EXTRA_YZ][i], b->row[PZ_ROW_ZZ][i]};
}

PZ_KERNEL pz_linear linear_at(batch *b, variant v, int i) {
    return (pz_linear){.S = matrix_at(b, i),
                       .constant = b->row[PZ_ROW_CONSTANT][i],
                       .c_mass = b->row[PZ_ROW_C_MASS][i],
                       .c_charge = charge_vector(b, v, PZ_EXTRA_BULK, i),
                       .V = charge_vector(b, v, PZ_EXTRA_DIFFUSION, i),
                       .v_baryon = v.charged ? b->extra[PZ_EXTRA_V_BARYON][i] : 0.0F,
                       .v_energy = v.charged ? b->extra[PZ_EXTRA_V_ENERGY][i] : 0.0F,
                       .per_energy = (float)pz_tag_per_energy(b->row[PZ_ROW_TAG][i])};
}

PZ_KERNEL pz_modified modified_at(batch *b, variant v, int i) {
    return (pz_modified){.A = matrix_at(b, i),
                         .abundance = b->row[PZ_ROW_ABUNDANCE][i],
                         .dlog_T = b->row[PZ_ROW_DLOG_T][i],
                         .dalpha = charge_vector(b, v, PZ_EXTRA_BULK, i),
                         .shift = charge_vector(b, v, PZ_EXTRA_DIFFUSION, i),
                         .flow = b->extra[PZ_EXTRA_FLOW][i]};
}

/* Rows come in random order from tables far larger than the cache. So a batch's cells are picked,
 * and their rows asked for, before the batch ahead of it is worked on. */
static void pick_cells(const pz_block *block, pz_cell_rows rows, pz_rng_lanes *rng,
                       uint32_t *restrict cells) {
    const pz_cell_column *columns = block->process->cells;
    const uint64_t start = block->start, length = block->length;
    union {
        uint32_t words[2 * PZ_BATCH];
        uint64_t at[PZ_BATCH]; /* a fraction of the stretch, and then a place in the table */
    } random;
    pz_rng_fill(rng, random.words, 2 * PZ_BATCH);
    PZ_UNROLL
    for (int i = 0; i < PZ_BATCH; i++) {
        random.at[i] = start + (uint64_t)((__uint128_t)random.at[i] * length >> 64);
        __builtin_prefetch(&columns[random.at[i] >> 32].cell);
    }
    PZ_UNROLL
    for (int i = 0; i < PZ_BATCH; i++) {
        const pz_cell_column *column = &columns[random.at[i] >> 32];
        cells[i] = column->cell[(uint32_t)random.at[i] >= column->threshold];
        __builtin_prefetch(rows.main[cells[i]]);
    }
    for (int i = 0; rows.extra_size > 0 && i < PZ_BATCH; i++) {
        __builtin_prefetch(rows.extra + cells[i] * rows.extra_size);
        __builtin_prefetch(rows.extra + (cells[i] + 1) * rows.extra_size - 1);
    }
}

PZ_KERNEL void load_cells(const pz_cell_rows *rows, variant v, const uint32_t *cells, batch *b) {
    pz_load_columns(*rows->main, PZ_ROW_SIZE, cells, PZ_LENGTH(b->row), b->row);
    if (v.charged)
        pz_load_columns(rows->extra, PZ_EXTRA_CHARGED_SIZE, cells, PZ_EXTRA_CHARGED_SIZE, b->extra);
    else if (rows->extra_size > 0)
        pz_load_columns(rows->extra, PZ_EXTRA_3D_SIZE, cells, PZ_EXTRA_3D_SIZE, b->extra);
}

PZ_KERNEL void pick_species(const pz_species_tables *tables, batch *b) {
    const int bits = tables->bits, shift = 32 - bits;
    const uint32_t *word = b->word[WORD_SPECIES], first = tables->first;
    uint32_t column[PZ_BATCH], split[PZ_BATCH];
    for (int i = 0; i < PZ_BATCH; i++)
        column[i] = (pz_tag_bin(b->row[PZ_ROW_TAG][i]) << bits) + (word[i] >> shift);
    pz_gather(tables->splits, sizeof *split, column, split);
    for (int i = 0; i < PZ_BATCH; i++) {
        const uint32_t entry = (word[i] << bits < split[i] << bits ? word[i] : split[i]) >> shift;
        b->species[i] = first + entry;
        column[i] += entry - (word[i] >> shift);
    }
    pz_gather(tables->log_bounds, sizeof(float), column, b->log_bound);
}

/* With widths: a mass in the entry's slice. Leaves the line's height there in `line`. */
PZ_KERNEL void draw_masses(pz_rng_lanes *rng, batch *b) {
    pz_rng_fill(rng, b->word[WORD_SPECIES], PZ_BATCH);
    for (int i = 0; i < PZ_BATCH; i++) {
        const float r = 0.5F + 0.5F * pz_signed_uniform(b->word[WORD_SPECIES][i]);
        b->kind[PZ_KIND_MASS][i] += r * b->kind[PZ_KIND_MASS_SPAN][i];
        b->line[i] =
            pz_lorentzian(b->kind[PZ_KIND_DETUNING][i] + r * b->kind[PZ_KIND_DETUNING_SPAN][i]);
    }
}

PZ_KERNEL void load_kinds(const pz_menu *menu, variant v, pz_rng_lanes *rng, batch *b) {
    if (v.charged || menu->broad)
        pz_load_columns(*menu->kinds, PZ_KIND_SIZE, b->species, PZ_KIND_SIZE, b->kind);
    else
        pz_load_columns(*menu->kinds, PZ_KIND_SIZE, b->species, 4, b->kind);
    if (menu->broad)
        draw_masses(rng, b);
    else
        for (int i = 0; i < PZ_BATCH; i++)
            b->line[i] = 1.0F;
}

PZ_KERNEL pz_thermal thermal_at(batch *b, int state, int i) {
    return (pz_thermal){.z = b->z[state][i], .u = b->u[state][i]};
}

PZ_KERNEL void put_thermal(batch *b, int state, int i, pz_thermal t) {
    b->z[state][i] = t.z;
    b->u[state][i] = t.u;
    b->slot[state][i] = pz_patch_of(t);
}

/* Starts the weight as T^3 exp((mu - m)/T) over the species' bound. `slot` gets the patches. */
PZ_KERNEL void locate(batch *b, variant v, float per_box_width) {
    pz_column exponent;
    for (int i = 0; i < PZ_BATCH; i++) {
        const pz_kind kind = kind_at(b, v, i);
        const float T = b->row[PZ_ROW_T][i];
        const float alpha = pz_dot(charge_vector(b, v, PZ_EXTRA_ALPHA, i), kind.charges);
        const pz_thermal t = pz_thermal_at(kind.mass, kind.sign, 1.0F / T, alpha);
        b->weight[i] = b->line[i] * per_box_width * T * T * T;
        exponent[i] = t.a - b->log_bound[i];
        if (v.shifted && !v.charged) /* a strip needs no u */
            b->z[OWN][i] = t.z;
        else
            put_thermal(b, OWN, i, t);
    }
    for (int i = 0; i < PZ_BATCH; i++)
        b->weight[i] *= pz_expf(exponent[i]);
    for (int i = 0; v.shifted && i < PZ_BATCH; i++) {
        const pz_modified f = modified_at(b, v, i);
        const pz_vec3 alpha = charge_vector(b, v, PZ_EXTRA_ALPHA, i);
        put_thermal(b, SHIFTED, i,
                    pz_modified_thermal(&f, kind_at(b, v, i), b->row[PZ_ROW_T][i], alpha));
    }
}

PZ_KERNEL void find_slots(const pz_density_table *table, batch *b, int state) {
    pz_gather(table->slot, sizeof *table->slot, b->slot[state], b->slot[state]);
}

PZ_KERNEL void pick_boxes(const pz_sampler *sampler, batch *b, variant v) {
    const int state = v.shifted ? SHIFTED : OWN;
    find_slots(&sampler->densities, b, state);
    uint32_t edge[PZ_BATCH];
    for (int i = 0; i < PZ_BATCH; i++)
        edge[i] = b->slot[state][i] * (PZ_LADDER_STEPS + 1) +
                  (b->word[WORD_SIZE][i] >> (32 - PZ_LADDER_BITS));
    pz_gather(sampler->ladders, sizeof *b->box, edge, b->box);
}

PZ_KERNEL void load_patches(const pz_density_table *table, batch *b) {
    find_slots(table, b, OWN);
    for (int state = 0; state < STATES; state++)
        pz_load_columns(table->patches->terms, PZ_PATCH_TERMS, b->slot[state], PZ_PATCH_TERMS,
                        b->terms[state]);
}

PZ_KERNEL void load_strips(const pz_density_table *table, batch *b) {
    for (int state = 0; state < STATES; state++)
        for (int i = 0; i < PZ_BATCH; i++)
            b->strip[state][i] = pz_strip_of(b->z[state][i], b->kind[PZ_KIND_SIGN][i]);
    for (int state = 0; state < STATES; state++)
        pz_load_columns(*table->strips, PZ_STRIP_TERMS, b->strip[state], PZ_STRIP_TERMS,
                        b->terms[state]);
}

/* With G/u for G. */
PZ_KERNEL pz_density density_at(batch *b, variant v, int state, int i) {
    const float *terms = (const float *)b->terms[state] + i;
    if (!v.charged)
        return pz_neutral_density_at(b->z[state][i], terms, PZ_BATCH);
    pz_density d = pz_density_at(thermal_at(b, state, i), terms, PZ_BATCH);
    d.G /= b->u[state][i];
    return d;
}

/* PTM draws momenta at T' and mu', but fixes the density at T and mu: the factor Z_n. */
PZ_KERNEL void renormalise(const pz_density_table *table, batch *b, variant v) {
    if (v.charged)
        load_patches(table, b);
    else
        load_strips(table, b);
    for (int i = 0; i < PZ_BATCH; i++) {
        const pz_modified f = modified_at(b, v, i);
        const pz_density own = density_at(b, v, OWN, i), shifted = density_at(b, v, SHIFTED, i);
        b->weight[i] *= pz_modified_abundance(&f, kind_at(b, v, i), own) * own.G / shifted.G;
    }
}

/* Uniform over the half sphere x > 0, since the opposite direction is tried too. */
PZ_KERNEL pz_vec3 direction(uint32_t polar, uint32_t azimuth) {
    const float z = pz_signed_uniform(polar), rho = sqrtf((1.0F - z) * (1.0F + z));
    const float h = (float)M_PI_4 * pz_signed_uniform(azimuth), h2 = h * h; /* half the angle */
    const float s =
        h + h * h2 * (-1.0F / 6 + h2 * (1.0F / 120 + h2 * (-1.0F / 5040 + h2 * (1.0F / 362880))));
    const float c =
        1.0F + h2 * (-1.0F / 2 + h2 * (1.0F / 24 + h2 * (-1.0F / 720 + h2 * (1.0F / 40320))));
    return pz_vec(rho * (c - s) * (c + s), 2.0F * rho * s * c, z);
}

/* Leaves the thermal momentum in `p`, and its kinetic energy over T in `kappa`. */
PZ_KERNEL void draw_momenta(batch *b, variant v) {
    pz_column x, size;
    for (int i = 0; i < PZ_BATCH; i++) {
        const float width = b->box[i][1] - b->box[i][0];
        const int32_t within = (int32_t)(b->word[WORD_SIZE][i] & 0xffffffU);
        x[i] = b->box[i][0] + width * 0x1p-24F * (float)within;
        b->weight[i] *= width;
    }
    for (int i = 0; i < PZ_BATCH; i++) {
        const pz_thermal t = thermal_at(b, v.shifted ? SHIFTED : OWN, i);
        const float T = b->row[PZ_ROW_T][i] * (v.shifted ? 1.0F + b->row[PZ_ROW_DLOG_T][i] : 1.0F);
        b->weight[i] *= pz_thermal_spectrum(t, x[i]);
        b->kappa[i] = x[i] * x[i];
        size[i] = T * x[i] * sqrtf(b->kappa[i] + 2.0F * t.z);
    }
    for (int i = 0; i < PZ_BATCH; i++)
        pz_put_column_vector(
            b->p, i,
            pz_scaled(size[i], direction(b->word[WORD_POLAR][i], b->word[WORD_AZIMUTH][i])));
}

/* A momentum in the rest frame, and its share of the keep probability. */
typedef struct {
    pz_vec3 p;
    float weight;
} option;

typedef struct {
    option plus, minus;
} pair;

/* p.dsigma Theta(p.dsigma) / (u.p), over twice the cell's bound. */
PZ_KERNEL float flux(batch *b, int i, pz_vec3 p, float inverse_E) {
    const pz_vec3 spatial = pz_vec(b->row[PZ_ROW_DSIGMA + 1][i], b->row[PZ_ROW_DSIGMA + 2][i],
                                   b->extra[PZ_EXTRA_DSIGMA_Z][i]);
    return pz_maxf(b->row[PZ_ROW_DSIGMA][i] + pz_dot(p, spatial) * inverse_E, 0.0F);
}

PZ_KERNEL pair weigh_linear(batch *b, variant v, int i) {
    const pz_linear f = linear_at(b, v, i);
    const pz_kind kind = kind_at(b, v, i);
    const pz_vec3 p = pz_column_vector(b->p, i), opposite = pz_scaled(-1.0F, p);
    const float kappa = b->kappa[i], E = kind.mass + b->row[PZ_ROW_T][i] * kappa;
    const float inverse_E = 1.0F / E;
    const float f_bar = pz_f_bar(pz_expf(-kappa), b->u[OWN][i] - 1.0F);
    const float even = pz_linear_even(&f, kind, E, pz_dot(p, pz_apply(f.S, p)));
    const float odd = v.charged ? pz_linear_odd(&f, kind, E, pz_dot(f.V, p)) : 0.0F;
    const float forth = 1.0F + pz_regulate(pz_linear_ratio(&f, f_bar, inverse_E, even + odd));
    const float back =
        v.charged ? 1.0F + pz_regulate(pz_linear_ratio(&f, f_bar, inverse_E, even - odd)) : forth;
    return (pair){{p, forth * flux(b, i, p, inverse_E)},
                  {opposite, back * flux(b, i, p, -inverse_E)}};
}

PZ_KERNEL float inverse_energy(float mass, pz_vec3 p) {
    return 1.0F / sqrtf(mass * mass + pz_dot(p, p));
}

PZ_KERNEL pair weigh_modified(batch *b, variant v, int i) {
    const pz_modified f = modified_at(b, v, i);
    const pz_kind kind = kind_at(b, v, i);
    const pz_vec3 p_prime = pz_column_vector(b->p, i), A_p = pz_apply(f.A, p_prime);
    const float Z = v.shifted ? 1.0F : f.abundance;
    if (!v.charged) {
        const float inverse_E = inverse_energy(kind.mass, A_p);
        return (pair){{A_p, Z * flux(b, i, A_p, inverse_E)},
                      {pz_scaled(-1.0F, A_p), Z * flux(b, i, A_p, -inverse_E)}};
    }
    const float E_prime = sqrtf(kind.mass * kind.mass + pz_dot(p_prime, p_prime));
    const pz_vec3 velocity = pz_scaled(1.0F / E_prime, p_prime);
    const pz_vec3 r = pz_column_vector(b->extra + PZ_EXTRA_R, i);
    const pz_vec3 plus = pz_modified_momentum(&f, kind, A_p, E_prime);
    const pz_vec3 minus = pz_modified_momentum(&f, kind, pz_scaled(-1.0F, A_p), E_prime);
    const float jacobian = pz_modified_jacobian(r, velocity);
    return (pair){
        {plus, Z * jacobian * flux(b, i, plus, inverse_energy(kind.mass, plus))},
        {minus, Z * (2.0F - jacobian) * flux(b, i, minus, inverse_energy(kind.mass, minus))}};
}

/* Leaves the chosen momentum in `p`. Returns the largest keep probability so far, as bits. */
PZ_KERNEL int32_t decide(batch *b, variant v, int32_t largest) {
    for (int i = 0; i < PZ_BATCH; i++) {
        const pair both = v.modified ? weigh_modified(b, v, i) : weigh_linear(b, v, i);
        const float first = b->weight[i] * both.plus.weight;
        const float either = first + b->weight[i] * both.minus.weight;
        /* Small draws keep all 31 bits, which the far tail needs. */
        const float draw = (float)(int32_t)(b->word[WORD_KEEP][i] >> 1) * 0x1p-31F + 0x1p-32F;
        b->p[0][i] = draw < first ? both.plus.p.x : both.minus.p.x;
        b->p[1][i] = draw < first ? both.plus.p.y : both.minus.p.y;
        b->p[2][i] = draw < first ? both.plus.p.z : both.minus.p.z;
        b->keep[i] = -(draw < either);
        const int32_t bits = pz_float_bits(either) & INT32_MAX;
        largest = bits > largest ? bits : largest;
    }
    return largest;
}

PZ_KERNEL void collect(batch *b, const uint32_t *cells, int count, pz_kept *kept) {
    for (int i = count; i < PZ_BATCH; i++)
        b->keep[i] = 0;
    const int at = kept->count;
    const void *from[] = {cells, b->species, b->kind[PZ_KIND_MASS], b->p[0], b->p[1], b->p[2]};
    void *to[] = {kept->cell + at, kept->species + at, kept->mass + at,
                  kept->p[0] + at, kept->p[1] + at,    kept->p[2] + at};
    kept->count += pz_compress(b->keep, sizeof to / sizeof *to, from, to);
}

PZ_KERNEL void select_as(const pz_sampler *sampler, const pz_block *block, variant v,
                         pz_rng_lanes *rng, pz_kept *kept) {
    const float per_box_width = (float)(PZ_LADDER_STEPS / sampler->ladder_area);
    int32_t largest = 0; /* compared as bits, which puts NaN on top */
    uint32_t picked[2][PZ_BATCH];
    if (block->count > 0)
        pick_cells(block, sampler->rows, rng, picked[0]);
    batch b;
    memset(b.extra, 0, PZ_EXTRA_3D_SIZE * sizeof *b.extra);
    for (int first = 0; first < block->count; first += PZ_BATCH) {
        const uint32_t *cells = picked[first / PZ_BATCH % 2];
        if (first + PZ_BATCH < block->count)
            pick_cells(block, sampler->rows, rng, picked[(first / PZ_BATCH + 1) % 2]);
        pz_rng_fill(rng, (uint32_t *)b.word, WORDS * PZ_BATCH);
        load_cells(&sampler->rows, v, cells, &b);
        pick_species(block->species, &b);
        load_kinds(&sampler->menu, v, rng, &b);
        locate(&b, v, per_box_width);
        pick_boxes(sampler, &b, v);
        if (v.shifted)
            renormalise(&sampler->densities, &b, v);
        draw_momenta(&b, v);
        largest = decide(&b, v, largest);
        collect(&b, cells, block->count - first, kept);
    }
    const int32_t finite = pz_float_bits(FLT_MAX);
    kept->largest_weight = pz_bits_float(largest < finite ? largest : finite);
}

void PZ_ISA_NAME(pz_select)(const pz_sampler *sampler, const pz_block *block, pz_rng_lanes *rng,
                            pz_kept *kept) {
    const pz_process *process = block->process;
    kept->count = 0;

#define SELECT_AS(...) select_as(sampler, block, (variant){__VA_ARGS__}, rng, kept)
    const bool charged = process->charged;
    if (charged && process->shifted)
        SELECT_AS(.modified = true, .shifted = true, .charged = true);
    else if (charged && process->modified)
        SELECT_AS(.modified = true, .charged = true);
    else if (charged)
        SELECT_AS(.charged = true);
    else if (process->shifted)
        SELECT_AS(.modified = true, .shifted = true);
    else if (process->modified)
        SELECT_AS(.modified = true);
    else
        SELECT_AS(.modified = false);
}
