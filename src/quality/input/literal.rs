//! The Python literals that an npy header is written in.

/// Deeper nesting is no header of NumPy's, and could overflow the stack.
const DEEPEST: usize = 32;

#[derive(Clone, Debug, PartialEq)]
pub enum Literal<'a> {
    /// Without its quotes, and with any escapes as they were written.
    Text(&'a str),
    /// A number, `True` or the like.
    Word(&'a str),
    /// A list or a tuple; or a dictionary, with each key before its value.
    Items(Vec<Literal<'a>>),
}

impl<'a> Literal<'a> {
    pub fn parse(mut text: &'a str) -> Option<Self> {
        Self::take(&mut text, 0)
    }

    fn take(rest: &mut &'a str, depth: usize) -> Option<Self> {
        // Python 2 wrote a `u` before some strings.
        let text = rest.trim_start();
        let text = text.strip_prefix('u').unwrap_or(text);
        let (literal, after) = match text.chars().next()? {
            quote @ ('\'' | '"') => {
                let mut is_escaped = false;
                let (inner, after) = text[1..].split_once(|c| {
                    let ends = c == quote && !is_escaped;
                    is_escaped = c == '\\' && !is_escaped;
                    ends
                })?;
                (Self::Text(inner), after)
            }
            '(' | '[' | '{' if depth < DEEPEST => {
                let (mut items, mut after) = (Vec::new(), &text[1..]);
                loop {
                    after = after.trim_start_matches(|c: char| c.is_whitespace() || c == ',' || c == ':');
                    match after.strip_prefix([')', ']', '}']) {
                        Some(after) => break (Self::Items(items), after),
                        None => items.push(Self::take(&mut after, depth + 1)?),
                    }
                }
            }
            _ => {
                let (word, after) =
                    text.split_at(text.find(|c: char| !c.is_ascii_alphanumeric()).filter(|&end| end > 0)?);
                (Self::Word(word), after)
            }
        };
        *rest = after;
        Some(literal)
    }

    /// A dictionary's value.
    pub fn get(&self, key: &'a str) -> Option<&Self> {
        let Self::Items(items) = self else { return None };
        items.as_chunks().0.iter().find(|[own, _]| *own == Self::Text(key)).map(|[_, value]| value)
    }

    /// The lengths in a shape. Python 2 wrote an `L` after some.
    pub fn lengths(&self) -> Option<Vec<u64>> {
        match self {
            Self::Word(length) => Some(vec![length.trim_end_matches('L').parse().ok()?]),
            Self::Items(items) => Some(items.iter().map(Self::lengths).collect::<Option<Vec<_>>>()?.concat()),
            Self::Text(_) => None,
        }
    }
}
