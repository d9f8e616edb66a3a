//! Encodes the few x86-64 instructions that are needed, and links jumps to labels.
//!
//! Operations on registers are on 64 bits unless their names say otherwise.

use rustc_hash::FxHashMap;

/// The image is three sections of this size: tables, code, and code that seldom runs.
const SECTION: usize = 8 << 20;
pub const IMAGE: usize = 3 * SECTION;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Reg(pub u8);
#[derive(Debug, Clone, Copy)]
pub struct Ymm(pub u8);

/// A base, an index with the logarithm of its scale, and a distance.
#[derive(Debug, Clone, Copy)]
pub struct Mem(pub Reg, pub Option<(Reg, u8)>, pub i32);

#[derive(Debug, Clone, Copy)]
pub enum Operand {
    Register(u8),
    Memory(Mem),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Label(u32);

#[derive(Clone, Copy)]
pub enum Section {
    Tables,
    Hot,
    Cold,
}

#[derive(Clone, Copy)]
pub enum Alu {
    Add = 0,
    Or = 1,
    And = 4,
    Sub = 5,
    Xor = 6,
    Cmp = 7,
}

#[derive(Clone, Copy)]
pub enum Shift {
    RotateRight = 1,
    Left = 4,
    Right = 5,
}

#[derive(Clone, Copy)]
pub enum Count {
    Ones = 0xb8,
    TrailingZeros = 0xbc,
    LeadingZeros = 0xbd,
}

/// Comparisons are unsigned, but for `LESS` and `GREATER`.
#[derive(Clone, Copy)]
pub struct Condition(u8);
pub const OVERFLOW: Condition = Condition(0);
pub const BELOW: Condition = Condition(2);
pub const NOT_BELOW: Condition = Condition(3);
pub const EQUAL: Condition = Condition(4);
pub const NOT_EQUAL: Condition = Condition(5);
pub const ABOVE: Condition = Condition(7);
pub const NEGATIVE: Condition = Condition(8);
pub const LESS: Condition = Condition(12);
pub const GREATER: Condition = Condition(15);

/// An instruction with a VEX prefix: its opcode map, its byte of width, length and prefix, and its opcode.
#[derive(Clone, Copy)]
pub struct Vex(u8, u8, u8);
pub const VPSHUFB: Vex = Vex(2, 0x05, 0x00);
pub const VPMINUB: Vex = Vex(1, 0x05, 0xda);
pub const VPADDUSB: Vex = Vex(1, 0x05, 0xdc);
pub const VPSUBB: Vex = Vex(1, 0x05, 0xf8);
pub const VPAND: Vex = Vex(1, 0x05, 0xdb);
pub const VPOR: Vex = Vex(1, 0x05, 0xeb);
pub const VPCMPEQB: Vex = Vex(1, 0x05, 0x74);
pub const VMOVDQU: Vex = Vex(1, 0x06, 0x6f);
pub const VMOVDQU_STORE: Vex = Vex(1, 0x06, 0x7f);
pub const VMOVD: Vex = Vex(1, 0x01, 0x6e);
pub const VPBROADCASTB: Vex = Vex(2, 0x05, 0x78);
pub const VPBROADCASTD: Vex = Vex(2, 0x05, 0x58);
/// The inverse of the first source, and the second.
pub const ANDN: Vex = Vex(2, 0x80, 0xf2);
/// The second source, shifted by the first.
pub const SHRX: Vex = Vex(2, 0x83, 0xf7);
pub const SHLX: Vex = Vex(2, 0x81, 0xf7);
/// As many low bits of the second source as the first says.
pub const BZHI: Vex = Vex(2, 0x80, 0xf5);
/// The bits of the first source that the second selects.
pub const PEXT: Vex = Vex(2, 0x82, 0xf5);

/// Four bytes that are to hold a label's place, less `from`.
#[derive(Clone, Copy)]
struct Link {
    at: usize,
    from: usize,
    label: Label,
}

/// Collects bytes for the ends of the sections, until [`Assembler::flush`] puts them in the image.
pub struct Assembler {
    /// For each section, the bytes in the image and those that are to follow.
    flushed: [usize; 3],
    pending: [Vec<u8>; 3],
    pub section: Section,
    places: Vec<Option<u32>>,
    links: Vec<Link>,
    /// The links to each label that is still to move.
    provisional: FxHashMap<u32, Vec<Link>>,
    tables: FxHashMap<Vec<u8>, i32>,
}

impl Assembler {
    pub fn new() -> Assembler {
        Assembler {
            flushed: [0; 3],
            pending: Default::default(),
            section: Section::Hot,
            places: Vec::new(),
            links: Vec::new(),
            provisional: FxHashMap::default(),
            tables: FxHashMap::default(),
        }
    }

