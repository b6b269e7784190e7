//! Scalar instructions and branches. They run beside the vector ones, and are not counted.

use crate::assembly::{EXEC, Instruction, Place, SCC};
use crate::wave::{Wave, compare};

impl Wave {
    /// `None` for an unknown instruction.
    pub fn run_scalar(&mut self, instruction: &Instruction) -> Option<()> {
        let (name, target) = (instruction.name.as_str(), instruction.operands.first()?.place);
        let width = if name.ends_with("64") { u64::MAX } else { u32::MAX.into() };
        let operand =
            |index: usize| instruction.operands.get(index).map_or(0, |own| self.get(own.place, 0) & width);
        let (old, a, b, scc, exec) =
            (operand(0), operand(1), operand(2), self.scalars[SCC] == 1, self.exec());
        let (short, count) = (a as i16 as u64, b & u64::from(width.count_ones() - 1));

        let is_taken = match name {
            "s_branch" => Some(true),
            "s_cbranch_scc0" => Some(!scc),
            "s_cbranch_scc1" => Some(scc),
            "s_cbranch_execz" => Some(exec == 0),
            "s_cbranch_execnz" => Some(exec != 0),
            _ => None,
        };
        if let Some(is_taken) = is_taken {
            self.next = if is_taken { old as usize } else { self.next };
            return Some(());
        }
        if name.starts_with("s_cmp") {
            let other = if name.starts_with("s_cmpk") && name.ends_with("i32") { short } else { a };
            self.scalars[SCC] = compare(name, old as u32, other as u32)?.into();
            return Some(());
        }

        // Most set the condition code: to a carry, or to whether the result is not zero.
        let carrying = |sum: u64| (sum, sum >> 32 != 0);
        let testing = |bits: u64| (bits, bits & width != 0);
        let (result, scc) = match name.rsplit_once('_')?.0 {
            "s_mov" => (a, scc),
            "s_movk" => (short, scc),
            "s_cmov" => (if scc { a } else { old }, scc),
            "s_cmovk" => (if scc { short } else { old }, scc),
            "s_cselect" => (if scc { a } else { b }, scc),
            // Only the address of the shader's constants is made from it.
            "s_getpc" => (0, scc),
            "s_add" => carrying(a + b),
            "s_addc" => carrying(a + b + u64::from(scc)),
            "s_addk" => carrying(old.wrapping_add(short)),
            "s_sub" => carrying(a.wrapping_sub(b)),
            "s_lshl1_add" | "s_lshl2_add" | "s_lshl3_add" | "s_lshl4_add" => {
                carrying((a << name[6..7].parse::<u32>().ok()?) + b)
            }
            "s_mul" => (a * b, scc),
            "s_mulk" => (old.wrapping_mul(short), scc),
            "s_mul_hi" if name.ends_with("u32") => ((a * b) >> 32, scc),
            "s_min" if name.ends_with("u32") => (a.min(b), a < b),
            "s_max" if name.ends_with("u32") => (a.max(b), a > b),
            "s_min" => ((a as i32).min(b as i32) as u64, (a as i32) < b as i32),
            "s_max" => ((a as i32).max(b as i32) as u64, a as i32 > b as i32),
            "s_abs" => testing((a as i32).unsigned_abs().into()),
            "s_not" => testing(!a),
            "s_and" => testing(a & b),
            "s_andn2" => testing(a & !b),
            "s_or" => testing(a | b),
            "s_orn2" => testing(a | !b),
            "s_nor" => testing(!(a | b)),
            "s_nand" => testing(!(a & b)),
            "s_xnor" => testing(!(a ^ b)),
            "s_xor" => testing(a ^ b),
            "s_lshl" => testing(a << count),
            "s_lshr" => testing(a >> count),
            "s_ashr" => testing((a as i32 >> count) as u64),
            "s_bfe" if name.ends_with("u32") => testing(a >> count & ((1 << (b >> 16 & 63)) - 1)),
            "s_bfm" => (((1 << (a & 31)) - 1) << count, scc),
            "s_brev" => ((a as u32).reverse_bits().into(), scc),
            "s_pack_ll_b32" => (a & 0xFFFF | b << 16, scc),
            "s_ff1_i32" => (if a == 0 { u64::MAX } else { a.trailing_zeros().into() }, scc),
            "s_flbit_i32" => (if a == 0 { u64::MAX } else { (a as u32).leading_zeros().into() }, scc),
            "s_and_saveexec" => {
                self.set(Place::Scalar(EXEC, 2), 0, a & exec);
                (exec, a & exec != 0)
            }
            _ => return None,
        };
        self.set(target, 0, result);
        self.scalars[SCC] = scc.into();
        Some(())
    }
}
