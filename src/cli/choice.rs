//! Flags whose values are those of an enum of the library.
//!
//! Deriving a parser on such an enum would make `clap` a part of the library's interface.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

/// What the user types, what that stands for, and its line in the help.
pub(super) type Choice<T> = (&'static str, T, &'static str);

pub(super) fn one_of<T>(choices: &'static [Choice<T>]) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync,
{
    let names = choices.iter().map(|&(name, _, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(names).map(|given| {
        let choice = choices.iter().find(|(name, ..)| *name == given);
        choice.expect("the parser admits no other name").1
    })
}
