//! Bytes in any usual encoding to UTF-8 with `\n` for line breaks, as a stream.

use std::io::{self, BufRead, Cursor, Read};

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

const CHUNK_BYTES: usize = 1 << 16;

/// A reader of decoded text.
///
/// Without a mark or a declaration, text is UTF-8, and each byte that cannot be is read as
/// Windows-1252. That is right for files in that code page, and for UTF-8 files with a few such
/// bytes pasted in.
pub struct Decoded {
    bytes: Box<dyn Read + Send>,
    decoder: encoding_rs::Decoder,
    /// The decoded chunk, and how much of it has been handed out.
    text: String,
    consumed: usize,
    ended: bool,
    after_carriage_return: bool,
    lines_before: u32,
    first_legacy_line: Option<u32>,
}

impl Decoded {
    pub(super) fn new(mut bytes: Box<dyn Read + Send>) -> io::Result<Self> {
        let mut head = read_chunk(&mut bytes)?;
        if head.starts_with(&[0x1f, 0x8b]) {
            bytes = Box::new(MultiGzDecoder::new(Cursor::new(head).chain(bytes)));
            head = read_chunk(&mut bytes)?;
        }
        let mut decoded = Self {
            bytes,
            decoder: encoding_of(&head).new_decoder_with_bom_removal(),
            text: String::new(),
            consumed: 0,
            ended: false,
            after_carriage_return: false,
            lines_before: 0,
            first_legacy_line: None,
        };
        decoded.decode(&head)?;
        // The text is UTF-8 now, whatever it says of itself. Blanks keep the columns.
        if let Some(declaration) = xml_encoding(decoded.text.as_bytes()) {
            decoded.text.replace_range(declaration.clone(), &" ".repeat(declaration.len()));
        }
        Ok(decoded)
    }

    /// The beginning of the text, if nothing has been read yet.
    pub(super) fn head(&self) -> &str {
        &self.text
    }

    /// The first line so far that had to be read as Windows-1252.
    pub(super) fn first_legacy_line(&self) -> Option<u32> {
        self.first_legacy_line
    }

    fn decode(&mut self, mut chunk: &[u8]) -> io::Result<()> {
        self.lines_before = self.line() - 1;
        self.text.clear();
        self.consumed = 0;
        self.ended = chunk.len() < CHUNK_BYTES;
        let whole = chunk;
        loop {
            self.text.reserve(3 * chunk.len() + 16);
            let (result, read) = self.decoder.decode_to_string_without_replacement(
                chunk,
                &mut self.text,
                self.ended,
            );
            chunk = &chunk[read..];
            match result {
                DecoderResult::InputEmpty => break,
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(length, after) if self.decoder.encoding() == UTF_8 => {
                    let end = whole.len() - chunk.len() - usize::from(after);
                    self.push_legacy(&whole[end - usize::from(length)..end]);
                }
                DecoderResult::Malformed(..) => {
                    let encoding = self.decoder.encoding().name();
                    let message = format!("line {} is not valid {encoding}", self.line());
                    return Err(io::Error::new(io::ErrorKind::InvalidData, message));
                }
            }
        }
        self.unify_line_breaks();
        Ok(())
    }

    fn push_legacy(&mut self, bytes: &[u8]) {
        if self.first_legacy_line.is_none() {
            self.first_legacy_line = Some(self.line());
        }
        self.text += &WINDOWS_1252.decode_without_bom_handling(bytes).0;
    }

    /// The line on which the text decoded so far ends.
    fn line(&self) -> u32 {
        let breaks = self.text.bytes().filter(|&byte| byte == b'\n').count();
        self.lines_before.saturating_add(breaks as u32 + 1)
    }

    fn unify_line_breaks(&mut self) {
        if self.after_carriage_return && self.text.starts_with('\n') {
            self.text.remove(0);
        }
        self.after_carriage_return = self.text.ends_with('\r');
        if self.text.contains('\r') {
            self.text = self.text.replace("\r\n", "\n").replace('\r', "\n");
        }
    }
}

impl BufRead for Decoded {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.consumed == self.text.len() && !self.ended {
            let chunk = read_chunk(&mut self.bytes)?;
            self.decode(&chunk)?;
        }
        Ok(&self.text.as_bytes()[self.consumed..])
    }

    fn consume(&mut self, amount: usize) {
        self.consumed += amount;
    }
}

impl Read for Decoded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.fill_buf()?.read(buffer)?;
        self.consume(read);
        Ok(read)
    }
}

/// Reads a full chunk unless the bytes end, and then a few more if that keeps a UTF-8 sequence,
/// sound or broken, from lying in two chunks.
fn read_chunk(bytes: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut chunk = Vec::with_capacity(CHUNK_BYTES + 8);
    bytes.take(CHUNK_BYTES as u64).read_to_end(&mut chunk)?;
    while ends_within_sequence(&chunk) && bytes.take(1).read_to_end(&mut chunk)? == 1 {}
    Ok(chunk)
}

fn ends_within_sequence(bytes: &[u8]) -> bool {
    let lead = bytes.iter().rev().take(3).enumerate().find(|(_, byte)| *byte & 0xc0 != 0x80);
    lead.is_some_and(|(following, byte)| byte.leading_ones() as usize > following + 1)
}

fn encoding_of(head: &[u8]) -> &'static Encoding {
    match (Encoding::for_bom(head), head) {
        (Some((encoding, _)), _) => encoding,
        (None, [1..=127, 0, 1..=127, 0, ..]) => UTF_16LE,
        (None, [0, 1..=127, 0, 1..=127, ..]) => UTF_16BE,
        _ => xml_encoding(head)
            .and_then(|range| head[range].split(|byte| b"\"'".contains(byte)).nth(1))
            .and_then(Encoding::for_label_no_replacement)
            // A declaration that could be read byte by byte is not in UTF-16.
            .map_or(UTF_8, Encoding::output_encoding),
    }
}

/// Where `encoding="…"` stands in an XML declaration.
fn xml_encoding(head: &[u8]) -> Option<std::ops::Range<usize>> {
    let end = head.iter().position(|&byte| byte == b'>').filter(|_| head.starts_with(b"<?xml"))?;
    let declaration = str::from_utf8(&head[..end]).ok()?;
    let start = declaration.find("encoding")?;
    let (close, _) = declaration[start..].match_indices(['"', '\'']).nth(1)?;
    Some(start..start + close + 1)
}
