"""The paper's study, and the extended model on the same days, beside arch's daily refits."""

from functools import partial

import dar_core as dc

from .peers import arch_daily_refits, peak_megabytes, print_machine, seconds, study_returns


def main() -> None:
    returns = study_returns(__doc__)
    print_machine()
    models = dc.DAR(), dc.DAR(constant=True, leverage=True, persistence=True)
    days = len(dc.backtest(returns, start="2007-01-03").quantiles)
    print(f"{days:,} daily refits; peak memory {peak_megabytes():.0f} MB")
    for model in models:
        run = partial(dc.backtest, returns, model, "2007-01-03")
        ours, alone = seconds(run, 9), seconds(partial(run, jobs=1), 9)
        theirs = seconds(partial(arch_daily_refits, returns, len(returns) - days, model.persistence))
        print(
            f"{model.name}: {ours:.3f} s, or {alone:.3f} s on one thread; arch {theirs:.1f} s: "
            f"{theirs / ours:.0f} and {theirs / alone:.0f} times faster"
        )


if __name__ == "__main__":
    main()
