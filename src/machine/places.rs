//! Where in the source each step comes from, for profiles, traces and checks.

use std::sync::Arc;

use super::contract::{Contract, Given, TapeType};
use super::ids::{FrameId, SiteId, TapeId};
use crate::source::SourceFile;

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Places {
    pub files: Vec<File>,
    pub frames: Vec<Frame>,
    pub sites: Vec<Site>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct File {
    /// The same wherever the program is compiled, such as `std/word.tm`.
    pub name: String,
    /// The text, under the path that it was read from. A machine file does not carry it.
    pub source: Option<Arc<SourceFile>>,
}

/// One compiled copy of a procedure: the machine's body, a shared procedure on particular tapes,
/// or one expansion of an inline procedure.
#[derive(Debug, Clone, PartialEq)]
pub struct Frame {
    /// Such as `word.copy`, or `Fixed.times` for a procedure of a record.
    pub procedure: String,
    /// The line that declares it.
    pub header: SiteId,
    /// The call that an inline procedure was expanded at. Its frame comes earlier in the list.
    /// The callers of a shared procedure are known only from the events of a run.
    pub inlined_at: Option<SiteId>,
    pub parameters: Vec<FrameTape>,
    /// Its tapes are `parameters`. Only a checked compilation has any.
    pub contract: Option<Arc<Contract>>,
    /// What it is given to call, such as `M`, `ring.times` or `body`. Two names may share a number.
    /// Only a checked compilation has any.
    pub given: Vec<(String, Given)>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct FrameTape {
    pub name: String,
    pub tape: TapeId,
    /// Whether the procedure may leave this head somewhere else than it found it.
    pub moving: bool,
}

/// One statement in one frame.
#[derive(Debug, Clone, PartialEq)]
pub struct Site {
    pub frame: FrameId,
    /// An index into [`Places::files`].
    pub file: usize,
    /// Counted from 1.
    pub line: u32,
    /// The names of the tapes in scope, apart from the frame's parameters.
    pub scratch: Vec<(String, TapeId)>,
    /// The declared types of those tapes, with their sizes left open. Only a checked compilation has any.
    pub types: Vec<(TapeId, TapeType)>,
}

/// A point in the source that takes no step, where a checked run looks at the tapes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Probe {
    /// A procedure starts, shared or inline. The machine's own body has no such probe.
    Enter(FrameId),
    /// The procedure entered last ends, at this `return` or closing brace.
    Leave(SiteId),
    /// A scratch tape, declared at this site, has been cleared and must be blank all over.
    Blank(TapeId, SiteId),
    /// A local, declared at this site, has been cleared: its tape must be blank, apart from the
    /// words of outer levels.
    Vacant(TapeId, SiteId),
    /// A call of something that the procedure was given starts. The three steps of a shared call follow.
    Through(Given),
    /// The last such call to start has ended.
    Back,
    /// The next call has an `as` argument, so a mismatch on entry is meant.
    Vouched,
}

impl Frame {
    /// A frame with no contract.
    pub fn new(
        procedure: String,
        header: SiteId,
        inlined_at: Option<SiteId>,
        parameters: Vec<FrameTape>,
    ) -> Frame {
        Frame { procedure, header, inlined_at, parameters, contract: None, given: Vec::new() }
    }
}

impl Site {
    /// A site with no typed tapes in scope.
    pub fn new(frame: FrameId, file: usize, line: u32, scratch: Vec<(String, TapeId)>) -> Site {
        Site { frame, file, line, scratch, types: Vec::new() }
    }
}

impl Places {
    pub fn site(&self, id: SiteId) -> &Site {
        &self.sites[id.index()]
    }

    pub fn frame(&self, id: FrameId) -> &Frame {
        &self.frames[id.index()]
    }

    /// A site, then the calls that it was inlined at, innermost first.
    pub fn inline_chain(&self, id: SiteId) -> impl Iterator<Item = SiteId> {
        std::iter::successors(Some(id), |&id| self.frame(self.site(id).frame).inlined_at)
    }

    /// Such as `std/word.tm:12`.
    pub fn describe(&self, id: SiteId) -> String {
        let site: &Site = self.site(id);
        format!("{}:{}", self.files[site.file].name, site.line)
    }
}
