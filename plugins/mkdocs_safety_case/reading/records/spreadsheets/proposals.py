"""Proposes a table's columns file from the usual words. What is in doubt is written as a comment."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import yaml

from mkdocs_safety_case.model.codes import Code
from mkdocs_safety_case.model.fields import Fields
from mkdocs_safety_case.model.hazards import RISK_PARAMETERS
from mkdocs_safety_case.model.messages import AND, OR, Message, listed, msg
from mkdocs_safety_case.model.origin import Location, RawText
from mkdocs_safety_case.model.spelling import find_choice
from mkdocs_safety_case.reading.formats.rows import Row
from mkdocs_safety_case.reading.records.spreadsheets.column_files import EXTRA, tidy, word_form
from mkdocs_safety_case.reading.records.spreadsheets.headers import name_and_unit
from mkdocs_safety_case.reading.records.spreadsheets.sheets import rows_of, without_results
from mkdocs_safety_case.reading.records.spreadsheets.table_kinds import TableKind
from mkdocs_safety_case.reading.records.spreadsheets.units import QUANTITIES, without_unit
from mkdocs_safety_case.standards.generic import FAILURE_MODES

_PART_DATA = {
    "source": "data source, quelle, datenquelle, källa",
    "technology": "technologie, technik, teknik",
    "mission_time": "gebrauchsdauer, durée de mission, användningstid",
    "dc": "diagnostic coverage, diagnosedeckungsgrad, couverture du diagnostic, diagnostäckning",
    "well_tried": "bewährt, bewährtes bauteil, éprouvé, composant éprouvé, beprövad",
    "nop": (
        "operations per year, cycles per year, schaltspiele pro jahr, schaltspiele/jahr, "
        "zyklen pro jahr, betätigungen pro jahr, cycles par an, manœuvres par an, "
        "cykler per år"
    ),
    "cycle_time": "zykluszeit, temps de cycle, cykeltid",
}
_TAG = (
    "reference designator, designator, bmk, betriebsmittelkennzeichen, "
    "referenzkennzeichen, repère, postbeteckning, referensbeteckning"
)
_NAME = (
    "description, designation, bezeichnung, benennung, beschreibung, désignation, libellé, nom, "
    "benämning, beskrivning, namn"
)
_PART_NUMBER = (
    "part no, p/n, item number, article number, sachnummer, sach nr, teilenummer, teile nr, "
    "artikelnummer, artikel nr, art nr, materialnummer, numéro de pièce, code article, detaljnummer"
)
# For each kind of table and key, the headings that can mean nothing else. A key's own name is known anyway.
HEADINGS = {
    "hazards": {
        "id": (
            "hazard id, hazard no, hazard number, gefährdungs id, gefährdungsnummer, "
            "gefährdung nr, id danger, id du danger, risk id, faro id"
        ),
        "function": (
            "functions, safety function, machine function, funktion, funktionen, "
            "sicherheitsfunktion, maschinenfunktion, fonction, fonction de sécurité, "
            "säkerhetsfunktion, maskinfunktion"
        ),
        "title": (
            "hazard, failure, malfunction, hazardous event, fehler, fehlfunktion, gefährdung, "
            "titel, danger, défaillance, phénomène dangereux, titre, fel, felfunktion, fara, "
            "riskkälla"
        ),
        "use_case": (
            "operating situation, anwendungsfall, betriebssituation, einsatzfall, "
            "cas d'utilisation, cas d'usage, användningsfall, driftfall"
        ),
        "person": (
            "person at risk, persons, personen, gefährdete person, personengruppe, personne, "
            "personne exposée, utsatt person"
        ),
        "severity": (
            "s, schwere, schadensschwere, schadensausmaß, gravité, sévérité, allvarlighet, allvarlighetsgrad"
        ),
        "exposure": "e, exposition, exponering",
        "controllability": "c, beherrschbarkeit, kontrollierbarkeit, contrôlabilité, kontrollerbarhet",
        "frequency": "f, häufigkeit, fréquence, frekvens",
        "avoidance": (
            "p, possibility of avoidance, vermeidbarkeit, vermeidung, évitement, "
            "possibilité d'évitement, undvikande, möjlighet att undvika"
        ),
        "rationale": "justification, reason, reasoning, begründung, motivering",
        "mplr": (
            "plr, required level, required pl, required mpl, erforderlicher pl, "
            "erforderlicher mpl, pl requis, niveau requis, erforderlig pl, kravnivå"
        ),
        "source": "quelle, källa",
        "method": "methode, méthode, metod",
    },
    "components": {
        "title": f"name, {_NAME}",
        "part_number": f"référence, {_PART_NUMBER}",
        "manufacturer": "maker, hersteller, fabricant, tillverkare",
        **_PART_DATA,
    },
    "fitted": {
        "tag": _TAG,
        "name": _NAME,
        "component": f"part number, {_PART_NUMBER}",
        "location": "einbauort, ort, emplacement, placering",
        **_PART_DATA,
    },
    "faults": {
        "tag": _TAG,
        "component": f"part number, {_PART_NUMBER}",
        "name": "fault, failure, fehlerart, ausfallart, fehler, mode de défaillance, felsätt, felmod",
        "share": "failure mode share, mode ratio, anteil, ausfallanteil, répartition, andel",
        "dangerous": "gefährlich, gefahrbringend, dangereux, dangereuse, farlig, farligt",
        "detected": "detectable, erkannt, erkennbar, détecté, détectée, upptäckt, upptäcks",
        "effect": "failure effect, auswirkung, fehlerfolge, fehlerauswirkung, effet, feleffekt, effekt",
        "detection": (
            "detection method, erkennung, fehlererkennung, entdeckungsmaßnahme, "
            "moyen de détection, détection, detektering"
        ),
        "reaction": "fault reaction, reaktion, fehlerreaktion, réaction, felreaktion",
        "fault_exclusion": "fehlerausschluss, exclusion de défaut, felutesluten, feluteslutning",
        "subsystem": "teilsystem, sous-système, delsystem",
    },
}

_DOUBTFUL_PART_DATA = {
    "mttfd": "lifetime, life, lebensdauer, durée de vie, livslängd",
    "mission_time": "lifetime, life, service life, lebensdauer, nutzungsdauer, durée de vie, livslängd",
    "lambda_d": "failure rate, lambda, λ, fit, ausfallrate, taux de défaillance, felintensitet",
    "b10d": "cycles, operations, schaltspiele, zyklen, manœuvres, cykler",
    "nop": "cycles, operations, schaltspiele, zyklen, manœuvres, cykler",
}
# Headings that may mean a key, and are left to the user.
_DOUBTFUL_HEADINGS = {
    "hazards": {
        "title": (
            "description, failure mode, beschreibung, fehlerart, ausfallart, mode de défaillance, beskrivning"
        ),
        "function": "system, système",
        "use_case": "scenario, situation, szenario, betriebsart, scénario",
        "severity": "g",
        "expected_mplr": "pl, mpl, level, result, ergebnis, niveau, résultat, nivå, resultat",
        "rationale": "comment, remark, bemerkung, kommentar, commentaire, remarque, anmärkning",
    },
    "components": {
        "part_number": "order number, bestellnummer, herstellernummer, typ, type, beställningsnummer",
        "manufacturer": "supplier, lieferant, fournisseur, leverantör",
        **_DOUBTFUL_PART_DATA,
    },
    "fitted": {
        "tag": "position, pos, mark, kennzeichen",
        "component": "bauteil, komponente, composant, référence, komponent",
        **_DOUBTFUL_PART_DATA,
    },
    "faults": {
        "tag": "position, pos, mark, item, part, kennzeichen, bauteil, composant",
        "component": "part, bauteil, komponente, composant, référence, komponent",
        "name": "description, beschreibung, beskrivning",
        "detected": "dc, coverage, diagnosedeckungsgrad",
    },
}

_RUNNING_NUMBERS = (
    "#, no, nr, n°, nº, number, nummer, numéro, lfd nr, laufende nummer, row, zeile, ligne, rad, löpnummer"
)

_FLAGS = {"yes": "ja, oui", "no": "nein, non, nej"}
# For each key and choice, the words that can mean nothing else.
WORDS = {
    "person": {
        "operator": "driver, fahrer, bediener, maschinenführer, conducteur, opérateur, förare, operatör",
        "bystander": "bystanders, umstehende, umstehender, passant, passanten, personne à proximité, "
        "kringstående, åskådare",
        "traffic": "road user, road users, verkehr, verkehrsteilnehmer, "
        "usager de la route, trafik, trafikant",
        "maintainer": "maintenance personnel, service technician, instandhalter, wartungspersonal, "
        "agent de maintenance, personnel de maintenance, underhållspersonal, servicetekniker",
        "co-worker": "co-workers, kollege, kollegen, collègue, medarbetare, arbetskamrat",
    },
    "technology": {
        "mechanical": "mechanisch, mécanique, mekanisk",
        "pneumatic": "pneumatisch, pneumatique, pneumatisk",
        "hydraulic": "hydraulisch, hydraulique, hydraulisk",
        "electrical": "elektrisch, électrique, elektrisk",
        "electronic": "elektronisch, électronique, elektronisk",
    },
    "role": {
        "input": "eingang, entrée, ingång",
        "logic": "logik, logique",
        "output": "ausgang, sortie, utgång",
    },
    "complex": _FLAGS,
    "dangerous": _FLAGS,
    "detected": _FLAGS,
    "condition_applies": _FLAGS,
}


_HEADER_WITHIN = 50
_MOST_WORDS = 40
_INTRODUCTION = (
    msg(
        "How the table of this name is read. 'safety-case import' proposed it, "
        "from word lists that a model made."
    ),
    msg("Check each line. A line with TODO is not in force: complete it, and remove the # before it."),
    msg("A column's key may also be extra (shown, not calculated with) or ignore."),
)


@dataclass(frozen=True)
class Line:
    """One proposed line: a user's word and its `meaning`, which with a `doubt` is only a candidate."""

    word: str
    meaning: str
    doubt: Message | None = None


