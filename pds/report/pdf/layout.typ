// Sets the blocks of blocks.py. Everything in report.json is a string or a number, and is never evaluated.
#let report = json("report.json")
#let ink = rgb("#1b2733")
#let quiet = rgb("#55616d")
#let shade = rgb("#f1f4f7")
#let tones = (good: rgb("#1a7240"), bad: rgb("#b3261e"), open: rgb("#8a5a00"), withheld: rgb("#5b3a9b"))
#let text-width = 180mm
#let tallest-picture = 222mm

#let header-line(chapter) = {
  set text(7.5pt, fill: quiet)
  grid(columns: (1fr, auto), inset: (bottom: 4pt), stroke: (bottom: 0.4pt + quiet), report.header, chapter)
}
#let running-header = context if here().page() > 1 {
  let chapters = query(heading.where(level: 1)).filter(it => it.location().page() <= here().page())
  let on-page = chapters.filter(it => it.location().page() == here().page())
  let at-top = on-page.filter(it => it.location().position().y < 32mm)
  let before = chapters.slice(0, chapters.len() - on-page.len())
  header-line((before + at-top.slice(0, calc.min(1, at-top.len()))).map(it => it.body).at(-1, default: none))
}
#let running-footer = context {
  set text(7.5pt, fill: quiet)
  [#report.footer #h(1fr) Page #counter(page).display("1 of 1", both: true)]
}

#set document(title: report.title + ": " + report.name, date: none)
#set page(paper: "a4", margin: (x: 15mm, top: 22mm, bottom: 18mm), header: running-header, footer: running-footer)
#set text(font: "DejaVu Sans", size: 8.5pt, fill: ink, lang: "en", hyphenate: false, ligatures: false)
#set par(leading: 0.6em, spacing: 1.1em)
#set heading(numbering: "1.1")
#show heading: set block(above: 1.6em, below: 0.9em)
#show heading.where(level: 1): set text(13pt)
#show heading.where(level: 2): set text(10pt)
#show heading.where(level: 3): set text(8.5pt)
#show figure: set block(above: 1.4em, below: 1.6em)
#show figure.caption: set text(7.5pt, fill: quiet)
#show outline.entry.where(level: 1): set text(weight: "bold")

// A long unbroken name would run out of its cell. Boxes let it break and, unlike zero-width spaces, add no text.
#let breakable(words, longest: 40) = words.split(" ").map(word => {
  if word.len() > longest and word.split("-").any(part => part.clusters().len() > longest) { word.clusters().map(box).join() } else { word }
}).join(" ")

#let anchor(name) = [#metadata(none)#label(name)]
#let page-of(it) = context {
  let number = query(label(it.anchor)).first().location().page() + it.further
  link((page: number, x: 0pt, y: 0pt), str(number))
}

#let set-sheets(it) = for number in range(it.count) {
  // Looking up the chapter on each of hundreds of pages is slow.
  set page(header: header-line(it.chapter))
  pagebreak(weak: true)
  if number == 0 { anchor(it.name) }
  if str(number) in it.bookmarks {
    place(hide(heading(level: 2, numbering: none, outlined: false, bookmarked: true, it.bookmarks.at(str(number)))))
  }
  place(dx: -15mm, dy: -22mm, box(width: 210mm, height: 297mm, image(it.file, page: number + 1, width: 210mm)))
  block(height: 100%)
}

#let set-table(it) = {
  set text(7pt)
  set par(leading: 0.45em)
  let spread = if true in it.wraps { auto } else { 1fr }
  let cell(words, x) = {
    if type(words) == dictionary { page-of(words) } else if it.wraps.at(x) { breakable(words, longest: 16) } else { words }
  }
  table(
    columns: it.wraps.enumerate().map(((x, wraps)) => if wraps { 1fr } else if it.left.at(x) { auto } else { spread }),
    align: (x, y) => (if it.left.at(x) { left } else { right }) + (if y == 0 { bottom } else { top }),
    inset: (x: 3.5pt, y: 3pt),
    stroke: none,
    fill: (_, y) => if y > 0 and calc.even(y) { shade },
    table.header(table.hline(stroke: 0.7pt), ..it.headings.map(strong), table.hline(stroke: 0.4pt)),
    ..it.rows.enumerate().map(((y, row)) => {
      let cells = row.enumerate().map(((x, words)) => cell(words, x))
      if y in it.flagged { cells.map(words => text(fill: tones.bad, strong(words))) } else { cells }
    }).flatten(),
    table.hline(stroke: 0.7pt),
  )
}

