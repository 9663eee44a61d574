//! Reads XPath regular expressions, and those extensions that mean the same in every engine.

use super::syntax::Syntax;
use super::{case, classes};
use crate::terms::chars::CharSet;

/// Everything that walks a pattern recurses, so its depth is bounded here.
const MAX_NESTING: usize = 100;

type Parse<T> = Result<T, String>;

pub fn parse(source: &str, letters: &str) -> Parse<Syntax> {
    let mut flags = Flags::default();
    for letter in letters.chars().filter(|&letter| letter != 'q') {
        let unknown = || format!("`{letter}` is not a flag; the flags are s, m, i, x and q");
        *flags.named(letter).ok_or_else(unknown)? = true;
    }
    let mut parser = PatternParser { source, rest: source, flags, closed: Vec::new(), depth: 0 };
    if letters.contains('q') {
        return Ok(Syntax::Sequence(source.chars().map(|c| parser.literal(c as u32)).collect()));
    }
    let syntax = parser.choice()?;
    match parser.next() {
        None => Ok(syntax),
        Some(_) => parser.fail("`)` closes no group"),
    }
}

#[derive(Clone, Copy, Default)]
struct Flags {
    dot_all: bool,
    multi_line: bool,
    ignore_case: bool,
    skip_spaces: bool,
}

impl Flags {
    fn named(&mut self, letter: char) -> Option<&mut bool> {
        match letter {
            's' => Some(&mut self.dot_all),
            'm' => Some(&mut self.multi_line),
            'i' => Some(&mut self.ignore_case),
            'x' => Some(&mut self.skip_spaces),
            _ => None,
        }
    }
}

/// What an escape or a member of a class stands for. A code point may be a surrogate.
enum ClassMember {
    CodePoint(u32),
    Class(CharSet),
}

struct PatternParser<'a> {
    source: &'a str,
    rest: &'a str,
    flags: Flags,
    /// For each capturing group opened so far, whether it has been closed.
    closed: Vec<bool>,
    depth: usize,
}

