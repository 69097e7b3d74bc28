//! The manual's lessons are those of the code. With `UPDATE_DOCS=1` this test rewrites them.

use std::{env, fs};

use shared::report::lesson::{Command, Exercise, Experiment, Lesson, Passage};

use crate::lessons::lessons;

const BEGIN: &str = "<!-- From the lesson in the code: see architecture.md#lessons -->\n";
const END: &str = "<!-- End of the lesson -->\n";
const LINE_WIDTH: usize = 100;

/// A lesson's plain text as Markdown, in lines that fit.
fn prose(text: &str) -> String {
    let (mut marked, mut closers) = (String::new(), Vec::new());
    for c in text.replace('<', "&lt;").chars() {
        match c {
            '{' if marked.ends_with(['_', '^']) => {
                let tag = if marked.pop() == Some('_') { "sub" } else { "sup" };
                marked += &format!("<{tag}>");
                closers.push(format!("</{tag}>"));
            }
            '}' => marked += &closers.pop().unwrap(),
            _ => marked.push(c),
        }
    }
    marked.split("\n\n").map(|paragraph| wrapped(paragraph) + "\n\n").collect()
}

fn wrapped(paragraph: &str) -> String {
    let mut lines = vec![String::new()];
    for word in paragraph.split(' ') {
        let line = lines.last_mut().unwrap();
        // At the start of a line, Markdown might take anything but a letter for a list or a table.
        let is_full = line.chars().count() + word.chars().count() >= LINE_WIDTH;
        match line.is_empty() {
            true => line.push_str(word),
            false if is_full && word.starts_with(char::is_alphabetic) => lines.push(word.into()),
            false => *line += &format!(" {word}"),
        }
    }
    lines.join("\n")
}

fn shell(command: Command, more: &str) -> String {
    format!("```sh\ncargo xtask {}{more}\n```\n\n", command.0)
}

fn folded(body: &str) -> String {
    format!("<details><summary>Answer</summary>\n\n{body}</details>\n\n")
}

/// `text` without the flags that choose the page's pictures.
fn words(text: &'static str) -> String {
    Passage::all_of(text).iter().map(|passage| passage.text).collect()
}

fn experiment(number: usize, one: &Experiment) -> String {
    let guesses: String = one.guesses.iter().map(|guess| format!("- {guess}\n")).collect();
    let controls = one.controls.iter().map(|control| {
        let values: Vec<&str> = control.values.iter().map(|(value, _)| *value).collect();
        format!("`--{}` ({})", control.flag, values.join(" / "))
    });
    let answer = prose(&format!("**{}.** {}", one.guesses[one.right_guess], words(one.notice)));
    [
        format!("### {number}. {}\n\n", one.title),
        prose(&words(one.setup)),
        prose(&format!("**{}**", one.question)),
        guesses + "\n",
        shell(one.command, " --plot lesson.svg"),
        format!("Then vary {}.\n\n", Vec::from_iter(controls).join(" and ")),
        folded(&(answer + &prose(&words(one.why)))),
    ]
    .concat()
}

fn exercise(number: usize, one: &Exercise) -> String {
    let command = one.command.map_or(String::new(), |command| shell(command, ""));
    prose(&format!("**{number}.** {}", one.task)) + &command + &folded(&prose(one.answer))
}

fn markdown(name: &str, lesson: &Lesson) -> String {
    let mut text = format!("\n## Lesson: {}\n\n{}", lesson.title, prose(lesson.idea));
    text.extend((1..).zip(&lesson.experiments).map(|(number, one)| experiment(number, one)));
    text += &format!("### What it comes to\n\n{}", prose(lesson.conclusion));
    if let Some(figure) = lesson.figure {
        text += &format!("![The paper's figure, simulated](../figures/{name}/{figure}.svg)\n\n");
    }
    text += "## Exercises\n\n";
    text.extend((1..).zip(&lesson.exercises).map(|(number, one)| exercise(number, one)));
    text
}

#[test]
fn the_manual_has_each_lesson_and_its_derivation() {
    let Some(root) = crate::lab::checkout() else { return };
    let docs = root.join("docs");
    let read = |page: &str| fs::read_to_string(docs.join(page)).unwrap().replace("\r\n", "\n");
    for (name, lesson) in lessons() {
        let page = format!("{name}.md");
        let text = read(&page);
        let (before, rest) = text.split_once(BEGIN).unwrap();
        let (_, after) = rest.split_once(END).unwrap();
        let fresh = format!("{before}{BEGIN}{}{END}{after}", markdown(name, &lesson));
        if env::var_os("UPDATE_DOCS").is_some() {
            fs::write(docs.join(&page), &fresh).unwrap();
        }
        assert!(read(&page) == fresh, "{page} is out of date: run this test with UPDATE_DOCS=1");

        let (page, anchor) = lesson.derivation.split_once('#').unwrap();
        let text = read(page).to_lowercase().replace(',', "").replace(' ', "-");
        assert!(text.contains(&format!("#-{anchor}\n")), "{}", lesson.derivation);
    }
}
