"""Tiny instances. The numbers come from short lists, so that ties and zeros are common."""

from hypothesis import strategies as st

from omegaplan.model.objective import PARAMETERS

amounts = st.sampled_from([2, 0, 1, 3.5, 10])
positive = st.sampled_from([1, 0.5, 2, 7])
learning = st.sampled_from([-0.32, 0, -0.1, -1])


@st.composite
def jobs(draw):
    job = {"learning_index": draw(learning)}
    model = draw(st.sampled_from(["convex", "fixed", "linear", "curve"]))
    if model == "fixed":
        return job | {"base_time": draw(amounts)}
    job["resource_cost"], low, width = draw(amounts), draw(positive), draw(amounts)
    if model == "curve":
        points = [[low, 20], [low + 1, 12], [low + 3, 12 - draw(amounts)]]
        return job | {"curve": points[: draw(st.sampled_from([3, 2, 1]))]}
    job |= {"min_resource": low, "max_resource": low + width}
    if model == "linear":
        compression = draw(positive)
        return job | {"base_time": compression * (low + width) + draw(amounts), "compression": compression}
    return job | {"base_time": draw(amounts), "workload": draw(positive) * 3, "exponent": draw(positive) % 5}


@st.composite
def terms(draw, kind, size):
    weights = st.lists(amounts, min_size=size, max_size=size)
    return {"kind": kind} | {
        name: draw(weights if name == "weights" else amounts) for name in PARAMETERS[kind]
    }


@st.composite
def instances(draw, kind, sizes=(3, 1, 2, 4)):
    size = draw(st.sampled_from(sizes))
    objective = [draw(terms(kind, size)) | {"weight": draw(positive)}]
    if other := draw(st.sampled_from([None, None, "makespan", "tadc", "tadw", "positional"])):
        objective.append(draw(terms(other, size)) | {"weight": draw(amounts)})
    return {
        "objective": objective,
        "schedule_weight": draw(st.sampled_from([1, 1, 3, 0])),
        "resource_weight": draw(st.sampled_from([1, 1, 0.2, 0])),
        "truncation": draw(st.sampled_from([0, 0.65, 1])),
        "setup_rate": draw(st.sampled_from([0.3, 0, 2])),
        "experience": draw(amounts),
        "move_cost": draw(amounts),
        "jobs": [
            {"id": f"J{number}"} | draw(jobs()) | draw(_limits(place, size))
            for number, place in enumerate(draw(st.permutations(range(1, size + 1))))
        ],
    }


def _limits(place, size):
    """Each allows `place`, so that some order keeps them all."""
    limits = [{"pinned_position": place}, {"earliest_position": place}, {"latest_position": place}]
    return st.sampled_from([{}, {}, {}, *limits, {"previous_position": 1}, {"previous_position": size + 1}])
