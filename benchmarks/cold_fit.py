"""One fit from nothing, K = 2 on 1,000 simulated returns, beside arch's AR(1)-ARCH(1)-t."""

import numpy as np

import dar_core as dc
from dar_core.study.laws import LAWS
from dar_core.study.simulation import simulate
from dar_core.study.tables import DESIGNS

from .peers import arch_model, print_machine, seconds


def compare(path: np.ndarray) -> tuple[float, float]:
    ours = seconds(lambda: dc.DAR().fit(path), 3)
    return ours, seconds(lambda: arch_model(path).fit(disp="off", show_warning=False), 3)


def main() -> None:
    print_machine()
    for law in ("t(5)", "t(10)", "skew normal(5)", "skewed t(4, -0.5)"):
        paths = simulate(DESIGNS[1], LAWS[law], 1000, range(40))
        ours, theirs = np.mean([compare(path) for path in paths], axis=0)
        print(
            f"{law}: {1e3 * ours:.1f} ms; arch {1e3 * theirs:.1f} ms: {theirs / ours:.1f} times faster"
        )


if __name__ == "__main__":
    main()