    pub fn label(&mut self) -> Label {
        self.places.push(None);
        Label(self.places.len() as u32 - 1)
    }

    pub fn place_of(&self, label: Label) -> Option<u32> {
        self.places[label.0 as usize]
    }

    pub fn bind(&mut self, label: Label) {
        self.places[label.0 as usize] = Some(self.position() as u32);
        self.links.extend(self.provisional.remove(&label.0).unwrap_or_default());
    }

    /// Goes on at the start of a cache line. No code may fall through to here.
    pub fn align(&mut self) {
        const TRAP: u8 = 0xcc;
        self.put(&[TRAP; 64][..self.position().wrapping_neg() % 64]);
    }

    /// Binds a label that may be bound again, even after a flush. All jumps to it then follow.
    pub fn bind_for_now(&mut self, label: Label) {
        self.bind(label);
        self.provisional.insert(label.0, Vec::new());
    }

    /// Puts what is pending in the image. If that is full, it changes nothing and says so.
    pub fn flush(&mut self, image: &mut [u8]) -> bool {
        if (0..3).any(|section| self.flushed[section] + self.pending[section].len() > SECTION) {
            return false;
        }
        for (section, bytes) in self.pending.iter_mut().enumerate() {
            image[section * SECTION + self.flushed[section]..][..bytes.len()].copy_from_slice(bytes);
            self.flushed[section] += bytes.len();
            bytes.clear();
        }
        for link in self.links.drain(..) {
            let place = self.places[link.label.0 as usize].expect("a label in use is bound");
            image[link.at..][..4].copy_from_slice(&place.wrapping_sub(link.from as u32).to_le_bytes());
            if let Some(links) = self.provisional.get_mut(&link.label.0) {
                links.push(link);
            }
        }
        true
    }

    /// Where these bytes are in the image.
    pub fn table(&mut self, bytes: &[u8]) -> i32 {
        if let Some(&known) = self.tables.get(bytes) {
            return known;
        }
        let place = self.fresh_table(bytes);
        self.tables.insert(bytes.to_vec(), place);
        place
    }

    /// Where a table of these labels' places is, at four bytes each.
    pub fn table_of_labels(&mut self, labels: &[Label]) -> i32 {
        let place = self.fresh_table(&vec![0; 4 * labels.len()]);
        let ats = (place as usize..).step_by(4);
        self.links.extend(ats.zip(labels).map(|(at, &label)| Link { at, from: 0, label }));
        place
    }

    fn fresh_table(&mut self, bytes: &[u8]) -> i32 {
        let pending = &mut self.pending[Section::Tables as usize];
        let place = self.flushed[Section::Tables as usize] + pending.len();
        pending.extend(bytes);
        pending.resize(pending.len().next_multiple_of(32), 0);
        place as i32
    }

    pub fn jump(&mut self, label: Label) {
        self.put(&[0xe9]);
        self.link(label);
    }

    pub fn jump_if(&mut self, condition: Condition, label: Label) {
        self.put(&[0x0f, 0x80 | condition.0]);
        self.link(label);
    }

    pub fn jump_to(&mut self, address: Reg) {
        self.encode(0, &[0xff], 4, address);
    }

