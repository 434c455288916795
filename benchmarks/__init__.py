"""Speed and memory, each measured beside its peer or baseline. See docs/benchmarks.md."""
