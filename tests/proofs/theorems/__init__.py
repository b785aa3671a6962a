"""Every theorem, by its name."""
from . import accessors, codec, step

THEOREMS = {theorem.name: theorem for module in (step, codec, accessors)
            for theorem in module.theorems()}
