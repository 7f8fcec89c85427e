// Lays out the blocks of blocks.py. All text comes from data.json as strings, which are shown and never evaluated.

#let data = json("data.json")
#let tones = (fail: rgb("#c23a00"), not_checked: rgb("#8a6100"), no_load: rgb("#5b6772"), pass: rgb("#0b5c99"))
#let tints = (fail: rgb("#fdeee6"), not_checked: rgb("#fdf6de"), no_load: rgb("#eef0f2"), pass: rgb("#e7f1f9"))
#let grey = luma(85)
#let hairline = 0.3pt + luma(190)

#let inline(it) = {
  if type(it) == str { it }
  else if type(it) == array { for part in it { inline(part) } }
  else if it.style == "bold" { strong(inline(it.text)) }
  else if it.style == "sub" { sub(typographic: false, size: 0.75em, baseline: 0.2em, it.text) }
  else if it.style == "page" { context link(label(it.text), str(locate(label(it.text)).page())) }
  else if it.style in tones { text(fill: tones.at(it.style), weight: "bold", inline(it.text)) }
  else { text(fill: grey, inline(it.text)) }
}

#let margin-line(left-text, right-text) = text(8pt, fill: grey, grid(
  columns: (1fr, auto), gutter: 12pt, align: bottom, left-text, right-text,
))

#set document(title: data.title, author: data.author)
#set text(9.5pt, number-type: "lining", hyphenate: false)
#set par(leading: 0.5em, spacing: 0.8em)
#set list(spacing: 0.6em, marker: "–")
#set table.cell(breakable: false)
#set page(
  paper: data.paper,
  margin: (left: 22mm, right: 16mm, top: 22mm, bottom: 20mm),
  header: {
    margin-line(data.title, data.issue)
    v(-4pt)
    line(length: 100%, stroke: hairline)
  },
  footer: context margin-line(data.source, {
    let last = query(selector(heading).before(here())).last(default: none)
    if last != none and last.level == 2 [Sheet #str(last.label) · ]
    [Page #here().page() of #counter(page).final().first()]
  }),
)
#show heading.where(level: 1): set text(14pt)
#show heading.where(level: 1): set block(above: 18pt, below: 9pt)
#show heading.where(level: 2): set text(12pt)
// A name with no space in it would run out of its column.
#show regex("[!-~]{34,}"): it => it.text.clusters().chunks(4).map(part => box(part.join())).join()

#let rows(it) = {
  let count = it.columns.len()
  for row in it.rows {
    if type(row) == dictionary {
      (table.header(level: 2, repeat: false, table.cell(colspan: count, fill: luma(238), align: left, inline(row.text))),)
    } else {
      row.map(cell => table.cell(colspan: if row.len() == 1 { count } else { 1 }, inline(cell)))
    }
  }
}

#let layouts = (
  contents: it => outline(depth: 1),
  title: it => block(above: 24pt, below: 14pt, text(24pt, weight: "bold", it.text)),
  title_block: it => table(
    columns: (26mm, 1fr), stroke: 0.5pt + grey, inset: 5pt,
    ..it.pairs.map(((name, value)) => (text(fill: grey, name), value)).flatten(),
  ),
  chapter: it => {
    if it.new_page { pagebreak(weak: true) }
    heading(level: 1, numbering: "1", it.text)
  },
  section: it => block(sticky: true, above: 11pt, below: 5pt, text(10.5pt, weight: "bold", it.text)),
  sheet: it => block(width: 100%, above: 26pt, sticky: true, breakable: false, stroke: (bottom: 1pt + tones.at(it.status)), inset: (bottom: 6pt), grid(
    columns: (1fr, auto), gutter: 14pt,
    [#heading(level: 2, outlined: false, bookmarked: true, it.mark + " " + it.text)#label(it.mark)#text(8.5pt, fill: grey, it.about)],
    align(right, text(fill: tones.at(it.status), weight: "bold", stack(spacing: 5pt, text(17pt, it.ratio), it.word))),
  )),
  paragraph: it => par(inline(it.text)),
  lead_in: it => block(sticky: true, inline(it.text)),
  notice: it => block(
    width: 100%, fill: tints.at(it.status), stroke: (left: 2pt + tones.at(it.status)), inset: 5pt, spacing: 6pt,
    sticky: true, inline(it.text),
  ),
  bullets: it => list(..it.items.map(inline)),
  table: it => {
    set text(if it.small { 7.5pt } else { 9pt })
    table(
      columns: it.columns.map(column => if column.wide > 0 { column.wide * 1fr } else { auto }),
      align: it.columns.map(column => if column.number { right } else { left }),
      stroke: (x, y) => (bottom: if y == 0 { 0.5pt } else { hairline }),
      inset: (x: 3.5pt, y: if it.small { 2.6pt } else { 3pt }),
      table.header(..it.columns.map(column => text(fill: grey, column.title))),
      ..rows(it),
    )
  },
  facts: it => {
    let many = it.columns > 1
    set text(if many { 8.5pt } else { 9pt })
    let pair((name, value)) = (text(fill: grey, name), inline(value))
    if many {
      grid(
        columns: (1fr,) * it.columns, column-gutter: 14pt, inset: (y: 2.4pt), stroke: (bottom: hairline),
        ..it.pairs.map(one => pair(one).join(h(1fr))),
      )
    } else {
      grid(columns: (32mm, 1fr), inset: (y: 3pt), stroke: (bottom: hairline), ..it.pairs.map(pair).flatten())
    }
  },
  figures: it => grid(
    columns: (1fr,) * it.columns, row-gutter: 6pt, align: center + bottom,
    ..it.figures.map(one => block(breakable: false, stack(
      spacing: 2pt,
      image(bytes(one.svg), format: "svg", width: one.width * 1pt),
      text(8pt, fill: grey, one.caption),
    ))),
  ),
  check: it => block(breakable: false, width: 100%, spacing: 4pt, stroke: (top: hairline), inset: (top: 4pt), {
    set par(spacing: 0.55em)
    grid(columns: (1fr, auto), gutter: 10pt, inline(it.text), inline(it.result))
    pad(left: 10pt, {
      // Side by side, where the line has room for both.
      par(it.lines.map(formula => box(inline(formula))).join(h(2em, weak: true) + sym.zws))
      if it.note != none { par(text(8.5pt, fill: grey, inline(it.note))) }
    })
  }),
  signatures: it => block(breakable: false, above: 14pt, table(
    columns: (24mm, 1fr, 1.3fr, 30mm), stroke: 0.5pt + grey, inset: 5pt, align: horizon,
    ..("", "Name", "Signature", "Date").map(title => text(fill: grey, title)),
    ..it.people.map(person => (..person, box(height: 12mm), "")).flatten(),
  )),
)
#let laid-out(blocks) = for it in blocks { if it != none { layouts.at(it.type)(it) } }

#laid-out(data.cover)
#laid-out(data.body)
