//! As much of a class file as it takes to find its code and the constants that the code names.

use std::ops::Range;

const UTF8: u8 = 1;
const INTEGER: u8 = 3;
const CLASS: u8 = 7;
const FIELD: u8 = 9;
const METHOD: u8 = 10;
const INTERFACE_METHOD: u8 = 11;
const NAME_AND_TYPE: u8 = 12;
const METHOD_HANDLE: u8 = 15;
/// The flags of a field.
const STATIC: usize = 0x08;
const FINAL: usize = 0x10;
/// Where the size of the constant pool stands.
const POOL_SIZE: usize = 8;

/// Reads big-endian numbers. Every answer is `None` past the end.
pub struct Cursor<'b> {
    bytes: &'b [u8],
    pub at: usize,
}

impl<'b> Cursor<'b> {
    pub fn new(bytes: &'b [u8], at: usize) -> Self {
        Cursor { bytes, at }
    }

    pub fn take(&mut self, count: usize) -> Option<&'b [u8]> {
        let taken = self.bytes.get(self.at..)?.get(..count)?;
        self.at += count;
        Some(taken)
    }

    pub fn unsigned(&mut self, width: usize) -> Option<usize> {
        Some(self.take(width)?.iter().fold(0, |number, byte| number << 8 | usize::from(*byte)))
    }

    pub fn signed(&mut self, width: usize) -> Option<isize> {
        let spare = usize::BITS as usize - 8 * width;
        Some((self.unsigned(width)? << spare).cast_signed() >> spare)
    }

    /// A length of `width` bytes, and then that many.
    pub fn block(&mut self, width: usize) -> Option<&'b [u8]> {
        let length = self.unsigned(width)?;
        self.take(length)
    }
}

/// Appends a number in `width` bytes, if it fits.
pub(crate) fn put(out: &mut Vec<u8>, width: usize, number: usize) -> Option<()> {
    let bytes = (number as u64).to_be_bytes();
    let (high, low) = bytes.split_at(8 - width);
    high.iter().all(|byte| *byte == 0).then(|| out.extend(low))
}

/// The counterpart of [`Cursor::block`].
pub(crate) fn put_block(out: &mut Vec<u8>, width: usize, block: &[u8]) -> Option<()> {
    put(out, width, block.len()).map(|()| out.extend(block))
}

pub struct ClassFile<'b> {
    pub bytes: &'b [u8],
    /// Where each constant starts.
    pool: Vec<usize>,
    pool_end: usize,
    pub bodies: Vec<Body<'b>>,
    /// The index of the constant that names the class itself.
    pub own: usize,
    /// Its superclass and its interfaces.
    pub supertypes: Vec<&'b [u8]>,
    /// It has a static field that is not final.
    pub has_static_variable: bool,
}

/// A `Code` attribute, without its name and length.
pub struct Body<'b> {
    pub method: &'b [u8],
    pub range: Range<usize>,
    /// The instructions, which follow the sizes of the stack and the variables.
    pub code: Range<usize>,
}

/// A method or a field as an instruction names it.
pub struct Member<'b> {
    pub class: &'b [u8],
    pub name: &'b [u8],
    pub descriptor: &'b [u8],
}

impl<'b> ClassFile<'b> {
    pub fn read(bytes: &'b [u8]) -> Option<Self> {
        let mut cursor = Cursor::new(bytes, POOL_SIZE);
        let (size, mut pool) = (cursor.unsigned(2)?, vec![0]);
        while pool.len() < size {
            pool.push(cursor.at);
            match cursor.take(1)?[0] {
                UTF8 => cursor.block(2)?,
                CLASS | 8 | 16 | 19 | 20 => cursor.take(2)?,
                METHOD_HANDLE => cursor.take(3)?,
                INTEGER | 4 | FIELD..=NAME_AND_TYPE | 17 | 18 => cursor.take(4)?,
                // A long or a double takes two places.
                5 | 6 => cursor.take(8).inspect(|_| pool.push(0))?,
                _ => return None,
            };
        }
        let pool_end = cursor.at;
        let (_flags, own) = (cursor.take(2)?, cursor.unsigned(2)?);
        let (bodies, supertypes, has_static_variable) = Default::default();
        let mut class =
            ClassFile { bytes, pool, pool_end, bodies, own, supertypes, has_static_variable };
        class.supertypes.extend(class.class(cursor.unsigned(2)?));
        for _interface in 0..cursor.unsigned(2)? {
            class.supertypes.push(class.class(cursor.unsigned(2)?)?);
        }
        for is_field in [true, false] {
            for _member in 0..cursor.unsigned(2)? {
                let (flags, method) = (cursor.unsigned(2)?, class.text(cursor.unsigned(2)?)?);
                class.has_static_variable |= is_field && flags & (STATIC | FINAL) == STATIC;
                cursor.take(2)?;
                for _attribute in 0..cursor.unsigned(2)? {
                    let (name, length) = (cursor.unsigned(2)?, cursor.block(4)?.len());
                    if class.text(name)? == b"Code" {
                        let range = cursor.at - length..cursor.at;
                        let mut inner = Cursor::new(&bytes[..range.end], range.start + 4);
                        let code = inner.block(4)?.len();
                        class.bodies.push(Body { method, range, code: inner.at - code..inner.at });
                    }
                }
            }
        }
        Some(class)
    }

