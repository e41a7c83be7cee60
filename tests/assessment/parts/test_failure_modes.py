"""Failure modes: written on a component, completed for a use, or read from an FMEA in faults/."""

import zipfile

import pytest

from cases import single, use, without_none
from mkdocs_safety_case.assessment.analysis.fault_analysis import fault_sheets
from models import machines, model
from spreadsheets import book_of, bytes_of, errors_of

MODES = [
    {"name": "Sticks open", "share": 30, "effect": "The boom moves"},
    {"name": "Leaks", "share": 10},
    {"name": "Sticks shut", "share": 60, "dangerous": False},
]
# 30 of the 40 dangerous points are detected.
DETECTS = {
    "name": "sticks open",
    "detected": "yes",
    "detection": "The spool's sensor",
    "reaction": "Y2 shuts",
}
FMEA = (
    "tag;name;share;dangerous;detected;detection\n"
    "Y1;Sticks open;30;;yes;Sensor\nY1;Leaks;10\nY1;Sticks shut;60;no\n"
)


@pytest.fixture
def case(project):
    project.record("components/c.md", id="CP", mttf="100 years", source="Sheet", failure_modes=MODES)
    project.machine(fitted=[{"tag": "Y1", "component": "CP"}])
    return project


@pytest.fixture
def bare(case):
    case.record("components/c.md", id="CP", mttf="100 years", source="Sheet")
    case.function(single(use("Y1")))
    return case


def modes(outcome):
    return fault_sheets(outcome.machine)[0].parts[0].modes


def test_a_use_completes_its_components_modes(case):
    outcome = case.one(single(use("Y1", failure_modes=[DETECTS])))
    first = modes(outcome)[0]
    assert (outcome.part.dc, outcome.part.mttfd, outcome.codes) == (75, 200, set())
    assert (first.share, str(first.effect), str(first.reaction)) == (30, "The boom moves", "Y2 shuts")


def test_another_use_of_that_component_detects_nothing(case):
    case.function(single(use("Y1", failure_modes=[DETECTS]), id="S2"), id="OTHER")
    assert case.one(single(use("Y1"))).part.dc == 0


def test_a_mode_that_a_use_finds_dangerous_shortens_the_lifetime(case):
    outcome = case.one(single(use("Y1", failure_modes=[{"name": "Sticks shut", "dangerous": True}])))
    assert outcome.part.mttfd == 100


@pytest.mark.parametrize(("source", "mttfd"), [(None, 100), ("Our own FMEA", 200)])
def test_a_use_lowers_the_dangerous_share_only_with_a_source(case, source, mttfd):
    case.edit("m/components/c.md", "dangerous: false", "dangerous: true")
    safe = [{"name": "Sticks shut", "dangerous": False}]
    assert case.one(single(use("Y1", failure_modes=safe, source=source))).part.mttfd == mttfd


@pytest.mark.parametrize(
    ("listed", "words"),
    [
        ([DETECTS | {"name": "Stiks open"}], "Did you mean 'Sticks open'?"),
        ([DETECTS, DETECTS], "listed twice"),
        ([DETECTS, {"name": "Bursts", "share": 5}], "has no share"),
    ],
)
def test_a_completion_that_does_not_fit_leaves_no_level(case, listed, words):
    outcome = case.one(single(use("Y1", failure_modes=listed)))
    assert (outcome.level, any(words in f.message for f in outcome.findings)) == (None, True)


@pytest.mark.parametrize(
    "detection", ["none", "Not detected", "keine", "no", "Undetected", "wird nicht erkannt", "non détecté"]
)
def test_a_detection_that_denies_earns_no_dc(case, detection):
    outcome = case.one(single(use("Y1", failure_modes=[DETECTS | {"detection": detection}])))
    assert (outcome.part.dc, "claim-not-counted" in outcome.codes) == (0, True)


def test_words_alone_earn_no_dc(case):
    assert case.one(single(use("Y1", failure_modes=[{"name": "Leaks", "detection": "Seen"}]))).part.dc == 0


