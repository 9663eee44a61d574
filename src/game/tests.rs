use std::time::Duration;

use super::arena::Edges;
use super::zielonka::Zielonka;
use super::*;
use crate::budget::{Budget, Limit};
use Player::{Even, Odd};

fn game(text: &str) -> Game {
    Game::from_pgsolver(&text.replace("; ", ";\n")).unwrap()
}

fn solved(game: &Game) -> Solution {
    let solution = solve(game, &Budget::default()).unwrap();
    assert_eq!(verify(game, &solution), Ok(()), "{}", game.to_pgsolver(|_| None));
    solution
}

fn random_game(random: &mut fastrand::Rng, size: u32, priorities: u32) -> Game {
    let mut game = Game::default();
    for _ in 0..size {
        let from = game.add_vertex(Player::favoured_by(random.u32(..)), random.u32(..priorities));
        let edges = if random.u8(..20) == 0 { 0 } else { random.u8(1..4) };
        (0..edges).for_each(|_| game.add_edge(from, Vertex(random.u32(..size))));
    }
    game
}

fn steps(game: &Game) -> usize {
    let mut solver = Zielonka::new(game, Edges::new(game, |vertex| game.successors(vertex)));
    solver.run(&Budget::default()).unwrap();
    solver.steps
}

#[test]
fn a_stuck_player_loses() {
    let solution = solved(&game("0 2 0; 1 1 1; 2 2 1 1,0; 3 1 0 0,1;"));
    assert_eq!(solution.winners, [Odd, Even, Odd, Even]);
    assert_eq!(solution.choices, [None, None, Some(Vertex(0)), Some(Vertex(1))]);
}

#[test]
fn the_earliest_winning_edge_is_taken() {
    // The way out to 2 is decided first, and the cycle through 1 wins too.
    assert_eq!(solved(&game("0 0 0 1,2; 1 0 1 0; 2 0 1;")).choice(Vertex(0)), Some(Vertex(1)));
    // Here that cycle is odd, although 1 is won.
    assert_eq!(solved(&game("0 0 0 1,2; 1 1 1 0; 2 0 1;")).choice(Vertex(0)), Some(Vertex(2)));
}

#[test]
fn random_games_verify_and_a_changed_winner_does_not() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..3000 {
        let game = random_game(&mut random, 1 + round % 40, 1 + round % 9);
        let mut solution = solved(&game);
        let vertex = Vertex(random.u32(..game.len() as u32));
        let winner = solution.winner(vertex).opponent();
        solution.winners[vertex.index()] = winner;
        solution.choices[vertex.index()] = random
            .choice(game.successors(vertex))
            .copied()
            .filter(|_| game.owner(vertex) == winner);
        assert!(verify(&game, &solution).is_err());
    }
}

#[test]
fn the_verifier_names_each_flaw() {
    let game = game("0 1 0 0,1,2; 1 2 1 0; 2 1 1 2;");
    let check = |winners: [Player; 3], choices: [Option<u32>; 3]| {
        let choices = choices.map(|choice| choice.map(Vertex)).into();
        verify(&game, &Solution { winners: winners.into(), choices })
    };
    let [v0, v1, v2] = [0, 1, 2].map(Vertex);
    assert_eq!(check([Even, Even, Odd], [Some(1), None, Some(2)]), Ok(()));
    assert_eq!(check([Even, Even, Odd], [None, None, Some(2)]), Err(SolutionFlaw::NoChoice(v0)));
    assert_eq!(
        check([Even, Even, Odd], [Some(1), None, Some(0)]),
        Err(SolutionFlaw::IllegalChoice(v2))
    );
    assert_eq!(
        check([Even, Even, Odd], [Some(1), Some(0), None]),
        Err(SolutionFlaw::IllegalChoice(v1))
    );
    assert_eq!(
        check([Even, Even, Odd], [Some(2), None, Some(2)]),
        Err(SolutionFlaw::Escape(v0, v2))
    );
    assert_eq!(
        check([Even, Even, Odd], [Some(0), None, Some(2)]),
        Err(SolutionFlaw::LosingCycle(v0))
    );
    assert_eq!(
        check([Odd, Odd, Odd], [None, Some(0), Some(2)]),
        Err(SolutionFlaw::LosingCycle(v1))
    );
    assert_eq!(verify(&game, &solved(&Game::default())), Err(SolutionFlaw::Size));
}

