"""Sites in space: each is tested on what its nearest earlier sites do not predict."""

from beast_core._adjustment.by_place import Neighbours, adjust_for_place
from beast_core._adjustment.responses import Responses
from beast_core._batches import stream
from beast_core._design import covariates
from beast_core._design.description import Description
from beast_core._design.flips import Flips
from beast_core._design.model import Model, Request
from beast_core._design.whitening import whitened
from beast_core._errors import InputError
from beast_core._sample.sample import Sample
from beast_core._sample.sites import as_points
from beast_core.formatting import quoted
from beast_core.limits import MIN_SITES


def models(sample: Sample, request: Request) -> list[Model]:
    question, coordinates = request.question, sample.given_as("place")
    points = as_points([coordinate.column for coordinate in coordinates])
    if sample.n < MIN_SITES:
        raise InputError(f"Places need at least {MIN_SITES} rows, and there are {sample.n}.")
    for variable in sample.variables:
        if any(
            each.measured and covariates.follows(variable, each.measured) for each in coordinates
        ):
            raise InputError(
                f"Column {quoted(variable.name)} only tells the place, which a test of places "
                "removes. To test a coordinate itself, take the rows as independent."
            )
    neighbours = Neighbours(points, stream(sample.fingerprint, *b"sites"), request.tick)
    responses, groups = Responses.of(sample.variables), question.group_numbers
    common, too_sharp = adjust_for_place(
        neighbours, sample.covariates, responses, groups, request.tick
    )
    if too_sharp:
        raise covariates.follow_too_sharply(sample.covariates)
    sites = whitened(sample, common, neighbours, question)
    description = Description(
        "sign flips",
        covariates=tuple(condition.name for condition in sample.covariates),
        terms=common.terms,
        derived=sites.new_parts,
        place=tuple(coordinate.name for coordinate in coordinates),
    )
    sampler = Flips(question, sites.adjustments, common.leverage, sample.fingerprint)
    return [Model(sites.sample, sites.adjustments, sampler, description)]
