"""Medians of interleaved trials, and the lines that report them."""
from statistics import median
from typing import Callable, Mapping


class Figures:
    def __init__(self, repeats: int) -> None:
        self.repeats = repeats
        self.missed = 0
        self.met = 0

    def medians(self, trials: Mapping[str, Callable[[], float]],
                more: int = 1) -> dict[str, float]:
        """Runs the trials in turn. Gives the first its median, and each other that times its median
        ratio to the first within a round, so that changes in the host's speed cancel out.

        Differences of a few percent need `more` times the usual repeats to show above the noise.
        """
        rounds = [{name: trial() for name, trial in trials.items()}
                  for _ in range(more * self.repeats)]
        first = next(iter(trials))
        scale = median(results[first] for results in rounds)
        return {name: scale * median(results[name] / results[first] for results in rounds)
                for name in trials}

    def at_least(self, what: str, figure: float, target: float, unit: str = "x") -> None:
        self._report(what, figure, f"at least {target:g}{unit}", unit, figure >= target)

    def at_most(self, what: str, figure: float, target: float, unit: str = "x") -> None:
        self._report(what, figure, f"at most {target:g}{unit}", unit, figure <= target)

    def slowdown(self, what: str, seconds: float, baseline: float, percent: float) -> None:
        self.at_most(what, 100 * (seconds / baseline - 1), percent, "%")

    def _report(self, what: str, figure: float, target: str, unit: str, met: bool) -> None:
        self.met += met
        self.missed += not met
        print(f"{what:<62}{figure:>9.2f}{unit:<5} {target:<18}{'' if met else 'MISSED'}".rstrip(),
              flush=True)


def show_seconds(seconds: Mapping[str, float]) -> None:
    print("  (" + ", ".join(f"{name} {value:.3g} s" for name, value in seconds.items()) + ")")
