//! Small index types, so that a tape is never mistaken for a state.

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident($int:ty)) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub $int);

        impl $name {
            /// For an index that a limit has already kept in range.
            pub fn new(index: usize) -> $name {
                $name(<$int>::try_from(index).expect(concat!(stringify!($name), " is within its limit")))
            }

            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

index_type! {
    /// An index into the alphabet.
    Symbol(u8)
}
index_type! {
    /// An index into a machine's tapes.
    TapeId(u16)
}
index_type! {
    /// An index into a machine's states.
    StateId(u32)
}
index_type! {
    /// An index into [`Places::sites`](super::Places::sites).
    SiteId(u32)
}
index_type! {
    /// An index into [`Places::frames`](super::Places::frames).
    FrameId(u32)
}

impl Symbol {
    pub const BLANK: Symbol = Symbol(0);
}
