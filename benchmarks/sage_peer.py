"""Run under Sage's Python: time degree_sequence on the half-step map of CS q. Prints JSON."""

import json
import resource
import sys
import time
from importlib import import_module


def main(q: int, half_steps: int) -> None:
    sage = import_module("sage.all__sagemath_schemes")
    dynamics = import_module("sage.dynamics.arithmetic_dynamics.projective_ds")
    # Below 2²⁹, so that Singular's fast prime fields serve.
    field = sage.GF(next(p for p in range(q * 10**7 + 1, 2**29, q) if sage.is_prime(p)))
    root, size = field.zeta(q), q // 2 + 1
    space = sage.ProjectiveSpace(field, size - 1, "x")
    x = space.gens()
    hadamard = [sage.prod(x[:k] + x[k + 1 :]) for k in range(size)]
    images = [sum(root ** (r * k) * hadamard[min(k, q - k)] for k in range(q)) for r in range(size)]
    system = dynamics.DynamicalSystem_projective(images, domain=space)
    start = time.perf_counter()
    degrees = [1, *map(int, system.degree_sequence(half_steps))]
    seconds = time.perf_counter() - start
    print(json.dumps([seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, degrees]))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