@dataclass
class Proposal:
    """A proposed columns file."""

    columns: dict[str, Line] = field(default_factory=dict)
    values: dict[str, dict[str, Line]] = field(default_factory=dict)
    may_fill_down: list[str] = field(default_factory=list)

    def doubts(self) -> Iterator[Message]:
        for line in self.columns.values():
            if line.doubt:
                yield msg("the column '{heading}': {doubt}", heading=line.word, doubt=line.doubt)
        for key, line in ((key, line) for key, lines in self.values.items() for line in lines.values()):
            if line.doubt:
                yield msg("'{word}' under {key}: {doubt}", word=line.word, key=key, doubt=line.doubt)
        if keys := listed(self.may_fill_down, AND):
            yield msg("blank cells under {keys}: do they repeat the cell above?", keys=keys)

    def text(self) -> str:
        lines = ["columns:", *(row for line in self.columns.values() for row in _written(line, "  "))]
        lines += ["values:"] if self.values else []
        for key, words in self.values.items():
            lines += [f"  {key}:", *(row for line in words.values() for row in _written(line, "    "))]
        if self.may_fill_down:
            doubt = msg("if blanks repeat the cell above")
            lines.append(f"# fill_down: [{', '.join(self.may_fill_down)}]  # TODO: {doubt}")
        return "\n".join([*(f"# {line}" for line in _INTRODUCTION), *lines, ""])


