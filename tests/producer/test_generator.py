import pytest

import omegaplan
import producer
from omegaplan.model.objective import KINDS
from producer.generator import MODELS


@pytest.mark.parametrize("model", MODELS)
def test_every_model_and_objective_gives_instances_with_a_proven_optimum(model):
    for kind in KINDS:
        [instance] = producer.generate(1, 6, model=model, objective=kind)
        assert omegaplan.verify(instance, omegaplan.solve(instance)).optimal


def test_the_seed_decides():
    first, again, other = ([one["jobs"] for one in producer.generate(3, seed=seed)] for seed in (1, 1, 2))
    assert first == again != other
