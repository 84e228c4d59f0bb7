"""The worst relative error of gtank and of scipy's beta-binomial, against 100-digit arithmetic."""

import numpy as np
from scipy import stats

import gtank
from tests.reference import precise_mass, precise_tails

# scipy's tails sum the whole support, which needs gigabytes past this size.
SCIPY_TAILS_UP_TO = 10**6


def cases(N):
    for n in (5, 50, 900, 10**6):
        for k in (1, n // 3, n) if n < N else ():
            d = gtank.FPOS(k, n, N)
            for z in (-20, -3, 0, 3, 20):
                yield min(max((N + 1) * k // (n + 1) + round(z * d.std()), k), N - n + k - 1), k, n


def main():
    np.seterr(over="ignore")  # scipy overflows at the largest sizes
    print("\n| N | gtank pmf | gtank cdf | gtank sf | scipy pmf | scipy cdf | scipy sf |\n|---|" + "--:|" * 6)
    for power in range(3, 19, 3):
        N, worst = 10**power, [0.0] * 6
        for x, k, n in cases(N):
            ours, theirs = gtank.FPOS(k, n, N), stats.betabinom(N - n, k, n - k + 1, loc=k)
            found = [ours.pmf(x), ours.cdf(x), ours.sf(x), theirs.pmf(x)]
            found += [theirs.cdf(x), theirs.sf(x)] if N <= SCIPY_TAILS_UP_TO else []
            truths = [precise_mass(x, k, n, N), *precise_tails(x, k, n, N)] * 2
            for column, (value, truth) in enumerate(zip(found, truths, strict=False)):
                if truth > 1e-300:
                    worst[column] = max(worst[column], float(abs(value / truth - 1)))
        cells = [f"{error:.0e}" for error in worst[: len(found)]] + ["not run"] * (6 - len(found))
        print(f"| 10^{power} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
