//! Who looks on while the fast engine runs.

use super::guard::Guardian;
use super::tally::Tally;

/// Every run of one engine must have the same ones.
#[derive(Default)]
pub struct Watchers<'a> {
    pub tally: Option<&'a mut Tally>,
    pub guardian: Option<&'a mut dyn Guardian>,
}
