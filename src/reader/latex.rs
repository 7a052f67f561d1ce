//! The commands of LaTeX as tokens: `\lfloor` is `⌊`, `\text{if }` is `if`, and `\left` is nothing.

use super::lexer::{Lexer, sign};
use super::token::{Bracket, Builtin, Keyword, Token, builtin};
use crate::base::diagnostic::{Diagnostic, quoted};
use crate::base::text::MAX_NESTING;
use crate::notation::names::greek_name;

const LAYOUT: &str = "left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr displaystyle textstyle \
    limits nolimits nonumber notag rm";
const FONTS: &str = "text textrm textit mbox mathrm mathit mathbf mathsf mathtt mathcal mathbb operatorname";

fn is_among(name: &str, list: &str) -> bool {
    list.split_whitespace().any(|listed| listed == name)
}

fn glyph(name: &str) -> Option<char> {
    Some(match name {
        "cdot" | "times" | "ast" => '*',
        "div" => '/',
        "le" | "leq" | "leqslant" => '≤',
        "ge" | "geq" | "geqslant" => '≥',
        "ne" | "neq" => '≠',
        "lt" => '<',
        "gt" => '>',
        "coloneqq" => '=',
        "lfloor" => '⌊',
        "rfloor" => '⌋',
        "lceil" => '⌈',
        "rceil" => '⌉',
        "lvert" | "rvert" | "vert" => '|',
        "dots" | "ldots" | "cdots" | "dotsb" | "dotsc" => '…',
        "infty" => '∞',
        "forall" => '∀',
        "in" => '∈',
        "land" | "wedge" => '∧',
        "lor" | "vee" => '∨',
        _ => return None,
    })
}

impl Lexer<'_> {
    /// Reads from a backslash to the end of its command.
    pub(super) fn command(&mut self) -> Result<(), Diagnostic> {
        self.at += 1;
        let name = self.take_while(|next| next.is_ascii_alphabetic());
        let token = match name {
            "" => return self.escape(),
            "begin" | "end" => return self.environment(name == "begin"),
            // `\right.` closes the brace before a list of cases.
            "right" if self.eat(".") => Token::Close(Bracket::Curly),
            "quad" | "qquad" => {
                self.gap += 2;
                return Ok(());
            }
            "label" | "tag" | "hspace" => return self.braced().map(drop),
            _ if is_among(name, LAYOUT) => return Ok(()),
            _ if is_among(name, FONTS) => {
                self.take_while(|next| next == ' ');
                if self.open.len() < MAX_NESTING && self.eat("{") {
                    self.open.push((None, self.span()));
                }
                return Ok(());
            }
            "frac" | "dfrac" | "tfrac" => Token::Function(Builtin::Fraction),
            "dbinom" | "tbinom" => Token::Function(Builtin::Binomial),
            "bmod" | "mod" => Token::Key(Keyword::Mod),
            "choose" => Token::Key(Keyword::Choose),
            _ => {
                let greek = ('Α'..='Ω').chain('α'..='ω').find(|letter| greek_name(*letter).as_deref() == Some(name));
                let word = greek.map(|letter| Token::Word(letter.to_string()));
                let known = glyph(name).and_then(sign).or(word).or_else(|| builtin(name).map(Token::Function));
                known.ok_or_else(|| self.unknown_command(name))?
            }
        };
        self.push(token)
    }

    fn unknown_command(&self, name: &str) -> Diagnostic {
        let headline = format!("the command {} is not understood", quoted(&format!("\\{name}")));
        Diagnostic::new(headline).label(self.span(), "here")
    }

    /// A backslash and one sign.
    fn escape(&mut self) -> Result<(), Diagnostic> {
        let Some(next) = self.rest().chars().next() else { return Err(self.unknown_command("")) };
        self.at += next.len_utf8();
        match next {
            '\\' => {
                // The space after a row, as in `\\[2pt]`.
                let space = self.rest().strip_prefix('[').and_then(|after| after.split_once(']'));
                if let Some((length, _)) =
                    space.filter(|(length, _)| ["pt", "ex", "em", "mm"].iter().any(|unit| length.ends_with(unit)))
                {
                    self.at += length.len() + 2;
                }
                self.push(Token::Break)
            }
            '{' => self.push(Token::Open(Bracket::Curly)),
            '}' => self.push(Token::Close(Bracket::Curly)),
            ',' | ';' | ':' | '!' | ' ' | '\n' | '(' | ')' | '[' | ']' => {
                self.gap = self.gap.max(1);
                Ok(())
            }
            _ => Err(self.unknown_command(&next.to_string())),
        }
    }

    fn braced(&mut self) -> Result<String, Diagnostic> {
        let inside = self.eat("{").then(|| self.take_while(|next| next != '}'));
        let closed = inside.filter(|_| self.eat("}")).map(String::from);
        closed.ok_or_else(|| Diagnostic::new("a name in braces is missing").label(self.span(), "after this"))
    }

    fn environment(&mut self, begins: bool) -> Result<(), Diagnostic> {
        let name = self.braced()?;
        if name == "array" && begins {
            self.braced()?;
        }
        match name.as_str() {
            "cases" | "dcases" | "array" if begins => self.push(Token::Open(Bracket::Cases)),
            "cases" | "dcases" | "array" => self.push(Token::Close(Bracket::Cases)),
            _ => Ok(()),
        }
    }
}
