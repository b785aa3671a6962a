"""Every theorem, by its name."""
from . import accessors, codec, step, traps

THEOREMS = {theorem.name: theorem for module in (step, traps, codec, accessors)
            for theorem in module.theorems()}
