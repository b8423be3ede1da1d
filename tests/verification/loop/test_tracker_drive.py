"""Short drives that guard the gains in docs/results.md, which take too long for a test."""

from antdiv_models.scenarios.scenario import Scenario, built_in_scenario
from antdiv_verification.loop.engine.drive import drive


def test_at_road_speed_it_is_within_three_decibels_of_best():
    road = Scenario(speed_kmh=120, snr_db=40, seconds=1, receiver="ideal")
    score = drive(road, "tracker")
    best_3_db_weaker = drive(road.replace(snr_db=37), "classic").outage_best
    assert 0 < score.outage_best <= score.outage < best_3_db_weaker
    assert score.switches_in_picture == 0


def test_a_dead_port_costs_less_than_half_a_decibel():
    dead = built_in_scenario("dead-antenna").replace(snr_db=35, seconds=1, receiver="ideal")
    masked_and_weaker = dead.replace(enable=[1, 2, 4], snr_db=34.5)
    assert 0 < drive(dead, "tracker").outage < drive(masked_and_weaker, "tracker").outage