@pytest.mark.parametrize(
    ("rule_set", "detection", "dc"),
    [
        (1, None, 75),
        (1, "-", 75),
        (1, "TBD", 0),
        (1, "?", 0),
        (1, "planned", 0),
        (2, "under development", 0),
        (2, "will be added in 2.0", 0),
        (2, None, 0),
        (2, "yes", 0),
    ],
)
def test_a_detection_that_is_missing_or_put_off(case, rule_set, detection, dc):
    case.machine(rule_set=rule_set, fitted=[{"tag": "Y1", "component": "CP"}])
    outcome = case.one(single(use("Y1", failure_modes=[without_none(DETECTS | {"detection": detection})])))
    assert (outcome.part.dc, outcome.codes) == (dc, set() if dc else {"claim-not-counted"})


@pytest.mark.parametrize(("subject", "dc"), [("Y1;", 0), (";CP", 75)])
def test_a_no_for_the_tag_stands_and_one_for_the_component_does_not(case, subject, dc):
    case.write("faults/f.csv", f"tag;component;name;detected\n{subject};Sticks open;no\n")
    outcome = case.one(single(use("Y1", failure_modes=[DETECTS])))
    assert (outcome.part.dc, outcome.codes) == (dc, set() if dc else {"overruled"})


@pytest.mark.parametrize(
    "rows", ["Y1;Leaks;;no\nY1;Sticks open;;;yes", "Y1;Sticks open;2;;yes\nY1;Others;98;no"]
)
def test_a_dc_that_rises_by_calling_a_failure_safe_is_a_warning(case, rows):
    case.write("faults/f.csv", f"tag;name;share;dangerous;detected\n{rows}\n")
    outcome = case.one(single(use("Y1")))
    assert (outcome.part.dc, outcome.codes) == (99, {"overruled"})


def test_a_stated_dc_beside_an_fmea_that_detects_nothing(bare):
    bare.write("faults/f.csv", "tag;name;detected\nY1;Sticks;no\n")
    assert bare.one(single(use("Y1", dc_measure="direct-monitoring"))).codes == {"overruled"}


@pytest.mark.parametrize(("component", "codes"), [("cp", set()), ("CP-other", {"ignored-value"})])
def test_a_row_whose_component_is_not_that_of_its_tag(bare, component, codes):
    bare.write("faults/f.csv", f"tag;component;name\nY1;{component};Sticks\n")
    assert bare.assess().codes == codes


@pytest.mark.parametrize(
    ("keys", "rows"),
    [
        ({}, "Y1;Leaks"),
        ({"without": ["Y1"], "fitted": [{"tag": "Y1", "component": "CP"}]}, None),
    ],
)
def test_a_model_sheds_all_of_its_bases_rows_for_a_tag(case, keys, rows):
    case.write("faults/f.csv", "tag;subsystem;name;detected\nY1;SS;Sticks open;yes\n")
    case.function(single(use("Y1")))
    model(case, **keys)
    if rows:
        case.write("../x/faults/f.csv", f"tag;name\n{rows}\n")
    assert [each.functions["SF"].subsystems[0].parts[0].dc for each in machines(case).values()] == [75, 0]


def test_a_models_list_that_drops_its_bases_shares_is_a_warning(bare):
    bare.machine(fitted=[{"tag": "Y1", "component": "CP", "failure_modes": MODES}])
    model(bare, fitted=[{"tag": "Y1", "failure_modes": [DETECTS]}])
    assert "shares are lost" in bare.assess().finding("overruled").message


def test_a_models_snapshot_holds_no_row_of_its_base_that_neither_uses(bare, cli, without_print):
    bare.write("faults/f.csv", "tag;name\nY77;Secret\nY78, Y1;Sticks\n")
    model(bare)
    assert cli("snapshot", "--machine", "x", "--draft", "--output", "s.zip").status == 0
    with zipfile.ZipFile(bare.folder / "s.zip") as archive:
        tables = [archive.read(name) for name in archive.namelist() if name.endswith(("csv", "json", "html"))]
    assert [any(word in table for table in tables) for word in (b"Secret", b"Y77", b"Sticks")] == [0, 0, 1]
    assert cli("verify", "s.zip").status == 0