#let set-listing(it) = {
  // A letter of this font is 0.602 em wide.
  let size = calc.min(7pt, (text-width - 6pt) / (0.603 * it.width))
  set text(font: "DejaVu Sans Mono", size: size)
  set par(leading: 0.55em)
  table(
    columns: 1fr, inset: (x: 2pt, y: 0.275em), stroke: none,
    fill: (_, y) => if y > 0 and calc.even(y) { shade },
    table.header(
      table.hline(stroke: 0.7pt), table.cell(inset: (y: 3pt), strong(it.headings.join("\n"))), table.hline(stroke: 0.4pt),
    ),
    ..it.lines.chunks(3).map(lines => table.cell(breakable: false, lines.join("\n"))),
    table.hline(stroke: 0.7pt),
  )
}

#let setters = (
  heading: it => {
    if it.new_page { pagebreak(weak: true) }
    heading(level: it.level, outlined: it.level < 3, numbering: if it.level < 3 { "1.1" }, it.text)
  },
  // What introduces a table stays on the table's page.
  paragraph: it => block(sticky: it.small, text(..if it.small { (size: 7.5pt, fill: quiet) }, breakable(it.text))),
  bullets: it => list(spacing: 0.8em, ..it.items.map(breakable)),
  banner: it => {
    let colour = tones.at(it.tone)
    let frame = if it.tone == "withheld" { (paint: colour, thickness: 1pt, dash: "dashed") }
    block(width: 100%, inset: 10pt, fill: colour.lighten(92%), stroke: (left: 3pt + colour, rest: frame))[
      #text(13pt, weight: "bold", fill: colour, it.title)

      #breakable(it.text)
    ]
  },
  finding: it => {
    let colour = if it.withholds { tones.withheld } else { quiet }
    block(width: 100%, inset: (x: 10pt, y: 2pt), stroke: (left: 1.5pt + colour), text(7.5pt)[
      #text(weight: "bold", fill: colour, breakable(it.title)) \
      #breakable(it.text)
    ])
  },
  facts: it => grid(
    columns: (38mm, 1fr), column-gutter: 3mm, row-gutter: 0.75em,
    ..it.rows.map(((name, value)) => (text(fill: quiet, name), breakable(value))).flatten(),
  ),
  picture: it => figure(
    image(it.file, width: calc.min(text-width, tallest-picture / it.aspect)), caption: it.caption, gap: 0.4em,
  ),
  sideways: it => page(flipped: true, align(horizon, figure(
    image(it.file, width: calc.min(267mm, 155mm / it.aspect)), caption: it.caption, gap: 0.4em,
  ))),
  anchor: it => anchor(it.name),
  sheets: set-sheets,
  table: set-table,
  listing: set-listing,
)
#let set-blocks(blocks) = {
  let chapter = none
  for it in blocks {
    if it.kind == "heading" and it.level == 1 { chapter = it.text }
    setters.at(it.kind)(it + (chapter: chapter))
  }
}

#text(11pt, fill: quiet, report.title)
#block(above: 10pt, below: 14pt, text(20pt, weight: "bold", breakable(report.name, longest: 20)))
#set-blocks(report.cover)
// If the contents do not fit under the verdicts, they go whole onto the next page.
#let contents = {
  block(sticky: true, text(11pt, weight: "bold")[Contents])
  outline(title: none, depth: 2, indent: 1.2em)
}
#context block(above: 1.8em, breakable: query(heading.where(outlined: true)).len() > 58, contents)
#set-blocks(report.blocks)
