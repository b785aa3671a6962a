/* Small macros that every layer needs. */
#ifndef CORE_SUPPORT_MACROS_H
#define CORE_SUPPORT_MACROS_H

#include <sys/param.h> /* MIN and MAX, which evaluate an argument twice */

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

#define UNUSED __attribute__((unused))
#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

#endif
