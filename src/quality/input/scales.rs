//! Works out each stream's scale from its first values.

use super::InputOptions;
use super::files::Surveyed;
use super::grid::{Fractions, common_step};
use super::range::{Range, Seen};
use crate::AnyDistribution;
use crate::error::{Result, ensure};
use crate::quality::rounding::Rounding;
use crate::quality::scale::{Grid, Number, Scale};
use crate::quality::side_by_side::side_by_side;

/// Rounding is told from this many values.
const ROUNDED_VALUES: usize = 1 << 14;
/// Columns shorter than these say too little alone, and are judged together.
const LEAST_ROWS: usize = 64;
const LEAST_ROWS_FOR_RANGE: usize = 8;

#[derive(Clone)]
pub struct Inferred {
    pub scale: Scale,
    /// What the values should be, in words.
    pub law: String,
    /// What was assumed.
    pub note: Option<String>,
    /// Why a pass could not be trusted.
    pub doubt: Option<String>,
}

impl Inferred {
    fn new(scale: Scale, law: String) -> Self {
        Self { scale, law, note: None, doubt: None }
    }

    fn of_range(range: Range, is_guessed: bool) -> Self {
        let (Range { low, high }, count) = (range, range.count());
        let is_word = low == 0 && [1 << 32, 1 << 64].contains(&count);
        let law = match (low, count) {
            (0, 2) => "uniform bits".into(),
            _ if is_word => format!("uniform {}-bit words", count.ilog2()),
            _ => format!("uniform whole numbers from {low} to {high}"),
        };
        let note = format!(
            "Whole numbers were taken to be uniform from {low} to {high}; give the range if it is another."
        );
        Self {
            note: (is_guessed && !is_word).then_some(note),
            ..Self::new(Scale::Integers { low, count, is_guessed }, law)
        }
    }

    fn of_grid(grid: Grid, resolution: &str) -> Self {
        Self::new(Scale::Fractions(grid), format!("uniform on [0, 1) at {resolution}"))
    }
}

/// The scale of each column, or why its values have none.
pub fn infer(columns: &[Surveyed], options: &InputOptions) -> Result<Vec<Result<Inferred, String>>> {
    let for_all = |inferred: Inferred| Ok(vec![Ok(inferred); columns.len()]);
    let pooled = |is_taken: &dyn Fn(usize) -> bool| {
        let taken = columns.iter().enumerate().filter(|&(index, _)| is_taken(index));
        let values = taken.flat_map(|(_, column)| &column.values).copied();
        (columns[0].values.len() < LEAST_ROWS).then(|| values.collect::<Vec<_>>())
    };
    if let Some(distribution) = &options.distribution {
        if let Some(values) = pooled(&|_| true) {
            return for_all(of_law(distribution, &values)?);
        }
        return side_by_side(columns.len(), |index| of_law(distribution, &columns[index].values).map(Ok))
            .into_iter()
            .collect();
    }
    if let Some(range) = &options.range {
        let (low, high) = (*range.start(), *range.end());
        let fits = high.checked_sub(low).is_some_and(|span| (1..1 << 64).contains(&span));
        ensure!(fits, InvalidParameter, "the range must hold from 2 to 2^64 whole numbers");
        return for_all(Inferred::of_range(Range { low, high }, false));
    }
    if let Some(bits) = options.bits {
        ensure!((1..=53).contains(&bits), InvalidParameter, "the resolution must be from 1 to 53 bits");
        return for_all(Inferred::of_grid(Grid::truncated(bits), &format!("{bits} bits")));
    }

    let seen: Vec<Option<Seen>> = columns.iter().map(|column| whole_numbers(&column.values)).collect();
    let wholes =
        columns.iter().zip(&seen).filter(|(_, seen)| seen.is_some()).flat_map(|(column, _)| &column.values);
    let shared = of_signs(wholes).map(Ok);
    let shared = shared
        .or_else(|| shared_range(&seen.iter().flatten().copied().collect::<Vec<_>>()).map(of_whole_numbers));
    let shared_fractions = pooled(&|index| seen[index].is_none()).map(|values| of_fractions(&values));
    let of_column = |(column, seen): (&Surveyed, &Option<Seen>)| match (column.known_count, *seen) {
        (Some(count), _) => Ok(Inferred::of_range(Range { low: 0, high: i128::from(count) - 1 }, false)),
        (_, Some(seen)) => shared.clone().unwrap_or_else(|| of_whole_numbers(seen)),
        _ => Ok(shared_fractions.clone().unwrap_or_else(|| of_fractions(&column.values))),
    };
    Ok(side_by_side(columns.len(), |index| of_column((&columns[index], &seen[index]))))
}

