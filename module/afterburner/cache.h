/* The tables that a cascade keeps between runs. */
#ifndef PZ_AFTERBURNER_CACHE_H
#define PZ_AFTERBURNER_CACHE_H

#include <particlize/base.h>

/* Copies the files that match `pattern` from a cache into `folder`, and back those that the program
 * then wrote. With copies of their own, runs neither wait for each other nor see half a file. */
pz_status pz_cache_lend(const char *cache, const char *folder, const char *pattern, pz_error *err);
pz_status pz_cache_renew(const char *cache, const char *folder, const char *pattern, pz_error *err);

#endif
