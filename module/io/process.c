#include "module/io/process.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

enum { MACHINE_LENGTH = sizeof "m01234567-" - 1 };

/* A process number means something only within one boot of one host, and within one container.
 * Where Linux's files for those two are absent, the host's name decides alone. */
static unsigned long machine_checksum(void) {
    char parts[3][128] = {{0}};
    (void)gethostname(parts[0], sizeof parts[0] - 1);
    const int boot = open("/proc/sys/kernel/random/boot_id", O_RDONLY | O_CLOEXEC);
    if (boot >= 0) {
        if (read(boot, parts[1], sizeof parts[1]) < 0)
            parts[1][0] = '\0';
        close(boot);
    }
    if (readlink("/proc/self/ns/pid", parts[2], sizeof parts[2]) < 0)
        parts[2][0] = '\0';
    return crc32(0, (const Bytef *)parts, sizeof parts);
}

pz_process_name pz_own_process_name(void) {
    pz_process_name name;
    snprintf(name.text, sizeof name.text, "m%08lx-%d", machine_checksum(), (int)getpid());
    return name;
}

pz_process_state pz_process_state_of(const char *text) {
    if (strncmp(text, pz_own_process_name().text, MACHINE_LENGTH) != 0)
        return PZ_PROCESS_ELSEWHERE;
    const long number = strtol(text + MACHINE_LENGTH, NULL, 10);
    if (number <= 0 || number > INT_MAX)
        return PZ_PROCESS_ELSEWHERE;
    return kill((pid_t)number, 0) != 0 && errno == ESRCH ? PZ_PROCESS_ENDED : PZ_PROCESS_RUNS;
}
