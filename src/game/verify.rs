//! Checking a solution, with none of the solver's code.
//!
//! A solution is right if no play that follows the winner's strategy leaves the winner's region,
//! and the highest priority of every cycle that such a play can take favours the winner.

use super::{Game, Player, Solution, Vertex};
use crate::components::Components;

/// Why a solution is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SolutionFlaw {
    #[error("the solution is for a game of another size")]
    Size,
    #[error("the owner of vertex {} is said to win it, and has no move", .0.index())]
    NoChoice(Vertex),
    #[error("the choice at vertex {} is no edge, or is the loser's", .0.index())]
    IllegalChoice(Vertex),
    #[error("a play can leave the winning region from vertex {} to {}", .0.index(), .1.index())]
    Escape(Vertex, Vertex),
    #[error("the loser wins by a cycle through vertex {}", .0.index())]
    LosingCycle(Vertex),
}

/// Checks that both strategies win from everywhere that they are said to.
pub fn verify(game: &Game, solution: &Solution) -> Result<(), SolutionFlaw> {
    if solution.winners.len() != game.len() || solution.choices.len() != game.len() {
        return Err(SolutionFlaw::Size);
    }
    let moves = game.vertices().map(|vertex| moves(game, solution, vertex));
    let moves = moves.collect::<Result<Vec<_>, _>>()?;
    let mut pending = vec![game.vertices().collect::<Vec<_>>()];
    while let Some(part) = pending.pop() {
        for mut component in cyclic_components(&part, &moves) {
            let priorities = component.iter().map(|&vertex| (game.priority(vertex), vertex));
            let (highest, top) = priorities.max().expect("no component is empty");
            if Player::favoured_by(highest) != solution.winner(top) {
                return Err(SolutionFlaw::LosingCycle(top));
            }
            component.retain(|&vertex| game.priority(vertex) < highest);
            pending.push(component);
        }
    }
    Ok(())
}

/// Where a play that follows the winner's strategy can go from a vertex.
fn moves<'a>(
    game: &'a Game,
    solution: &'a Solution,
    from: Vertex,
) -> Result<&'a [Vertex], SolutionFlaw> {
    let (winner, successors) = (solution.winner(from), game.successors(from));
    let moves = match (&solution.choices[from.index()], game.owner(from) == winner) {
        (None, false) => successors,
        (None, true) => return Err(SolutionFlaw::NoChoice(from)),
        (Some(choice), true) if successors.contains(choice) => std::slice::from_ref(choice),
        (Some(_), _) => return Err(SolutionFlaw::IllegalChoice(from)),
    };
    match moves.iter().find(|&&to| solution.winner(to) != winner) {
        Some(&to) => Err(SolutionFlaw::Escape(from, to)),
        None => Ok(moves),
    }
}

/// The strongly connected components of `part` that hold a cycle.
fn cyclic_components(part: &[Vertex], moves: &[&[Vertex]]) -> Vec<Vec<Vertex>> {
    let components = Components::among(part, |from| moves[from.index()].iter().copied());
    components.cyclic().map(|members| members.iter().map(|&at| part[at]).collect()).collect()
}
