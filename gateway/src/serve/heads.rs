//! Follows an HTTP/2 caller's frames, just far enough to tell whether a head is unfinished.

const PREFACE: &[u8] = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";
const FRAME_HEADER_LEN: usize = 9;
const HEADERS: u8 = 1;
const CONTINUATION: u8 = 9;
const END_HEADERS: u8 = 4;

#[derive(Default)]
pub struct Heads {
    is_http1: bool,
    preface_read: usize,
    header: [u8; FRAME_HEADER_LEN],
    header_read: usize,
    payload_left: usize,
    /// From the first frame of a block of headers to the end of its last.
    in_block: bool,
    ends_block: bool,
}

impl Heads {
    /// Takes the connection's next bytes, and says whether they stop within its preface or a
    /// head. `None` means that it is not HTTP/2.
    pub fn read(&mut self, mut bytes: &[u8]) -> Option<bool> {
        if !self.is_http1 && self.preface_read < PREFACE.len() {
            let start = take(&mut bytes, PREFACE.len() - self.preface_read);
            self.is_http1 = !PREFACE[self.preface_read..].starts_with(start);
            self.preface_read += start.len();
        }
        if self.is_http1 {
            return None;
        }
        while !bytes.is_empty() {
            if self.payload_left > 0 {
                self.payload_left -= take(&mut bytes, self.payload_left).len();
            } else {
                self.read_header(take(&mut bytes, FRAME_HEADER_LEN - self.header_read));
            }
            if self.payload_left == 0 && std::mem::take(&mut self.ends_block) {
                self.in_block = false;
            }
        }
        Some(self.in_block || self.preface_read < PREFACE.len())
    }

    fn read_header(&mut self, piece: &[u8]) {
        self.header[self.header_read..][..piece.len()].copy_from_slice(piece);
        self.header_read = (self.header_read + piece.len()) % FRAME_HEADER_LEN;
        if self.header_read == 0 {
            let [high, middle, low, kind, flags, ..] = self.header;
            self.payload_left = u32::from_be_bytes([0, high, middle, low]) as usize;
            if matches!(kind, HEADERS | CONTINUATION) {
                (self.in_block, self.ends_block) = (true, flags & END_HEADERS != 0);
            }
        }
    }
}

fn take<'b>(bytes: &mut &'b [u8], most: usize) -> &'b [u8] {
    let (taken, rest) = bytes.split_at(most.min(bytes.len()));
    *bytes = rest;
    taken
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frame(kind: u8, flags: u8, length: u8) -> Vec<u8> {
        [&[0, 0, length, kind, flags, 0, 0, 0, 1][..], &vec![HEADERS; length.into()]].concat()
    }

    #[test]
    fn only_a_preface_or_a_block_of_headers_is_unfinished_however_the_bytes_are_cut() {
        let whole = frame(HEADERS, END_HEADERS, 20);
        let steps = [
            (PREFACE[..5].to_vec(), true),
            ([&PREFACE[5..], &frame(4, 0, 0)].concat(), false),
            (whole[..28].to_vec(), true),
            (whole[28..].to_vec(), false),
            (frame(0, END_HEADERS, 30), false),
            (frame(HEADERS, 0, 3), true),
            (frame(CONTINUATION, 0, 0), true),
            (frame(CONTINUATION, END_HEADERS, 0), false),
            (frame(0, 0, 30)[..12].to_vec(), false),
        ];
        for size in 1..40 {
            let mut heads = Heads::default();
            for (bytes, is_unfinished) in &steps {
                let verdicts: Vec<_> = bytes.chunks(size).map(|piece| heads.read(piece)).collect();
                assert_eq!(verdicts.last(), Some(&Some(*is_unfinished)), "{size}: {bytes:?}");
            }
        }
    }

    #[test]
    fn anything_else_is_left_to_http1() {
        let mut heads = Heads::default();
        assert_eq!(heads.read(b"P"), Some(true));
        assert_eq!(heads.read(b"OST / HTTP/1.1\r\n"), None);
        assert_eq!(heads.read(PREFACE), None);
    }
}
