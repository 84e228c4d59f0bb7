"""Writes the example files. Their true sizes are stated in README.md beside this script."""

import csv
import random
from pathlib import Path


def write(name, header, rows):
    with open(Path(__file__).parent / name, "w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def main():
    r = random.Random(1)
    write("serials.csv", ["serial"], [[serial] for serial in r.sample(range(1, 1001), 12)])

    sample = sorted(r.sample(range(1, 501), 20))
    write("order_statistics.csv", ["rank", "value"], [[k, sample[k - 1]] for k in (3, 7, 12)])

    models = [("A", 100_001, 4000, 24), ("B", 500_001, 1500, 14), ("C", 700_001, 600, 9)]
    cameras = [
        f"{model}-{v}" for model, first, made, seen in models for v in r.sample(range(first, first + made), seen)
    ]
    r.shuffle(cameras)
    rows = [[serial, r.choice(["black", "chrome"]), r.choice(["auction", "forum", "fair"])] for serial in cameras]
    write("registry.csv", ["Serial No.", "Finish", "Seen at"], [*rows, rows[3], ["?", "black", "forum"]])

    invoices = [*r.sample(range(20_001, 23_001), 30), 92_417]
    r.shuffle(invoices)
    write("invoices.csv", ["invoice", "amount"], [[f"INV-{v}", f"{r.uniform(20, 900):.2f}"] for v in invoices])

    write("weights.csv", ["weight"], [[round(r.lognormvariate(1, 0.4), 1)] for _ in range(60)])
    write("prior.csv", ["N", "weight"], [[N, 3 if N % 500 == 0 else 1] for N in range(500, 2001, 100)])


if __name__ == "__main__":
    main()
