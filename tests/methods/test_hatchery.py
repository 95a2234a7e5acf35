import numpy as np
import pytest

from cohonb.methods.hatchery import expanded_clips, hatchery_fish, total_removal_rate, wild_fish


def test_klawock_table_1_in_1999():
    expanded = expanded_clips(clips=216, marked_fraction=0.085)
    hatchery = hatchery_fish(expanded=expanded, run=15_153, examined=5850)
    wild = wild_fish(run=15_153, hatchery=hatchery)
    assert np.round([expanded, hatchery, wild]).tolist() == [2541, 6582, 8571]


def test_sampling_a_known_run_recovers_its_wild_fish():
    clipped, run, examined = 600, 20_000, 8000  # 5% of 12,000 hatchery fish
    clips = np.random.default_rng(5).hypergeometric(clipped, run - clipped, examined, 20_000)
    expanded = expanded_clips(clips=clips, marked_fraction=0.05)
    wild = wild_fish(run=run, hatchery=hatchery_fish(expanded=expanded, run=run, examined=examined))
    assert wild.mean() == pytest.approx(8000, abs=4 * wild.std() / np.sqrt(len(wild)))


def test_the_removal_rate_counts_every_fish_that_does_not_spawn():
    caught, kept, spawners = 600, 250, 150
    rate = total_removal_rate(marine_rate=caught / 1000, share_passed=spawners / (kept + spawners))
    assert rate == pytest.approx((caught + kept) / 1000)


def test_a_year_with_no_marks_or_no_sample_is_refused():
    with pytest.raises(ValueError, match="marked_fraction must be positive"):
        expanded_clips(clips=[0, 216], marked_fraction=[0, 0.085])
    with pytest.raises(ValueError, match="examined must be positive"):
        hatchery_fish(expanded=10, run=100, examined=0)
