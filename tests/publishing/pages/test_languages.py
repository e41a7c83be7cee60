"""The operator's manual in other languages."""

import re
import zipfile
from fractions import Fraction

import pytest

from cases import HOSTILE, part, single
from mkdocs_safety_case.assessment.parts.maintenance import workshop_hours
from mkdocs_safety_case.assessment.translator import Translator, numbers_in
from mkdocs_safety_case.model.languages import WORDS, Catalogs
from mkdocs_safety_case.publishing.pages.editions import Phrasebook
from mkdocs_safety_case.reading.translations import shipped_for
from models import model
from sites import Html, dead_links, sweep

SHIPPED = ["de", "fr", "it", "es", "nl", "sv", "pl", "ru", "zh", "ja"]
PO = "translations/fr.po"
FRENCH = {
    "Loader": "Chargeuse",
    "Stop": "Arrêt",
    "It stops in 1.5 s.": "Elle s’arrête en 1,5 s.",
    "Relay": "Relais",
}
# T10d = 100,000 / 30,000 = 3.33 years, which at 5,000 hours a year is 16,666 hours.
RELAY = {"tag": "K1", "b10d": 100000, "nop": 30000}
DUTY = {"days_per_year": 250, "hours_per_day": 20}
PICTURE = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20"><rect width="40" height="20"/></svg>'
)


def phrasebook(language):
    return Phrasebook(Translator(language, language, Catalogs("", None, shipped_for(language))))


def fill(project, texts, file=PO):
    for source, text in texts.items():
        project.edit(file, f'msgid "{source}"\nmsgstr ""', f'msgid "{source}"\nmsgstr "{text}"')


def manual(project, language=""):
    return Html(project.build() / "safety/m/operator-manual" / language / "index.html")


def write(project, operator="It stops in 1.5 s.", **keys):
    project.function(single(part("Relay", **RELAY)), title="Stop", operator=operator, **keys)


@pytest.fixture
def case(project, cli):
    project.machine(title="Loader", languages=["fr"], **DUTY)
    write(project)
    assert cli("translate").out.endswith("fr.po: 4 texts to translate\n")
    fill(project, FRENCH)
    return project


@pytest.mark.parametrize("language", SHIPPED)
def test_we_ship_every_word(language):
    words = [phrasebook(language).translator.word(name, count) for name in WORDS for count in (1, 2, 5, 21)]
    assert None not in words


@pytest.mark.parametrize(
    ("language", "is_shipped"), [("de-AT", 1), ("zh-CN", 1), ("zh-TW", 0), ("zh-Hant", 0)]
)
def test_a_region_shares_its_languages_words_but_another_script_does_not(language, is_shipped):
    assert bool(shipped_for(language)) == is_shipped


@pytest.mark.parametrize(
    ("language", "years", "hours", "start"),
    [
        ("en", 3, 16666, "Every 3 years or 16,000 operating hours, whichever"),
        ("en", Fraction(3, 2), None, "Every year"),
        ("de", 3, 16666, "Alle 3 Jahre oder alle 16.000 Betriebsstunden"),
        ("ru", 3, None, "Каждые 3 года"),
        ("ru", 5, None, "Каждые 5 лет"),
        ("ru", 21, None, "Каждый 21 год"),
        ("pl", Fraction(1, 3), None, "Co 4 miesiące"),
        ("pl", 12, None, "Co 12 lat"),
        ("zh", 3, 740, "每3年或每500个工作小时"),
    ],
)
def test_intervals_have_the_languages_plurals_and_numbers(language, years, hours, start):
    assert phrasebook(language).interval(Fraction(years), hours).startswith(start)


def test_hours_are_only_ever_rounded_down_and_by_less_than_half():
    assert [workshop_hours(each) for each in (7, 49, 249, 999, 1499, 9999, 16666)] == [
        7,
        40,
        200,
        750,
        1000,
        9500,
        16000,
    ]
    assert all(hours / 2 < workshop_hours(hours) <= hours for hours in range(1, 30000))


