//! Nondeterministic automata that may look ahead freely, and behind by one character.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::terms::chars::CharSet;
use crate::terms::pattern::WORD_AT_BOUNDARY;
use crate::terms::pattern::syntax::Syntax;

/// A pattern whose counts multiply out to more states than this is not built.
const MAX_STATES: u64 = 200_000;

pub type NfaStateId = u32;
/// Accepts whatever text is left.
pub const ACCEPT: NfaStateId = 0;
pub const REJECT: NfaStateId = 1;

/// Sets of characters are indices into [`Nfa::sets`].
pub enum NfaState {
    Accept,
    Read {
        set: usize,
        next: NfaStateId,
    },
    Fork(Vec<NfaStateId>),
    /// Goes on if the rest of the text is accepted from `test`, or if negated is not.
    Ahead {
        test: NfaStateId,
        negated: bool,
        next: NfaStateId,
    },
    /// Goes on if the last character read is in the set, or if negated there is no such character.
    Behind {
        set: usize,
        negated: bool,
        next: NfaStateId,
    },
}

/// It is built backwards: each method takes the state that follows and returns the one before.
pub struct Nfa {
    pub states: Vec<NfaState>,
    pub sets: IndexSet<CharSet, FxBuildHasher>,
    pub start: NfaStateId,
    /// Copies of a lookahead share their test, so that a thread promises it only once.
    tests: FxHashMap<Test, NfaStateId>,
}

#[derive(PartialEq, Eq, Hash)]
enum Test {
    NextIn(usize),
    /// The address of a part of the pattern, and whether it is read generously.
    Pattern(usize, bool),
}

impl Nfa {
    pub fn build(start: impl FnOnce(&mut Self) -> NfaStateId) -> Self {
        let states = vec![NfaState::Accept, NfaState::Fork(Vec::new())];
        let mut nfa =
            Self { states, sets: IndexSet::default(), start: REJECT, tests: FxHashMap::default() };
        nfa.start = start(&mut nfa);
        nfa
    }

    /// The texts in which the pattern matches. Where that cannot be exact, the automaton accepts
    /// more texts if `generous`, and otherwise fewer.
    pub fn of_pattern(syntax: &Syntax, generous: bool) -> Self {
        Self::build(|nfa| {
            if size(syntax) > MAX_STATES {
                return if generous { ACCEPT } else { REJECT };
            }
            let matched = nfa.compile(syntax, generous, ACCEPT);
            nfa.skip_any(matched)
        })
    }

    fn add(&mut self, state: NfaState) -> NfaStateId {
        self.states.push(state);
        (self.states.len() - 1) as NfaStateId
    }

    fn intern(&mut self, set: &CharSet) -> usize {
        self.sets.get_index_of(set).unwrap_or_else(|| self.sets.insert_full(set.clone()).0)
    }

    fn read(&mut self, set: &CharSet, next: NfaStateId) -> NfaStateId {
        let set = self.intern(set);
        self.add(NfaState::Read { set, next })
    }

    fn peek(&mut self, set: &CharSet, negated: bool, next: NfaStateId) -> NfaStateId {
        let key = Test::NextIn(self.intern(set));
        let test = self.test(key, |nfa| nfa.read(set, ACCEPT));
        self.add(NfaState::Ahead { test, negated, next })
    }

    fn test(&mut self, key: Test, build: impl FnOnce(&mut Self) -> NfaStateId) -> NfaStateId {
        let test = self.tests.get(&key).copied().unwrap_or_else(|| build(self));
        self.tests.insert(key, test);
        test
    }

    fn behind(&mut self, set: &CharSet, negated: bool, next: NfaStateId) -> NfaStateId {
        let set = self.intern(set);
        self.add(NfaState::Behind { set, negated, next })
    }