impl PatternParser<'_> {
    fn fail<T>(&self, problem: &str) -> Parse<T> {
        let position = self.source[..self.source.len() - self.rest.len()].chars().count();
        Err(format!("{problem} (at character {position})"))
    }

    fn peek(&mut self) -> Option<char> {
        if self.flags.skip_spaces {
            self.rest = self.rest.trim_start_matches([' ', '\t', '\n', '\r']);
        }
        self.rest.chars().next()
    }

    fn next(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.rest = &self.rest[c.len_utf8()..])
    }

    fn next_if(&mut self, test: impl Fn(char) -> bool) -> Option<char> {
        self.peek().filter(|&c| test(c)).and_then(|_| self.next())
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) -> String {
        std::iter::from_fn(|| self.next_if(&test)).collect()
    }

    fn eat(&mut self, expected: &str) -> bool {
        let before = self.rest;
        let found = expected.chars().all(|c| self.next() == Some(c));
        if !found {
            self.rest = before;
        }
        found
    }

    /// Reads the inside of a group or a class. Flags that it sets end with it.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        if self.depth == MAX_NESTING {
            return self.fail(&format!("brackets are nested more than {MAX_NESTING} deep"));
        }
        let outer = self.flags;
        self.depth += 1;
        let inside = read(self);
        self.depth -= 1;
        self.flags = outer;
        inside
    }

    fn choice(&mut self) -> Parse<Syntax> {
        let mut branches = vec![self.sequence()?];
        while self.eat("|") {
            branches.push(self.sequence()?);
        }
        Ok(if branches.len() == 1 { branches.remove(0) } else { Syntax::Choice(branches) })
    }

    fn sequence(&mut self) -> Parse<Syntax> {
        let mut parts = Vec::new();
        loop {
            if self.inline_flags("(?", ")") {
                continue;
            }
            let Some(first) = self.next_if(|c| c != '|' && c != ')') else { break };
            let mut part = self.atom(first)?;
            if let Some((min, max)) = self.quantifier()? {
                self.eat("?");
                part = Syntax::Repeat { body: Box::new(part), min, max };
            }
            parts.push(part);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Syntax::Sequence(parts) })
    }

    /// Reads and applies flags such as `i` or `s-i` between two delimiters, or reads nothing.
    fn inline_flags(&mut self, open: &str, close: &str) -> bool {
        let (before, mut flags) = (self.rest, self.flags);
        if !self.eat(open) {
            return false;
        }
        let mut on = true;
        for letter in self.take_while(|c| "smix-".contains(c)).chars() {
            match flags.named(letter) {
                Some(flag) => *flag = on,
                None => on = false,
            }
        }
        let found = self.eat(close);
        if found {
            self.flags = flags
        } else {
            self.rest = before
        }
        found
    }

    fn quantifier(&mut self) -> Parse<Option<(u32, Option<u32>)>> {
        Ok(Some(match self.next_if(|c| "?*+{".contains(c)) {
            None => return Ok(None),
            Some('?') => (0, Some(1)),
            Some('*') => (0, None),
            Some('+') => (1, None),
            Some(_) => {
                let min = self.count()?;
                let max = if self.eat(",") { self.count()? } else { min };
                let (Some(min), true) = (min, self.eat("}")) else {
                    return self
                        .fail(r"`{` must start a count such as {2,5}; for a brace, write \{");
                };
                if max.is_some_and(|max| max < min) {
                    return self.fail("a count ends below its start");
                }
                (min, max)
            }
        }))
    }

    fn count(&mut self) -> Parse<Option<u32>> {
        let digits = self.take_while(|c| c.is_ascii_digit());
        let count = (!digits.is_empty()).then(|| digits.parse()).transpose();
        count.or_else(|_| self.fail("a count is too large"))
    }

    fn atom(&mut self, first: char) -> Parse<Syntax> {
        let newline = || Syntax::Chars(CharSet::one('\n'));
        let look = |behind, negated, body| Syntax::Look { behind, negated, body: Box::new(body) };
        Ok(match first {
            '(' => self.nested(Self::group)?,
            '[' => Syntax::Chars(self.nested(Self::class)?),
            '\\' => self.escaped_atom()?,
            '.' if self.flags.dot_all => Syntax::Chars(CharSet::any()),
            '.' => Syntax::Chars(CharSet::one('\n').union(&CharSet::one('\r')).complement()),
            // In XPath, no empty line follows a final newline.
            '^' if self.flags.multi_line => Syntax::Choice(vec![
                Syntax::Start,
                Syntax::Sequence(vec![
                    look(true, false, newline()),
                    look(false, true, Syntax::End),
                ]),
            ]),
            '$' if self.flags.multi_line => Syntax::Choice(vec![
                look(false, false, newline()),
                Syntax::Sequence(vec![look(true, true, newline()), Syntax::End]),
            ]),
            '^' => Syntax::Start,
            '$' => Syntax::End,
            '?' | '*' | '+' => return self.fail(&format!("`{first}` has nothing to repeat")),
            '{' if self.peek().is_some_and(|c| c.is_ascii_digit()) => {
                return self.fail("a count has nothing to repeat");
            }
            _ => self.literal(first as u32),
        })
    }

    fn literal(&self, code_point: u32) -> Syntax {
        Syntax::Chars(self.range(code_point, code_point))
    }

    fn range(&self, first: u32, last: u32) -> CharSet {
        let set = CharSet::from_ranges(std::iter::once(first..last + 1));
        if self.flags.ignore_case { case::with_variants(&set) } else { set }
    }

    fn group(&mut self) -> Parse<Syntax> {
        let looks = ["?=", "?!", "?<=", "?<!"];
        let group = if let Some(look) = looks.into_iter().find(|look| self.eat(look)) {
            let body = Box::new(self.choice()?);
            Syntax::Look { behind: look.contains('<'), negated: look.contains('!'), body }
        } else if self.inline_flags("?", ":") {
            self.choice()?
        } else {
            let named = self.eat("?<") || self.eat("?P<");
            let bad_name = named
                && (self.take_while(|c| c.is_alphanumeric() || c == '_').is_empty()
                    || !self.eat(">"));
            if bad_name || self.eat("?") {
                return self.fail("`(?` starts no known kind of group");
            }
            self.closed.push(false);
            let number = self.closed.len();
            let body = Box::new(self.choice()?);
            self.closed[number - 1] = true;
            Syntax::Group { number, body }
        };
        if self.eat(")") { Ok(group) } else { self.fail("a `(` is never closed") }
    }

    fn escaped_atom(&mut self) -> Parse<Syntax> {
        Ok(match self.next_if(|c| matches!(c, 'b' | 'B' | 'A' | 'z' | '1'..='9')) {
            Some(letter @ ('b' | 'B')) => Syntax::WordBoundary { negated: letter == 'B' },
            Some('A') => Syntax::Start,
            Some('z') => Syntax::End,
            Some(digit) => self.back_reference(digit)?,
            None => match self.escape()? {
                ClassMember::CodePoint(code_point) => self.literal(code_point),
                ClassMember::Class(class) => Syntax::Chars(class),
            },
        })
    }

    /// A further digit belongs to the number only if that many groups have been opened.
    fn back_reference(&mut self, first: char) -> Parse<Syntax> {
        let append = |number: usize, digit: char| number * 10 + (digit as usize - '0' as usize);
        let (mut group, opened) = (append(0, first), self.closed.len());
        while let Some(digit) = self.next_if(|c| c.is_ascii_digit() && append(group, c) <= opened) {
            group = append(group, digit);
        }
        if self.closed.get(group - 1) != Some(&true) {
            return self.fail(&format!("`\\{group}` does not come after the end of group {group}"));
        }
        Ok(Syntax::BackReference { group, ignore_case: self.flags.ignore_case })
    }

    fn escape(&mut self) -> Parse<ClassMember> {
        let Some(letter) = self.next() else { return self.fail("the pattern ends in a backslash") };
        Ok(ClassMember::CodePoint(match letter {
            'n' => 0x0A,
            'r' => 0x0D,
            't' => 0x09,
            'f' => 0x0C,
            'x' => self.hexadecimal(2)?,
            'u' => self.utf16()?,
            'U' => self.hexadecimal(8)?,
            'p' | 'P' => {
                let class = self.property()?;
                return Ok(ClassMember::Class(if letter == 'P' {
                    class.complement()
                } else {
                    class
                }));
            }
            _ if letter.is_ascii_alphanumeric() => {
                return match classes::shorthand(letter) {
                    Some(class) => Ok(ClassMember::Class(class)),
                    None => self.fail(&format!("`\\{letter}` is not an escape here")),
                };
            }
            _ => letter as u32,
        }))
    }

    /// Exactly this many digits, or any number of them in braces.
    fn hexadecimal(&mut self, width: usize) -> Parse<u32> {
        let (digits, complete) = if self.eat("{") {
            (self.take_while(|c| c.is_ascii_hexdigit()), self.eat("}"))
        } else {
            let digits = (0..width).map_while(|_| self.next_if(|c| c.is_ascii_hexdigit()));
            let digits: String = digits.collect();
            let complete = digits.len() == width;
            (digits, complete)
        };
        match u32::from_str_radix(&digits, 16) {
            Ok(code_point) if complete && code_point <= char::MAX as u32 => Ok(code_point),
            _ => self.fail(&format!("expected a code point in {width} hexadecimal digits")),
        }
    }

    /// Two escapes that form a surrogate pair are one character.
    fn utf16(&mut self) -> Parse<u32> {
        let high = self.hexadecimal(4)?;
        let after_high = self.rest;
        if (0xD800..0xDC00).contains(&high)
            && self.eat(r"\u")
            && let low @ 0xDC00..0xE000 = self.hexadecimal(4)?
        {
            return Ok(0x1_0000 + ((high - 0xD800) << 10) + (low - 0xDC00));
        }
        self.rest = after_high;
        Ok(high)
    }

    fn property(&mut self) -> Parse<CharSet> {
        let opened = self.eat("{");
        let name = self.take_while(|c| c.is_ascii_alphanumeric() || c == '-');
        if !opened || !self.eat("}") {
            return self.fail(r"`\p` needs a name in braces, as in \p{Lu}");
        }
        let unknown = || self.fail(&format!("`{name}` is not a Unicode category or block"));
        classes::property(&name).map_or_else(unknown, Ok)
    }

    fn class(&mut self) -> Parse<CharSet> {
        self.flags.skip_spaces = false;
        let negated = self.eat("^");
        let mut ranges = Vec::new();
        let mut subtracted = CharSet::default();
        if self.eat("]") {
            return self.fail(r"a class is empty; for a bracket, write \]");
        }
        loop {
            ranges.extend(self.class_part()?.ranges());
            if self.eat("-[") {
                subtracted = self.nested(Self::class)?;
                if !self.eat("]") {
                    return self.fail("a subtraction must end its class");
                }
                break;
            }
            if self.eat("]") {
                break;
            }
        }
        let listed = CharSet::from_ranges(ranges);
        let class = if negated { listed.complement() } else { listed };
        Ok(if subtracted.is_empty() { class } else { class.minus(&subtracted) })
    }

    fn class_part(&mut self) -> Parse<CharSet> {
        let first = match self.member()? {
            ClassMember::CodePoint(first) => first,
            ClassMember::Class(class) => return Ok(class),
        };
        let hyphen_ends_members = ["-]", "-[", "--["].iter().any(|end| self.rest.starts_with(end));
        if hyphen_ends_members || !self.eat("-") {
            return Ok(self.range(first, first));
        }
        match self.member()? {
            ClassMember::CodePoint(last) if first <= last => Ok(self.range(first, last)),
            ClassMember::CodePoint(_) => self.fail("a range of characters ends below its start"),
            ClassMember::Class(_) => self.fail("a range of characters ends in a class"),
        }
    }

    fn member(&mut self) -> Parse<ClassMember> {
        match self.next() {
            None => self.fail("a `[` is never closed"),
            Some('[') => self.fail(r"a `[` inside a class must be written \["),
            Some('\\') => self.escape(),
            Some(c) => Ok(ClassMember::CodePoint(c as u32)),
        }
    }
}
