// The look of the PDFs. Their content comes from the same templates as the site's.
#let about = json("about.json")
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
  table.header([*Sign-off*], [*Name*], [*Date*], [*Signature*]),
  ..("Prepared", "Reviewed", "Approved").map(role => (role, [], [], [])).flatten(),
)

#let layout-document(body) = {
  set document(title: about.title + ": " + about.machine, author: about.manufacturer)
  set text(font: (about.font, "Libertinus Serif", "DejaVu Sans Mono"), size: 9.5pt, lang: "en", hyphenate: false)
  set par(spacing: 0.8em, leading: 0.5em)
  set page(
    paper: "a4",
    margin: (x: 1.9cm, y: 2.1cm),
    header: note[
      #about.machine · #about.title
      #h(1fr)
      #if about.draft != "" { bad[DRAFT, not for release] }
      #if about.notice != "" [\ #about.notice]
    ],
    footer: context note[#about.revision #h(1fr) Page #counter(page).display("1 of 1", both: true)],
  )
  show link: set text(fill: rgb("#0b57a4"))
  show heading.where(level: 1): set text(size: 15pt)
  show heading.where(level: 2): set text(size: 12.5pt)
  show heading.where(level: 3): set text(size: 11pt)
  show outline.entry: it => { show link: set text(fill: black); it }

  v(4cm)
  text(size: 28pt, weight: "bold", about.title)
  parbreak()
  text(size: 18pt, about.machine)
  parbreak()
  text(size: 12pt, about.manufacturer)
  v(1cm)
  if about.draft != "" { banner[#bad[DRAFT, not for release.] #about.draft] }
  [Functional safety to ISO 19014-2 \ #about.revision \ Dated #about.date, made with #about.tool]
  v(1fr)
  sign-off
  pagebreak()
  outline(title: "Contents")
  pagebreak(weak: true)
  body
}
