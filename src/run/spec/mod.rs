//! Holds tapes to a contract, and makes the results that a contract defines.
//!
//! A [`Plan`] says what to look at for one contract. An [`Examiner`] keeps what was seen at the start
//! of each open call, and a [`Call`] judges one of them. Checked runs do this millions of times, so
//! while numbers are small and all is well, nothing is allocated.

mod answer;
mod breach;
mod call;
mod claims;
mod costs;
mod data;
mod finished;
mod form;
mod guard;
mod plan;
mod reference;
mod shown;
mod tariff;
mod thresholds;

pub use answer::Definitions;
pub use breach::{Breach, Judged};
pub use call::{Credit, Examiner, Mark};
pub use costs::{Gauge, Use};
pub use finished::Finished;
pub use form::NOT_REWOUND;
pub use plan::{Plan, Purpose};
pub use shown::value_on;
pub use tariff::Tariff;
pub use thresholds::Thresholds;
