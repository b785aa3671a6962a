/* What the guest sees outside the hart: devices, semihosting and environment calls. */
#ifndef CORE_PLATFORM_PLATFORM_H
#define CORE_PLATFORM_PLATFORM_H

#include "core/hart/step.h"
#include "core/platform/host.h"
#include "core/platform/state.h"
#include "core/support/error.h"

enum ecall_convention { ECALLS_AUTO, ECALLS_VENUS };

/* In a set of registers, xn is bit n and fn is bit 32 + n. */
#define PLATFORM_FA0 (UINT64_C(1) << (REG_COUNT + REG_A0))

/* How the platform reaches the machine around it. */
struct platform_port {
    void *context;
    /* Asks whether guest memory may be accessed. A call asks for all that it may touch before it
     * has any effect; a refusal (watchpoint, guard, limit) ends it with SERVICE_STOPPED. */
    bool (*admit)(void *context, struct access access);
    /* Announces exactly the admitted bytes that are about to be written. */
    void (*before_write)(void *context, uint32_t address, uint32_t length);
    /* HOST_WOULD_BLOCK or HOST_REFUSED ends the call with SERVICE_STOPPED. */
    int64_t (*call_host)(void *context, const struct host_request *request);
};

/* Fixed from the start of a run to its end. */
struct platform_setup {
    bool virt_devices;
    bool has_tohost, has_fromhost;
    uint32_t tohost, fromhost;
    enum ecall_convention ecalls;
    bool embedded_abi;  /* RV32E: the call number is in t0 */
    bool from_assembly; /* the program is course-style source, where conventions collide */
    uint32_t image_end; /* first address above the program's data: the heap starts near it */
    uint32_t stack_top; /* the stack grows down from here */
    int argc;
    const char *const *argv; /* argv[0] is the program's name */
};

struct platform {
    struct hart *hart;
    struct platform_port port;
    struct platform_setup setup;
    struct platform_state state; /* everything that changes: a checkpoint copies it */
    /* What the last service left to say. */
    int exit_status;
    uint64_t results; /* the set of registers that a call wrote */
    struct error complaint;
};

/* Unless it is SERVICE_DONE, the machine puts the hart's registers and the platform's state back,
 * so a service must only take care to write no memory before it is sure to finish. */
enum service {
    SERVICE_DONE,
    SERVICE_EXITED,  /* see exit_status */
    SERVICE_STOPPED, /* the port refused; the instruction may be tried again */
    SERVICE_FAILED,  /* a call that is unknown or cannot be served; see complaint */
};

/* Resets the state for a new run with the present `setup`. */
void platform_reset(struct platform *platform);

/* Writes argc, argv and an empty environment below setup.stack_top through the port, and points sp,
 * a0 and a1 at them. On the virt board a0 is the hart's number instead, and a1 is no device tree.
 */
enum service platform_push_arguments(struct platform *platform);

/* Whether the ebreak at pc is the middle of the semihosting sequence. */
bool platform_is_semihosting_call(const struct hart *hart);

/* These serve the call at pc, leaving results in registers. The caller moves pc. */
enum service platform_semihost(struct platform *platform);
enum service platform_ecall(struct platform *platform);

/* The set of registers that serving the ecall or semihosting call at pc reads. */
uint64_t platform_call_inputs(const struct platform *platform, bool semihosting);

/* Such as "write", "print an integer" or "SYS_WRITEC"; NULL if the call at pc is unknown. */
const char *platform_call_name(const struct platform *platform, bool semihosting);

struct device_range {
    uint32_t address, size;
};

enum { PLATFORM_MAX_DEVICES = 8 };

/* The address ranges of the devices that `setup` has. Returns their number. */
unsigned platform_devices(const struct platform_setup *setup,
                          struct device_range ranges[PLATFORM_MAX_DEVICES]);

/* A guest access of 1, 2, 4 or 8 bytes that lies inside one device range. */
enum service platform_device_read(struct platform *platform, uint32_t address, unsigned size,
                                  uint64_t *value);
enum service platform_device_write(struct platform *platform, uint32_t address, unsigned size,
                                   uint64_t value);

/* A debugger's view of one device byte, without side effects. */
uint8_t platform_device_peek(const struct platform *platform, uint32_t address);

/* A debugger's write inside one device range: sets plain registers such as mtimecmp, and never
 * reaches the host. False, with nothing changed, for any other. */
bool platform_device_poke(struct platform *platform, uint32_t address, const uint8_t *bytes,
                          uint32_t length);

#endif
