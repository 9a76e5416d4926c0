//! The instructions that the compiler and the run-time routines use. All are the 704's own.
//!
//! The manual says where the cycles come from.

use strum::{Display, EnumIter, EnumString};

pub const WORDS: usize = 1 << 15;
pub const FIELD: u64 = WORDS as u64 - 1;
pub const SIGN: u64 = 1 << 35;
pub const MICROSECONDS_IN_A_CYCLE: u64 = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumIter, EnumString)]
#[strum(serialize_all = "UPPERCASE")]
#[rustfmt::skip]
pub enum Operation {
    Txi, Tix, Txh, Tnx, Txl,
    Htr, Tra, Tlq, Tsx, Tze, Tnz, Tpl, Tmi, Tov, Tqo, Cas,
    Cla, Cls, Cal, Ldq, Sto, Slw, Stq, Sta, Std,
    Add, Sub, Mpy, Dvp, Ana, Ans, Ora, Ors,
    Lxa, Lxd, Sxd, Pax, Pdx, Pxd,
    Als, Ars, Lls, Lrs, Lgl,
    Rnd, Ssp, Ssm, Com,
    Fad, Fmp, Fdp,
    Rds, Wrs, Cpy, Cad,
}

impl Operation {
    /// Its word, with every field zero. The first octal digit holds the sign.
    #[rustfmt::skip]
    pub fn word(self) -> u64 {
        use Operation::*;
        let code = match self {
            Txi => 0o1000, Tix => 0o2000, Txh => 0o3000, Tnx => 0o6000, Txl => 0o7000,
            Htr => 0o0000, Tra => 0o0020, Tlq => 0o0040, Tsx => 0o0074, Tze => 0o0100,
            Tnz => 0o4100, Tpl => 0o0120, Tmi => 0o4120, Tov => 0o0140, Tqo => 0o0161, Cas => 0o0340,
            Cla => 0o0500, Cls => 0o0502, Cal => 0o4500, Ldq => 0o0560, Sto => 0o0601, Slw => 0o0602,
            Stq => 0o4600, Sta => 0o0621, Std => 0o0622,
            Add => 0o0400, Sub => 0o0402, Mpy => 0o0200, Dvp => 0o0221,
            Ana => 0o4320, Ans => 0o0320, Ora => 0o4501, Ors => 0o4602,
            Lxa => 0o0534, Lxd => 0o4534, Sxd => 0o4634, Pax => 0o0734, Pdx => 0o4734, Pxd => 0o4754,
            Als => 0o0767, Ars => 0o0771, Lls => 0o0763, Lrs => 0o0765, Lgl => 0o4763,
            Rnd | Ssp | Com => 0o0760, Ssm => 0o4760,
            Fad => 0o0300, Fmp => 0o0260, Fdp => 0o0241,
            Rds => 0o0762, Wrs => 0o0766, Cpy => 0o0700, Cad => 0o4700,
        };
        code << 24 | self.own_address().unwrap_or(0)
    }

    /// A few instructions share one code, and are told apart by their addresses.
    pub fn own_address(self) -> Option<u64> {
        match self {
            Self::Rnd => Some(8),
            Self::Ssp | Self::Ssm => Some(3),
            Self::Com => Some(6),
            _ => None,
        }
    }

    /// Whether it is of type A, which has a decrement and only three bits of code.
    pub fn has_decrement(self) -> bool {
        matches!(self, Self::Txi | Self::Tix | Self::Txh | Self::Tnx | Self::Txl)
    }

    /// The cycles that it takes. A shift of more than nine `places` takes one more for each twelve.
    pub fn cycles(self, places: u64) -> u64 {
        match self {
            Self::Mpy | Self::Dvp => 20,
            Self::Fad => 7,
            Self::Fmp => 17,
            Self::Fdp => 18,
            Self::Ana | Self::Cas => 3,
            Self::Ans => 4,
            Self::Als | Self::Ars | Self::Lls | Self::Lrs | Self::Lgl => {
                2 + places.saturating_sub(9).div_ceil(12)
            }
            _ => 2,
        }
    }
}