    pub fn ret(&mut self) {
        self.put(&[0xc3]);
    }

    pub fn vzeroupper(&mut self) {
        self.put(&[0xc5, 0xf8, 0x77]);
    }

    pub fn set(&mut self, to: Reg, value: u64) {
        let wide = u32::try_from(value).is_err();
        if wide || to.0 >= 8 {
            self.put(&[REX | u8::from(wide) << 3 | to.0 >> 3]);
        }
        self.put(&[0xb8 | to.0 & 7]);
        self.put(&value.to_le_bytes()[..if wide { 8 } else { 4 }]);
    }

    pub fn load(&mut self, to: Reg, from: impl Into<Operand>) {
        self.encode(WIDE, &[0x8b], to.0, from);
    }

    pub fn load32(&mut self, to: Reg, from: impl Into<Operand>) {
        self.encode(0, &[0x8b], to.0, from);
    }

    pub fn load16(&mut self, to: Reg, from: Mem) {
        self.encode(0, &[0x0f, 0xb7], to.0, from);
    }

    pub fn load8(&mut self, to: Reg, from: Mem) {
        self.encode(0, &[0x0f, 0xb6], to.0, from);
    }

    pub fn store(&mut self, to: Mem, from: Reg) {
        self.encode(WIDE, &[0x89], from.0, to);
    }

    pub fn store_constant(&mut self, to: Mem, value: i32) {
        self.encode(WIDE, &[0xc7], 0, to);
        self.put(&value.to_le_bytes());
    }

    pub fn store8(&mut self, to: Mem, from: Reg) {
        self.encode(REX, &[0x88], from.0, to);
    }

    pub fn store8_constant(&mut self, to: Mem, value: u8) {
        self.encode(0, &[0xc6], 0, to);
        self.put(&[value]);
    }

    pub fn compare8(&mut self, cell: Mem, value: u8) {
        self.encode(0, &[0x80], Alu::Cmp as u8, cell);
        self.put(&[value]);
    }

    pub fn alu(&mut self, operation: Alu, to: Reg, from: impl Into<Operand>) {
        self.encode(WIDE, &[(operation as u8) << 3 | 3], to.0, from);
    }

    pub fn alu_to(&mut self, operation: Alu, to: Mem, from: Reg) {
        self.encode(WIDE, &[(operation as u8) << 3 | 1], from.0, to);
    }

    pub fn alu_constant(&mut self, operation: Alu, to: impl Into<Operand>, value: i32) {
        let small = i8::try_from(value).is_ok();
        self.encode(WIDE, &[if small { 0x83 } else { 0x81 }], operation as u8, to);
        self.put(&value.to_le_bytes()[..if small { 1 } else { 4 }]);
    }

    pub fn shift(&mut self, shift: Shift, value: Reg, places: u8) {
        self.encode(WIDE, &[0xc1], shift as u8, value);
        self.put(&[places]);
    }

    pub fn not32(&mut self, value: Reg) {
        self.encode(0, &[0xf7], 2, value);
    }

    pub fn count32(&mut self, count: Count, value: Reg) {
        self.put(&[0xf3]);
        self.encode(0, &[0x0f, count as u8], value.0, value);
    }

    pub fn leading_zeros(&mut self, value: Reg) {
        self.put(&[0xf3]);
        self.encode(WIDE, &[0x0f, Count::LeadingZeros as u8], value.0, value);
    }

    pub fn multiply(&mut self, to: Reg, by: impl Into<Operand>) {
        self.encode(WIDE, &[0x0f, 0xaf], to.0, by);
    }

    pub fn load_if(&mut self, condition: Condition, to: Reg, from: impl Into<Operand>) {
        self.encode(WIDE, &[0x0f, 0x40 | condition.0], to.0, from);
    }

    pub fn bits(&mut self, operation: Vex, to: Reg, first: Reg, second: impl Into<Operand>) {
        self.vex(operation, to.0, first.0, second);
    }

