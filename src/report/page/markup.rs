//! The part of a page that shows without scripts: its title, figures, warnings and tables.

use super::block::Block;
use super::contents::{Figure, Page, Section};
use super::table::Table;

/// For the text of an element. No text of a user's is ever put in an attribute.
pub(super) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// Nothing for no text.
fn element(tag: &str, attributes: &str, text: &str) -> String {
    if text.is_empty() {
        String::new()
    } else {
        format!("<{tag}{attributes}>{}</{tag}>", escaped(text))
    }
}

fn list(items: &[String]) -> String {
    format!("<ul>{}</ul>", items.iter().map(|item| element("li", "", item)).collect::<String>())
}

pub(super) fn body(page: &Page, made: &str) -> String {
    let (title, subtitle) = (element("h1", "", &page.title), element("p", "", &page.subtitle));
    let mut html = format!("<header>{title}{subtitle}</header>\n<main>\n");
    if !page.figures.is_empty() {
        let cards = page.figures.iter().enumerate();
        let cards = cards.map(|(place, own)| figure(own, page.marked_figure == Some(place)));
        let has_long_note = page.figures.iter().any(|own| own.note.lines().count() > 2);
        let class = if has_long_note { "figures roomy" } else { "figures" };
        html += &format!("<dl class=\"{class}\">{}</dl>\n", cards.collect::<String>());
    }
    if !page.warnings.is_empty() {
        let warnings = list(&page.warnings);
        html += &format!("<aside class=\"warnings\"><h2>Warnings</h2>{warnings}</aside>\n");
    }
    html += "<nav class=\"note\">The charts need JavaScript. To see them, open this file in a web \
             browser.</nav>\n";
    html.extend(page.sections.iter().map(section));
    let made = element("p", "", &format!("{made} It shows these results as they were then:"));
    format!("{html}</main>\n<footer>{made}{}</footer>", list(&page.sources))
}

fn figure(Figure { label, value, unit, note }: &Figure, is_marked: bool) -> String {
    let longest = value.split(' ').map(|word| word.chars().count()).max().unwrap_or(0);
    format!(
        "<div{}>{}<dd style=\"--length:{longest}\">{}{}</dd>{}</div>",
        if is_marked { " class=\"marked\"" } else { "" },
        element("dt", "", label),
        element("b", "", value),
        if *unit == "%" { " %".into() } else { format!(" {}", element("span", "", unit)) },
        element("dd", " class=\"note\"", note),
    )
}

/// A chart has an empty place, which the scripts fill.
fn section(Section { title, blocks }: &Section) -> String {
    let has_table = blocks.iter().any(|block| matches!(block, Block::Table(_)));
    let blocks = blocks.iter().map(|block| match block {
        Block::Table(own) => table(own),
        _ => "<figure hidden></figure>".into(),
    });
    format!(
        "<section{}>{}<div class=\"blocks\">{}</div></section>\n",
        if has_table { "" } else { " hidden" },
        element("h2", "", title),
        blocks.collect::<String>(),
    )
}

fn table(table: &Table) -> String {
    let row = |cells: &[String], tag: &str, is_marked: bool| {
        let cells = cells.iter().enumerate().map(|(column, text)| {
            let class = if column < table.word_columns { " class=\"words\"" } else { "" };
            format!("<{tag}{class}>{}</{tag}>", escaped(text))
        });
        let class = if is_marked { " class=\"marked\"" } else { "" };
        format!("<tr{class}>{}</tr>\n", cells.collect::<String>())
    };
    let rows = table.rows.iter().enumerate();
    let rows: String = rows.map(|(at, cells)| row(cells, "td", table.marked == Some(at))).collect();
    format!(
        "<figure class=\"table\">{}<div class=\"scroller\" tabindex=\"0\"><table><thead>{}</thead>\
         <tbody>{rows}</tbody></table></div>{}</figure>",
        element("h3", "", &table.title),
        row(&table.header, "th", false),
        element("p", " class=\"note\"", &table.note),
    )
}
