//! Steps in seconds, and the best of several tries.

/// So many steps in so many seconds.
#[derive(Debug, Clone, Copy)]
pub struct Speed {
    pub steps: u64,
    pub seconds: f64,
}

impl Speed {
    pub fn rate(self) -> f64 {
        self.steps as f64 / self.seconds
    }

    pub fn print(self, label: &str) {
        let millions: f64 = self.rate() / 1e6;
        println!("  {label:<34}{:>14} steps {:>8.3} s {millions:>9.1} M/s", self.steps, self.seconds);
    }

    /// Prints how many times faster this is, and says whether that is enough.
    pub fn beats(self, other: Speed, target: f64) -> bool {
        let ratio: f64 = self.rate() / other.rate();
        println!("  ratio {ratio:.1}, at least {target} wanted");
        ratio >= target
    }
}

/// The best of up to five tries, or of as many as start within three seconds.
pub fn best<T>(mut measure: impl FnMut() -> (Speed, T)) -> (Speed, T) {
    let mut best: (Speed, T) = measure();
    let mut spent: f64 = best.0.seconds;
    for _ in 1..5 {
        if spent > 3.0 {
            break;
        }
        let next: (Speed, T) = measure();
        spent += next.0.seconds;
        if next.0.seconds < best.0.seconds {
            best = next;
        }
    }
    best
}
