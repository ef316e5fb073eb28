/* Samples one surface, and prints each warning on a line of its own.
 *
 *     particlize_doors c SURFACE [NAME VALUE]...      through the C interface
 *     particlize_doors jetscape USER.xml MAIN.xml     as the JETSCAPE module does */
#include "core/base/error.h"
#include "module/jetscape/session.h"

#include <particlize/particlize.h>
#include <stdio.h>
#include <string.h>

static void print_warning(void *context, pz_notice_level level, const char *message) {
    (void)context;
    if (level == PZ_WARNING)
        puts(message);
}

typedef struct {
    pz_settings *settings;
    pz_gas *gas;
    pz_surface *surface;
    pz_sampler *sampler;
    pz_event event;
    pz_session *session;
} objects;

static pz_status through_c(objects *o, char **words, pz_error *err) {
    PZ_TRY(pz_settings_create(&o->settings, err));
    pz_settings_on_notice(o->settings, print_warning, NULL);
    for (char **pair = words + 1; pair[0] && pair[1]; pair += 2)
        PZ_TRY(pz_settings_set(o->settings, pair[0], pair[1], err));
    PZ_TRY(pz_gas_load(o->settings, &o->gas, err));
    PZ_TRY(pz_surface_load(words[0], o->settings, &o->surface, err));
    PZ_TRY(pz_sampler_create(o->surface, o->gas, o->settings, &o->sampler, err));
    return pz_sampler_draw(o->sampler, 0, &o->event, err);
}

static bool take(void *context, const pz_event *event) {
    (void)context, (void)event;
    return true;
}

static pz_status through_jetscape(objects *o, char **words, pz_error *err) {
    const pz_session_options options = {
        .user_xml = words[0], .main_xml = words[1], .notice = print_warning};
    PZ_TRY(pz_session_create(&options, &o->session, err));
    PZ_TRY(pz_session_prepare(o->session, NULL, 0, err));
    PZ_TRY(pz_session_sample(o->session, take, NULL, err));
    return pz_session_finish(o->session, err);
}

int main(int argc, char **argv) {
    if (argc < 3)
        return 2;
    objects o = {0};
    pz_error err;
    const pz_status status =
        (strcmp(argv[1], "c") == 0 ? through_c : through_jetscape)(&o, argv + 2, &err);
    if (status != PZ_OK)
        fprintf(stderr, "%s\n", err.message);
    pz_session_free(o.session);
    pz_event_release(&o.event);
    pz_sampler_free(o.sampler);
    pz_surface_free(o.surface);
    pz_gas_free(o.gas);
    pz_settings_free(o.settings);
    return status != PZ_OK;
}
