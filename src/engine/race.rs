//! Chooses between two ways of taking the same steps, by timing both.

use std::time::Duration;

const FIRST_SPELL: Duration = Duration::from_micros(500);
/// The way that was slower is tried again for this fraction of the other's time.
const TRIAL_SHARE: u32 = 16;

/// Rounds of a spell for the leader and a short trial for the other way. Each round is longer than
/// the last by half, so a change in the machine's habits is noticed before it has cost much.
#[derive(Debug, Default)]
pub struct Race {
    second_leads: bool,
    /// The leader's steps a second, while the other way is on trial.
    to_beat: Option<f64>,
    spell: Duration,
    steps: u64,
    time: Duration,
}

impl Race {
    /// Whether to take the next steps the first way.
    pub fn is_first(&self) -> bool {
        self.second_leads == self.to_beat.is_some()
    }

    pub fn record(&mut self, steps: u64, time: Duration) {
        self.steps += steps;
        self.time += time;
        self.spell = self.spell.max(FIRST_SPELL);
        if self.time < if self.to_beat.is_some() { self.spell / TRIAL_SHARE } else { self.spell } {
            return;
        }
        let rate: f64 = self.steps as f64 / self.time.as_secs_f64();
        (self.steps, self.time) = (0, Duration::ZERO);
        match self.to_beat.take() {
            None => self.to_beat = Some(rate),
            Some(to_beat) => {
                self.second_leads ^= rate > to_beat;
                self.spell += self.spell / 2;
            }
        }
    }
}

#[test]
fn most_of_the_time_goes_to_the_faster_way() {
    for first_is_faster in [true, false] {
        let mut race = Race::default();
        let right = (0..10_000).filter(|_| {
            let right = race.is_first() == first_is_faster;
            race.record(if right { 200 } else { 100 }, Duration::from_micros(10));
            right
        });
        assert!(right.count() > 9_000);
    }
}
