//! Run-time values: one word each, pointing into a flat arena, so that no depth of data can overflow the stack.
//!
//! Tuples, constructors, closures and suspended states are all a tag with fields. Programs are typed, so the reader
//! of an object knows which of them it is. A sharing heap stores equal objects once: `1 :: []` built twice is the
//! same word, which makes a value its own key in a table.

use std::borrow::Cow;
use std::hash::{BuildHasher, Hasher};

use foldhash::fast::FixedState;
use hashbrown::HashTable;

use crate::base::number::{Rational, RationalExt};

/// A small whole number, an object or a large number; the two low bits say which.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Word(i64);

const OBJECT: i64 = 1;
const NUMBER: i64 = 2;

impl Word {
    /// Stands for `()` and for any value that nothing will look at.
    pub const BLANK: Word = Word(3);
    pub const ZERO: Word = Word(0);

    /// The number, if it fits in a word.
    pub fn small(n: i64) -> Option<Word> {
        n.checked_mul(4).map(Word)
    }

    pub fn as_small(self) -> Option<i64> {
        (self.0 & 3 == 0).then_some(self.0 >> 2)
    }

    pub fn is_object(self) -> bool {
        self.0 & 3 == OBJECT
    }

    fn pointer(index: usize, kind: i64) -> Word {
        Word((index as i64) << 2 | kind)
    }

    fn index(self) -> usize {
        (self.0 >> 2) as usize
    }
}

#[derive(Default)]
pub struct Heap {
    /// Each object is a header, with its tag and its length, and then its fields.
    words: Vec<Word>,
    numbers: Vec<Rational>,
    /// About how many words the numbers take.
    number_words: usize,
    sharing: Option<Sharing>,
}

/// Where each object and each number stands.
#[derive(Default)]
struct Sharing {
    objects: HashTable<u32>,
    numbers: HashTable<usize>,
}

impl Heap {
    pub fn sharing() -> Self {
        Heap { sharing: Some(Sharing::default()), ..Heap::default() }
    }

    /// Frees everything in a heap that does not share.
    pub fn clear(&mut self) {
        debug_assert!(self.sharing.is_none());
        self.words.clear();
        self.numbers.clear();
        self.number_words = 0;
    }

    /// About how many words are taken.
    pub fn size(&self) -> usize {
        self.words.len() + self.number_words
    }

