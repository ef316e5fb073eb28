/* particlize: hadrons from a hydrodynamic freeze-out surface, by the Cooper-Frye formula.
 * This header includes the whole public interface. */
#ifndef PARTICLIZE_H
#define PARTICLIZE_H

#include "analysis.h"
#include "base.h"
#include "columns.h"
#include "context.h"
#include "event.h"
#include "gas.h"
#include "histograms.h"
#include "load.h"
#include "model.h"
#include "sampler.h"
#include "settings.h"
#include "spectra.h"
#include "surface.h"
#include "survey.h"
#include "validation.h"
#include "workflow.h"

#endif