#[test]
fn the_verifier_finds_a_losing_cycle_inside_a_winning_one() {
    let game = game("0 2 1 1; 1 1 1 0,2; 2 0 1 1;");
    let solution = Solution { winners: vec![Even; 3], choices: vec![None; 3] };
    assert_eq!(verify(&game, &solution), Err(SolutionFlaw::LosingCycle(Vertex(1))));
}

#[test]
fn few_priorities_take_few_steps_per_vertex() {
    const SIZE: u32 = 50_000;
    let mut random = fastrand::Rng::with_seed(2);
    for priorities in 1..=3 {
        assert!(steps(&random_game(&mut random, SIZE, priorities)) < 20 * SIZE as usize);
    }
    // Even loses one rung after another, which costs the plain algorithm a pass for each.
    let mut ladder = Game::default();
    for rung in 0..SIZE / 2 {
        let (wait, pass) = (ladder.add_vertex(Even, 1), ladder.add_vertex(Even, 2));
        ladder.add_edge(wait, wait);
        ladder.add_edge(wait, pass);
        if rung + 1 < SIZE / 2 {
            ladder.add_edge(pass, Vertex(pass.0 + 1));
        }
    }
    assert!(steps(&ladder) < 4 * SIZE as usize);
    assert!(solved(&ladder).winners.iter().all(|&winner| winner == Odd));
}

#[test]
fn the_budget_ends_solving() {
    let budget = Budget::new(Some(Duration::ZERO), None);
    assert_eq!(solve(&game("0 0 0 0;"), &budget), Err(Limit::Time));
}

#[test]
fn writing_and_reading_keeps_the_winners() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..100 {
        let game = random_game(&mut random, 20, 5);
        let text = game.to_pgsolver(|vertex| (vertex.0 % 2 == 0).then(|| "a \"b\";\nc".into()));
        assert_eq!(solved(&Game::from_pgsolver(&text).unwrap()).winners, solved(&game).winners);
    }
}

#[test]
fn a_broken_text_is_refused_with_its_line() {
    let error = |text| Game::from_pgsolver(text).unwrap_err().to_string();
    assert_eq!(error("parity 1;\n0 0 0 7;"), "line 2: there is no vertex 7");
    assert_eq!(error("0 0 0 0;\n0 0 0 0;"), "line 2: expected vertex 1, found 0");
    for text in ["0 0 2 0;", "0 0 0 0", "0 0;", "0 0 0 0; 1 0 0 0;", "0 0 0 0 \"a\"; 1 0 0 0 \"\";"]
    {
        assert!(error(text).starts_with("line 1: expected ID"), "{text}");
    }
}

/// The games of Oink's test suite, with the vertices that Even wins in each.
#[test]
fn published_games_have_their_listed_winners() {
    let Some(folder) = crate::outside::outside_data("parity-games") else { return };
    let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    let table = read("winners.tsv");
    let rows: Vec<_> = table.lines().skip(1).map(|row| row.split_once('\t').unwrap()).collect();
    assert_eq!(rows.len(), 224);
    for (name, listed) in rows {
        let game = Game::from_pgsolver(&read(name)).unwrap();
        let solution = solved(&game);
        let won = game.vertices().filter(|&vertex| solution.winner(vertex) == Even);
        let listed = listed.split([' ', ',']).filter(|id| !id.is_empty());
        let listed: Vec<usize> = listed.map(|id| id.parse().unwrap()).collect();
        assert_eq!(won.map(Vertex::index).collect::<Vec<_>>(), listed, "{name}");
    }
}
