/* A name for this process that other machines on a shared file system can tell from their own.
 * Drafts and locks carry it, so that a later job can find out whether their owner has died. */
#ifndef PZ_IO_PROCESS_H
#define PZ_IO_PROCESS_H

/* The text is "mMACHINE-PID", with eight hexadecimal digits for the machine. */
typedef struct {
    char text[32];
} pz_process_name;

pz_process_name pz_own_process_name(void);

typedef enum { PZ_PROCESS_RUNS, PZ_PROCESS_ENDED, PZ_PROCESS_ELSEWHERE } pz_process_state;

/* Looks for the process whose name starts `text`. Any other text counts as a process elsewhere. */
pz_process_state pz_process_state_of(const char *text);

#endif
