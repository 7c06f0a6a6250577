import numpy as np

from hydro_models import plant
from tests.hydro_models.plant.sites import highland_plant, river


def test_a_design_that_loses_all_its_head_stays_inside_its_outage_table():
    # 42 m³/s through 31 km of a 2 m tunnel would lose over 3,000 m, so the capacity is nil.
    # Part flow still gives power.
    operation = plant.Operation(firm_demand_gwh=20)
    choked = np.linspace(1.9, 2.5, 30)
    result = plant.evaluate(highland_plant(tunnel=choked), river(), operation=operation)
    assert not result.feasible.any()
    for row in (0, 15, 29):
        alone = plant.evaluate(highland_plant(tunnel=choked[row]), river(), operation=operation)
        for metric in ("time_reliability", "energy_reliability"):
            assert 0 <= result.metrics[metric][row] == alone.metrics[metric][0] <= 1
