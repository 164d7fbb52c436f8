//! Follows `docs/guide.md`: starts the program of each step, and runs that step's commands.

use axum_mvc::Exception;
use axum_mvc_tests::markdown::{Block, Section};
use serde_json::Value;

use super::{
    curl::Terminal,
    program::{self, Program},
};

type Main = fn() -> Result<(), Exception>;

include!(concat!(env!("OUT_DIR"), "/guide.rs"));

#[test]
fn each_step_gives_the_answers_on_the_page() {
    if let Some(step) = program::asked_for() {
        return STEPS.iter().find(|(name, _)| *name == step).unwrap().1().unwrap();
    }
    let (page, runtime) = (super::page("docs/guide.md"), tokio::runtime::Runtime::new().unwrap());
    let (mut variables, mut answers, mut wrong) = (Vec::new(), 0, String::new());
    for step in page.iter().filter(|step| step.blocks.iter().any(|block| block.language == "sh")) {
        variables = start_variables(step).unwrap_or(variables);
        variables.push(("ADDRESS", "127.0.0.1:0"));
        let program = Program::start(&step.anchor, &variables).unwrap();
        let mut terminal = Terminal::new(program.address);
        let mut blocks = step.blocks.iter();
        while let Some(commands) = blocks.find(|block| is_curl(block)) {
            let mut output = String::new();
            for line in commands.text.lines() {
                output += &runtime.block_on(terminal.run(line));
            }
            answers += 1;
            if !shows(blocks.next().expect("a command has no answer"), &output) {
                wrong += &format!("\n{}gives\n{output}\n", commands.text);
            }
        }
    }
    assert!(wrong.is_empty(), "the guide shows other answers than these:\n{wrong}");
    assert!(answers >= STEPS.len(), "only {answers} commands were found");
}

#[test]
fn a_wrong_answer_would_be_noticed() {
    let block = |language: &str, text: &str| Block { language: language.into(), text: text.into() };
    let output = "HTTP/1.1 200 OK\na: 1\nb: 2\n\n[1,2]";
    assert!(shows(&block("http", "HTTP/1.1 200 OK\nb: 2\n\n[1,\n 2]\n"), output));
    assert!(!shows(&block("http", "HTTP/1.1 201 Created\n\n[1,2]\n"), output));
    assert!(!shows(&block("http", "HTTP/1.1 200 OK\nb: 3\n\n[1,2]\n"), output));
    assert!(!shows(&block("http", "HTTP/1.1 200 OK\n\n[1]\n"), output));
    assert!(!shows(&block("text", "a\n"), "ab"));
}

/// Those before `cargo run`, if the step says how to start the server.
fn start_variables(step: &Section) -> Option<Vec<(&str, &str)>> {
    let before = step.blocks.iter().find_map(|block| block.text.strip_suffix("cargo run\n"))?;
    Some(before.split_whitespace().map(|word| word.split_once('=').unwrap()).collect())
}

fn is_curl(block: &Block) -> bool {
    block.language == "sh" && !block.text.ends_with("cargo run\n")
}

/// The page may leave out headers, and wrap JSON.
fn shows(answer: &Block, output: &str) -> bool {
    let is_same = |shown: &str, sent: &str| match serde_json::from_str::<Value>(shown) {
        Ok(shown) => serde_json::from_str::<Value>(sent).is_ok_and(|sent| sent == shown),
        Err(_) => shown.trim_end() == sent,
    };
    if answer.language != "http" {
        return is_same(&answer.text, output);
    }
    let (head, body) = answer.text.split_once("\n\n").unwrap();
    output.split_once("\n\n").is_some_and(|(sent_head, sent_body)| {
        head.lines().all(|line| sent_head.lines().any(|sent| sent == line))
            && is_same(body, sent_body)
    })
}
