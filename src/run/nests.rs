//! The steps of a run, by which rows of the ledger had a call open when they were taken.

/// Some rows whose calls are all open at once.
struct Nest {
    /// The row of the innermost call. The first nest, outside all calls, has none.
    row: Option<usize>,
    /// The other rows, in ascending order.
    around: Vec<usize>,
    steps: u64,
    /// For each row, the nest that a call to it leads to, once there has been one.
    inner: Vec<Option<usize>>,
}

pub(super) struct Nests {
    nests: Vec<Nest>,
    /// A nest for each call that has not returned, innermost last.
    open: Vec<usize>,
    /// The step of the last call or return. Those after it are not yet in any nest.
    settled: u64,
}

impl Nests {
    pub fn new(rows: usize) -> Nests {
        let outside = Nest { row: None, around: Vec::new(), steps: 0, inner: vec![None; rows] };
        Nests { nests: vec![outside], open: Vec::new(), settled: 0 }
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    pub fn innermost(&self) -> Option<usize> {
        self.nests[self.current()].row
    }

    pub fn enter(&mut self, row: usize, steps: u64) {
        self.settle(steps);
        let nest = self.nests[self.current()].inner[row].unwrap_or_else(|| self.link(row));
        self.open.push(nest);
    }

    pub fn leave(&mut self, steps: u64) {
        self.settle(steps);
        self.open.pop();
    }

    /// The steps so far whose innermost call is to `row`, or that are in no call, by the rows around them.
    pub fn spent(&self, row: Option<usize>, steps: u64) -> impl Iterator<Item = (&[usize], u64)> {
        let own = self.nests.iter().enumerate().filter(move |(_, nest)| nest.row == row);
        own.map(move |(index, nest)| {
            let unsettled = if index == self.current() { steps - self.settled } else { 0 };
            (&nest.around[..], nest.steps + unsettled)
        })
    }

    /// The steps in each nest so far. Nests keep their numbers.
    pub fn totals(&mut self, steps: u64) -> impl ExactSizeIterator<Item = u64> {
        self.settle(steps);
        self.nests.iter().map(|nest| nest.steps)
    }

    /// Passes over the steps of a remembered call. They are then added as they were recorded.
    pub fn skip(&mut self, from: u64, to: u64) {
        self.settle(from);
        self.settled = to;
    }

    pub fn add(&mut self, nest: usize, steps: u64) {
        self.nests[nest].steps += steps;
    }

    pub fn current(&self) -> usize {
        self.open.last().copied().unwrap_or(0)
    }

    fn settle(&mut self, steps: u64) {
        let current = self.current();
        self.nests[current].steps += steps - self.settled;
        self.settled = steps;
    }

    /// Finds or makes the nest that a call to `row` leads to from the current one.
    fn link(&mut self, row: usize) -> usize {
        let current = self.current();
        let outer = &self.nests[current];
        let mut around: Vec<usize> =
            outer.around.iter().copied().chain(outer.row).filter(|&other| other != row).collect();
        around.sort_unstable();
        let inner = vec![None; outer.inner.len()];
        let known = self.nests.iter().position(|nest| nest.row == Some(row) && nest.around == around);
        let index = known.unwrap_or(self.nests.len());
        if known.is_none() {
            self.nests.push(Nest { row: Some(row), around, steps: 0, inner });
        }
        self.nests[current].inner[row] = Some(index);
        index
    }
}