    /// Reads a character of one of the sets. If none comes next, it reads nothing.
    pub fn branch(&mut self, arms: &[(CharSet, NfaStateId)], otherwise: NfaStateId) -> NfaStateId {
        let listed = CharSet::from_ranges(arms.iter().flat_map(|(set, _)| set.ranges()));
        let mut ways: Vec<_> = arms.iter().map(|(set, next)| self.read(set, *next)).collect();
        ways.push(self.peek(&listed, true, otherwise));
        self.add(NfaState::Fork(ways))
    }

    /// A state that may lead back to itself.
    pub fn cycle(
        &mut self,
        ways: impl FnOnce(&mut Self, NfaStateId) -> Vec<NfaStateId>,
    ) -> NfaStateId {
        let this = self.add(NfaState::Fork(Vec::new()));
        self.states[this as usize] = NfaState::Fork(ways(self, this));
        this
    }

    fn skip_any(&mut self, next: NfaStateId) -> NfaStateId {
        self.cycle(|nfa, again| vec![next, nfa.read(&CharSet::any(), again)])
    }

    fn compile(&mut self, syntax: &Syntax, generous: bool, next: NfaStateId) -> NfaStateId {
        match syntax {
            Syntax::Chars(set) => self.read(set, next),
            Syntax::Sequence(parts) => {
                parts.iter().rfold(next, |next, part| self.compile(part, generous, next))
            }
            Syntax::Choice(parts) => {
                let ways = parts.iter().map(|part| self.compile(part, generous, next)).collect();
                self.add(NfaState::Fork(ways))
            }
            Syntax::Repeat { body, min, max } => {
                let optional = match max {
                    None => self.cycle(|nfa, again| vec![next, nfa.compile(body, generous, again)]),
                    Some(max) => (*min..*max).fold(next, |more, _| {
                        let once = self.compile(body, generous, more);
                        self.add(NfaState::Fork(vec![next, once]))
                    }),
                };
                (0..*min).fold(optional, |next, _| self.compile(body, generous, next))
            }
            Syntax::Group { body, .. } => self.compile(body, generous, next),
            Syntax::Start => self.behind(&CharSet::any(), true, next),
            Syntax::End => self.peek(&CharSet::any(), true, next),
            Syntax::WordBoundary { negated } => {
                let ways = [false, true].map(|outside_word| {
                    let then = self.peek(&WORD_AT_BOUNDARY, outside_word == *negated, next);
                    self.behind(&WORD_AT_BOUNDARY, outside_word, then)
                });
                self.add(NfaState::Fork(ways.into()))
            }
            Syntax::Look { behind: false, negated, body } => {
                let generous = generous != *negated;
                let key = Test::Pattern(std::ptr::from_ref(syntax).addr(), generous);
                let test = self.test(key, |nfa| nfa.compile(body, generous, ACCEPT));
                self.add(NfaState::Ahead { test, negated: *negated, next })
            }
            Syntax::Look { behind: true, negated, body } => match &**body {
                Syntax::Chars(set) => self.behind(set, *negated, next),
                _ if generous => next,
                _ => REJECT,
            },
            Syntax::BackReference { .. } if generous => self.skip_any(next),
            Syntax::BackReference { .. } => REJECT,
        }
    }
}

/// Whether the automaton of a pattern accepts just the texts in which it matches.
pub fn is_exact(syntax: &Syntax) -> bool {
    let approximated = |node: &Syntax| match node {
        Syntax::Look { behind: true, body, .. } => !matches!(**body, Syntax::Chars(_)),
        _ => matches!(node, Syntax::BackReference { .. }),
    };
    size(syntax) <= MAX_STATES && !syntax.contains(&approximated)
}

/// About how many states a pattern needs.
fn size(syntax: &Syntax) -> u64 {
    let once = syntax.children().iter().map(size).fold(1, u64::saturating_add);
    match syntax {
        Syntax::Repeat { min, max, .. } => {
            once.saturating_mul(max.map_or(u64::from(*min) + 1, u64::from))
        }
        _ => once,
    }
}
