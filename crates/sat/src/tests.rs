use std::time::Duration;

use super::*;

#[test]
fn models_follow_the_preferred_values() {
    let mut solver = Solver::new(&Budget::default());
    let (a, b, c) = (solver.new_lit(), solver.new_lit_preferring(true), solver.new_lit());
    solver.add_clause(&[!a, c]);
    assert_eq!(solver.solve(&[]), Ok(true));
    assert_eq!([a, b, c, !c].map(|lit| solver.value(lit)), [false, true, false, true]);
    assert_eq!(solver.solve(&[a]), Ok(true));
    assert!(solver.value(c));
    assert_eq!(solver.calls(), 2);
}

#[test]
fn a_core_has_the_signs_of_the_assumptions() {
    let mut solver = Solver::new(&Budget::default());
    let (a, b, c) = (solver.new_lit(), solver.new_lit(), solver.new_lit());
    solver.add_clause(&[!a, c]);
    assert_eq!(solver.solve(&[a, b, !c]), Ok(false));
    let mut core = solver.core();
    core.sort();
    assert_eq!(core, [a, !c]);
    solver.add_clause(&[]);
    assert_eq!(solver.solve(&[b]), Ok(false));
    assert_eq!(solver.core(), []);
}

/// Each of `wishes` clauses wants one of `places`, and no two get the same. The clauses are nested
/// as `sh:or` can be, and hold under the literal that is returned.
fn competition(solver: &mut Solver, wishes: usize, places: usize) -> (Lit, Vec<Vec<Lit>>) {
    let guard = solver.new_lit();
    let rows: Vec<Vec<Lit>> =
        (0..wishes).map(|_| (0..places).map(|_| solver.new_lit()).collect()).collect();
    for (index, row) in rows.iter().enumerate() {
        let last = row.iter().fold(guard, |open, &lit| {
            let [chosen, rest] = [(); 2].map(|()| solver.new_lit());
            solver.add_clause(&[!open, chosen, rest]);
            solver.add_clause(&[!chosen, lit]);
            rest
        });
        solver.add_clause(&[!last]);
        for other in &rows[..index] {
            row.iter().zip(other).for_each(|(&a, &b)| solver.add_clause(&[!guard, !a, !b]));
        }
    }
    (guard, rows)
}

#[test]
fn counting_takes_few_steps_and_leaves_the_solver_usable() {
    let mut solver = Solver::new(&Budget::default());
    let (guard, _) = competition(&mut solver, 21, 20);
    assert_eq!(solver.solve(&[guard]), Ok(false));
    assert_eq!(solver.core(), [guard]);
    assert!(solver.propagations() < 200_000, "{}", solver.propagations());
    assert_eq!(solver.solve(&[]), Ok(true));
}

#[test]
fn counting_sees_a_shortage_that_a_choice_causes() {
    let mut solver = Solver::new(&Budget::default());
    let (guard, rows) = competition(&mut solver, 20, 20);
    let [first, second] = [(); 2].map(|()| solver.new_lit());
    solver.add_clause(&[!guard, first, second]);
    for row in &rows {
        [first, second].iter().zip(row).for_each(|(&a, &b)| solver.add_clause(&[!a, !b]));
    }
    assert_eq!(solver.solve(&[guard]), Ok(false));
    assert!(solver.propagations() < 2_000_000, "{}", solver.propagations());
}

#[test]
fn unwanted_literals_are_true_only_where_they_must_be() {
    let mut solver = Solver::new(&Budget::default());
    let [a, b, c, d] = [(); 4].map(|()| solver.new_lit());
    solver.add_clause(&[a, b]);
    solver.add_clause(&[!d, c]);
    for (unwanted, other) in [(a, b), (b, a)] {
        assert_eq!(solver.solve_avoiding(&[d], &[c, unwanted]), Ok(true));
        assert_eq!([unwanted, other, c].map(|lit| solver.value(lit)), [false, true, true]);
    }
    assert_eq!(solver.solve_avoiding(&[d, !c], &[a, b]), Ok(false));
    assert!(solver.core().iter().all(|lit| [d, !c].contains(lit)));
}

/// The route for hard calls, taken at once, against the incremental solver alone.
#[test]
fn hard_calls_have_the_answers_of_easy_ones() {
    let mut answers = [0; 2];
    for seed in 0..1000 {
        let mut random = fastrand::Rng::with_seed(seed);
        let [mut plain, mut hard] = [(); 2].map(|()| Solver::new(&Budget::default()));
        let (wishes, places) = (random.usize(3..7), random.usize(3..6));
        let lits: Vec<Lit> =
            (0..wishes * places + 4).map(|_| [plain.new_lit(), hard.new_lit()][0]).collect();
        let mut clauses: Vec<Vec<Lit>> = lits.chunks(places).take(wishes).map(Vec::from).collect();
        for a in 0..wishes * places {
            let rivals = (a % places..a).step_by(places).filter(|_| random.u8(..24) > 0);
            clauses.extend(rivals.map(|b| vec![!lits[a], !lits[b]]));
        }
        let mut some = |most| -> Vec<Lit> {
            let count = random.usize(1..most);
            (0..count)
                .map(|_| lits[random.usize(..lits.len())].signed(random.u8(..3) == 0))
                .collect()
        };
        clauses.extend((0..seed % 12).map(|_| some(5)));
        clauses.iter().for_each(|it| {
            [&mut plain, &mut hard].into_iter().for_each(|solver| solver.add_clause(it))
        });
        for _ in 0..3 {
            let assumptions = some(4);
            let expected = plain.solve_within(&assumptions, u64::from(u32::MAX)).unwrap().unwrap();
            assert_eq!(hard.solve_hard(&assumptions, 1000), Ok(expected), "seed {seed}");
            if expected {
                assert!(clauses.iter().all(|it| it.iter().any(|&lit| hard.value(lit))));
                assert!(assumptions.iter().all(|&lit| hard.value(lit)));
            } else {
                assert_eq!(plain.solve(&hard.core()), Ok(false), "seed {seed}");
            }
            answers[usize::from(expected)] += 1;
        }
    }
    assert!(answers.iter().all(|&count| count > 600), "{answers:?}");
}

#[test]
fn a_hard_problem_ends_with_the_budget() {
    let mut solver = Solver::new(&Budget::new(Some(Duration::from_millis(20)), None));
    let mut random = fastrand::Rng::with_seed(0);
    let lits: Vec<Lit> = (0..1000).map(|_| solver.new_lit()).collect();
    for _ in 0..5000 {
        solver.add_clause(&[(); 3].map(|()| lits[random.usize(..1000)].signed(random.bool())));
    }
    assert_eq!(solver.solve(&[]), Err(Limit::Time));
}