def test_a_german_case_has_no_english_in_its_manual(project):
    project.machine(title="Lader", language="DE", mission_time="12.5 years", **DUTY)
    tasks = [{"task": "Prüfen", "interval": "Täglich", "by": "operator"}, {"task": "Ölen"}]
    project.function(single(part("Relais", **RELAY)), title="Halt", operator="Er hält.", tasks=tasks)
    page = manual(project)
    text = re.sub(
        "<[^>]+>", " ", re.search(r'<div class="sc" lang="de" dir="ltr">.*?</article>', page.source, re.S)[0]
    )
    english = {word for message in WORDS.values() for word in re.findall(r"[A-Za-z]{3,}", message[-1])}
    assert set(re.findall(r"\w+", text)) & {*english, "Made", "commit", "Commit", "git"} == set()
    assert ("12,5 Jahren" in text, "Austauschen: Relais (K1)" in text) == (True, True)


def test_a_translated_manual(case):
    page = manual(case, "fr")
    assert case.assess().codes == set()
    for words in (*FRENCH.values(), "Remplacer", "Tous les 3 ans ou toutes les 16"):
        assert words in page.text
    assert ("△" in page.text, "It stops" in page.text, dead_links(case.folder / "site")) == (False, False, [])


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("m/functions/SF.md", "It stops in", "It stops within"),
        (PO, 'msgid "It stops', '#, fuzzy\nmsgid "It stops'),
        sweep(PO, "Elle s’arrête en 1,5 s.", " "),
        sweep(PO, "Elle s’arrête en 1,5 s.", "\u200b"),
    ],
)
def test_what_is_not_current_is_marked_and_refuses_a_release(case, cli, file, old, new):
    case.edit(file, old, new)
    case.edit(
        "m/machine.md",
        "id: m",
        "id: m\nwaivers: {code: translation-missing, justification: It is a short text}",
    )
    text = manual_of_a_draft(case).text
    assert ("△ It stops" in text, "Elle s’arrête" in text, "ne sont pas traduits" in text) == (
        True,
        False,
        True,
    )
    case.commit()
    assert "a manual is not fully translated" in cli("snapshot", "--output", "s.zip").err.casefold()


def manual_of_a_draft(project):
    return Html(project.build(strict=False) / "safety/m/operator-manual/fr/index.html")


def test_wrapping_a_text_anew_keeps_its_translation(case):
    write(case, operator="It stops\nin  1.5 s.\n")
    assert case.assess().codes == set()


def test_translate_offers_the_old_text_for_a_changed_one_and_loses_nothing(case, cli):
    case.edit(PO, 'msgid "Stop"', '# Agreed with the dealer\nmsgid "Stop"')
    write(case, operator="It stops in 2.5 s.")
    cli("translate")
    text = (case.cases / PO).read_text(encoding="utf-8")
    offered = '#, fuzzy\n#| msgid "It stops in 1.5 s."\nmsgid "It stops in 2.5 s."\nmsgstr "Elle'
    assert (offered in text, "# Agreed with the dealer" in text) == (True, True)
    assert (cli("translate").out.startswith("Kept"), case.assess().codes) == (True, {"translation-missing"})
    write(case)
    assert cli("translate").out.endswith("all is translated\n")


def test_a_dropped_placeholder_refuses_a_release(case):
    case.edit(PO, "Remplacer\u00a0: {part}", "Changer")
    outcome = case.assess()
    (finding,) = (each for each in outcome.findings if "drops or adds {part}" in each.message)
    lines = (case.cases / PO).read_text(encoding="utf-8").split("\n")
    assert lines[finding.location.line - 1] == 'msgid "Replace: {part}"'
    assert finding.code == "translation-missing"
    assert "Changer" not in manual_of_a_draft(case).text


def test_other_numbers_are_a_warning(case):
    case.edit(PO, "en 1,5 s", "en 15 s")
    assert "numbers 1.5, and its translation 15." in case.assess().finding("translation-numbers").message


@pytest.mark.parametrize(
    ("text", "language", "numbers"),
    [
        ("1,500 h at -30 °C, Y1-2", "en", ["1500", "-30", "1", "2"]),
        ("1.500 h bei −30 °C", "de", ["1500", "-30"]),
        ("1,500 h", "de", ["1.500"]),
        ("1\u202f500 h ou 2,5 ans", "fr", ["1500", "2.5"]),
        ("５００時間", "ja", ["500"]),
        ("٥٠٠ ساعة", "ar", ["500"]),
    ],
)
def test_numbers_are_read_as_in_their_language(text, language, numbers):
    assert numbers_in(text, language) == numbers