/// What was seen, if every value is whole.
fn whole_numbers(values: &[Number]) -> Option<Seen> {
    // Bounds far past 64 bits keep differences from overflowing.
    let seen = |value: &Number| {
        let whole = value.whole()?.clamp(-1 << 100, 1 << 100);
        Some(Seen { ends: Range { low: whole, high: whole }, values: 1 })
    };
    values[1..].iter().try_fold(seen(&values[0])?, |all, value| Some(all.joined(seen(value)?)))
}

/// The steps of a random walk, which a range would take for three values.
fn of_signs<'a>(mut values: impl Iterator<Item = &'a Number> + Clone) -> Option<Inferred> {
    let are_signs = values.clone().all(|x| x.value().abs() == 1.0) && values.any(|x| x.value() < 0.0);
    let note = "The values were taken to be -1 or 1; give the range if 0 should come too.";
    are_signs
        .then(|| Inferred { note: Some(note.into()), ..Inferred::new(Scale::Signs, "uniform signs".into()) })
}

/// All the columns as one, if most have the same range. One that falls short of it is then at fault.
fn shared_range(columns: &[Seen]) -> Option<Seen> {
    let all = columns.iter().copied().reduce(Seen::joined)?;
    let filling = columns.iter().filter(|column| column.fill(all.ends)).count();
    (columns[0].values < LEAST_ROWS_FOR_RANGE || 4 * filling >= 3 * columns.len()).then_some(all)
}

fn of_whole_numbers(seen: Seen) -> Result<Inferred, String> {
    let Range { low, high } = seen.ends;
    if low < i64::MIN.into() || high > u64::MAX.into() || high - low >= 1 << 64 {
        return Err("its whole numbers need more than 64 bits".into());
    }
    let (range, is_sure) = seen.guess();
    let doubt = format!(
        "its whole numbers go from {low} to {high}, which is no usual range, and the verdict rests on it; give --range MIN,MAX"
    );
    Ok(Inferred { doubt: (!is_sure).then_some(doubt), ..Inferred::of_range(range, true) })
}

/// The first values that suit, each once and in order.
fn distinct(values: &[Number], suits: impl Fn(&f64) -> bool) -> Vec<f64> {
    let mut distinct: Vec<f64> =
        values.iter().map(|number| number.value()).filter(suits).take(ROUNDED_VALUES).collect();
    distinct.sort_by(f64::total_cmp);
    distinct.dedup();
    distinct
}

fn of_fractions(values: &[Number]) -> Inferred {
    let (mut grid, resolution) = Fractions::new(distinct(values, |value| (0.0..=1.0).contains(value))).grid();
    // Rounding gives 0 and 1 half a cell each, but whole numbers over their greatest give each a whole one.
    let count = |end: f64| values.iter().filter(|number| number.value() == end).count() as f64;
    let of_one_cell = values.len() as f64 / grid.steps as f64;
    let are_full = count(0.0) + count(1.0) > of_one_cell + 4.0 * of_one_cell.sqrt() + 2.0;
    if are_full && grid.offset == 0.5 && grid.steps >= 10 && count(0.0).min(count(1.0)) > 0.0 {
        grid = grid.with_both_ends();
    }
    let note = format!("The values have {resolution}, and only that resolution was tested.");
    Inferred { note: (grid.bits < 32).then_some(note), ..Inferred::of_grid(grid, &resolution) }
}

fn of_law(distribution: &AnyDistribution, values: &[Number]) -> Result<Inferred> {
    let distinct = distinct(values, |value| value.is_finite());
    let (mut rounding, largest) =
        (Rounding::of(&distinct), distinct.iter().fold(0.0, |size, x| x.abs().max(size)));
    // As when values are rounded to quarters.
    if let Some(step) =
        common_step(&distinct, 2.0 * rounding.epsilon() * largest).filter(|&step| step > 1.5 * rounding.step)
    {
        rounding.step = format!("{step:.5e}").parse().unwrap_or(step);
    }
    let scale = Scale::of_law(distribution, rounding)?;
    let is_rounded = matches!(&scale, Scale::Law(law, _) if !law.is_discrete);
    let inner = distinct.iter().skip(distinct.len() / 10).take(distinct.len() * 4 / 5);
    let law = match rounding.describe(inner.fold(0.0, |size, x| x.abs().max(size))).filter(|_| is_rounded) {
        Some(rounded) => format!("{distribution}, {rounded}"),
        None if is_rounded && rounding.is_single => format!("{distribution}, in f32"),
        None => distribution.to_string(),
    };
    Ok(Inferred::new(scale, law))
}