    fn constant(&self, index: usize, tag: u8) -> Option<Cursor<'b>> {
        let mut cursor = Cursor::new(self.bytes, *self.pool.get(index)?);
        (cursor.take(1)? == [tag]).then_some(cursor)
    }

    pub fn text(&self, index: usize) -> Option<&'b [u8]> {
        self.constant(index, UTF8)?.block(2)
    }

    pub fn integer(&self, index: usize) -> Option<usize> {
        self.constant(index, INTEGER)?.unsigned(4)
    }

    /// The classes that its constants name, as `a/b/C`. Arrays are named by their descriptors.
    pub fn classes(&self) -> impl Iterator<Item = &'b [u8]> {
        (1..self.pool.len()).filter_map(|index| self.class(index))
    }

    /// All its names, descriptors and strings.
    pub fn texts(&self) -> impl Iterator<Item = &'b [u8]> {
        (1..self.pool.len()).filter_map(|index| self.text(index))
    }

    /// What its method references and lambdas call.
    pub fn handles(&self) -> impl Iterator<Item = Member<'b>> {
        (1..self.pool.len()).filter_map(|index| {
            let mut handle = self.constant(index, METHOD_HANDLE)?;
            handle.take(1)?;
            self.any_member(handle.unsigned(2)?)
        })
    }

    /// A field, or a method of a class or an interface.
    pub fn any_member(&self, index: usize) -> Option<Member<'b>> {
        [FIELD, METHOD, INTERFACE_METHOD].into_iter().find_map(|tag| self.member(index, tag))
    }

    pub fn class(&self, index: usize) -> Option<&'b [u8]> {
        self.text(self.constant(index, CLASS)?.unsigned(2)?)
    }

    pub fn callee(&self, index: usize) -> Option<Member<'b>> {
        self.member(index, METHOD)
    }

    pub fn field(&self, index: usize) -> Option<Member<'b>> {
        self.member(index, FIELD)
    }

    fn member(&self, index: usize, tag: u8) -> Option<Member<'b>> {
        let mut member = self.constant(index, tag)?;
        let class = self.class(member.unsigned(2)?)?;
        let mut named = self.constant(member.unsigned(2)?, NAME_AND_TYPE)?;
        let name = self.text(named.unsigned(2)?)?;
        Some(Member { class, name, descriptor: self.text(named.unsigned(2)?)? })
    }

    /// The class with more methods among its constants, whose indexes `rewrite` is told. That gives
    /// a new body for each that is to change, and there is no answer if none is.
    pub fn calling<const N: usize>(
        &self,
        callees: [Member; N],
        mut rewrite: impl FnMut(&Body, [u16; N]) -> Option<Vec<u8>>,
    ) -> Option<Vec<u8>> {
        const CONSTANTS_EACH: usize = 6;
        let mut out = self.bytes[..POOL_SIZE].to_vec();
        put(&mut out, 2, self.pool.len() + N * CONSTANTS_EACH)?;
        out.extend(&self.bytes[POOL_SIZE + 2..self.pool_end]);
        let mut indexes = [0; N];
        for (position, callee) in callees.iter().enumerate() {
            let first = self.pool.len() + position * CONSTANTS_EACH;
            for text in [callee.class, callee.name, callee.descriptor] {
                out.push(UTF8);
                put_block(&mut out, 2, text)?;
            }
            for (tag, parts) in [(CLASS, &[0][..]), (NAME_AND_TYPE, &[1, 2]), (METHOD, &[3, 4])] {
                out.push(tag);
                parts.iter().try_for_each(|part| put(&mut out, 2, first + part))?;
            }
            indexes[position] = u16::try_from(first + CONSTANTS_EACH - 1).ok()?;
        }
        let mut done = self.pool_end;
        for body in &self.bodies {
            if let Some(rewritten) = rewrite(body, indexes) {
                out.extend(&self.bytes[done..body.range.start - 4]);
                put_block(&mut out, 4, &rewritten)?;
                done = body.range.end;
            }
        }
        (done > self.pool_end).then(|| [&out, &self.bytes[done..]].concat())
    }
}
