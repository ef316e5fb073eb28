/* What every other folder builds on. It holds no physics.
 *
 * error.h reports failures, memory.h grows arrays, random.h gives each piece of work a stream of
 * random numbers, parallel.h runs loops on threads, and settings.h has the settings as the engine
 * reads them. cache.h, which keeps tables for later surfaces, serves core/ alone. */
#ifndef PZ_BASE_BASE_H
#define PZ_BASE_BASE_H

#include "core/base/error.h"
#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/base/settings.h"

#endif
