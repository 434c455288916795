"""Plan a sweep, run it on workers, and store what comes back."""
