/* Large zeroed ranges of address space, of which only the touched pages cost RAM. */
#ifndef CORE_SUPPORT_RESERVE_H
#define CORE_SUPPORT_RESERVE_H

#include <stddef.h>

/* Page-aligned; NULL if the address space is refused. */
void *reserve_zeroed(size_t size);

/* For any memory that is about to be written whole: gets its pages in one go, which is quicker than
 * a fault for each. Returns `start`. */
void *reserve_prepare(void *start, size_t size);

/* Zeroes a page-aligned part of a reservation, and gives its RAM back. */
void reserve_wipe(void *start, size_t size);

/* Accepts NULL. */
void reserve_release(void *start, size_t size);

#endif
