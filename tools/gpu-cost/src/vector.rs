//! Vector instructions, as AMD's RDNA 2 instruction set manual defines them.

#![allow(clippy::disallowed_methods, reason = "no count depends on the last bit of a float")]

use crate::assembly::{EXEC, Instruction, Operand, Place};
use crate::wave::{Wave, compare};

impl Wave {
    /// `None` for an unknown instruction.
    pub fn run_vector(&mut self, instruction: &Instruction) -> Option<()> {
        let (name, operands) = (instruction.name.as_str(), &instruction.operands);
        let Operand { place: target, shift, mask, .. } = *operands.first()?;
        // These keep scalars in a vector register, whichever lanes are active.
        if name == "v_writelane_b32" || name == "v_readlane_b32" {
            let lane = self.word(instruction, 2, 0) as usize;
            self.set(target, lane, self.word(instruction, 1, lane).into());
            return Some(());
        }
        // A bit for each lane: of a comparison, or of a carry.
        let mut flags = 0;
        for lane in self.active_lanes() {
            let [old, a, b, c] = [0, 1, 2, 3].map(|index| self.word(instruction, index, lane));
            let wide = |index: usize| operands.get(index).map_or(0, |own| self.get(own.place, lane));
            let flag = |index: usize| wide(index) >> lane & 1;
            let double = |index: usize| f64::from_bits(wide(index));
            let result = match name {
                _ if name.starts_with("v_cmp") => {
                    let (a, b) = if operands.len() == 2 { (old, a) } else { (a, b) };
                    flags |= u64::from(compare(name, a, b)?) << lane;
                    continue;
                }
                _ if name.contains("_co_") => {
                    let (b, c) = (u64::from(b), u64::from(c));
                    let sum = match name.split('_').nth(1)? {
                        "add" => b + c + flag(4),
                        "sub" => b.wrapping_sub(c + flag(4)),
                        _ => c.wrapping_sub(b + flag(4)),
                    };
                    flags |= u64::from(sum >> 32 != 0) << lane;
                    sum
                }
                "v_add_f64" => (double(1) + double(2)).to_bits(),
                "v_mul_f64" => (double(1) * double(2)).to_bits(),
                "v_fma_f64" => double(1).mul_add(double(2), double(3)).to_bits(),
                "v_lshlrev_b64" => wide(2) << (a & 63),
                "v_lshrrev_b64" => wide(2) >> (a & 63),
                "v_cndmask_b32" => u64::from((if flag(3) == 1 { b } else { a } & mask) << shift),
                "v_swap_b32" => {
                    self.set(operands[1].place, lane, old.into());
                    a.into()
                }
                "v_readfirstlane_b32" => {
                    self.set(target, lane, a.into());
                    break;
                }
                _ => u64::from((computed(name, lane, [old, a, b, c])? & mask) << shift),
            };
            self.set(target, lane, result);
        }
        match name {
            _ if name.starts_with("v_cmpx") => self.set(Place::Scalar(EXEC, 2), 0, flags),
            _ if name.starts_with("v_cmp") => self.set(target, 0, flags),
            _ if name.contains("_co_") => self.set(operands[1].place, 0, flags),
            _ => {}
        }
        Some(())
    }
}

fn computed(name: &str, lane: usize, [old, a, b, c]: [u32; 4]) -> Option<u32> {
    let [x, y, z] = [a, b, c].map(f32::from_bits);
    let short_product = (a & 0xFF_FFFF).wrapping_mul(b & 0xFF_FFFF);
    let lanes_before = (1u64 << lane) - 1;
    Some(match name {
        "v_mov_b32" => a,
        "v_not_b32" => !a,
        "v_and_b32" => a & b,
        "v_or_b32" => a | b,
        "v_xor_b32" => a ^ b,
        "v_or3_b32" => a | b | c,
        "v_xor3_b32" => a ^ b ^ c,
        "v_and_or_b32" => a & b | c,
        "v_bfi_b32" => a & b | !a & c,
        "v_bfe_u32" => a.wrapping_shr(b) & (1u32.wrapping_shl(c) - 1),
        "v_bfrev_b32" => a.reverse_bits(),
        "v_lshlrev_b32" => b.wrapping_shl(a),
        "v_lshrrev_b32" => b.wrapping_shr(a),
        "v_ashrrev_i32" => (b as i32).wrapping_shr(a) as u32,
        "v_lshl_or_b32" => a.wrapping_shl(b) | c,
        "v_ffbh_u32" | "v_ffbl_b32" if a == 0 => u32::MAX,
        "v_ffbh_u32" => a.leading_zeros(),
        "v_ffbl_b32" => a.trailing_zeros(),
        "v_mbcnt_lo_u32_b32" => (a & lanes_before as u32).count_ones().wrapping_add(b),
        "v_mbcnt_hi_u32_b32" => (a & (lanes_before >> 32) as u32).count_ones().wrapping_add(b),

        "v_add_nc_u32" => a.wrapping_add(b),
        "v_sub_nc_u32" => a.wrapping_sub(b),
        "v_subrev_nc_u32" => b.wrapping_sub(a),
        "v_add3_u32" => a.wrapping_add(b).wrapping_add(c),
        "v_xad_u32" => (a ^ b).wrapping_add(c),
        "v_lshl_add_u32" => a.wrapping_shl(b).wrapping_add(c),
        "v_add_lshl_u32" => a.wrapping_add(b).wrapping_shl(c),
        "v_min_u32" => a.min(b),
        "v_max_u32" => a.max(b),
        "v_max_i32" => (a as i32).max(b as i32) as u32,
        "v_max3_u32" => a.max(b).max(c),
        "v_min_i32" => (a as i32).min(b as i32) as u32,
        "v_med3_i32" => (c as i32).clamp((a as i32).min(b as i32), (a as i32).max(b as i32)) as u32,
        "v_med3_u32" => c.clamp(a.min(b), a.max(b)),
        "v_mul_lo_u32" => a.wrapping_mul(b),
        "v_mul_hi_u32" => ((u64::from(a) * u64::from(b)) >> 32) as u32,
        "v_mul_u32_u24" => short_product,
        "v_mad_u32_u24" => short_product.wrapping_add(c),

        "v_cvt_f32_i32" => (a as i32 as f32).to_bits(),
        "v_cvt_f32_u32" => (a as f32).to_bits(),
        "v_cvt_u32_f32" => x as u32,
        "v_rcp_f32" | "v_rcp_iflag_f32" => x.recip().to_bits(),
        "v_add_f32" => (x + y).to_bits(),
        "v_sub_f32" => (x - y).to_bits(),
        "v_subrev_f32" => (y - x).to_bits(),
        "v_mul_f32" => (x * y).to_bits(),
        "v_fma_f32" | "v_fmaak_f32" | "v_fmamk_f32" => x.mul_add(y, z).to_bits(),
        "v_fmac_f32" => x.mul_add(y, f32::from_bits(old)).to_bits(),
        // The hardware promises one ulp, so two roots in three are made wrong by that much.
        "v_sqrt_f32" => (x.sqrt().to_bits() + a % 3).wrapping_sub(1),
        _ => return None,
    })
}
