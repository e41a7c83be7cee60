"""The usual headings and words of makers' tables, in English, German, French and Swedish.

A model listed them, and no list is complete. They only feed a proposal, which the user confirms.
"""

_PART_DATA = {
    "source": "data source, quelle, datenquelle, källa",
    "technology": "technologie, technik, teknik",
    "mission_time": "gebrauchsdauer, durée de mission, användningstid",
    "dc": ("diagnostic coverage, diagnosedeckungsgrad, couverture du diagnostic, diagnostäckning"),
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
_PART_NUMBER = (
    "part number, part no, p/n, item number, article number, sachnummer, sach nr, teilenummer, teile nr, "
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
        "title": (
            "name, description, designation, bezeichnung, benennung, beschreibung, "
            "désignation, libellé, nom, benämning, beskrivning, namn"
        ),
        "part_number": (
            "part no, p/n, item number, article number, sachnummer, sach nr, teilenummer, "
            "teile nr, artikelnummer, artikel nr, art nr, materialnummer, référence, "
            "numéro de pièce, code article, detaljnummer"
        ),
        "manufacturer": "maker, hersteller, fabricant, tillverkare",
        **_PART_DATA,
    },
    "fitted": {
        "tag": _TAG,
        "name": (
            "description, designation, bezeichnung, benennung, beschreibung, désignation, "
            "libellé, nom, benämning, beskrivning, namn"
        ),
        "component": _PART_NUMBER,
        "location": "einbauort, ort, emplacement, placering",
        **_PART_DATA,
    },
    "faults": {
        "tag": _TAG,
        "component": _PART_NUMBER,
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
    "mission_time": ("lifetime, life, service life, lebensdauer, nutzungsdauer, durée de vie, livslängd"),
    "lambda_d": "failure rate, lambda, λ, fit, ausfallrate, taux de défaillance, felintensitet",
    "b10d": "cycles, operations, schaltspiele, zyklen, manœuvres, cykler",
    "nop": "cycles, operations, schaltspiele, zyklen, manœuvres, cykler",
}
# Headings that may mean a key, and are left to the user.
DOUBTFUL_HEADINGS = {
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

RUNNING_NUMBERS = (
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
