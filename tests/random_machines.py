"""Seeded machines with many values on band borders, and changes to make in both a case and its workbook."""

import itertools
import random
from decimal import Decimal

from cases import bought, mechanical, parallel

# On the borders and on 95 % of them, just under both, and values whose sums come to a border.
YEARS = ["3", "2.85", "10", "9.5", "30", "28.5", "29.99999999", "28.49999999", "9.99999999", "2.99999999"]
YEARS += ["30", "60", "60", "90", "90", "120", "20", "47", "150", "300", "700", "3000", "9000"]
BORDER_YEARS = ["3", "10", "30", *YEARS[:10]]
DCS = ["60", "57", "90", "85.5", "99", "94.05", "59.99999999", "89.99999999", "98.99999999", "100", "75"]
DCS += ["90", "99", "99", "96", "0"]
RATES = ["1e-7", "1e-6", "3e-6", "1e-5", "9.9999999e-7", "5e-8", "7e-7", "3e-7", "2.5e-8", "1e-8"]
NOPS = ["1000", "30000", "100000", "249999", "250000", "500000", "1000000"]
CYCLES = ["300000", "1000000", "3000000", "20000000"]
CCF = ["separation", "diversity", "overload", "well_tried", "fmea", "training", "emc", "environment"]
UNITS = dict.fromkeys(("mttfd", "mttf", "mtbf", "mission_time"), " years") | {"cycle_time": " s"}
UNITS |= dict.fromkeys(("dc", "dangerous", "sff", "share", "detected"), " %")
YES = "yes, as the analysis shows"


