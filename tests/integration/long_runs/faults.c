/* Preloaded into the command by faults.rs, to show its calls to the file system and to make them fail. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

int flock(int file, int operation) {
    int (*real)(int, int) = dlsym(RTLD_NEXT, "flock");
    if (!getenv("NO_LOCKS")) return real(file, operation);
    errno = ENOLCK;
    return -1;
}

int fsync(int file) {
    int (*real)(int) = dlsym(RTLD_NEXT, "fsync");
    struct stat status;
    if (getenv("TRACE") && fstat(file, &status) == 0 && S_ISDIR(status.st_mode)) dprintf(2, "sync folder\n");
    return real(file);
}

/* With PAUSE_AT=N, the Nth sync of a file says so on standard output, and waits until standard input is closed. */
int fdatasync(int file) {
    int (*real)(int) = dlsym(RTLD_NEXT, "fdatasync");
    static int calls;
    const char *pause_at = getenv("PAUSE_AT");
    char byte;
    if (pause_at && ++calls == atoi(pause_at)) {
        dprintf(1, "paused\n");
        while (read(0, &byte, 1) > 0) {}
    }
    return real(file);
}

int rename(const char *from, const char *to) {
    int (*real)(const char *, const char *) = dlsym(RTLD_NEXT, "rename");
    static int calls;
    const char *kill_at = getenv("KILL_AT");
    if (kill_at && ++calls == atoi(kill_at)) raise(SIGKILL);
    if (getenv("TRACE")) dprintf(2, "rename to %s\n", to);
    return real(from, to);
}
