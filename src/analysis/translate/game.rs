//! The emptiness game, as far as deciding the question explores it.

use oxrdf::Term;

use super::notation::{Notation, junction};
use crate::automaton::{Fact, Place, Spot};
use crate::budget::Limit;
use crate::emptiness::{Emptiness, Ending, Problem, Sequent};
use crate::game::{self, Game, Player, Solution, Vertex};
use crate::logic::{Atom, Claim};
use crate::terms::Filter;

/// No validator steers this game, so all terms are named at once if they are no more than this.
const MOST_NAMES: usize = 32;

pub(super) struct Played {
    game: Game,
    solution: Solution,
    labels: Vec<Option<String>>,
}

impl Played {
    pub fn new(notation: &Notation, problem: &Problem) -> Result<Self, Limit> {
        let equations = &problem.automaton.equations;
        let sets = equations.states().filter_map(|state| match problem.automaton.test(state)? {
            (Atom::Filter(Filter::In(terms)), true) => Some(terms.iter().cloned()),
            _ => None,
        });
        let names: indexmap::IndexSet<Term> = sets.flatten().collect();
        let names =
            if names.len() <= MOST_NAMES { names.into_iter().collect() } else { Vec::new() };
        // A simulation would often leave nothing of the game to show.
        let mut search =
            Emptiness::new(Problem { names, simulation: false, ..problem.clone() }).with_history();

        let inhabited: Vec<_> = problem.axioms.inhabited.iter().map(|&state| vec![state]).collect();
        let failing = notation.obligations().into_iter().map(|(selected, required)| {
            vec![equations.state(selected, Claim::True), equations.state(required, Claim::NotTrue)]
        });
        let alone = (notation.documents.len() == 1).then(Vec::new);
        for entries in failing.map(|entry| vec![entry]).chain(alone) {
            if let Ending::Won(_) =
                search.solve(&[entries, inhabited.clone()].concat(), |_| false)?
            {
                break;
            }
        }
        let (game, sequents) = search.game()?;
        let label = |sequent| written(notation, &search.problem().names, sequent);
        let mut labels: Vec<_> = sequents.into_iter().map(|it| it.map(label)).collect();
        labels[0] = Some("start".into());
        Ok(Self { solution: game::solve(&game, &problem.budget)?, game, labels })
    }

    pub fn pgsolver(&self) -> Vec<String> {
        let text = self.game.to_pgsolver(|vertex| self.labels[vertex.index()].clone());
        text.lines().map(String::from).collect()
    }

    pub fn text(&self) -> Vec<String> {
        let mut lines = vec!["# Builder picks a move, and Refuter one of its children. A player who cannot move loses.".into()];
        for vertex in self.game.vertices() {
            let Some(label) = &self.labels[vertex.index()] else { continue };
            let winner =
                if self.solution.winner(vertex) == Player::Even { "Builder" } else { "Refuter" };
            let priority = self.game.priority(vertex);
            lines.push(format!(
                "v{} (priority {priority}, won by {winner}): {label}",
                vertex.index()
            ));
            lines.extend(
                self.game.successors(vertex).iter().map(|&reply| self.describe_move(reply)),
            );
            lines.extend(self.game.successors(vertex).is_empty().then(|| "    no move".into()));
        }
        lines
    }

    fn describe_move(&self, reply: Vertex) -> String {
        let children: Vec<_> =
            self.game.successors(reply).iter().map(|it| format!("v{}", it.index())).collect();
        if children.is_empty() {
            "    move with no children".into()
        } else {
            format!("    move to {}", children.join(", "))
        }
    }
}

fn written(notation: &Notation, names: &[Term], sequent: &Sequent) -> String {
    let place = |place| match place {
        Place::Named(name) => notation.prefixes.term(&names[usize::from(name)]),
        Place::Parent => "parent".into(),
        Place::Here => "here".into(),
    };
    let spot = |(at, state): Spot| format!("{} at {}", notation.state(state), place(at));
    let facts = sequent.facts.iter().filter_map(|&fact| match fact {
        Fact::Holds(at, state) => Some(spot((at, state))),
        Fact::Edge(_, step, to) => Some(format!("{} to {}", notation.step(step), place(to))),
        Fact::Sends(from, modal, _) => Some(format!("sent by {}", spot((from, modal)))),
        Fact::Detour(it) => {
            Some(format!("detour {} ⇝{} {}", spot(it.from), it.priority, spot(it.to)))
        }
        _ => None,
    });
    let demands = junction(true, sequent.demands.iter().map(|&it| notation.state(it)).collect());
    let guess = (!names.is_empty()).then(|| format!("guess {}", sequent.guess));
    [demands].into_iter().chain(facts).chain(guess).collect::<Vec<_>>().join("; ")
}
