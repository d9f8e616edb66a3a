//! The constant vectors that generated code uses.

use super::emit::IMAGE;
use super::x86::{Assembler, Mem, Operand, Reg, VMOVD, VMOVDQU, VPAND, VPBROADCASTD, VPCMPEQB, VPSHUFB, Ymm};

/// Each is read from the image, unless there is a register to spare for it. A loop that reads them
/// all would wait for its loads more than for anything else.
#[derive(Default)]
pub struct Constants {
    spare: Vec<Ymm>,
    /// Each with its place in the image.
    held: Vec<(i32, Ymm)>,
}

impl Constants {
    /// The code that uses them must be reached by way of [`Self::load_held`].
    pub fn held_in(spare: Vec<Ymm>) -> Constants {
        Constants { spare, held: Vec::new() }
    }

    /// `byte` gives the byte at each index.
    pub fn get(&mut self, x86: &mut Assembler, byte: impl Fn(u8) -> u8) -> Operand {
        let place: i32 = x86.table(&std::array::from_fn::<u8, 32, _>(|index| byte(index as u8)));
        let known: Option<Ymm> = self.held.iter().find(|held| held.0 == place).map(|held| held.1);
        let fresh = || self.spare.pop().inspect(|&register| self.held.push((place, register)));
        known.or_else(fresh).map_or(Mem(IMAGE, None, place).into(), Operand::from)
    }

    /// As [`Self::get`], for where only a register will do. That is `otherwise` unless it is held.
    pub fn register(&mut self, x86: &mut Assembler, otherwise: Ymm, byte: impl Fn(u8) -> u8) -> Ymm {
        match self.get(x86, byte) {
            Operand::Register(held) => Ymm(held),
            Operand::Memory(place) => {
                x86.vector_move(VMOVDQU, otherwise, place);
                otherwise
            }
        }
    }

    pub fn load_held(&self, x86: &mut Assembler) {
        for &(place, register) in &self.held {
            x86.vector_move(VMOVDQU, register, Mem(IMAGE, None, place));
        }
    }

    /// Makes a byte of ones for each of the low 32 bits that is set.
    pub fn spread(&mut self, x86: &mut Assembler, mask: Ymm, bits: Reg) {
        let (owners, own_bit) = (self.get(x86, |byte| byte / 8), self.get(x86, |byte| 1 << (byte % 8)));
        x86.vector_move(VMOVD, mask, bits);
        x86.vector_move(VPBROADCASTD, mask, mask);
        x86.vector(VPSHUFB, mask, mask, owners);
        x86.vector(VPAND, mask, mask, own_bit);
        x86.vector(VPCMPEQB, mask, mask, own_bit);
    }
}