def _written(line: Line, indent: str) -> list[str]:
    rows = yaml.safe_dump({line.word: line.meaning or "?"}, allow_unicode=True, width=10**6).splitlines()
    if line.doubt:
        return [f"{indent}# {row}  # TODO: {line.doubt}" for row in rows]
    return [indent + row for row in rows]


def _plain(text: str) -> str:
    """A text without case, accents, spaces and marks."""
    return re.sub(r"[^\w#°]|_", "", unicodedata.normalize("NFKD", text.casefold()))


def _meanings(text: str, lists: Mapping[str, str]) -> list[str]:
    return [meaning for meaning, words in lists.items() if _plain(text) in map(_plain, words.split(", "))]


def propose(data: bytes, file: str, kind: TableKind[Fields]) -> Proposal:
    def is_known(text: str) -> bool:
        return bool(_column_line(tidy(text), kind).meaning)

    book = without_results(rows_of(data, file, [], is_known), kind, [])
    if len(book) == 1 and not any(len(list(filter(None, row.cells))) > 1 for row in book[0]):
        book = rows_of(data, file, [], bool)
    scores = [[sum(map(is_known, row.texts)) for row in rows[:_HEADER_WITHIN]] for rows in book]
    tables = [rows[each.index(max(each)) :] for rows, each in zip(book, scores, strict=True) if max(each) > 1]
    if not tables and book:
        # In another language, the header is most likely the first full row.
        widths = [len(list(filter(None, row.texts))) for row in book[0][:_HEADER_WITHIN]]
        tables = [book[0][widths.index(max(widths)) :]] if max(widths) > 1 else []
    if not tables:
        raise Code.UNREADABLE_FILE.error(Location(file), msg("The file has no row that could be a header."))
    proposal = Proposal()
    sheets = [(_header_lines(header, rows, kind), rows) for header, *rows in tables]
    # A legend or a list of revisions has a few known headings too, but no column that names an entry.
    named = [sheet for sheet in sheets if any(line.meaning in kind.naming for line in sheet[0].values())]
    sure = [
        lines for lines, _ in named if any(e.meaning in kind.naming and not e.doubt for e in lines.values())
    ]
    for lines, rows in sorted(named or sheets, key=lambda sheet: sheet[0] not in sure):
        for index, found in lines.items():
            is_unread = sure and lines not in sure and not found.doubt
            unread = msg("its sheet is read only once a column names each row")
            line = replace(found, doubt=unread) if is_unread else found
            proposal.columns.setdefault(word_form(line.word), line)
            if not line.doubt and line.meaning != EXTRA:
                _add_words(proposal, line.meaning, [row.cell(index).text for row in rows], line.word, kind)
    return proposal