    /// Frees what the roots do not reach in a heap that does not share, and points them at the new places.
    pub fn collect<'a>(&mut self, roots: impl Iterator<Item = &'a mut Word>) {
        debug_assert!(self.sharing.is_none());
        let mut old = std::mem::take(self);
        let mut moved_numbers = vec![None; old.numbers.len()];
        let mut keep = |word: Word, new: &mut Heap| match word.0 & 3 {
            // The header of an object that has moved is its new word, inverted to make it negative.
            OBJECT if old.words[word.index()].0 < 0 => Word(!old.words[word.index()].0),
            OBJECT => {
                let moved = new.fresh(old.tag(word), old.fields(word).iter().copied());
                old.words[word.index()] = Word(!moved.0);
                moved
            }
            NUMBER => *moved_numbers[word.index()]
                .get_or_insert_with(|| new.store(Cow::Owned(std::mem::take(&mut old.numbers[word.index()])))),
            _ => word,
        };
        roots.for_each(|root| *root = keep(*root, self));
        let mut scanned = 0;
        while let Some(&header) = self.words.get(scanned) {
            for field in scanned + 1..=scanned + length(header) {
                self.words[field] = keep(self.words[field], self);
            }
            scanned += 1 + length(header);
        }
    }

    /// A new object, shared with no other.
    #[inline]
    pub fn fresh(&mut self, tag: usize, fields: impl ExactSizeIterator<Item = Word>) -> Word {
        let start = self.words.len();
        self.words.push(header(tag, fields.len()));
        self.words.extend(fields);
        Word::pointer(start, OBJECT)
    }

    /// The hash of an object's tag and fields.
    #[inline]
    pub fn hash(&self, object: Word) -> u64 {
        hash_of(self.words[object.index()], self.fields(object))
    }

    /// Whether two objects have the same tag and the same words as fields.
    #[inline]
    pub fn are_alike(&self, one: Word, other: Word) -> bool {
        self.words[one.index()] == self.words[other.index()] && are_same(self.fields(one), self.fields(other))
    }

    /// Frees the latest object, which was fresh.
    pub fn discard(&mut self, latest: Word) {
        debug_assert_eq!(latest.index() + 1 + self.fields(latest).len(), self.words.len());
        self.words.truncate(latest.index());
    }

    /// An object with two fields.
    #[inline]
    pub fn pair(&mut self, tag: usize, first: Word, second: Word) -> Word {
        if self.sharing.is_some() {
            return self.object(tag, &[first, second]);
        }
        self.words.extend_from_slice(&[header(tag, 2), first, second]);
        Word::pointer(self.words.len() - 3, OBJECT)
    }

    pub fn object(&mut self, tag: usize, fields: &[Word]) -> Word {
        // Nearly all objects are so small, and code that knows the length is twice as fast.
        match *fields {
            [first, second] => self.intern(tag, &[first, second]),
            [first, second, third] => self.intern(tag, &[first, second, third]),
            _ => self.intern(tag, fields),
        }
    }

    #[inline(always)]
    fn intern(&mut self, tag: usize, fields: &[Word]) -> Word {
        let (start, head, words) = (self.words.len(), header(tag, fields.len()), &mut self.words);
        if let Some(Sharing { objects, .. }) = &mut self.sharing {
            let is_same = |&at: &u32| words[at as usize] == head && are_same(&words[at as usize + 1..], fields);
            let hash = hash_of(head, fields);
            if let Some(&found) = objects.find(hash, is_same) {
                return Word::pointer(found as usize, OBJECT);
            }
            let rehash =
                |&at: &u32| hash_of(words[at as usize], &words[at as usize + 1..][..length(words[at as usize])]);
            objects.insert_unique(hash, u32::try_from(start).expect("no memory holds so many objects"), rehash);
        }
        words.push(head);
        words.extend_from_slice(fields);
        Word::pointer(start, OBJECT)
    }

    #[inline]
    pub fn tag(&self, object: Word) -> usize {
        (self.words[object.index()].0 >> 32) as usize
    }

    #[inline]
    pub fn fields(&self, object: Word) -> &[Word] {
        let at = object.index();
        &self.words[at + 1..at + 1 + length(self.words[at])]
    }

    pub fn store(&mut self, number: Cow<Rational>) -> Word {
        if let Some(small) = number.as_i64().and_then(Word::small) {
            return small;
        }
        let mut index = self.numbers.len();
        if let Some(Sharing { numbers, .. }) = &mut self.sharing {
            let hash = |number: &Rational| FixedState::default().hash_one(number);
            let entry = numbers.entry(hash(&number), |&at| self.numbers[at] == *number, |&at| hash(&self.numbers[at]));
            index = *entry.or_insert(index).get();
        }
        if index == self.numbers.len() {
            let digits = number.numerator().as_sign_words().1.len() + number.denominator().as_words().len();
            self.number_words += size_of::<Rational>() / size_of::<Word>() + digits;
            self.numbers.push(number.into_owned());
        }
        Word::pointer(index, NUMBER)
    }

    pub fn number(&self, word: Word) -> Cow<'_, Rational> {
        match word.as_small() {
            Some(small) => Cow::Owned(Rational::from(small)),
            None => Cow::Borrowed(&self.numbers[word.index()]),
        }
    }
}

#[inline(always)]
fn hash_of(header: Word, fields: &[Word]) -> u64 {
    let mut hasher = FixedState::default().build_hasher();
    hasher.write_i64(header.0);
    fields.iter().for_each(|field| hasher.write_i64(field.0));
    hasher.finish()
}

/// As far as both go. On a few words, a loop is faster than `memcmp`.
#[inline(always)]
fn are_same(left: &[Word], right: &[Word]) -> bool {
    left.iter().zip(right).all(|(left, right)| left == right)
}

fn header(tag: usize, length: usize) -> Word {
    Word((tag as i64) << 32 | length as i64)
}

fn length(header: Word) -> usize {
    (header.0 & 0xffff_ffff) as usize
}
