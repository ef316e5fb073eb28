/* The summary of the command `coefficients`, which runs no stage. */
#ifndef PZ_SUMMARY_COEFFICIENTS_H
#define PZ_SUMMARY_COEFFICIENTS_H

#include "module/summary/summary.h"

#include <particlize/settings.h>

/* A whole summary: the gas's coefficients at the settings' temperature and chemical potentials. */
pz_status pz_summarise_gas(const pz_settings *settings, pz_summary *summary, pz_error *err);

#endif