class RandomMachine:
    def __init__(self, seed, functions):
        self.random, self.numbers = random.Random(seed), itertools.count(1)
        self.knobs, self.sheets, self.settings = [], [], {}
        # Four seeds, each before and after its change, go through every combination of these.
        self.settings["rating"] = ["table", "pfhd"][seed.bit_count() % 2]
        self.settings["interpolate_dc"] = ["no", "yes"][seed & 1]
        self.settings["border_tolerance"] = ["no", "yes"][seed >> 1 & 1]
        self.knob(self.settings, ["Machine m"], "mission_time", ["20", "20", "10", "20.5", "25", "30"])
        self.knob(self.settings, ["Machine m"], "days_per_year", ["220", "250"])
        self.knob(self.settings, ["Machine m"], "hours_per_day", ["8", "12.5"])
        self.components = {name: {"id": name, "source": "Data sheet"} for name in ("CP-1", "CP-2")}
        for name, component in self.components.items():
            self.knob(component, [f"Component {name}"], "b10d", CYCLES[1:])
        self.settings["fitted"] = [{"tag": f"F{number}", "component": f"CP-{number}"} for number in (1, 2)]
        for entry in self.settings["fitted"]:
            self.knob(entry, [f"Fitted part {entry['tag']}"], "nop", NOPS[:4])
        self.functions = [self.function(f"SF-{number}") for number in range(functions)]

    def chance(self, share):
        return self.random.random() < share

    def knob(self, holder, owners, key, values, cell=None):
        """`owners` are the names under which the sheet Inputs may list it."""
        self.knobs.append((holder, owners, key, values, cell or key))
        self.put(holder, key, self.random.choice(values))

    def put(self, holder, key, value):
        holder[key] = YES if (key, value) == ("well_tried", "yes") else value + UNITS.get(key, "")

    def function(self, name):
        self.unused = ["F1", "F2", "S1", "S2"]
        members = [self.subsystem() for _ in range(self.random.choice([1, 1, 1, 2, 2, 3]))]
        if self.chance(0.12):
            level = self.random.choice("abcde")
            members = [bought(level, id=f"{name}-{each}") for each in range(self.random.randint(2, 4))]
        return members, {
            "id": name,
            "mplr": self.random.choice(["QM", *"abccdde"]),
            "process_safety_time": "1 s",
        }

    def subsystem(self, depth=0):
        name, draw = f"SS-{next(self.numbers)}", self.random.random()
        if draw < 0.16 and depth < 2:
            members = [self.subsystem(depth + 1) for _ in range(self.random.choice([2, 2, 3]))]
            return parallel(*members, id=name) if draw < 0.1 else {"id": name, "series": members}
        if 0.16 <= draw < 0.22:
            subsystem = mechanical(name)
            self.knob(subsystem, [f"Subsystem {name}"], "safety_factor", ["4", "2", "1.01", "3", "1"])
            return subsystem
        return self.bought_in(name) if draw < 0.38 else self.designed(name)

    def bought_in(self, name):
        subsystem = bought(None, id=name) | {"tag": f"A{name[3:]}"}
        levels = {"pl": "bcdde", "agpl": "cde", "sil": "1234", "asil": "ABCD"}
        keys = {
            key: list(levels[key]) for key in self.random.sample(list(levels), self.random.choice([1, 2]))
        }
        keys |= {"pfhd": RATES} if self.chance(0.7) else {}
        if self.chance(0.3):
            keys |= {"sff": ["59.9999", "60", "90", "99"], "hft": list("012"), "element_type": list("AB")}
        for key, values in keys.items():
            self.knob(subsystem["declared"], [f"Part {subsystem['tag']}"], key, values)
        return subsystem

    def designed(self, name):
        category = self.random.choice(["B", "1", "2", "2", "2M", "2M", "3", "3", "4", "4"])
        subsystem = {"id": name, "category": category, "ccf": {}}
        further = {"2": ["test_channel"], "3": ["second_channel"], "4": ["second_channel"]}
        # Parts that are alike put the channel and the DCavg on a border too.
        dcs = ["99"] * 6 + ["100", "98.99999999", "94.05", "96"] if category == "4" else DCS
        dc = self.random.choice(dcs)
        years = self.random.choice(["30", "30", "28.5", "29.99999999"] if category in "14" else BORDER_YEARS)
        alike = self.chance(0.4)
        for key in ["channel", *further.get(category[0], [])]:
            count = self.random.choice([1, 1, 2, 3])
            parts = subsystem[key] = [
                self.share_of(name, Decimal(years) * count, dc) if alike else self.part(name, category, dcs)
                for _ in range(count)
            ]
            if count > 1 and self.chance(0.4):
                subsystem["blocks"] = {"pair": YES}
                for part in self.random.sample(parts, self.random.randint(2, count)):
                    part["block"] = "pair"
        if category[0] == "2":
            rates = ["continuous", "on-demand", "100", "99.999999", "25", "24.999999", "400", "0.5"]
            self.knob(subsystem, [f"Subsystem {name}"], "test_rate", rates)
            if self.chance(0.3):
                subsystem["fault_reaction_time"] = "300 ms"
                subsystem["diagnostic_interval"] = self.random.choice(["699 ms", "699 ms", "700 ms"])
        self.sheets.append(subsystem)
        self.score(subsystem)
        return subsystem

    def score(self, subsystem):
        subsystem["ccf"] = {measure: YES for measure in CCF if self.chance(0.88)} or {"emc": YES}
        if subsystem["category"] == "2M":
            answers = {
                name: self.random.choice(["met"] * 6 + ["no", "no", "not_applicable"]) for name in "bcdefghi"
            }
            answers["a"] = "met"
            subsystem["hsr"] = {
                group: {name: text for name, answer in answers.items() if answer == group}
                for group, text in (("met", YES), ("not_applicable", "It has no bearing on the hazard"))
            }

    def share_of(self, subsystem, years, dc):
        tag = f"P{next(self.numbers)}"
        part = {"tag": tag, "technology": "hydraulic", "well_tried": YES, "dc_justification": "Monitored"}
        self.knob(part, [f"Part {tag}"], "mttfd", YEARS)
        self.knob(part, [f"Part {tag} in {subsystem}"], "dc", DCS)
        self.put(part, "mttfd", f"{years:.8f}")
        self.put(part, "dc", dc)
        return part

    def part(self, subsystem, category, dcs):
        shared = self.unused and self.chance(0.15)
        tag = self.unused.pop(self.random.randrange(len(self.unused))) if shared else f"P{next(self.numbers)}"
        part, use = {"tag": tag, "technology": "hydraulic"}, [f"Part {tag} in {subsystem}"]
        if tag.startswith("S"):
            part["component"] = f"CP-{tag[1]}"
            self.knob(part, [*use, f"Part {tag}"], "nop", NOPS[:2])
            part["nop"] = str(1000 + next(self.numbers))
        elif not shared:
            if self.chance(0.06):
                return part | {"fault_exclusion": YES}
            self.lifetime(part, [f"Part {tag}"], YEARS[-12:] if category in ("1", "4") else YEARS)
            if self.chance(0.35 if category in ("2", "3", "4") else 0.08):
                part["technology"] = "electronic"
                if "typical" not in part and self.chance(0.8):
                    part["software"] = {"source": "Report"}
                    self.knob(part["software"], [f"Part {tag}"], "level", ["QM", *"abbccde"], "software")
        if self.chance(0.1):
            self.knob(part, use, "qty", ["1", "2", "3"])
        self.knob(part, use, "well_tried", ["yes"] * 15 + ["no"])
        if not (category == "2M" and self.chance(0.6)):
            self.coverage(part, use, dcs)
        return part

    def lifetime(self, part, owners, years):
        part["source"] = "Data sheet"
        form = self.random.choice(["mttfd"] * 6 + ["mttf", "mtbf", "lambda_d", "b10d", "b10", "typical"])
        if form == "typical":
            part[form] = self.random.choice(["hydraulic", "hydraulic", "mechanical", "position-switch"])
        else:
            self.knob(part, owners, form, CYCLES if "b10" in form else RATES if form == "lambda_d" else years)
        if form in ("mttf", "mtbf", "b10") and self.chance(0.6):
            self.knob(part, owners, "dangerous", ["50", "75", "100"])
        if form in ("b10d", "b10", "typical") and self.chance(0.6):
            self.knob(part, owners, "nop", NOPS)
        elif form in ("b10d", "b10", "typical"):
            self.knob(part, owners, "cycle_time", ["36", "600", "86399", "86400", "432000"])

    def coverage(self, part, use, dcs):
        draw = self.random.random()
        if draw < 0.08:
            part["dc_measure"] = self.random.choice(["direct-monitoring", "cyclic-test-stimulus"])
        elif draw < 0.18 and part["tag"].startswith("P"):
            part["failure_modes"] = [
                {"name": "Sticks"},
                {"name": "Leaks"},
                {"name": "Opens", "dangerous": "no"},
            ]
            for mode in part["failure_modes"]:
                owners = [f"Mode '{mode['name']}' of {part['tag']}"]
                self.knob(mode, owners, "share", ["33.3", "33.3", "30", "33.4"])
                self.knob(mode, owners, "detected", ["100", "100", "99", "90"])
        else:
            self.knob(part, use, "dc", dcs)
            part["dc_justification"] = "Monitored"
            if draw > 0.88:
                part["dc_measure"] = self.random.choice(["process", "process", "indirect-monitoring"])

    def write(self, project):
        project.machine(**self.settings)
        for name, component in self.components.items():
            project.record(f"components/{name}.md", **component)
        for members, keys in self.functions:
            project.function(*members, **keys)
        outcome = project.assess()
        assert outcome.assessment.case.readable, outcome.findings[0]
        return outcome.machine

    def change(self, draft):
        """Draws a third of the values anew, here and in the workbook."""
        self.settings["rating"] = "pfhd" if self.settings["rating"] == "table" else "table"
        draft.set("Machine m", "rating", self.settings["rating"])
        for holder, owners, key, values, name in self.knobs:
            cell = next(filter(None, (draft.inputs.get((owner, name)) for owner in owners)), None)
            if cell and self.chance(0.33):
                self.put(holder, key, value := self.random.choice(values))
                cell.value = float(value) if value[0].isdigit() else value
        for subsystem in self.sheets:
            if self.chance(0.2) and draft.cell("CCF", subsystem["id"], "emc"):
                self.score(subsystem)
                for measure in CCF:
                    draft.cell("CCF", subsystem["id"], measure).value = (
                        "yes" if measure in subsystem["ccf"] else "no"
                    )
                for name in "abcdefghi" if "hsr" in subsystem else "":
                    met, aside = (name in group for group in subsystem["hsr"].values())
                    draft.cell("HSR", subsystem["id"], name.upper()).value = (
                        "yes" if met else "n/a" if aside else "no"
                    )
        return draft
