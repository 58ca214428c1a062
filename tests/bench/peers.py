"""What a competent user would write instead of calling apufd."""

import itertools
import json

import numpy as np
from common import SPREAD, STAGES, features, rng
from scipy.special import log_ndtr, ndtr
from scipy.stats import multivariate_normal
from sklearn.linear_model import LogisticRegression


def fit(bits, responses):
    return LogisticRegression(C=100, fit_intercept=False, max_iter=1000).fit(features(bits), responses)


def select(bits, responses, candidates, count, tolerance):
    """Laplace's approximation, greedy picks by Cholesky columns, and a Monte Carlo check."""
    model, known, pool = fit(bits, responses), features(bits), features(candidates)
    p_one = model.predict_proba(known)[:, 1]
    precision = (known.T * (p_one * (1 - p_one))) @ known + np.eye(STAGES + 1) / 100
    loadings = pool @ np.linalg.cholesky(np.linalg.inv(precision))
    mean, variance = pool @ model.coef_[0], np.einsum("ij,ij->i", loadings, loadings)
    explained, basis, picks = np.zeros(len(pool)), np.zeros((count, STAGES + 1)), []
    for step in range(count):
        ease = (mean**2 + explained) / variance
        ease[picks] = np.inf
        picks.append(int(ease.argmin()))
        direction = loadings[picks[-1]] - (basis @ loadings[picks[-1]]) @ basis
        basis[step] = direction / np.linalg.norm(direction)
        explained += (loadings @ basis[step]) ** 2
    factor = np.linalg.cholesky(loadings[picks] @ loadings[picks].T)
    draws = mean[picks] + rng.standard_normal((10000, count)) @ factor.T
    return picks, np.mean((np.sign(draws) != np.sign(mean[picks])).sum(axis=1) <= tolerance)


def gaussian_fit(bits, responses):
    """Plain damped EP, to give `score` the same posterior as the library's. It is not timed."""
    rows = features(bits) * responses[:, None]
    tau, nu = np.zeros(len(rows)), np.zeros(len(rows))
    for _ in range(80):
        covariance = np.linalg.inv(np.diag(SPREAD**-2) + (rows.T * tau) @ rows)
        mean = covariance @ (rows.T @ nu)
        variance = np.einsum("ij,ij->i", rows @ covariance, rows)
        spread = np.sqrt(variance / (1 - tau * variance))
        z = (rows @ mean - nu * variance) / (1 - tau * variance) / spread
        hazard = np.exp(-z * z / 2 - log_ndtr(z)) / np.sqrt(2 * np.pi)
        shrink = hazard * (z + hazard)
        tau += (shrink / (1 - shrink) / spread**2 - tau) / 2
        nu += ((hazard + z * shrink) / (1 - shrink) / spread - nu) / 2
    return mean, covariance


def score(mean, covariance, bits):
    phi = features(bits)
    return ndtr(phi @ mean / np.sqrt(np.einsum("ij,ij->i", phi @ covariance, phi)))


def similarities(anchor, bits):
    return 0.5 + np.arcsin(features(bits) @ (features(anchor)[0] * SPREAD**2)) / np.pi


def exact_prediction(bits, responses):
    """The last challenge is the target."""
    rows = features(bits) * SPREAD * np.r_[responses[:-1], 1][:, None]
    correlation = rows @ rows.T
    both = multivariate_normal.cdf(np.zeros(len(rows)), cov=correlation)
    return both / multivariate_normal.cdf(np.zeros(len(rows) - 1), cov=correlation[:-1, :-1])


def members(anchor, flips, count):
    """Lines for one bin. A flip of phi_i is a flip of the two bits around it."""
    masks = [3 << (STAGES - 1 - place) for place in range(1, STAGES)]
    lines = []
    for chosen in itertools.islice(itertools.combinations(masks, flips), count):
        value = anchor
        for mask in chosen:
            value ^= mask
        lines.append(json.dumps({"challenge": f"{value:064b}", "bin": 0}, separators=(",", ":")))
    return lines
