"""Primes, number fields, rational functions and algebraic numbers, and how they are written."""
