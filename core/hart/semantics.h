/* One semantic function, exec_NAME, for each row of the instruction table. */
#ifndef CORE_HART_SEMANTICS_H
#define CORE_HART_SEMANTICS_H

#include "core/hart/exec_atomic.h"
#include "core/hart/exec_base.h"
#include "core/hart/exec_bits.h"
#include "core/hart/exec_float.h"
#include "core/hart/exec_multiply.h"
#include "core/hart/exec_system.h"

#endif
