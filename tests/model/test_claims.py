"""How a text is read. The phrases were written by a model, and labelled by their plain meaning."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mkdocs_safety_case.model.claims import Says, read_claim, read_exemption, read_reason


def phrases(text):
    return [phrase.strip() for line in text.strip().split("\n") for phrase in line.split("|")]


DENIALS = phrases("""
    Does not meet ISO 13766-2 | Non-compliant | Unverified assumption | Supplier could not confirm
    Sin ensayar | Voldoet niet | Underkänd vid provning | Brak badań
    failed | partly | not possible | Not well-tried | Not independent | not required | Not tested
    untested | EMC test failed | Failed at 200 MHz | Partly separated in the cab | only partially met
    Not fully tested | No separation | No separation of the cables | No FMEA | no evidence | EMC: none
    No EMC test was done on it | The harness wasn't tested | Separate harnesses, not verified
    The two channels are not independent | Wear cannot be excluded | Not required for this design
    Not applicable to this machine | Doesn't comply | Not tested to ISO 13766-2 | Did not pass
    Tested; result negative | NOT  MET | Not fitted | missing | entfällt | keine | Nicht geprüft
    teilweise erfüllt | nicht möglich | Die Kanäle sind nicht getrennt | n.i.O. | non | aucune
    Non testé | sans objet | Essai échoué | partiellement | Le faisceau n'a pas été testé | nessuna
    Non verificato | non possibile | parzialmente | Prova fallita | ninguno | No probado | No aplica
    El cableado no ha sido ensayado | parcialmente | nee | n.v.t. | Niet getest | gedeeltelijk | nej
    Ej testad | saknas | delvis | nie | brak | nie dotyczy | Nie testowano | częściowo | Не испытано
    отсутствует | частично | Не требуется | 否 | 无 | 不适用 | 未测试 | 测试失败 | 部分满足 | 不独立
    いいえ | なし | 未実施 | 該当なし | 不合格 | 試験していない
""")
POSTPONEMENTS = phrases("""
    To be checked with hydraulics | Report to follow | Needs checking | Ask Peter | Not retested yet
    will retest later | retest planned for week 32 | Prüfung für KW 32 geplant | Essai prévu en mars
    Rückmeldung vom Lieferanten fehlt noch | Prova prevista per marzo | Se ensayará en marzo
    Wacht op leverancier | W trakcie badań | Ожидаем протокол | 计划三月测试 | 等待供应商报告
    Supplier certificate pending
    to be confirmed | Not tested yet | to be determined | to be done later | Will be tested in March
    later | Test planned for spring | Separate harnesses (TBC) | Pending the supplier's reply
    in progress | Tested? | not yet assessed | To be checked | Status: open | maybe | yes/no | yes?
    Needs to be verified | No test yet | yes, TODO | yes, to be confirmed | Yes - not tested yet
    Awaiting report | see later | t.b.d. | noch nicht geprüft | offen | wird noch getestet | folgt
    Prüfung steht noch aus | à confirmer | en cours | pas encore testé | da confermare
    non ancora testato | pendiente | por confirmar | nog niet getest | nog te bepalen | ännu inte testad
    ska testas | do potwierdzenia | jeszcze nie | уточняется | ещё не испытано | будет проверено | 待定
    尚未测试 | 未定 | 確認中 | まだ試験していない
""")
REASONS = phrases("""
    Todo el cableado va separado | Pending faults are stored and shown | Routed apart, as planned
    No shared wiring | Cannot stick | Keine gemeinsamen Leitungen | Nonetheless tested
    No. 4711 of the test log | Never failed in ten years | Has not yet failed in service
    No confirmed failures in the field | No evidence of wear after 10,000 h
    Partly hydraulic, partly electric | Failed sensors are detected | Not subject to wear
    Not possible to break: solid steel | Tested to ISO 13766, no failures | No test failures
    Open-centre circuit | Planned maintenance every 500 h | The brake is to be tested daily
    Non-return valve | Shown to be independent | Valve is normally open | Failure state: open
    Spring-applied, no test required | Ongoing monitoring by the ECU | Faults not excluded are detected
    Not used in any other circuit | Assumed | Tested | Fused | Proven | Missing signal stops the machine
    Si le câble casse, le frein serre | Kann nicht klemmen | Noch nie ausgefallen | Aucun câble commun
    Pas de pièce commune | Ne peut pas se bloquer | Nessun cablaggio comune | No comparten cableado
    Sin piezas comunes | Geen gedeelde bedrading | Inga gemensamma kablar | Brak wspólnych przewodów
    Нет общих проводов | Не может заклинить | 无共用线路 | 不会卡滞 | 已通过测试 | 共通の配線なし
    試験済み
""")


@pytest.mark.parametrize("text", DENIALS + POSTPONEMENTS)
def test_a_denial_or_postponement_claims_nothing(text):
    assert not read_claim(text)


@pytest.mark.parametrize("text", REASONS)
def test_a_real_reason_keeps_its_credit(text):
    assert (read_claim(text).justified, read_claim(text).starts_with_yes, read_reason(text).justified) == (
        True,
        False,
        True,
    )


@pytest.mark.parametrize(
    "text", POSTPONEMENTS + phrases("n/a | Not applicable | none | - | entfällt | yes | not done")
)
def test_a_postponement_or_a_bare_answer_is_no_reason(text):
    assert not read_reason(text).justified


@pytest.mark.parametrize(
    "text",
    phrases("""
    Not applicable: spring-applied | n/a - open-centre circuit | Not fitted | No FPGA
    None: it has no software | Entfällt, da Federspeicher | Not later than every 500 h
    No, the machine has no coupler
"""),
)
def test_a_reason_may_be_a_negation(text):
    assert read_reason(text).justified


@pytest.mark.parametrize(
    "yes", phrases("yes, | Yes: | YES - | yes | Ja, | oui, | Sì, | sí, | si, | tak, | Да, | 是， | はい、")
)
def test_a_yes_is_followed_by_its_reason(yes):
    claim = read_claim(f"{yes} tested to ISO 13766-2")
    assert (claim.says, claim.justified, str(claim)) == (Says.YES, True, "Tested to ISO 13766-2")


@pytest.mark.parametrize(
    "text", phrases("Yesterday tested | Jamais vu | tak jak poprzednio | 是否测试 | true | x | Si-diode")
)
def test_what_only_looks_like_a_yes(text):
    assert not read_claim(text).starts_with_yes


@pytest.mark.parametrize(
    "text", phrases("yes, not tested | Yes, but only in the cab | yes if fused | ja, teilweise")
)
def test_a_yes_that_is_taken_back_is_shown_whole(text):
    assert (read_claim(text).says, str(read_claim(text))) == (Says.YES_BUT, text)


@pytest.mark.sweep
@given(
    st.text()
    | st.lists(st.sampled_from([*DENIALS, *REASONS, "yes", ",", "?", "("]), max_size=4).map(" ".join)
)
def test_any_text_can_be_read_and_is_kept(text):
    assert read_claim(text).text == read_reason(text).text == text


@pytest.mark.parametrize(
    ("texts", "holds"),
    [
        ("Not met | Non-compliant | Not OK | No evidence available | Non conforme | Не соответствует", False),
        ("不符合要求 | Kein Nachweis vorhanden | Spring-applied, but not tested | failed", False),
        (
            (
                "Not fitted | Not used | Not applicable: "
                "no protection needed | No accumulator | Not required here"
            ),
            True,
        ),
    ],
)
def test_a_criterion_that_is_not_met_cannot_be_set_aside(texts, holds):
    assert [text for text in phrases(texts) if bool(read_exemption(text)) != holds] == []
