//! From a log, or variables as Python, MATLAB, Octave, R and IT++ print them, to nodes of a tree.
//!
//! Brackets make lists, and the words before a value are its name.

use shared::simulation::steps;

use super::cell::{Cell, number, within};
use super::ledger::Ledger;
use super::names::Name;
use super::tokens::{self, Sign, Token};
use super::tree::{MAX_DEPTH, Node, Nodes};
use crate::files::Parsed;
use crate::files::sheet::{begins_with_digit, fault, shown};

/// The values of `text`; none if it is a table.
pub(super) fn parse<'a>(text: &'a str, nodes: &mut Nodes, ledger: &mut Ledger) -> Items<'a> {
    let rest = &tokens::split(text, ledger.line_of(text)).unwrap_or_default();
    Parser { text, rest, nodes, ledger }.items(0)
}

type Items<'a> = Parsed<Vec<Node<'a>>>;

struct Parser<'p, 'a, 'l> {
    text: &'a str,
    rest: &'p [Token<'a>],
    nodes: &'p mut Nodes,
    ledger: &'p mut Ledger<'l>,
}

impl<'a> Parser<'_, 'a, '_> {
    fn peek(&self, ahead: usize) -> Option<Sign> {
        self.rest.get(ahead).map(|token| token.sign)
    }

