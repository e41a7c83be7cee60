// The look of the PDFs. Their content comes from the same templates as the site's.
#let about = json("about.json")
#let deeper = int(sys.inputs.at("deeper", default: "0")) * 1mm
#let ink = rgb("#4d5a62")
#let rule = 0.4pt + rgb("#b8c4cc")
#let alarm = rgb("#b3261e")

#let small(body) = text(size: 0.92em, fill: ink, weight: "regular", body)
#let note(body) = text(size: 0.88em, fill: ink, body)
#let good(body) = text(fill: rgb("#17622b"), weight: "bold", body)
#let caution(body) = text(fill: rgb("#7d4b00"), weight: "bold", body)
#let bad(body) = text(fill: alarm, weight: "bold", body)
#let banner(body) = block(width: 100%, inset: 7pt, fill: rgb("#eef3f8"), stroke: (left: 2pt + rgb("#7d4b00")), body)

// Scaled down to fit the sheet, never up.
#let diagram(file, description) = layout(room => {
  let size = measure(image(file))
  let factor = calc.min(0.8, room.width / size.width, 21cm / size.height)
  image(file, alt: description, width: size.width * factor)
})

#let sheet(columns, has-header, ..cells) = {
  set text(size: 8.5pt)
  set par(leading: 0.42em)
  table(
    columns: columns,
    inset: (x: 3.5pt, y: 3pt),
    stroke: (x, y) => (bottom: rule, top: if y == 0 { rule }),
    fill: (x, y) => if has-header and y == 0 { rgb("#eef3f8") },
    ..cells,
  )
}

#let sign-off = table(
  columns: (auto, 1fr, 3cm, 1fr),
  rows: (auto, 1.2cm),
  align: horizon,
  stroke: rule,
  table.header(..about.words.sign-off.map(strong)),
  ..about.words.roles.map(role => (role, [], [], [])).flatten(),
)

#let logo(width, height) = {
  let size = measure(image(about.logo))
  image(about.logo, width: size.width * calc.min(width / size.width, height / size.height))
}

// The cover has all of a text that is too long for every sheet.
#let brief(words) = if words.clusters().len() > 300 { words.clusters().slice(0, 300).join() + "…" } else { words }

#let header = note(grid(
  columns: (auto, 1fr, auto),
  align: (start + bottom, start + bottom, end + bottom),
  if about.logo != none { context if here().page() > 1 { pad(x: 4pt, logo(3cm, 0.7cm)) } },
  {
    (about.machine, about.title, about.reference).filter(words => words != "").map(brief).join(" · ")
    if about.notice != "" [\ #brief(about.notice)]
  },
  if about.draft-mark != "" { pad(x: 4pt, bad(about.draft-mark)) },
))

#let footer = context note(if about.is-manual {
  align(end, text(dir: ltr, counter(page).display("1 / 1", both: true)))
} else {
  let numbered(this, last) = about.words.page.replace("{page}", str(this)).replace("{pages}", str(last))
  [#about.revision #h(1fr) #counter(page).display(numbered, both: true)]
})

#let cover = {
  if about.logo != none { context logo(7cm, 2.5cm) }
  v(if about.is-manual { 1cm } else { 3cm })
  text(size: 28pt, weight: "bold", about.title)
  parbreak()
  text(size: 18pt, about.machine)
  parbreak()
  text(size: 12pt, about.manufacturer)
  parbreak()
  text(size: 12pt, weight: "bold", about.reference)
  v(0.8cm)
  if about.draft-mark != "" { banner[#bad(about.draft-mark)#if about.draft-reason != "" [. #about.draft-reason]] }
  if about.notice != "" { par(strong(about.notice)) }
  if about.is-manual {
    par(about.date)
  } else {
    [#about.words.subject \ #about.revision \ #about.words.made]
    v(1fr)
    sign-off
  }
}

// Typst's own outline is empty at first and then moves all that follows, which is then laid out again.
#let contents = {
  heading(outlined: false, bookmarked: true, about.contents)
  show link: set text(fill: black)
  context grid(
    columns: (1fr, 2.2em),
    align: (start, end + bottom),
    row-gutter: 0.55em,
    ..about.listed.map(((level, title, name)) => {
      let found = query(label(name))
      let linked(words) = if found == () { words } else { link(found.first().location(), words) }
      let dots = box(width: 1fr, line(length: 100%, stroke: (thickness: 0.5pt, dash: "loosely-dotted")))
      (
        h((level - 1) * 1.2em) + linked(title) + h(0.4em) + dots,
        if found != () { linked(str(counter(page).at(found.first().location()).first())) },
      )
    }).flatten(),
  )
}

#let layout-document(body) = {
  set document(title: about.title + ": " + about.machine, author: about.manufacturer)
  set text(font: about.fonts, size: 9.5pt, hyphenate: false)
  set text(lang: about.language, region: about.region, dir: if about.right-to-left { rtl } else { ltr })
  set par(spacing: 0.8em, leading: 0.5em)
  set page(
    paper: about.paper,
    margin: (x: 1.9cm, top: 2.1cm + calc.max(0, about.header-lines - 2) * 10pt, bottom: 2.1cm - deeper),
    header: header,
    footer: footer,
  )
  show link: set text(fill: rgb("#0b57a4"))
  show heading: set block(above: 1.3em, below: 0.7em)
  show heading.where(level: 1): set text(size: 15pt)
  show heading.where(level: 2): set text(size: 12.5pt)
  show heading.where(level: 3): set text(size: 11pt)

  // A manual's short contents share the cover. Others run on into the text, so no sheet is left nearly empty.
  let on-the-cover = about.is-manual and about.listed.len() <= 24 and about.header-lines <= 3
  cover
  if on-the-cover { v(0.8cm); contents }
  if on-the-cover or not about.is-manual { pagebreak(weak: true) }
  if not on-the-cover { contents }
  body
  // If the last sheet is nearly empty, the document is set again with the text `deeper` on each sheet.
  context [#metadata((sheet: here().page(), filled: here().position().y / page.height))<end-of-text>]
}