def _column_line(heading: str, kind: TableKind[Fields]) -> Line:
    if not _plain(heading):
        return Line(heading, "", msg("what does it hold?"))
    if _plain(heading) in map(_plain, _RUNNING_NUMBERS.split(", ")):
        return Line(heading, EXTRA)
    for name in dict.fromkeys((heading, name_and_unit(heading)[0], without_unit(heading))):
        keys = list(filter(None, [kind.key_named(name)])) or _meanings(name, HEADINGS[kind.name])
        # "Cycles per day" is not "cycles", but a quantity keeps its unit.
        if keys and (name in (heading, name_and_unit(heading)[0]) or keys[0] in QUANTITIES):
            return Line(heading, keys[0])
        if keys := _meanings(name, _DOUBTFUL_HEADINGS[kind.name]):
            return Line(heading, keys[0], msg("is it {keys}, or just extra?", keys=listed(keys, OR)))
    return Line(heading, "", msg("not known; it is kept as an extra field"))


def _header_lines(header: Row, rows: list[Row], kind: TableKind[Fields]) -> dict[int, Line]:
    lines = {index: _column_line(tidy(text), kind) for index, text in enumerate(header.texts) if text}
    if kind.name == "hazards":
        lines = _as_hazard_columns(lines, rows)
    claims = Counter(line.meaning for line in lines.values() if not line.doubt and line.meaning != EXTRA)
    for index, line in lines.items():
        if claims[line.meaning] > 1 and not line.doubt and not kind.key_named(name_and_unit(line.word)[0]):
            doubt = msg("another column could be the {key} too; choose one", key=line.meaning)
            lines[index] = replace(line, doubt=doubt)
    return lines


def _as_hazard_columns(lines: dict[int, Line], rows: list[Row]) -> dict[int, Line]:
    """Corrects the proposal for three keys that are everyday words, which a table may mean otherwise."""
    keys = {line.meaning for line in lines.values() if not line.doubt}
    result = dict(lines)
    for index, line in lines.items():
        texts = [text for row in rows if (text := row.cell(index).text)]
        is_running = len(set(texts)) == len(texts) == len([row for row in rows if any(row.cells)])
        if line.meaning == "id" and "title" in keys and is_running and all(map(str.isdigit, texts)):
            result[index] = Line(line.word, EXTRA)
        elif line.meaning == "failure_mode" and not any(find_choice(text, FAILURE_MODES) for text in texts):
            result[index] = Line(line.word, EXTRA if "title" in keys or not texts else "title")
        elif line.meaning == "mplr" and keys & {*RISK_PARAMETERS} and not keys & {"source", "expected_mplr"}:
            result[index] = replace(line, meaning="expected_mplr")
    return result


def _add_words(proposal: Proposal, key: str, texts: list[str], heading: str, kind: TableKind[Fields]) -> None:
    """Proposes meanings for the words in one column that we cannot read, and notes its blank cells."""
    filled = [index for index, text in enumerate(texts) if text]
    has_gaps = bool(filled) and len(filled) < len(texts) - filled[0]
    if key in kind.fillable and key in ("id", "function", "title", *kind.naming) and has_gaps:
        proposal.may_fill_down += [key] if key not in proposal.may_fill_down else []
    # Of a failure mode, `dangerous` is a yes or a no.
    if (key in QUANTITIES and (kind.name, key) != ("faults", "dangerous")) or key in kind.naming:
        return
    for text in list(dict.fromkeys(map(tidy, filter(None, texts))))[:_MOST_WORDS]:
        if text != heading and kind.faults_of(key, RawText.at(text, Location(""))):
            meanings = _meanings(text, WORDS.get(key, {}))
            line = Line(text, meanings[0]) if meanings else Line(text, "", msg("what does it mean?"))
            proposal.values.setdefault(key, {}).setdefault(word_form(text), line)
