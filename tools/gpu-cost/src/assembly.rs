//! Reads the text that RADV gives for a shader.

use std::collections::HashMap;

use anyhow::{Context, Result, bail};

/// Where the named registers lie among the scalar ones.
pub const VCC: usize = 106;
pub const EXEC: usize = 126;
pub const SCC: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    /// The first register, and how many.
    Scalar(usize, usize),
    Vector(usize, usize),
    Constant(u64),
    /// The index of an instruction.
    Label(usize),
}

/// The bits `(value >> shift) & mask`, then with `flip` inverted. That covers sub-words, `|x|` and `-x`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Operand {
    pub place: Place,
    pub shift: u32,
    pub mask: u32,
    pub flip: u32,
}

#[derive(Debug)]
pub struct Instruction {
    /// Without the suffix of its encoding.
    pub name: String,
    pub operands: Vec<Operand>,
    /// Added to a memory address.
    pub offset: u32,
}

pub struct Shader {
    pub instructions: Vec<Instruction>,
    pub constants: Vec<u32>,
}

impl Shader {
    pub fn parse(text: &str) -> Result<Self> {
        let (code, data) = text.split_once("/* constant data */").unwrap_or((text, ""));
        let (mut lines, mut labels) = (Vec::new(), HashMap::new());
        for line in code.lines().filter_map(|line| line.split(';').next()).map(str::trim) {
            match line.strip_suffix(':') {
                Some(label) => drop(labels.insert(label, lines.len())),
                None if line.is_empty() || line.starts_with("s_waitcnt") || line.starts_with("s_clause") => {}
                None => lines.push(line),
            }
        }
        let read = |line: &&str| instruction(line, &labels).with_context(|| format!("cannot read `{line}`"));
        let words = data.split_whitespace().filter(|word| !word.starts_with('['));
        Ok(Self {
            instructions: lines.iter().map(read).collect::<Result<_>>()?,
            constants: words.map(|word| u32::from_str_radix(word, 16)).collect::<Result<_, _>>()?,
        })
    }
}

fn instruction(line: &str, labels: &HashMap<&str, usize>) -> Result<Instruction> {
    let mut words = line.split([' ', ',']).filter(|word| !word.is_empty());
    let name = words.next().unwrap_or_default();
    let name = ["_e32", "_e64", "_sdwa"].iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(name);
    // Carries are a second destination.
    let first_source = if name.contains("_co_") { 2 } else { usize::from(!name.starts_with("v_cmpx")) };
    let (mut operands, mut offset) = (Vec::<Operand>::new(), 0);
    // Only the report of a fault moves values between lanes. With no operands, running that is an error.
    for word in words.filter(|_| !name.ends_with("_dpp") && !name.starts_with("v_permlane")) {
        let (index, selection) = match word.split_once(':').filter(|_| !word.contains('[')) {
            None if ["offen", "glc", "dlc"].contains(&word) => continue,
            None => {
                operands.push(operand(word, labels)?);
                continue;
            }
            Some(("offset", bytes)) => {
                offset = integer(bytes)? as u32;
                continue;
            }
            Some(("dst_unused", "UNUSED_PAD") | (_, "DWORD")) => continue,
            Some(("dst_sel", selection)) => (0, selection),
            Some(("src0_sel", selection)) => (first_source, selection),
            Some(("src1_sel", selection)) => (first_source + 1, selection),
            Some(_) => bail!("unknown modifier {word}"),
        };
        let (unit, position) = selection.split_once('_').context("unknown selection")?;
        let (bits, selected) =
            (if unit == "BYTE" { 8 } else { 16 }, operands.get_mut(index).context("no such operand")?);
        (selected.shift, selected.mask) = (bits * position.parse::<u32>()?, (1 << bits) - 1);
    }
    Ok(Instruction { name: name.to_owned(), operands, offset })
}

fn integer(text: &str) -> Result<u64> {
    Ok(match text.strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16)?,
        None => text.parse::<i64>()? as u64,
    })
}

fn operand(word: &str, labels: &HashMap<&str, usize>) -> Result<Operand> {
    const SIGN: u32 = 1 << 31;
    if let Some(inner) = word.strip_prefix('-').filter(|rest| rest.starts_with(['v', 's', '|'])) {
        return Ok(Operand { flip: SIGN, ..operand(inner, labels)? });
    }
    if word.starts_with('|') {
        return Ok(Operand { mask: !SIGN, ..operand(word.trim_matches('|'), labels)? });
    }
    let registers = || -> Result<(usize, usize)> {
        let numbers = word[1..].trim_matches(['[', ']']);
        let (first, last) = numbers.split_once(':').unwrap_or((numbers, numbers));
        Ok((first.parse()?, last.parse::<usize>()? + 1 - first.parse::<usize>()?))
    };
    let place = match word {
        "vcc" => Place::Scalar(VCC, 2),
        "exec" => Place::Scalar(EXEC, 2),
        "vcc_lo" | "vcc_hi" => Place::Scalar(VCC + usize::from(word == "vcc_hi"), 1),
        "exec_lo" | "exec_hi" => Place::Scalar(EXEC + usize::from(word == "exec_hi"), 1),
        "src_scc" => Place::Scalar(SCC, 1),
        "null" | "off" => Place::Constant(0),
        _ if labels.contains_key(word) => Place::Label(labels[word]),
        _ if word.starts_with('s') => registers().map(|(first, count)| Place::Scalar(first, count))?,
        _ if word.starts_with('v') => registers().map(|(first, count)| Place::Vector(first, count))?,
        _ if word.contains('.') => Place::Constant(word.parse::<f32>()?.to_bits().into()),
        _ => Place::Constant(integer(word)?),
    };
    Ok(Operand { place, shift: 0, mask: u32::MAX, flip: 0 })
}
