//! How many children of each successor type: a small integer program with coefficients 0 and 1.
//!
//! The counts are found digit by digit in binary, lowest first. What is left of the bounds after
//! each digit is all that matters, so the time grows with the length of a bound and not its value.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::budget::{Budget, Limit};

/// A bound on the sum of some of the counts.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub is_lower: bool,
    pub bound: u64,
    /// For each type, whether it is in the sum.
    pub columns: Vec<bool>,
}

impl Row {
    pub fn at_least(bound: u64) -> Self {
        Self { is_lower: true, bound, columns: Vec::new() }
    }

    pub fn at_most(bound: u64) -> Self {
        Self { is_lower: false, bound, columns: Vec::new() }
    }
}

/// The type whose digit is chosen next, and what is left of each bound in units of that digit.
type Rest = (usize, Vec<u64>);

/// A count for each type that meets all rows, none of which could be lower.
pub(super) fn multiplicities(
    rows: &[&Row],
    columns: usize,
    budget: &Budget,
) -> Result<Option<Vec<u64>>, Limit> {
    // Each rest that was reached, with the one before it and the digit that led from there.
    let mut seen: IndexMap<Rest, Option<(usize, bool)>, FxBuildHasher> = IndexMap::default();
    let mut pending = vec![((0, rows.iter().map(|row| row.bound).collect()), None)];
    while let Some((rest, before)) = pending.pop() {
        budget.check()?;
        if seen.contains_key(&rest) {
            continue;
        }
        let (index, _) = seen.insert_full(rest, before);
        let (column, left) = seen.get_index(index).expect("it was just inserted").0;
        let open = || rows.iter().zip(left).filter(|(row, left)| row.is_lower && **left > 0);
        if open().next().is_none() {
            let mut digits: Vec<_> = std::iter::successors(before, |it| seen[it.0]).collect();
            digits.reverse();
            return Ok(Some(trimmed(rows, counts(columns, digits.iter().map(|digit| digit.1)))));
        }
        // No count needs more digits than the largest bound has.
        let first_useful = if open().all(|(_, left)| *left == 1) { *column } else { 0 };
        if open().any(|(row, _)| !row.columns[first_useful..].contains(&true)) {
            continue;
        }
        if *column == columns {
            let half = |(row, left): (&&Row, &u64)| left / 2 + u64::from(row.is_lower) * (left % 2);
            let halves = rows.iter().zip(left).map(half);
            pending.push(((0, halves.collect()), Some((index, false))));
            continue;
        }
        pending.push(((column + 1, left.clone()), Some((index, false))));
        let after_one = rows.iter().zip(left).map(|(row, &left)| match row.columns[*column] {
            false => Some(left),
            true if row.is_lower => Some(left.saturating_sub(1)),
            true => left.checked_sub(1),
        });
        if open().any(|(row, _)| row.columns[*column])
            && let Some(left) = after_one.collect()
        {
            pending.push(((column + 1, left), Some((index, true))));
        }
    }
    Ok(None)
}

/// Each round of digits has one for each type, and then the step that halves the bounds.
fn counts(columns: usize, digits: impl Iterator<Item = bool>) -> Vec<u128> {
    let mut counts = vec![0; columns];
    for (position, _) in digits.enumerate().filter(|digit| digit.1) {
        counts[position % (columns + 1)] += 1 << (position / (columns + 1));
    }
    counts
}

fn trimmed(rows: &[&Row], mut counts: Vec<u128>) -> Vec<u64> {
    for column in 0..counts.len() {
        let served = rows.iter().filter(|row| row.is_lower && row.columns[column]);
        let spare = served.map(|row| {
            let members = counts.iter().zip(&row.columns).filter(|member| *member.1);
            members.map(|member| member.0).sum::<u128>() - u128::from(row.bound)
        });
        counts[column] -= spare.fold(counts[column], u128::min);
    }
    counts.into_iter().map(|count| count as u64).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solve(rows: &[Row], columns: usize) -> Option<Vec<u64>> {
        multiplicities(&rows.iter().collect::<Vec<_>>(), columns, &Budget::default()).unwrap()
    }

    fn meets(rows: &[Row], counts: &[u64]) -> bool {
        rows.iter().all(|row| {
            let sum: u64 = counts.iter().zip(&row.columns).map(|(n, &is)| n * u64::from(is)).sum();
            if row.is_lower { sum >= row.bound } else { sum <= row.bound }
        })
    }

    #[test]
    fn agrees_with_trying_all_counts() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let mut row = || Row {
                is_lower: rng.bool(),
                bound: rng.u64(0..6),
                columns: (0..3).map(|_| rng.bool()).collect(),
            };
            let rows = [row(), row(), row(), row()];
            let exists = (0..216).any(|n| meets(&rows, &[n % 6, n / 6 % 6, n / 36]));
            let found = solve(&rows, 3);
            assert_eq!(found.is_some(), exists, "{rows:?}");
            assert!(found.is_none_or(|counts| meets(&rows, &counts)), "{rows:?}");
        }
    }

    #[test]
    fn large_bounds_are_exact() {
        let rows = |most| {
            [
                Row { columns: vec![true, false], ..Row::at_least(1 << 60) },
                Row { columns: vec![false, true], ..Row::at_least(1_000_001) },
                Row { columns: vec![true, true], ..Row::at_most(most) },
            ]
        };
        assert_eq!(solve(&rows((1 << 60) + 1_000_001), 2), Some(vec![1 << 60, 1_000_001]));
        assert_eq!(solve(&rows((1 << 60) + 1_000_000), 2), None);
    }
}