    pub fn vector(&mut self, operation: Vex, to: Ymm, first: Ymm, second: impl Into<Operand>) {
        self.vex(operation, to.0, first.0, second);
    }

    pub fn vector_move(&mut self, operation: Vex, vector: Ymm, other: impl Into<Operand>) {
        self.vex(operation, vector.0, 0, other);
    }

    /// The top bit of each byte.
    pub fn signs(&mut self, to: Reg, from: Ymm) {
        self.vex(Vex(1, 0x05, 0xd7), to.0, 0, from);
    }

    /// Replaces the bytes of `to` by those of `other` where `mask` has its top bit set.
    pub fn blend(&mut self, to: Ymm, other: impl Into<Operand>, mask: Ymm) {
        self.vex(Vex(3, 0x05, 0x4c), to.0, to.0, other);
        self.put(&[mask.0 << 4]);
    }

    pub fn swap_halves(&mut self, vector: Ymm) {
        self.vex(Vex(3, 0x85, 0x00), vector.0, 0, vector);
        self.put(&[0x4e]);
    }

    fn position(&self) -> usize {
        let section = self.section as usize;
        section * SECTION + self.flushed[section] + self.pending[section].len()
    }

    fn put(&mut self, bytes: &[u8]) {
        self.pending[self.section as usize].extend_from_slice(bytes);
    }

    fn link(&mut self, label: Label) {
        let at = self.position();
        self.links.push(Link { at, from: at + 4, label });
        self.put(&[0; 4]);
    }

    fn encode(&mut self, rex: u8, opcode: &[u8], register: u8, operand: impl Into<Operand>) {
        let operand = operand.into();
        let rex = rex | high_bits(register, operand);
        if rex != 0 {
            self.put(&[REX | rex]);
        }
        self.put(opcode);
        self.operands(register, operand);
    }

    fn vex(&mut self, Vex(map, form, opcode): Vex, register: u8, first: u8, operand: impl Into<Operand>) {
        let operand = operand.into();
        self.put(&[0xc4, !high_bits(register, operand) << 5 | map, form | (!first & 15) << 3, opcode]);
        self.operands(register, operand);
    }

    fn operands(&mut self, register: u8, operand: Operand) {
        let register = (register & 7) << 3;
        let Mem(base, index, distance) = match operand {
            Operand::Register(other) => return self.put(&[0xc0 | register | other & 7]),
            Operand::Memory(memory) => memory,
        };
        // Bases 4 and 5 have special meanings in the short forms.
        let base = base.0 & 7;
        let (mode, length) = match distance {
            0 if base != 5 => (0x00, 0),
            -128..128 => (0x40, 1),
            _ => (0x80, 4),
        };
        match index {
            Some((index, scale)) => self.put(&[mode | register | 4, scale << 6 | (index.0 & 7) << 3 | base]),
            None if base == 4 => self.put(&[mode | register | 4, 0x24]),
            None => self.put(&[mode | register | base]),
        }
        self.put(&distance.to_le_bytes()[..length]);
    }
}

const REX: u8 = 0x40;
const WIDE: u8 = 0x08;

/// The fourth bit of each register's number, as a prefix holds them.
fn high_bits(register: u8, operand: Operand) -> u8 {
    let (index, base) = match operand {
        Operand::Register(other) => (0, other),
        Operand::Memory(Mem(base, index, _)) => (index.map_or(0, |(index, _)| index.0), base.0),
    };
    (register >> 3) << 2 | (index >> 3) << 1 | base >> 3
}

impl Condition {
    pub fn opposite(self) -> Condition {
        Condition(self.0 ^ 1)
    }
}

impl From<Reg> for Operand {
    fn from(register: Reg) -> Operand {
        Operand::Register(register.0)
    }
}

impl From<Ymm> for Operand {
    fn from(vector: Ymm) -> Operand {
        Operand::Register(vector.0)
    }
}

impl From<Mem> for Operand {
    fn from(memory: Mem) -> Operand {
        Operand::Memory(memory)
    }
}
