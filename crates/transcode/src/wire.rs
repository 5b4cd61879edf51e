//! The protobuf wire format.

use crate::error::OutputError;

/// How deep the messages of protobuf input may nest. One level of JSON is up to three messages
/// (`Struct`, its entry and `Value`), and a reply may wrap what a request held.
pub const MAX_MESSAGE_DEPTH: usize = 4 * crate::MAX_DEPTH;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WireType {
    Varint = 0,
    Fixed64 = 1,
    Delimited = 2,
    StartGroup = 3,
    EndGroup = 4,
    Fixed32 = 5,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Tag {
    pub number: u32,
    pub wire: WireType,
}

/// What follows a tag: `bits` for a number, `bytes` for the rest.
/// The default is the zero value of every type.
#[derive(Clone, Copy, Default)]
pub struct Payload<'a> {
    pub bits: u64,
    pub bytes: &'a [u8],
}

/// The unread part of a message.
#[derive(Clone, Copy)]
pub struct Cursor<'a>(pub &'a [u8]);

impl<'a> Cursor<'a> {
    /// The next tag, or `None` at the end of the message.
    #[inline(always)]
    pub fn tag(&mut self) -> Result<Option<Tag>, OutputError> {
        if self.0.is_empty() {
            return Ok(None);
        }
        let key = u32::try_from(self.varint()?).map_err(|_| OutputError)?;
        let wire = match key & 7 {
            0 => WireType::Varint,
            1 => WireType::Fixed64,
            2 => WireType::Delimited,
            3 => WireType::StartGroup,
            4 => WireType::EndGroup,
            5 => WireType::Fixed32,
            _ => return Err(OutputError),
        };
        if key < 8 { Err(OutputError) } else { Ok(Some(Tag { number: key >> 3, wire })) }
    }

    /// Takes the next tag only if it is of this field.
    #[inline]
    pub fn tag_of(&mut self, number: u32) -> Result<Option<Tag>, OutputError> {
        let mut ahead = *self;
        let tag = ahead.tag()?.filter(|tag| tag.number == number);
        if tag.is_some() {
            *self = ahead;
        }
        Ok(tag)
    }

    #[inline(always)]
    pub fn payload(&mut self, tag: Tag) -> Result<Payload<'a>, OutputError> {
        let mut payload = Payload::default();
        match tag.wire {
            WireType::Varint => payload.bits = self.varint()?,
            WireType::Fixed64 => payload.bits = u64::from_le_bytes(self.array()?),
            WireType::Fixed32 => payload.bits = u32::from_le_bytes(self.array()?).into(),
            WireType::Delimited => {
                let len = usize::try_from(self.varint()?).map_err(|_| OutputError)?;
                (payload.bytes, self.0) = self.0.split_at_checked(len).ok_or(OutputError)?;
            }
            WireType::StartGroup => payload.bytes = self.group(tag.number, 0)?,
            WireType::EndGroup => return Err(OutputError),
        }
        Ok(payload)
    }

    #[inline(always)]
    fn varint(&mut self) -> Result<u64, OutputError> {
        if let [byte @ 0..0x80, rest @ ..] = self.0 {
            self.0 = rest;
            return Ok(u64::from(*byte));
        }
        let mut value = 0;
        for (index, byte) in self.0.iter().take(10).enumerate() {
            value |= u64::from(byte & 0x7f) << (7 * index);
            if *byte < 0x80 {
                self.0 = &self.0[index + 1..];
                return if index == 9 && *byte > 1 { Err(OutputError) } else { Ok(value) };
            }
        }
        Err(OutputError)
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], OutputError> {
        let (bytes, rest) = self.0.split_first_chunk().ok_or(OutputError)?;
        self.0 = rest;
        Ok(*bytes)
    }

    #[cold]
    fn group(&mut self, number: u32, depth: usize) -> Result<&'a [u8], OutputError> {
        let start = self.0;
        loop {
            let len = start.len() - self.0.len();
            let tag = self.tag()?.ok_or(OutputError)?;
            match tag.wire {
                WireType::EndGroup if tag.number == number => return Ok(&start[..len]),
                WireType::StartGroup if depth == MAX_MESSAGE_DEPTH => return Err(OutputError),
                WireType::StartGroup => _ = self.group(tag.number, depth + 1)?,
                _ => _ = self.payload(tag)?,
            }
        }
    }
}

/// A length-delimited field or a group that has been opened and must be closed.
#[must_use]
pub struct Open {
    tag: Tag,
    start: usize,
}

/// Appends protobuf to a buffer.
pub trait Encode {
    fn put_varint(&mut self, value: u64);
    fn put_tag(&mut self, tag: Tag);
    /// Writes a number with no tag.
    fn put_bits(&mut self, wire: WireType, bits: u64);
    /// Writes a length and then the bytes, with no tag.
    fn put_delimited(&mut self, bytes: &[u8]);
    fn put_bytes_field(&mut self, number: u32, bytes: &[u8]);
    /// Starts a field whose length is not known yet.
    fn open(&mut self, tag: Tag) -> Open;
    fn close(&mut self, open: Open);
}

impl Encode for Vec<u8> {
    #[inline]
    fn put_varint(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.push(value as u8);
    }

    #[inline]
    fn put_tag(&mut self, tag: Tag) {
        self.put_varint(u64::from(tag.number) << 3 | tag.wire as u64);
    }

    #[inline]
    fn put_bits(&mut self, wire: WireType, bits: u64) {
        match wire {
            WireType::Fixed64 => self.extend_from_slice(&bits.to_le_bytes()),
            WireType::Fixed32 => self.extend_from_slice(&(bits as u32).to_le_bytes()),
            _ => self.put_varint(bits),
        }
    }

    #[inline]
    fn put_delimited(&mut self, bytes: &[u8]) {
        self.put_varint(bytes.len() as u64);
        self.extend_from_slice(bytes);
    }

    fn put_bytes_field(&mut self, number: u32, bytes: &[u8]) {
        self.put_tag(Tag { number, wire: WireType::Delimited });
        self.put_delimited(bytes);
    }

    #[inline]
    fn open(&mut self, tag: Tag) -> Open {
        self.put_tag(tag);
        if tag.wire != WireType::StartGroup {
            // Most lengths fit one byte. `close` makes room for those that do not.
            self.push(0);
        }
        Open { tag, start: self.len() }
    }

    #[inline]
    fn close(&mut self, Open { tag, start }: Open) {
        let len = self.len() - start;
        if tag.wire == WireType::StartGroup {
            self.put_tag(Tag { wire: WireType::EndGroup, ..tag });
        } else if len < 0x80 {
            self[start - 1] = len as u8;
        } else {
            self[start - 1] = len as u8 | 0x80;
            self.put_varint(len as u64 >> 7);
            let added = self.len() - start - len;
            self[start..].rotate_right(added);
        }
    }
}
