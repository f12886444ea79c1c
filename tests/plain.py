"""The model in plain NumPy and SciPy, written from its equations: the check on the compiled one."""

import numpy as np
from scipy import optimize, special, stats


def moments(y, params, fitted=None):
    """m_t and h_t for t = p .. len(y); the last is the day after. Params are labelled as in a fit."""
    order = sum(name.startswith("phi") for name in params.keys())  # noqa: SIM118
    y = np.asarray(y)
    lags = [y[order - j : len(y) + 1 - j] for j in range(1, order + 1)]
    mean = params.get("constant", 0.0) + sum(params[f"phi{j}"] * x for j, x in enumerate(lags, 1))
    shock = params["omega"] + sum(params[f"alpha{j}"] * x**2 for j, x in enumerate(lags, 1))
    shock = shock + params.get("gamma", 0.0) * lags[0] ** 2 * (lags[0] < 0)
    beta = params.get("beta", 0.0)
    if not beta:
        return mean, shock
    variance, last = [], shock[: min(50, (fitted or len(y)) - order)].mean() / (1 - beta)
    for value in shock:
        last = value + beta * last
        variance.append(last)
    return mean, np.array(variance)


def residuals(y, params):
    mean, variance = moments(y, params)
    return (np.asarray(y)[1 - len(mean) :] - mean[:-1]) / np.sqrt(variance[:-1])


def terms(y, params, logpdf=None):
    """Each day's log-likelihood, under the params' own mixture unless a density is given."""
    z, variance = residuals(y, params), moments(y, params)[1][:-1]
    if logpdf:
        return logpdf(z) - 0.5 * np.log(variance)
    size = sum(name.startswith("weight") for name in params.keys())  # noqa: SIM118
    w, mu, sd = (
        np.array([params[f"{x}{k + 1}"] for k in range(size)]) for x in ("weight", "mean", "sd")
    )
    logs = np.log(w / sd) - 0.5 * ((z[:, None] - mu) / sd) ** 2 - 0.5 * np.log(2 * np.pi)
    return special.logsumexp(logs, axis=1) - 0.5 * np.log(variance)


def unit_t(freedom):
    return stats.t(freedom, scale=np.sqrt(1 - 2 / freedom))


def two_components(x):
    """Params from the paper's free ones: phi, omega, alpha, and the first weight, mean and sd."""
    phi, omega, alpha, w, mu, sd = x
    other_mean = -w * mu / (1 - w)
    other_variance = (1 - w * (mu**2 + sd**2)) / (1 - w) - other_mean**2
    return {
        "phi1": phi,
        "omega": omega,
        "alpha1": alpha,
        "weight1": w,
        "weight2": 1 - w,
        "mean1": mu,
        "mean2": other_mean,
        "sd1": sd,
        "sd2": np.sqrt(max(other_variance, 0.0025)),
    }


def best_loglik(y, starts, seed=0):
    """The highest log-likelihood of DAR(1) with K = 2 that SciPy finds from random starts."""
    rng, scale = np.random.default_rng(seed), np.std(y)
    y = np.asarray(y) / scale
    bounds = [(-1, 1), (0.01, 5), (0, 3), (0.005, 0.995), (-3, 3), (0.05, 1)]
    best = -np.inf
    for _ in range(starts):
        x = [
            0,
            0.8,
            rng.uniform(0, 0.5),
            rng.uniform(0.05, 0.9),
            rng.normal() * 0.2,
            rng.uniform(0.1, 0.8),
        ]
        found = optimize.minimize(lambda x: -terms(y, two_components(x)).sum(), x, bounds=bounds)
        if two_components(found.x)["sd2"] > 0.0501:
            best = max(best, -found.fun)
    return best - (len(y) - 1) * np.log(scale)


def path(innovations, phi=0.3, omega=1.0, alpha=0.5):
    y = [0.0]
    for eta in innovations:
        y.append(phi * y[-1] + eta * np.sqrt(omega + alpha * y[-1] ** 2))
    return np.array(y[1:])
