//! Sets of bytes, as tables.

pub struct ByteSet([bool; 256]);

impl ByteSet {
    /// These bytes, and perhaps the letters and digits of ASCII.
    pub const fn of(alphanumeric: bool, bytes: &[u8]) -> Self {
        let mut members = [false; 256];
        let mut place = 0;
        while place < 256 {
            members[place] = alphanumeric && (place as u8).is_ascii_alphanumeric();
            place += 1;
        }
        place = 0;
        while place < bytes.len() {
            members[bytes[place] as usize] = true;
            place += 1;
        }
        Self(members)
    }

    #[inline]
    pub fn has(&self, byte: u8) -> bool {
        self.0[usize::from(byte)]
    }

    /// How many bytes at the start of a text are members. Made for long runs: it branches once in
    /// eight bytes.
    #[inline]
    pub fn span(&self, text: &str) -> usize {
        let is_inside =
            |chunk: &&[u8; 8]| chunk.iter().fold(true, |all, &byte| all & self.has(byte));
        let whole = 8 * text.as_bytes().as_chunks().0.iter().take_while(is_inside).count();
        whole + text.as_bytes()[whole..].iter().take_while(|&&byte| self.has(byte)).count()
    }
}