    fn take_if(&mut self, test: impl Fn(&Token) -> bool) -> Option<Token<'a>> {
        self.rest.first().filter(|token| test(token))?;
        self.rest.split_off_first().copied()
    }

    /// The text from `first` to `last` as a cell.
    fn span(&self, first: Token<'a>, last: Token<'a>) -> Cell<'a> {
        let offset = |token: Token| token.text.as_ptr().addr() - self.text.as_ptr().addr();
        Cell::new(&self.text[offset(first)..offset(last) + last.text.len()], first.line)
    }

    /// The items up to the bracket that closes this level.
    fn items(&mut self, depth: usize) -> Parsed<Vec<Node<'a>>> {
        let (mut items, mut row_ends) = (Vec::new(), Vec::new());
        // The first and the last word of the coming value's name, and the sign behind them.
        let (mut words, mut assign) = (None::<[Token; 2]>, None);
        while let Some(token) = self.take_if(|_| true).filter(|token| token.sign != Sign::Close) {
            let key = words.map_or(Cell::new("", token.line), |[a, b]| self.span(a, b));
            let next = self.peek(0).unwrap_or(Sign::RowEnd);
            let is_key = next == Sign::Assign && assign.is_none() && (depth > 0 || words.is_none());
            let is_last = matches!(next, Sign::Break | Sign::RowEnd | Sign::Close);
            let is_value = assign.is_some_and(|sign| sign != ":" || is_last || next == Sign::Open)
                || (is_last && depth > 0);
            let is_row_end = token.sign == Sign::RowEnd;
            match token.sign {
                Sign::Number | Sign::Quoted if is_key => words = Some([token; 2]),
                Sign::Word | Sign::Quoted if !is_value => {
                    // As in `mmse: SNR = 1`, where the first name says whose the numbers are.
                    if assign.take().and_then(|_| words.take()).is_some() {
                        let label = self.nodes.single(key)?;
                        items.push(self.nodes.named(Cell::new("curve", token.line), label));
                    }
                    // A date or a count before a name differs from line to line.
                    let is_stamp = begins_with_digit(token.text.trim_start_matches(['[', '(']))
                        && (token.text.contains(':') || !token.text.contains(char::is_alphabetic));
                    words = (!is_stamp).then(|| [words.map_or(token, |words| words[0]), token]);
                }
                Sign::Assign => assign = words.map(|_| token.text),
                Sign::Number | Sign::Word | Sign::Quoted | Sign::Open => {
                    let value = self.value(token, &key.text, depth)?;
                    let key = self.complete(key, &value, depth);
                    let item = self.nodes.named(key, value);
                    let may_run = depth == 0 && (assign.is_some() || item.name.is_known());
                    items.push(if may_run { self.run(item)? } else { item });
                    (words, assign) = (None, None);
                }
                _ => {
                    row_ends.extend(is_row_end.then_some((items.len(), token.text)));
                    (words, assign) = (None, None);
                }
            }
        }
        // Semicolons part the rows of a matrix. The end of a line may only wrap a long list, so it
        // counts in outermost brackets alone, and only if the rows come out equally long.
        let has_semicolons = row_ends.iter().any(|end| end.1 == ";");
        let ends = row_ends.iter().filter(|end| end.1 == ";" || !has_semicolons).map(|end| end.0);
        let mut bounds = Vec::from_iter([0].into_iter().chain(ends).chain([items.len()]));
        bounds.dedup();
        let is_even = depth == 1 && bounds.windows(2).all(|row| row[1] - row[0] == bounds[1]);
        let is_plain = depth > 0 && items.iter().all(|it| !it.is_named() && it.cell.is_some());
        if !is_plain || bounds.len() < 3 || !(has_semicolons || is_even) {
            return Ok(items);
        }
        let rows = bounds.windows(2).map(|row| &items[row[0]..row[1]]);
        rows.map(|row| self.nodes.list(row.into(), row[0].key.line)).collect()
    }

    /// The value called `key` that begins with `token`, which was just taken.
    fn value(&mut self, token: Token<'a>, key: &str, depth: usize) -> Parsed<Node<'a>> {
        let line = token.line;
        let formula = || fault(line, format!("{} is a formula: write its numbers out", shown(key)));
        within(depth, MAX_DEPTH, "brackets in each other", line)?;
        let is_word = token.sign == Sign::Word;
        let is_call = self.take_if(|next| is_word && next.sign == Sign::Open).is_some();
        let mut value = if is_call || token.sign == Sign::Open {
            let mut items = self.items(depth + 1)?;
            let next = if self.peek(0) == Some(Sign::Word) { self.rest[0].text } else { "" };
            let is_operand = next.trim_start_matches('.').starts_with(['/', '^', '+', '-']);
            if is_operand || is_call && !["c", "list", "vec", "dict"].contains(&token.text) {
                items = (!Name::new(key).is_known()).then(Vec::new).ok_or_else(formula)?;
            }
            self.nodes.list(items, line)?
        } else if let Some([start, step, stop]) = range(token.text)
            && Name::new(key).is_x()
        {
            let xs = steps(start, step, stop).map_err(|error| fault(line, error))?;
            let source = token.text;
            let cell = |x: f64| Cell { text: x.to_string().into(), source, number: Some(x), line };
            let items = xs.into_iter().map(|x| self.nodes.single(cell(x))).collect::<Items>()?;
            self.nodes.list(items, line)?
        } else {
            let unit = self.take_if(|next| ["dB", "%"].contains(&next.text));
            let cell = self.span(token, unit.unwrap_or(token));
            self.nodes.single(cell)?
        };
        // A factor may stand before a list or behind it.
        if let [Token { sign: Sign::Times, .. }, next, rest @ ..] = self.rest
            && matches!(next.sign, Sign::Number | Sign::Open)
        {
            self.rest = rest;
            let mut factor =
                self.value(*next, key, depth + usize::from(next.sign != Sign::Open))?;
            if value.cell.is_some() {
                std::mem::swap(&mut value, &mut factor);
            }
            let factor = factor.cell.ok_or_else(formula)?;
            self.ledger.settle(factor.source);
            scale(&mut value, factor.number.unwrap_or(1.0));
        }
        Ok(value)
    }

    /// A number without words before it is called by those after it: `100 errors`, `2 dB`.
    fn complete(&mut self, key: Cell<'a>, value: &Node, depth: usize) -> Cell<'a> {
        let after = self.rest.iter().take_while(|token| token.sign == Sign::Word).count();
        let are_free = after > 0 && !matches!(self.peek(after), Some(Sign::Assign | Sign::Open));
        match value.cell.as_ref().filter(|cell| key.text.is_empty() && cell.number.is_some()) {
            Some(cell) if depth == 0 && cell.text.ends_with("dB") => Cell::new("x", key.line),
            Some(_) if are_free => {
                let words = self.rest.split_off(..after).unwrap_or_default();
                self.span(words[0], words[after - 1])
            }
            _ => key,
        }
    }

    /// `first` with the numbers that follow it without a name, as in `snr: 0, 2, 4`.
    fn run(&mut self, first: Node<'a>) -> Parsed<Node<'a>> {
        let cell = first.cell.clone().filter(|cell| cell.number.is_some());
        let mut items = cell.into_iter().map(|it| self.nodes.single(it)).collect::<Items>()?;
        while !items.is_empty() {
            let rest = &self.rest[usize::from(self.peek(0) == Some(Sign::Break))..];
            let is_named = rest.get(1).is_some_and(|it| it.sign == Sign::Word && it.text != "dB");
            let next = rest.split_first().filter(|it| it.0.sign == Sign::Number && !is_named);
            let Some((token, rest)) = next else { break };
            self.rest = rest;
            items.push(self.value(*token, "", 0)?);
        }
        Ok(if items.len() > 1 { Node { cell: None, items, ..first } } else { first })
    }
}

/// The start, step and stop of MATLAB's `0:10` or `[0:2:10]`.
fn range(text: &str) -> Option<[f64; 3]> {
    let numbers = text.trim_matches(['[', '(', ')', ']']).split(':').map(number);
    match numbers.collect::<Option<Vec<_>>>()?[..] {
        [start, stop] => Some([start, 1.0, stop]),
        ref numbers => numbers.try_into().ok(),
    }
}

fn scale(node: &mut Node, factor: f64) {
    // Fewer digits than a double has keep 0.77 × 1e-3 from becoming 0.00077000...1.
    let product = |value: f64| number(&format!("{:.13e}", value * factor));
    node.cell.iter_mut().for_each(|cell| cell.number = cell.number.and_then(product));
    node.items.iter_mut().for_each(|item| scale(item, factor));
}
