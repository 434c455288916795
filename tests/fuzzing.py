"""Feed a parser mutated or huge texts, in a process whose CPU time and memory are capped.

    assert survey("birat.readers.terms_text:parse_terms", mutations(SAMPLES, 2000)).faults == []

Only a result or an InputError of one line may come out. Anything else is a fault.
"""

import importlib
import json
import random
import resource
import signal
import subprocess
import sys
from typing import NamedTuple

from birat.errors import InputError

_PIECES = [*"\n\t ,;:=.-+*/^_|&$%#\\\"'()[]{}<>019eax", "\0", "\ud800", "²", "٣", "−", "…", "9" * 5000]  # fmt: skip


class Survey(NamedTuple):
    results: int
    refusals: int
    faults: list[str]


def mutations(samples, count, seed=0, pieces=()):
    """Samples with a few parts deleted, repeated, swapped in from others, or made of ``pieces``."""
    rng, samples, pieces = random.Random(seed), list(samples), [*_PIECES, *pieces]
    for _ in range(count):
        text = rng.choice(samples)
        for _ in range(rng.randint(1, 4)):
            start = rng.randint(0, len(text))
            end = start + rng.choice([0, 0, 1, 1, 2, 5, 20, 200])
            other = rng.choice(samples)
            borrowed = other[rng.randint(0, len(other)) :][: rng.randint(1, 30)]
            repeated = text[start:end] * rng.choice([2, 3, 70])
            text = (
                text[:start] + rng.choice(["", rng.choice(pieces), borrowed, repeated]) + text[end:]
            )
        yield text


def flood(unit, size, before="", after=""):
    """A text of about ``size`` characters that repeats ``unit``. It is built in the capped process."""
    return [before, unit, size // len(unit), after]


def survey(parser, texts, *, seconds_each=5, megabytes=1000):
    """Call ``"module:function"`` on each text or flood. The module may be one of the tests'."""
    texts = list(texts)
    job = json.dumps([parser, texts, seconds_each, megabytes])
    done = subprocess.run([sys.executable, __file__], input=job, capture_output=True, text=True)
    outcomes = [json.loads(line) for line in done.stdout.splitlines()]
    if len(outcomes) < len(texts):
        timed_out = done.returncode == -signal.SIGPROF
        outcomes.append("out of time" if timed_out else f"died: {done.stderr[-500:]}")
    faults = [
        f"{outcome} on {ascii(text)[:400]}"
        for text, outcome in zip(texts, outcomes, strict=False)
        if outcome not in ("result", "refusal")
    ]
    return Survey(outcomes.count("result"), outcomes.count("refusal"), faults)


def _outcome(parse, text):
    try:
        parse(text)
    except InputError as error:
        return "refusal" if "\n" not in str(error) and len(str(error)) < 2000 else "a long message"
    except Exception as error:
        return ascii(error)[:200]
    return "result"


def _serve():
    parser, texts, seconds_each, megabytes = json.load(sys.stdin)
    module, _, name = parser.partition(":")
    parse = getattr(importlib.import_module(module), name)
    resource.setrlimit(resource.RLIMIT_AS, (megabytes * 2**20,) * 2)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    for text in texts:
        if not isinstance(text, str):
            before, unit, count, after = text
            text = before + unit * count + after
        # With no handler the signal ends the process, even inside a library's C code.
        signal.setitimer(signal.ITIMER_PROF, seconds_each)
        print(json.dumps(_outcome(parse, text)), flush=True)
    signal.setitimer(signal.ITIMER_PROF, 0)


if __name__ == "__main__":
    _serve()
