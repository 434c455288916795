"""Follow the paper: its singularity analysis and its tables."""

from birat.catalogue.database import Location
from birat.errors import InputError
from birat.maps.families import select_families
from birat.paper.explanation import Explanation, explain
from birat.paper.reproduce import Reproduction, reproduce_paper
from birat.runner.options import Options
from birat.runner.sweep import Progress


def singularities(
    pattern: str, q: int | str, *, half_steps: int = 0, progress: Progress | None = None
) -> Explanation:
    """The orbits of a family's singular hypersurfaces, and the exponents that they give."""
    families = select_families(pattern, q)
    if len(families) > 1:
        raise InputError("give one pattern and one q")
    return explain(families[0], half_steps, progress)


def reproduce(
    *,
    deep: bool = False,
    jobs: int | None = None,
    db: Location = None,
    progress: Progress | None = None,
) -> Reproduction:
    """Compute and store the paper's cases, and compare every printed value."""
    return reproduce_paper(db, Options(jobs=jobs), progress or Progress(), deep=deep)
