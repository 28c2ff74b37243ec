import numpy as np
import shapely

from geosolar.spatial.surroundings import around


def covers(area, latitude, longitude):
    return shapely.intersects_xy(area, longitude, latitude)


def test_the_map_follows_an_l_and_not_its_hull():
    arm = np.arange(11.0)
    area = around(np.r_[-20 + arm, [-20] * 11], np.r_[[-55] * 11, -55 + arm])
    assert covers(area, -15, -54.5) and covers(area, -19.5, -50)
    assert not covers(area, -15.5, -50.5)  # within the hull, and 480 km from any station


def test_a_random_network_has_no_holes():
    random = np.random.default_rng(0)
    area = around(random.uniform(-20, -10, 150), random.uniform(-55, -45, 150))
    assert area.contains(shapely.box(-54, -19, -46, -11))


def test_the_sea_is_left_out_but_not_a_station_on_an_islet():
    area = around(np.array([-5.8, -5.2, -7.1, -6.5, -3.85]), np.r_[-35.3, -37.3, -35, -37, -32.42])
    assert covers(area, -3.85, -32.42) and covers(area, -6, -36)
    assert not covers(area, -4.8, -34)


def test_one_station_has_the_least_reach():
    area = around(np.array([-15.0]), np.array([-47.0]))
    assert covers(area, -15.25, -47) and not covers(area, -15.3, -47)  # 28 and 33 km