def test_import_leaves_a_sheet_whose_rows_it_cannot_name_to_the_user(bare, cli):
    book = book_of(A="BMK;Fehlerart\nY1;Klemmt", B="Pos.;Ausfall;Anteil;Erk.\nY1;Leckt;100;nein")
    run = cli("import", bare.write("faults/f.xlsx", bytes_of(book)), "--as", "faults")
    assert "column-not-found" not in run.out + run.err
    assert "# Anteil: share" in (bare.cases / "m/faults/f.columns.yml").read_text()


@pytest.mark.parametrize("on_component", [False, True])
def test_modes_with_no_shares_stand_beside_a_dc(bare, on_component):
    listed, dc = {"failure_modes": [DETECTS]}, {"dc_measure": "direct-monitoring"}
    bare.record(
        "components/c.md", id="CP", mttf="100 years", source="Sheet", **(listed if on_component else dc)
    )
    outcome = bare.one(single(use("Y1", **(dc if on_component else listed))))
    assert (outcome.part.dc, outcome.part.mttfd, len(modes(outcome)), outcome.codes) == (99, 200, 1, set())


class TestTable:
    @pytest.mark.parametrize(
        ("folder", "table"),
        [
            ("m", FMEA),
            ("m", FMEA.replace("tag", "component").replace("Y1", "CP")),
            ("m", FMEA.replace("Y1", "-y1, K9")),
        ],
    )
    def test_it_gives_the_dc_as_a_list_does(self, bare, folder, table):
        bare.write("faults/f.csv", table)
        assert (bare.assess().part.dc, bare.assess().errors) == (75, set())

    def test_it_gives_the_dangerous_share(self, bare):
        bare.write("faults/f.csv", FMEA.replace(";no", ";yes"))
        assert bare.assess().part.mttfd == 100

    def test_a_row_for_one_subsystem_completes_only_that_use(self, case):
        case.write("faults/f.csv", "tag;subsystem;name;detected\nY1;SS;Sticks open;yes\n")
        case.function(single(use("Y1"), id="S2"), id="OTHER")
        outcome = case.one(single(use("Y1")))
        assert (outcome.part.dc, outcome.machine.functions["OTHER"].subsystems[0].parts[0].dc) == (75, 0)

    def test_a_makers_workbook_is_imported(self, bare, cli):
        book = book_of(
            FMEA="System-FMEA\nBMK;Fehlerart;Anteil [%];Gefährlich;Erkannt;Auswirkung;Erkennung;RPZ\n"
            "Y1;Klemmt offen;30;ja;ja;Hubarm bewegt sich;Schiebersensor;90\n"
            ";Leckage;10;ja;nein\n;Klemmt zu;60;nein;-"
        )
        book["FMEA"].merge_cells("A3:A5")
        run = cli("import", bare.write("faults/fmea.xlsx", bytes_of(book)), "--as", "faults")
        outcome = bare.assess()
        assert (run.status, "3 failure modes" in run.out, outcome.part.dc) == (0, True, 75)
        assert (str(modes(outcome)[0].effect), modes(outcome)[0].extra) == (
            "Hubarm bewegt sich",
            {"RPZ": "90"},
        )

    def test_blank_tags_are_an_error_unless_filled_down(self, bare):
        bare.write("faults/f.csv", FMEA.replace("Y1;L", ";L"))
        assert errors_of(bare.assess()) == [("missing-key", "m/faults/f.csv:3")]
        bare.write("faults/f.columns.yml", "fill_down: [tag]")
        assert bare.assess().part.dc == 75

    def test_a_mistyped_tag_is_named_and_its_share_counts_as_undetected(self, bare):
        bare.write("faults/f.csv", FMEA.replace("Y1;Sticks shut", "Y11;Sticks shut"))
        outcome = bare.assess()
        assert (outcome.part.dc, "Y11" in outcome.finding("unused-record").message) == (30, True)

    @pytest.mark.parametrize(
        ("keys", "code"),
        [({"dc": 99, "dc_justification": "Seen"}, "overruled"), ({"failure_modes": MODES}, None)],
    )
    def test_a_use_with_a_dc_of_its_own(self, bare, keys, code):
        bare.write("faults/f.csv", FMEA)
        assert bare.one(single(use("Y1", **keys))).codes == ({code} if code else set())

    def test_shares_in_both_places_are_an_error(self, case):
        case.write("faults/f.csv", FMEA.replace("tag", "component").replace("Y1", "CP"))
        assert "Keep one list" in case.one(single(use("Y1"))).finding("invalid-part").message

    @pytest.mark.parametrize(
        ("row", "code"), [("Y1;;Leaks", "invalid-value"), (";CQ;Leaks", "unknown-reference")]
    )
    def test_the_library_knows_only_its_components(self, bare, row, code):
        bare.write("../library/faults/f.csv", f"tag;component;name\n{row}\n")
        assert errors_of(bare.assess()) == [(code, "library/faults/f.csv:2")]

    @pytest.mark.parametrize("table", [FMEA.replace("30;;yes", "30;;no"), "tag;name\n"])
    def test_a_change_outdates_the_review_and_the_test(self, bare, cli, table):
        bare.write("faults/f.csv", FMEA)
        bare.record("verifications/v.md", id="VR", verifies="SF", result="passed")
        assert [cli(*call, "--by", "Checker").status for call in (("tested", "VR"), ("review", "SF"))] == [
            0,
            0,
        ]
        bare.write("faults/f.csv", table)
        assert {"review-outdated", "verification-outdated"} <= bare.assess().codes

    def test_a_model_with_another_valve_is_warned_until_it_has_its_own_rows(self, bare):
        bare.write("faults/f.csv", FMEA)
        bare.record("../x/components/c.md", id="NEW", mttf="50 years", source="Sheet")
        model(bare, fitted=[{"tag": "Y1", "component": "NEW"}])
        assert bare.assess().finding("kept-from-base").location.file == "x/machine.md"
        bare.write("../x/faults/f.csv", "tag;name;share\nY1;Fails;100\n")
        assert [each.functions["SF"].subsystems[0].parts[0].dc for each in machines(bare).values()] == [75, 0]
        assert "kept-from-base" not in bare.assess().codes

    def test_a_snapshot_holds_only_the_librarys_rows_in_use(self, project, cli):
        project.write("../library/components/c.csv", "id;mttfd\nCP;100\nOTHER;100\n")
        project.write("../library/faults/f.csv", "component;name\nOTHER;Secret\nCP;Sticks\n")
        project.function(single(use("Y1", component="CP")))
        model(project)
        assert cli("snapshot", "--machine", "x", "--draft", "--output", "s.zip").status == 0
        with zipfile.ZipFile(project.folder / "s.zip") as archive:
            table = archive.read("data/sources/library/faults/f.csv").decode()
        assert ("Secret" in table, "Sticks" in table, cli("verify", "s.zip").status) == (False, True, 0)

    def test_the_exported_rows_read_back(self, bare, cli):
        path = bare.write("faults/f.csv", FMEA)
        cli("export", "--format", "xlsx", "--output", "out")
        path.unlink()
        bare.write("faults/f.xlsx", (bare.folder / "out/m.xlsx").read_bytes())
        assert bare.assess().part.dc == 75


@pytest.mark.parametrize("other", [{"component": "CP"}, {"mttfd": "20 years"}])
def test_another_part_under_a_tag_that_had_its_data_in_place(bare, other):
    bare.machine(fitted=[{"tag": "Y1", "mttfd": "150 years"}])
    bare.write("faults/f.csv", FMEA)
    model(bare, fitted=[{"tag": "Y1", **other}])
    assert "keeps the failure modes" in bare.assess().finding("kept-from-base").message


@pytest.mark.sweep
def test_a_models_snapshot_holds_no_row_on_a_spare_component_of_its_base(bare, cli):
    bare.write("components/more.csv", "id;mttfd\nSPARE;100\n")
    bare.write("faults/f.csv", "component;name\nSPARE;Secret\nCP;Sticks\n")
    model(bare)
    assert cli("snapshot", "--machine", "x", "--draft", "--output", "s.zip").status == 0
    with zipfile.ZipFile(bare.folder / "s.zip") as archive:
        assert archive.read("data/sources/m/faults/f.csv").split() == [b"component;name", b"CP;Sticks"]
