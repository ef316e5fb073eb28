/* A run with decays lacks the products of mothers that are not sampled. */
#include "core/decay/decay.h"

/* Nearly all products land within so many units of rapidity of their mother. A window that is no
 * wider than this lacks some of them even at y = 0. */
static const double PRODUCT_REACH = 2.0;

static bool is_listed(const pz_code_list *list, int32_t pdg) {
    for (size_t i = 0; i < list->count; i++)
        if (list->codes[i] == pdg)
            return true;
    return false;
}

static bool is_stable(const pz_particle_table *table, const pz_species *of_gas) {
    return pz_is_stable(table, pz_particles_find(table, of_gas->pdg));
}

static void report_feed_down(const pz_gas *gas, const pz_settings *settings) {
    const pz_code_list *emitted = &settings->species;
    const pz_particle_table *table = gas->table;
    for (size_t i = 0; table && i < table->channel_count; i++) {
        const pz_channel *channel = &table->channels[i];
        const pz_species *mother = pz_gas_find(gas, channel->mother);
        if (!mother || is_stable(table, mother) || is_listed(emitted, mother->pdg))
            continue;
        for (int k = 0; k < pz_daughter_count(channel); k++) {
            const pz_species *daughter = pz_gas_find(gas, channel->daughters[k]);
            if (daughter && is_stable(table, daughter) && is_listed(emitted, daughter->pdg)) {
                pz_notify(&settings->listener, PZ_WARNING,
                          "species chooses the hadrons before decays, so %s lacks the feed-down "
                          "from resonances that it leaves out, such as %s; for final yields, "
                          "leave species unset or set it to all",
                          daughter->name, mother->name);
                return;
            }
        }
    }
}

void pz_decay_report_gaps(const pz_gas *gas, bool boost_invariant, const pz_settings *settings) {
    if (!settings->decays)
        return;
    report_feed_down(gas, settings);
    if (boost_invariant)
        pz_notify(&settings->listener, settings->y_max > PRODUCT_REACH ? PZ_NOTE : PZ_WARNING,
                  "no decay products enter from beyond |y| = %g; keep rapidity cuts on the hadrons "
                  "%g units inside y_max",
                  settings->y_max, PRODUCT_REACH);
}

void pz_warn_of_idle_rules(const pz_settings *s) {
    if (!s->decays && (s->keep_stable.given || s->force_decay.given))
        pz_notify(&s->listener, PZ_WARNING,
                  "keep_stable and force_decay do nothing without decays = on");
    if (!s->decays && s->feed_down != PZ_FEED_DOWN_STRONG)
        pz_notify(&s->listener, PZ_WARNING, "feed_down does nothing without decays = on");
}
