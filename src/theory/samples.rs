//! Guesses texts that a pattern matches, for those that an automaton cannot follow.

use rustc_hash::FxHashMap;

use crate::terms::pattern::syntax::Syntax;
use crate::theory::strings::plainest;

const VARIANTS: usize = 24;
const MAX_STEPS: usize = 1 << 20;

/// The first sample takes the first branches and the fewest repeats. Assertions are not heeded.
pub fn samples(syntax: &Syntax) -> impl Iterator<Item = String> {
    (0..VARIANTS).map_while(|variant| {
        let mut sampler = Sampler { variant, ..Sampler::default() };
        sampler.write(syntax)?;
        Some(sampler.text)
    })
}

#[derive(Default)]
struct Sampler {
    variant: usize,
    steps: usize,
    text: String,
    groups: FxHashMap<usize, String>,
}

impl Sampler {
    /// A number below `options` that varies with the variant and with the place in the pattern.
    fn pick(&self, options: usize) -> usize {
        (self.variant + self.variant / 4 * self.steps) % options
    }

    fn write(&mut self, syntax: &Syntax) -> Option<()> {
        self.steps += 1;
        if self.steps + self.text.len() > MAX_STEPS {
            return None;
        }
        match syntax {
            Syntax::Chars(set) => {
                let plain = plainest(set);
                let varied = plain.and_then(|c| set.first_from(c as u32 + self.pick(3) as u32));
                self.text.extend(varied.or(plain));
            }
            Syntax::Sequence(parts) => parts.iter().try_for_each(|part| self.write(part))?,
            Syntax::Choice(parts) => self.write(&parts[self.pick(parts.len())])?,
            Syntax::Repeat { body, min, max } => {
                let times = min.saturating_add(self.pick(4) as u32).min(max.unwrap_or(u32::MAX));
                (0..times).try_for_each(|_| self.write(body))?;
            }
            Syntax::Group { number, body } => {
                let start = self.text.len();
                self.write(body)?;
                self.groups.insert(*number, self.text[start..].into());
            }
            Syntax::BackReference { group, .. } => {
                self.text.push_str(self.groups.get(group).map_or("", String::as_str));
            }
            Syntax::Look { behind: true, negated: false, body } if self.text.is_empty() => {
                self.write(body)?;
            }
            Syntax::Start | Syntax::End | Syntax::WordBoundary { .. } | Syntax::Look { .. } => {}
        }
        Some(())
    }
}