def test_the_projects_file_corrects_our_words_and_the_basis_says_whose_they_are(case):
    case.edit(PO, "Manuel de l’opérateur", "Notice d’instructions")
    assert "Notice d’instructions" in manual(case, "fr").text
    basis = Html(case.folder / "site/safety/m/technical-file/basis/index.html").text
    assert (
        f"{len(WORDS) - 1} of {len(WORDS)} are as the tool ships them: translated by a language model"
        in basis
    )


def test_a_language_that_we_do_not_ship(project, cli):
    project.machine(language="he")
    write(project)
    assert f"of {len(WORDS)} texts" in project.assess().finding("translation-missing").message
    cli("translate")
    path = project.cases / "translations/he.po"
    entries = path.read_text(encoding="utf-8").split("\n\n")
    for index, entry in enumerate(entries[1:], 1):
        words = " ".join(["שלום", *dict.fromkeys(re.findall(r"\{\w+\}", entry))])
        entries[index] = re.sub(r'(?m)^(msgstr\S*) ""', rf'\1 "{words}"', entry)
    path.write_text("\n\n".join(entries), encoding="utf-8")
    assert (project.assess().codes, 'lang="he" dir="rtl"' in manual(project).source) == (set(), True)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"Chargeuse"', '"Chargeuse', "a quote at both ends"),
        ('msgstr "Chargeuse"', "", "missing msgstr"),
        ('msgid "Stop"', 'msgid "Loader"', "Keep one"),
        ("Language: fr", "Language: sv", "says that it is in sv"),
        ("plural=", "plural=import ", "Plural-Forms"),
        ('msgid "Stop"', '<<<<<<< HEAD\nmsgid "Stop"', "not a line of a PO file"),
    ],
)
def test_a_broken_file_is_an_error_that_changes_no_level(case, cli, old, new, words):
    case.edit(PO, old, new)
    before, outcome = (case.cases / PO).read_bytes(), case.assess()
    (error,) = (each for each in outcome.findings if each.is_error)
    assert (words in error.message, error.location.file, outcome.level) == (True, PO, "b")
    assert (cli("translate").status, (case.cases / PO).read_bytes()) == (1, before)


@pytest.mark.parametrize("language", ["Deutsch", "xx", "../de", "de-XYZ"])
def test_what_is_no_language(project, language):
    project.machine(languages=[language])
    assert project.assess().errors == {"invalid-value"}


def test_models_share_a_text_and_a_snapshot_holds_only_its_own(case, cli):
    model(case, title="Secret loader")
    assert cli("translate", "safety_cases/m").out.endswith("1 text to translate\n")
    fill(case, {"Secret loader": "Chargeuse secrète"})
    case.commit()
    assert cli("snapshot", "--machine", "m", "--output", "s.zip").status == 0
    with zipfile.ZipFile(case.folder / "s.zip") as archive:
        text, names = archive.read(f"data/sources/{PO}").decode(), archive.namelist()
    assert ("ecr" in text, "Arrêt" in text, cli("verify", "s.zip").status) == (False, True, 0)
    made = [
        "site/safety/m/operator-manual/fr/index.html",
        "pdf/m/operator-manual.fr.pdf",
        "docx/m/operator-manual.fr.docx",
    ]
    assert [name for name in made if f"data/{name}" not in names] == []


def test_languages_and_the_document_outdate_no_review(project, cli):
    write(project)
    cli("review", "SF", "m", "--by", "Checker")
    project.write("evidence/logo.svg", PICTURE)
    project.edit(
        "m/machine.md", "id: m", "id: m\nlanguage: de\nlanguages: [fr]\ndocument: {number: 7, logo: logo.svg}"
    )
    assert {each.state for each in project.assess().machine.reviews.values() if each.stamp} == {"reviewed"}


def test_the_schedule_is_grouped_by_who_and_by_how_often(project):
    project.machine(fitted=[{"tag": "K1", "location": "Fuse box"}], **DUTY)
    intervals = [
        "Every 1,000 hours",
        "Weekly",
        "Every 250 hours or yearly",
        "Before each shift",
        "every 1,000 hours",
    ]
    tasks = [{"task": f"T{number}", "interval": each} for number, each in enumerate(intervals)]
    write(project, tasks=[*tasks, {"task": "T5", "interval": "Every 2 years", "by": "operator"}])
    source = manual(project).source.partition('id="schedule"')[2]
    assert re.findall(r"Work for \w+|T\d|Replace: .*?\)|Fuse box", source)[:10] == [
        *("Work for the", "T5", "Work for service", "T3", "T1", "T2", "T0", "T4"),
        *("Replace: Relay (K1)", "Fuse box"),
    ]
    assert source.count("<h4>") == 6


