//! Reads a page of the manual. The build script uses this file too.

/// What stands under one heading, down to the next.
pub struct Section {
    /// The heading, as a link names it.
    pub anchor: String,
    /// The text outside the code blocks.
    pub prose: String,
    pub blocks: Vec<Block>,
}

/// A fenced code block.
pub struct Block {
    pub language: String,
    pub text: String,
}

/// The first section holds what comes before any heading.
pub fn sections(page: &str) -> Vec<Section> {
    let new = |anchor| Section { anchor, prose: String::new(), blocks: Vec::new() };
    let (mut done, mut section, mut lines) = (Vec::new(), new(String::new()), page.lines());
    while let Some(line) = lines.next() {
        if let Some(language) = line.trim_start().strip_prefix("```") {
            let inside = lines.by_ref().take_while(|line| line.trim() != "```");
            let text = inside.flat_map(|line| [line, "\n"]).collect();
            section.blocks.push(Block { language: language.into(), text });
            continue;
        }
        if line.starts_with('#')
            && let Some(heading) = line.trim_start_matches('#').strip_prefix(' ')
        {
            done.push(std::mem::replace(&mut section, new(anchor(heading))));
        }
        section.prose.extend([line, "\n"]);
    }
    done.push(section);
    done
}

fn anchor(heading: &str) -> String {
    let heading = heading.trim().to_lowercase().replace(' ', "-");
    heading.chars().filter(|letter| letter.is_alphanumeric() || "-_".contains(*letter)).collect()
}
