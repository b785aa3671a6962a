/* The guest's files, shared by all conventions. A result is a count, a position, a descriptor or
 * zero, or else a negated Linux errno. Buffers and paths are guest addresses. */
#ifndef CORE_PLATFORM_DESCRIPTORS_H
#define CORE_PLATFORM_DESCRIPTORS_H

#include "core/platform/call.h"

/* Sets of enum host_flag, for fopen's modes. The host knows nothing of appending. */
enum open_mode {
    OPEN_APPEND = 1 << 7,
    MODE_READ = HOST_OPEN_READ,
    MODE_WRITE = HOST_OPEN_WRITE | HOST_OPEN_CREATE | HOST_OPEN_TRUNCATE,
    MODE_APPEND = HOST_OPEN_WRITE | HOST_OPEN_CREATE | OPEN_APPEND,
    MODE_PLUS = HOST_OPEN_READ | HOST_OPEN_WRITE,
};

/* Opens 0, 1 and 2. */
void descriptors_reset(struct platform_state *state);

/* NULL unless it is open. */
struct descriptor *descriptor_find(struct call *call, uint32_t number);

int64_t descriptor_open(struct call *call, uint32_t path, unsigned mode);
/* Another descriptor for standard stream 0, 1 or 2. */
int64_t descriptor_open_console(struct call *call, unsigned stream);
int64_t descriptor_open_features(struct call *call);
int64_t descriptor_close(struct call *call, uint32_t number);

int64_t descriptor_read(struct call *call, uint32_t number, uint32_t buffer, uint32_t length);
int64_t descriptor_write(struct call *call, uint32_t number, uint32_t buffer, uint32_t length);
/* From the start (0), the present position (1) or the end (2). */
int64_t descriptor_seek(struct call *call, uint32_t number, int32_t offset, uint32_t whence);
int64_t descriptor_stat(struct call *call, uint32_t number, struct host_stat *stat);

int64_t path_stat(struct call *call, uint32_t path, unsigned flags, struct host_stat *stat);
int64_t path_remove(struct call *call, uint32_t path);
/* For HOST_RENAME and HOST_LINK. */
int64_t path_give_name(struct call *call, enum host_op op, uint32_t path, uint32_t new_path);

#endif