def test_steps_warnings_and_pictures_reach_the_operators_site_as_text(project):
    project.write("evidence/lever.svg", PICTURE)
    passage = {
        "warning": HOSTILE,
        "steps": ["*Stop*", "Wait"],
        "picture": "lever.svg",
        "caption": "The lever",
    }
    write(project, operator="1. *Plain*", instructions=[passage])
    page = manual(project.configure(options="audience: operator"))
    assert (HOSTILE in page.text, "<li>*Stop*</li>" in page.source, "<p>1. *Plain*</p>" in page.source) == (
        1,
        1,
        1,
    )
    site = project.folder / "site"
    assert (len(list(site.rglob("lever.svg"))), dead_links(site)) == (1, [])


def test_a_new_picture_outdates_the_review_and_not_the_test(project, cli):
    project.write("evidence/lever.svg", PICTURE)
    write(project, instructions={"picture": "lever.svg"})
    project.record("verifications/v.md", id="VR", verifies=["SF"], result="passed", date="2026-01-01")
    cli("tested", "VR", "--by", "Tester")
    cli("review", "SF", "--by", "Checker")
    project.write("evidence/lever.svg", PICTURE.replace("40", "50"))
    machine = project.assess().machine
    assert (machine.reviews["function", "SF"].state, machine.verifications["VR"].outcome) == (
        "outdated",
        "passed",
    )


def test_a_report_that_is_named_as_a_picture_does_not_reach_the_operators(project):
    project.write("evidence/report.pdf", "%PDF-1.4")
    write(project, instructions={"picture": "report.pdf"})
    site = project.configure(options="audience: operator").build()
    assert (project.assess().codes, list(site.rglob("report*"))) == ({"unprintable-image"}, [])


@pytest.mark.parametrize(
    ("old", "new", "codes"),
    [
        ('"Tous les ans"', '"Tous les 2 ans"', {"translation-numbers"}),
        ('[1] "Tous les {n} ans"', '[1] "Tous les {n}0 ans"', {"translation-numbers"}),
        ('[1] "Tous les {n} ans"', '[1] ""', {"translation-missing"}),
        (
            'msgctxt "mkdocs-safety-case"\nmsgid "WARNING"',
            '#, fuzzy\nmsgctxt "mkdocs-safety-case"\nmsgid "WARNING"',
            {"translation-missing"},
        ),
        ('"AVERTISSEMENT"', '""', set()),
    ],
)
def test_a_correction_of_our_words_is_checked_too(case, old, new, codes):
    case.edit(PO, old, new)
    assert case.assess().codes == codes


def test_diff_shows_a_changed_fixed_word_a_step_and_a_location(case, cli):
    case.commit()
    case.edit(PO, "AVERTISSEMENT", "REMARQUE")
    case.edit("m/machine.md", "id: m", "id: m\nfitted: [{tag: K1, location: Cab}]")
    write(case, instructions={"steps": ["Wait"]})
    table = cli("diff", "HEAD").out.partition("Operator's manual")[2].partition("Records changed")[0]
    assert [
        words for words in ("REMARQUE", "Cab, for SF", "Entry SF, instructions") if words not in table
    ] == []


def test_a_text_that_is_offered_from_another_machine_stays_out_of_a_draft(case, cli):
    model(case, title="Loader II")
    cli("translate")
    case.commit()
    assert '#| msgid "Loader"' in (case.cases / PO).read_text(encoding="utf-8")
    assert cli("snapshot", "--draft", "--machine", "x", "--output", "s.zip").status == 0
    with zipfile.ZipFile(case.folder / "s.zip") as archive:
        assert "Chargeuse" not in archive.read(f"data/sources/{PO}").decode()


def test_a_german_site_for_operators_has_no_english_of_ours(project):
    project.machine(title="Lader", language="de")
    write(project)
    text = Html(project.configure(options="audience: operator").build() / "safety/index.html").text
    assert [words for words in ("manual", "Overview", "Summary", "Made with mkdocs") if words in text] == []
